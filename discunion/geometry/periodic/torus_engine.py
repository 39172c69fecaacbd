"""The engine on a torus: the planar one, holding copies of the discs near the seam.

Radii are at most `largest`, which is under a quarter of either side. So a disc meets no copy of
itself, and one copy at most of any other. A change is staged at the home copy alone. Its effect
there is that on the torus, since the plane holds each copy that can meet a neighbour of a home
copy. The other copies follow on commit. The planar totals go unused.

The sites come in blocks. Callers know only the first, that of the home copies, and a copy has its
home's place in another block. So identical discs are in the same order at every lap.
"""

from typing import Any, NamedTuple

import numpy as np

from discunion import _checks
from discunion._checks import Integers
from discunion._jit import NONE, Record, Records, inlined, kernel, record_type
from discunion.geometry.characteristics import Characteristics
from discunion.geometry.periodic import components, period
from discunion.geometry.periodic.components import Components
from discunion.geometry.periodic.period import Y_LAP, at_home
from discunion.geometry.periodic.unrolled import ROUNDING, labelled, measure_unrolled
from discunion.geometry.topology import engine
from discunion.geometry.topology.build import build_at
from discunion.geometry.topology.engine import Engine
from discunion.geometry.triangulation.mesh import N_FRAME
from discunion.geometry.triangulation.spatial_sort import hilbert_order
from discunion.patterns.discs import Discs
from discunion.windows import Torus

_SUMS = record_type(**Characteristics.__annotations__)
_STATE = record_type(
    largest=np.float64,
    n_columns=np.int64,  # the most copies that a disc has along x, and along y
    n_rows=np.int64,
    x=np.float64,  # a place to look up
    y=np.float64,
)
_GIVEN = record_type(x=np.float64, y=np.float64, r=np.float64)


class TorusEngine(NamedTuple):
    """A diagram on a torus. `given` has each home site's disc before it was brought home."""

    plane: Engine
    parts: Components
    period: Records
    given: Records
    sums: Records
    state: Records

    @inlined
    def stage_addition(self, site: int, x: float, y: float, r: float) -> None:
        """Stage the home copy of a new disc, whose radius must be at most `largest`."""
        disc, axes = self.given[site], self.period[0]
        disc.x, disc.y, disc.r = x, y, r
        _stage_copy(self.plane, site, at_home(axes.x, x), at_home(axes.y, y), r)

    @inlined
    def stage_removal(self, site: int) -> None:
        """Stage the removal of a disc's home copy."""
        _stage_copy_removal(self.plane, site)

    @inlined
    def staged_change(self, with_components: bool) -> Characteristics:
        """The effect of the staged change. Without components, neither they nor holes are right."""
        local, tally = engine.local_change(self.plane), self.parts.tally[0]
        if not (with_components and engine.changes_union(self.plane)):
            return local
        _count_components(self.parts, self.plane)
        return Characteristics(
            local.n_discs,
            local.area,
            local.perimeter,
            local.euler,
            tally.change,
            tally.change - tally.winding_change - local.euler,
            local.n_isolated,
            local.n_boundary_vertices,
        )

    @kernel
    def commit(self) -> None:
        """Keep the staged change, and make it at the other copies."""
        parts, plane = self.parts, self.plane
        change, home = engine.staged_change(self, True), plane.state[0].site
        _book(self.sums[0], change)
        has_labels = components.has_spare_labels(parts)
        if has_labels and engine.changes_union(plane):
            if change.n_discs > 0:
                components.commit_addition(parts, plane)
            else:
                components.commit_removal(parts, plane, home)
        engine.commit_complex(plane)
        _update_copies(self, home, change.n_discs > 0)
        if not has_labels:
            components.relabel(parts, plane)

    @inlined
    def rollback(self) -> None:
        """Take the staged change back."""
        engine.rollback(self.plane)

    @inlined
    def totals(self) -> Characteristics:
        """The characteristics of the union."""
        sums = self.sums[0]
        return Characteristics(
            sums.n_discs,
            max(sums.area, 0.0),
            max(sums.perimeter, 0.0),
            sums.euler,
            sums.n_components,
            sums.n_holes,
            sums.n_isolated,
            sums.n_boundary_vertices,
        )

    @inlined
    def foresee(self, site: int, point: Record, depth: int) -> bool:
        """Prefetch the mesh around a disc's home copy, or with NONE around that of `point`."""
        state, axes = self.state[0], self.period[0]
        if site == NONE:
            state.x, state.y = at_home(axes.x, point.x), at_home(axes.y, point.y)
        return engine.foresee(self.plane, site, state, depth)


def new_torus_engine(
    discs: Discs, spare: int, torus: Torus, largest: float
) -> tuple[TorusEngine, Integers]:
    """As `new_engine`, for radii up to `largest`, which must be below the `radius_limit`."""
    axes, n = period.new_period(torus), len(discs)
    lengths, centers = period.lengths_of(axes), period.home_centers(axes, discs.centers)
    wanted = _extent(lengths, largest, discs.radii[:, None])
    copies = period.copies_within(axes, centers, discs.radii, wanted, most_laps=1)
    extents, n_homes = _extent(lengths, largest, largest), N_FRAME + n + spare
    n_columns, n_rows = np.where(extents < lengths, 2, 3).tolist()
    n_sites = n_homes * n_columns * n_rows
    _checks.within_size_limit(n_sites, "places for discs and their copies on a torus")

    homes = N_FRAME + np.argsort(hilbert_order(centers))
    across, up = period.steps_of(copies.laps).T
    sites = homes[copies.original] + n_homes * (across % n_columns + n_columns * (up % n_rows))
    order = hilbert_order(copies.discs.centers)
    union = build_at(sites[order], copies.discs, order, n_sites)
    home, laps = np.arange(n_sites) % n_homes, np.zeros(n_sites, np.int64)
    laps[sites] = copies.laps
    unrolled = labelled(copies.discs, union, home, laps, n, torus, n_labels=n_sites + n_homes)
    bounds = -extents[0], -extents[1], extents[0], extents[1]
    plane = engine.engine_of(union, bounds, int(n_homes * (2 * extents / lengths).prod()))

    given = np.zeros(n_homes, _GIVEN)
    given["x"][homes], given["y"][homes], given["r"][homes] = np.array(discs).T
    parts = components.new_components(home, laps, unrolled.forest, n_homes)
    sums = np.array([measure_unrolled(unrolled)[:]], _SUMS)
    state = np.array([(largest, n_columns, n_rows, 0, 0)], _STATE)
    return TorusEngine(plane, parts, axes, given, sums, state), homes


@inlined
def _extent(length: Any, largest: float, radius: Any) -> Any:
    """How far from the origin a disc can be, and meet a neighbour of a home copy."""
    return (length / 2 + 3 * largest + radius) * ROUNDING


@kernel
def _stage_copy(plane: Engine, site: int, x: float, y: float, r: float) -> None:
    engine.stage_addition(plane, site, x, y, r)


@kernel
def _stage_copy_removal(plane: Engine, site: int) -> None:
    engine.stage_removal(plane, site)


@kernel
def _count_components(parts: Components, plane: Engine) -> None:
    state = plane.state[0]
    if not state.counted:
        state.counted = True
        if state.step > 0:
            components.stage_addition(parts, plane, state.site)
        else:
            components.stage_removal(parts, plane, state.site)


@inlined
def _update_copies(diagram: TorusEngine, home: int, adding: bool) -> None:
    plane, state, disc = diagram.plane, diagram.state[0], diagram.plane.mesh.sites[home]
    width, height = diagram.period[0].x.length, diagram.period[0].y.length
    for j in range(-1, 2):
        y = disc.y + j * height
        if disc.r == 0 or abs(y) > _extent(height, state.largest, disc.r):
            continue
        for i in range(-1, 2):
            x = disc.x + i * width
            if (i != 0 or j != 0) and abs(x) <= _extent(width, state.largest, disc.r):
                block = i % state.n_columns + state.n_columns * (j % state.n_rows)
                site = home + len(diagram.given) * block
                if adding:
                    diagram.parts.laps[site] = i + j * Y_LAP
                    _stage_copy(plane, site, x, y, disc.r)
                else:
                    _stage_copy_removal(plane, site)
                    diagram.parts.laps[site] = 0
                engine.commit_complex(plane)


@inlined
def _book(sums: Record, change: Characteristics) -> None:
    sums.n_discs += change.n_discs
    sums.area += change.area
    sums.perimeter += change.perimeter
    sums.euler += change.euler
    sums.n_components += change.n_components
    sums.n_holes += change.n_holes
    sums.n_isolated += change.n_isolated
    sums.n_boundary_vertices += change.n_boundary_vertices
    if sums.n_boundary_vertices == sums.n_isolated == 0:  # and not what rounding has left
        sums.area, sums.perimeter = sums.n_components * sums.area, 0.0
