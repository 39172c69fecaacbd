"""The parts of a `DiscUnion` on a torus."""

from functools import cached_property

import numpy as np

from discunion._checks import SMALLEST_LENGTH, Array, Booleans, Floats, Integers
from discunion._jit import NONE, Records
from discunion.geometry.periodic import curves
from discunion.geometry.periodic.period import home_centers, lengths_of, new_period
from discunion.geometry.periodic.unrolled import (
    Unrolled,
    measure_unrolled,
    root_of_each_site,
    unroll,
)
from discunion.geometry.shapes import covering_disc, power_cells
from discunion.geometry.shapes.boundary import Boundary
from discunion.geometry.shapes.power_cells import Table
from discunion.geometry.topology.dual_complex import ABSENT
from discunion.geometry.triangulation.mesh import N_FRAME
from discunion.patterns.discs import Discs
from discunion.windows import Torus


class WrappedUnion:
    """Each part is computed when first asked for. Places are given in the torus's rectangle."""

    def __init__(self, discs: Discs, torus: Torus) -> None:
        self._discs, self._torus, self._period = discs, torus, new_period(torus)
        self._corner, self._sides = np.array(torus.bounds[:2]), lengths_of(self._period)

    @cached_property
    def unrolled(self) -> Unrolled:
        """The planar union of the copies."""
        return unroll(self._discs, self._torus)

    @property
    def component(self) -> Integers:
        """For each disc, its component in order of their first discs, or NONE."""
        return self._components[0]

    @property
    def winds(self) -> Booleans:
        """Whether each component goes right round the torus."""
        return self.unrolled.forest["winds"][self._components[1]]

    @cached_property
    def _components(self) -> tuple[Integers, Integers]:
        """That of each disc, and the root of each."""
        unrolled, n = self.unrolled, len(self._discs)
        union, present = unrolled.union, self._discs.radii > 0
        in_plane = covering_disc.component_of_each_disc(union)
        sites = np.flatnonzero(union.dual.nodes["status"] != ABSENT)
        label = np.empty(in_plane.max(initial=NONE) + 1, np.int64)
        label[in_plane[union.order[sites - N_FRAME]]] = root_of_each_site(unrolled)[sites]
        roots, first, inverse = np.unique(label[in_plane[:n][present]], True, True)
        component = np.full(n, NONE)
        component[present] = np.argsort(np.argsort(first))[inverse]
        return component, roots[np.argsort(first)]

    @cached_property
    def boundary(self) -> Boundary:
        """The curves, unrolled."""
        return curves.trace_curves(
            self.unrolled, self._edges, self.component, self._centers, self._sides
        )

    def cell_measures(self) -> tuple[Floats, Floats]:
        """For each disc, the area of its cell and the length of its arcs."""
        area, length = power_cells.cell_measures(self.unrolled.union, self._edges)
        return area[: len(self._discs)], length[: len(self._discs)]

    def areas_alone(self) -> Floats:
        """For each disc, the area that the union would lose without it."""
        discs = self._discs
        lost = power_cells.areas_alone(self.unrolled.copies)[: len(discs)]
        # A disc that overlaps its own copy must go at every lap at once.
        is_wide = (2 * discs.radii > self._sides.min()) & (self.cell_measures()[0] > 0)
        for i in np.flatnonzero(is_wide):
            rest = unroll(discs[np.arange(len(discs)) != i], self._torus)
            lost[i] = max(measure_unrolled(self.unrolled).area - measure_unrolled(rest).area, 0.0)
        return lost

    def cell_edges(self) -> Table:
        """The power edges, each beside the centre of its `disc` in the rectangle."""
        unrolled, edges = self.unrolled, self._edges
        disc, other = (
            unrolled.union.order[unrolled.home[edges[end]] - N_FRAME] for end in ("site", "other")
        )
        rows = np.flatnonzero(
            (disc < other) | (disc == other) & (unrolled.laps[edges["other"]] > 0)
        )
        rows = rows[np.lexsort((other[rows], disc[rows]))]
        forth, back, sites = edges[rows], edges[edges["opposite"][rows]], unrolled.union.mesh.sites
        table = {"disc": disc[rows], "other": other[rows]}
        for axis, center in zip("xy", self._centers[disc[rows]].T, strict=True):
            step = sites[axis][forth["other"]] - sites[axis][forth["site"]]
            table[f"{axis}0"] = center + (step + back[f"d{axis}"])
            table[f"{axis}1"] = center + forth[f"d{axis}"]
        return {name: table[name] for name in ("disc", "other", "x0", "y0", "x1", "y1")}

    def covers(self, points: Floats) -> Booleans:
        """Whether each point, rounded as the centres are, lies in the union."""
        return covering_disc.covered(self.unrolled.union, home_centers(self._period, points))

    def in_rectangle(self) -> tuple[Discs, Integers]:
        """The copies that can show in the rectangle, and the disc that each is a copy of."""
        radii = self.unrolled.copies.radii[: len(self._discs)]
        reach = np.minimum(radii[:, None], self._sides / 2)
        bounds = np.hstack([self._centers - reach, self._centers + reach])
        disc, shift = curves.laps_across(bounds, self._corner, self._sides)
        centers = self._centers[disc] - shift
        centers, disc = centers[radii[disc] > 0], disc[radii[disc] > 0]
        return Discs(np.where(abs(centers) < SMALLEST_LENGTH, 0.0, centers), radii[disc]), disc

    def cut(self, polygons: Array, owner: Integers, n: int) -> Array:
        """For each of `n` owners, the parts of its `polygons` that lie in the rectangle."""
        import shapely

        inside = shapely.intersection(polygons, shapely.box(*self._torus.bounds))
        parts, index = shapely.get_parts(inside, return_index=True)
        kept = np.flatnonzero(shapely.area(parts) > 0)
        kept = kept[np.argsort(owner[index[kept]], kind="stable")]
        found = np.full(n, shapely.MultiPolygon())
        if len(kept):
            shapely.multipolygons(parts[kept], indices=owner[index[kept]], out=found)
        for i in np.flatnonzero(~shapely.is_valid(found)):  # two copies of a cell share a side
            found[i] = shapely.multipolygons(shapely.get_parts(shapely.union_all(found[i].geoms)))
        return shapely.orient_polygons(found)

    def folded(self, polygons: Array) -> Array:
        """Unrolled polygons, with each part brought into the rectangle."""
        import shapely

        shown = np.flatnonzero(~shapely.is_empty(polygons))
        row, shift = curves.laps_across(shapely.bounds(polygons[shown]), self._corner, self._sides)
        copies = polygons[shown[row]]
        corners, index = shapely.get_coordinates(copies, return_index=True)
        copies = shapely.set_coordinates(copies, corners - shift[index])
        return self.cut(copies, shown[row], len(polygons))

    @cached_property
    def _edges(self) -> Records:
        return curves.edges_at_home(self.unrolled)

    @cached_property
    def _centers(self) -> Floats:
        centers, high = self._discs.centers, self._torus.bounds[2:]
        is_inside = (self._corner <= centers) & (centers < high)
        homes = home_centers(self._period, centers)
        start = home_centers(self._period, self._corner[None])
        return np.where(is_inside, centers, self._corner + (homes - start) % self._sides)
