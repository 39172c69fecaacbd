"""The engine on a torus: the planar one, holding copies of the discs near the seam.

Radii are at most `largest`, which is under a quarter of either side. So a disc meets no copy of
itself, and one copy at most of any other. A change is staged at the home copy alone. Its effect
there is that on the torus, since the plane holds each copy that can meet a neighbour of a home
copy. The other copies follow on commit. The planar totals and labels go unused.
"""

from typing import Any, NamedTuple

import numpy as np

from discunion import _checks
from discunion._checks import Integers
from discunion._jit import NONE, Record, Records, inlined, kernel, record_type
from discunion.geometry.characteristics import Characteristics
from discunion.geometry.periodic import period, pieces
from discunion.geometry.periodic.period import Y_LAP, at_home
from discunion.geometry.periodic.pieces import COPY, Trail
from discunion.geometry.periodic.unrolled import ROUNDING, measure_unrolled, unroll
from discunion.geometry.topology import engine, lookahead
from discunion.geometry.topology.engine import Engine
from discunion.geometry.triangulation.location_hints import own_vertex
from discunion.geometry.triangulation.mesh import N_FRAME
from discunion.patterns.discs import Discs
from discunion.windows import Torus

_SUMS = record_type(**Characteristics.__annotations__)
_STATE = record_type(
    largest=np.float64,
    free=np.int64,  # the first free site
    counted=np.bool_,  # the staged change's effect on the next two is known
    component_change=np.int64,
    winding_change=np.int64,
    x=np.float64,  # a place to look up
    y=np.float64,
)
_PLACED = record_type(x=np.float64, y=np.float64, r=np.float64, site=np.int64)  # as given; at home


class TorusEngine(NamedTuple):
    """A `Diagram` on a torus. Its callers' sites are *handles*, which index `placed`."""

    plane: Engine
    period: Records
    placed: Records
    copies: Records
    trail: Trail
    sums: Records
    state: Records

    @inlined
    def stage_addition(self, site: int, x: float, y: float, r: float) -> None:
        """Stage the home copy of a new disc, whose radius must be at most `largest`."""
        state, disc = self.state[0], self.placed[site]
        state.counted = False
        disc.x, disc.y, disc.r, disc.site = x, y, r, state.free
        self.copies[disc.site].home, self.copies[disc.site].lap = disc.site, 0
        x, y = at_home(self.period[0].x, x), at_home(self.period[0].y, y)
        _stage_copy(self.plane, disc.site, x, y, r)

    @inlined
    def stage_removal(self, site: int) -> None:
        """Stage the removal of a disc's home copy."""
        self.state[0].counted = False
        _stage_copy_removal(self.plane, self.placed[site].site)

    @kernel
    def staged_change(self, with_components: bool) -> Characteristics:
        """The effect of the staged change. Without components, neither they nor holes are right."""
        state, step = self.state[0], self.plane.state[0].step
        local = engine.local_change(self.plane)
        if not (with_components and engine.changes_union(self.plane)):
            return local
        if not state.counted:
            joined, wound = pieces.count_pieces(self.plane, self.copies, self.trail)
            state.component_change, state.winding_change = step * joined, step * wound
            state.counted = True
        return Characteristics(
            step,
            local.area,
            local.perimeter,
            local.euler,
            state.component_change,
            state.component_change - state.winding_change - local.euler,
            local.n_isolated,
            local.n_boundary_vertices,
        )

    @kernel
    def commit(self) -> None:
        """Keep the staged change, and make it at the other copies."""
        change, home = engine.staged_change(self, True), self.plane.state[0].site
        _book(self.sums[0], change)
        engine.commit_complex(self.plane)
        if change.n_discs > 0:
            _add_copies(self, home)
        else:
            _remove_copies(self, home)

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
        if site == NONE:
            state, axes = self.state[0], self.period[0]
            state.x, state.y = at_home(axes.x, point.x), at_home(axes.y, point.y)
            near = own_vertex(self.plane.hints, state)
        else:
            near = self.placed[site].site
        return lookahead.around_site(self.plane.mesh, near, depth)


def new_torus_engine(
    discs: Discs, spare: int, torus: Torus, largest: float
) -> tuple[TorusEngine, Integers]:
    """As `new_engine`, for radii up to `largest`, which must be below the `radius_limit`."""
    axes, n = period.new_period(torus), len(discs)
    lengths, homes = period.lengths_of(axes), period.home_centers(axes, discs.centers)
    one_lap = np.nextafter(1.5 * lengths, 0)
    wanted = np.minimum(_extent(lengths, largest, discs.radii[:, None]), one_lap)
    copies = period.copies_within(axes, homes, discs.radii, wanted)
    # Every disc may come to lie in a corner.
    extents = _extent(lengths, largest, largest)
    n_sites = (n + spare) * int(np.where(extents < lengths, 2, 3).prod())
    _checks.within_size_limit(n_sites, "places for discs and their copies on a torus")
    bounds = -extents[0], -extents[1], extents[0], extents[1]
    n_expected = (n + spare) * (2 * extents / lengths).prod()
    plane, sites = engine.new_engine(copies.discs, n_sites - len(copies.discs), bounds, n_expected)

    placed = np.zeros(N_FRAME + n + spare, _PLACED)
    given = placed[N_FRAME : N_FRAME + n]
    (given["x"], given["y"]), given["r"], given["site"] = discs.centers.T, discs.radii, sites[:n]
    state, sums = np.zeros(1, _STATE), np.array([measure_unrolled(unroll(discs, torus))[:]], _SUMS)
    state["largest"], state["free"] = largest, N_FRAME + len(sites)
    rows = _linked(copies, sites, N_FRAME + n_sites)
    diagram = TorusEngine(plane, axes, placed, rows, pieces.new_trail(len(rows)), sums, state)
    return diagram, N_FRAME + np.arange(n)


def homes_and_owners(
    diagram: TorusEngine, handles: Integers, labels: Integers
) -> tuple[Integers, Integers]:
    """The home site of each of `handles`, and for each site the label of the disc that it shows."""
    homes, sites = diagram.placed["site"][handles], diagram.plane.mesh.sites
    label_of = np.full(len(sites), NONE)
    label_of[homes] = labels
    for site in np.flatnonzero((diagram.copies["lap"] != 0) & (sites["edge"] != NONE)).tolist():
        label_of[site] = label_of[pieces.node_of(diagram.plane, diagram.copies, site)]
    return homes, label_of


def _linked(copies: period.Copies, sites: Integers, n_sites: int) -> Records:
    """Each disc's copies in a list from its home, and the sites after `sites` in a free list."""
    rows = np.zeros(n_sites, COPY)
    rows["home"], rows["next"] = np.arange(n_sites), np.arange(1, n_sites + 1)
    rows["home"][sites], rows["lap"][sites] = sites[copies.original], copies.laps
    by_disc = sites[np.argsort(copies.original, kind="stable")]
    is_last = np.diff(rows["home"][by_disc], append=NONE) != 0
    rows["next"][by_disc] = np.where(is_last, NONE, np.roll(by_disc, -1))
    return rows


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


@inlined
def _add_copies(diagram: TorusEngine, home: int) -> None:
    state, copies, disc = diagram.state[0], diagram.copies, diagram.plane.mesh.sites[home]
    width, height = diagram.period[0].x.length, diagram.period[0].y.length
    state.free, copies[home].next = copies[home].next, NONE
    for j in range(-1, 2):
        y = disc.y + j * height
        if disc.r == 0 or abs(y) > _extent(height, state.largest, disc.r):
            continue
        for i in range(-1, 2):
            x = disc.x + i * width
            if (i != 0 or j != 0) and abs(x) <= _extent(width, state.largest, disc.r):
                site, copy = state.free, copies[state.free]
                state.free, copy.next, copies[home].next = copy.next, copies[home].next, site
                copy.home, copy.lap = home, i + j * Y_LAP
                _stage_copy(diagram.plane, site, x, y, disc.r)
                engine.commit_complex(diagram.plane)


@inlined
def _remove_copies(diagram: TorusEngine, home: int) -> None:
    state, copies, last = diagram.state[0], diagram.copies, home
    while copies[last].next != NONE:
        last = copies[last].next
        _stage_copy_removal(diagram.plane, last)
        engine.commit_complex(diagram.plane)
    copies[last].next, state.free = state.free, home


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
