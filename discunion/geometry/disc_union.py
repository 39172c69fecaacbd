"""A union of discs as tables, boundary curves and polygons."""

from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from discunion._checks import (
    LARGEST_LENGTH,
    Array,
    ArrayLike,
    Booleans,
    Floats,
    Integers,
    from_extra,
)
from discunion._jit import NONE, Records
from discunion.errors import InputError, named
from discunion.geometry.characteristics import Characteristics
from discunion.geometry.measuring import characteristics
from discunion.geometry.periodic.period import checked_torus
from discunion.geometry.periodic.unrolled import measure_unrolled
from discunion.geometry.periodic.wrapped_union import WrappedUnion
from discunion.geometry.reprojection import as_given, points_for, with_srid
from discunion.geometry.shapes import covering_disc, power_cells
from discunion.geometry.shapes.boundary import Boundary, sums, trace_boundary
from discunion.geometry.shapes.dual_edges import measure_dual_edges
from discunion.geometry.shapes.power_cells import Table
from discunion.geometry.tiles.in_memory import UNTILED
from discunion.geometry.topology import build
from discunion.patterns.crs import Crs
from discunion.patterns.discs import Discs, DiscsLike, as_discs
from discunion.patterns.ground import home_of
from discunion.patterns.tables.table import distinct_names
from discunion.patterns.tabular import framed_by_table
from discunion.windows import Torus, WindowLike

if TYPE_CHECKING:
    import geopandas
    import shapely

# What a row of each layer is.
LAYERS = {"components": "component", "holes": "hole", "cells": "disc", "gaps": "gap"}


@framed_by_table
class DiscUnion:
    """The union of a fixed set of discs. Each part of it is computed when first asked for.

    Tables are new dicts of one-dimensional arrays, which `pandas.DataFrame` and `write_table` take
    as they are. Discs, components, holes and curves go by their row numbers; −1 stands for none.

    Parameters
    ----------
    discs : Discs or array_like, shape (n, 3)
    torus : Torus, optional
        The discs wrap around it. Polygons are then cut at its sides, and the tables of components
        and curves have a column `winds`, which is true for those that go right round.

    Examples
    --------
    >>> import discunion as du
    >>> union = du.DiscUnion([(0, 0, 1), (3, 0, 2), (0, 4, 3), (9, 9, 1)])
    >>> union.component_table()["n_holes"]
    array([1, 0])
    >>> union.hole_table()["area"].round(4)
    array([0.4643])
    >>> union.covers([(1, 0), (1, 1)])
    array([ True, False])
    >>> [len(polygon.interiors) for polygon in union.to_shapely(0.01).geoms]
    [1, 0]
    """

    def __init__(self, discs: DiscsLike, torus: Torus | None = None) -> None:
        self._discs, self._torus = as_discs(discs), torus
        self._wrapped = None if torus is None else WrappedUnion(self._discs, checked_torus(torus))

    @property
    def torus(self) -> Torus | None:
        """The torus that the discs lie on, or None in the plane."""
        return self._torus

    @property
    def discs(self) -> Discs:
        """The discs, as given."""
        return self._discs

    @property
    def crs(self) -> "Crs | None":
        """The discs' coordinate system. Polygons are in the input's, which their SRID names."""
        return self._discs.crs

    @property
    def characteristics(self) -> Characteristics:
        """The totals, as `discunion.characteristics` gives them."""
        return self._totals

    def table(self) -> Table:
        """Columns for `pandas.DataFrame`: those of `disc_table`."""
        return self.disc_table()

    def disc_table(self) -> Table:
        """A row for each disc: x, y, radius, the columns below, and the discs' attributes.

        `component` is −1 for a radius of 0. `cell_area` is the area of the disc's power cell within
        the union, `arc_length` its part of the boundary, and `area_alone` what no other disc
        covers. Of identical discs, one has the cell and the arcs.
        """
        discs, (cell_area, arc_length) = self._discs, self._cell_measures
        own = {
            "x": discs.centers[:, 0],
            "y": discs.centers[:, 1],
            "radius": discs.radii,
            "component": self._component,
            "cell_area": cell_area,
            "arc_length": arc_length,
            "area_alone": np.minimum(self._area_alone, cell_area),
        }
        names = distinct_names([*own, *discs.attributes])
        return _copied(dict(zip(names, [*own.values(), *discs.attributes.values()], strict=True)))

    def component_table(self) -> Table:
        """A row for each component, in order of their first discs.

        The columns are n_discs, area, perimeter, n_holes and discs, which holds arrays of indices.
        """
        component, curves = self._component, self._boundary.curves
        n = int(component.max(initial=NONE)) + 1
        sizes = np.bincount(component + 1, minlength=n + 1)
        order, ends = np.argsort(component, kind="stable"), np.cumsum(sizes).tolist()
        members = (order[start:end] for start, end in pairwise(ends))
        cell_area, arc_length = self._cell_measures
        return {
            "n_discs": sizes[1:],
            "area": sums(component, cell_area, n),
            "perimeter": sums(component, arc_length, n),
            "n_holes": np.bincount(curves["component"][curves["is_hole"]], minlength=n),
            **({"winds": self._wrapped.winds} if self._wrapped else {}),
            "discs": np.fromiter(members, object, n),
        }

    def hole_table(self) -> Table:
        """A row for each hole: the component around it, area, perimeter and n_islands.

        The area leaves out the islands in the hole, and the perimeter includes their shores.
        """
        curves = self._boundary.curves
        hole, is_hole = curves["hole"], curves["is_hole"]
        n = int(is_hole.sum())
        return {
            "component": curves["component"][is_hole],
            "area": np.maximum(sums(hole, -curves["area"], n), 0.0),
            "perimeter": sums(hole, curves["length"], n),
            "n_islands": np.bincount(hole[~is_hole & (hole != NONE)], minlength=n),
        }

    def gap_table(self, window: WindowLike) -> Table:
        """A row for each uncovered piece of `window`, the largest first.

        The columns are area, perimeter, edge_length and touches_edge. The perimeter includes
        `edge_length`, which is the gap's share of the window's edge.
        """
        return self._gaps(window).table()

    def curve_table(self) -> Table:
        """A row for each closed curve of the boundary: component, is_hole, hole, area, length.

        A component's outer curve comes before those of its holes. `hole` is the hole that the curve
        borders, from outside or as an island. `area` is what it encloses, negative around a hole.
        """
        return _copied(self._boundary.curves)

    def arcs(self) -> Table:
        """A row for each arc, in order along the curves: curve, disc, x, y, radius, start, sweep.

        An arc runs anticlockwise around (x, y), from the angle `start` through `sweep` radians.
        """
        return _copied(self._boundary.arcs)

    def cell_edges(self) -> Table:
        """A row for each power edge, clipped to the union: disc, other, x0, y0, x1, y1.

        The pairs of `disc`, which is on the left, and `other` are the edges of the dual graph. At a
        tie, such as two discs that touch, a power edge is a single point.
        """
        if self._wrapped:
            return self._wrapped.cell_edges()
        return power_cells.edge_table(self._union, self._dual_edges)

    def covers(self, points: ArrayLike) -> Booleans:
        """Whether each point lies in the union or on its boundary, exactly.

        The points are an (n, 2) array, `Points`, a data frame or a GeoSeries.
        """
        places = points_for(self, points)
        found = np.abs(places).max(axis=1) <= LARGEST_LENGTH  # the others are off the map
        if self._wrapped:
            found[found] = self._wrapped.covers(places[found])
        else:
            found[found] = covering_disc.covered(self._union, places[found])
        return found

    def to_shapely(self, tolerance: float | None = None) -> "shapely.MultiPolygon":
        """The union as a valid multipolygon, with a polygon for each component.

        Chords lie inside their arcs by at most `tolerance`, which by default is a thousandth of
        each radius. Any tolerance keeps every component and hole that floats can resolve.
        """
        from discunion.geometry.shapes import polygons

        merged = polygons.merged(self.components_to_shapely(tolerance))
        return with_srid(merged, home_of(self.crs))

    def components_to_shapely(self, tolerance: float | None = None) -> Array:
        """An array of polygons, one for each row of `component_table`. See `to_shapely`."""
        from discunion.geometry.shapes import polygons

        if self._wrapped:
            flat, disc = self._in_rectangle
            owner = np.empty(flat._component.max(initial=NONE) + 1, np.int64)
            owner[flat._component] = self._component[disc]
            shapes, n = flat.components_to_shapely(tolerance), len(self._wrapped.winds)
            return as_given(self._wrapped.cut(shapes, owner, n), self.crs)
        return as_given(polygons.component_polygons(self._boundary, tolerance), self.crs)

    def holes_to_shapely(self, tolerance: float | None = None) -> Array:
        """An array of polygons, one for each row of `hole_table`. See `to_shapely`."""
        from discunion.geometry.shapes import polygons

        shapes = polygons.hole_polygons(self._boundary, tolerance)
        return as_given(self._wrapped.folded(shapes) if self._wrapped else shapes, self.crs)

    def cells_to_shapely(self, tolerance: float | None = None) -> Array:
        """An array of polygons, one for each disc: its cell within the union, perhaps empty."""
        from discunion.geometry.shapes import polygons

        if self._wrapped:
            (flat, disc), n = self._in_rectangle, len(self._discs)
            return as_given(self._wrapped.cut(flat.cells_to_shapely(tolerance), disc, n), self.crs)
        arcs, edges = self._boundary.arcs, self.cell_edges()
        return as_given(polygons.cell_polygons(arcs, edges, len(self._discs), tolerance), self.crs)

    def gaps_to_shapely(self, window: WindowLike, tolerance: float | None = None) -> Array:
        """An array of polygons, one for each row of `gap_table`. See `to_shapely`."""
        return self._gaps(window).to_shapely(tolerance)

    def to_geopandas(
        self,
        layer: str = "components",
        tolerance: float | None = None,
        *,
        window: WindowLike = None,
    ) -> "geopandas.GeoDataFrame":
        """The "components", "holes" or "cells", or the "gaps" in `window`, as a GeoDataFrame.

        It has the rows of their table, with polygons as from `to_shapely`, in the coordinate
        system of the input.
        """
        frame = from_extra("geopandas", "a GeoDataFrame").GeoDataFrame
        table, shapes = self._layer(checked_layer(layer, window), tolerance, window)
        names = distinct_names(["geometry", *table])[1:]
        columns = dict(zip(names, table.values(), strict=True))
        return frame(columns, geometry=shapes, crs=home_of(self.crs))

    def _layer(
        self, layer: str, tolerance: float | None, window: WindowLike
    ) -> tuple[Table, Array]:
        """The numbered rows of one of `LAYERS`, and their polygons."""
        if layer == "gaps":
            gaps = self._gaps(window)
            table, shapes = gaps.table(), gaps.to_shapely(tolerance)
        else:
            table = getattr(self, f"{LAYERS[layer]}_table")()
            shapes = getattr(self, f"{layer}_to_shapely")(tolerance)
        names = distinct_names([LAYERS[layer], *table])
        return dict(zip(names, [np.arange(len(shapes)), *table.values()], strict=True)), shapes

    def _gaps(self, window: WindowLike) -> Any:
        from discunion.geometry.overlay.gaps import Gaps

        if self._wrapped:
            raise InputError("a union on a torus has holes, and no window to have gaps in")
        return Gaps(self._discs, window)

    def __reduce__(self) -> tuple[Any, ...]:
        return DiscUnion, (self._discs, self._torus)

    def __repr__(self) -> str:
        return f"<DiscUnion: {len(self._discs)} discs{' on a torus' if self._wrapped else ''}>"

    @cached_property
    def _totals(self) -> Characteristics:
        if len(self._discs) > UNTILED:
            return characteristics(self._discs, self._torus)
        if self._wrapped:
            return measure_unrolled(self._wrapped.unrolled)
        return build.measure(self._union)

    @cached_property
    def _union(self) -> build.Union:
        return build.build_union(self._discs)

    @cached_property
    def _in_rectangle(self) -> tuple["DiscUnion", Integers]:
        """On a torus: the copies that show in its rectangle, and the disc of each."""
        assert self._wrapped
        copies, disc = self._wrapped.in_rectangle()
        return DiscUnion(copies), disc

    @cached_property
    def _dual_edges(self) -> Records:
        return measure_dual_edges(self._union.mesh, self._union.dual)

    @cached_property
    def _component(self) -> Integers:
        if self._wrapped:
            return self._wrapped.component
        return covering_disc.component_of_each_disc(self._union)

    @cached_property
    def _boundary(self) -> Boundary:
        if self._wrapped:
            return self._wrapped.boundary
        return trace_boundary(self._union, self._dual_edges, self._component)

    @cached_property
    def _cell_measures(self) -> tuple[Floats, Floats]:
        if self._wrapped:
            return self._wrapped.cell_measures()
        return power_cells.cell_measures(self._union, self._dual_edges)

    @cached_property
    def _area_alone(self) -> Floats:
        return (
            self._wrapped.areas_alone() if self._wrapped else power_cells.areas_alone(self._discs)
        )


def as_union(discs: DiscUnion | DiscsLike) -> DiscUnion:
    """Return `discs` as a `DiscUnion`, keeping what one has already computed."""
    return discs if isinstance(discs, DiscUnion) else DiscUnion(discs)


def checked_layer(layer: Any, window: WindowLike, *others: str) -> str:
    """`layer`, if it is one of `LAYERS` or `others`, and has a window just if it needs one."""
    if not isinstance(layer, str) or layer not in (*LAYERS, *others):
        raise InputError(f"layer must be one of {', '.join([*LAYERS, *others])}, not {layer!r}")
    if (layer == "gaps") != (window is not None):
        raise InputError(f"the layer 'gaps' needs {named('window')}, and no other takes one")
    return layer


def _copied(table: Table) -> Table:
    return {name: column.copy() for name, column in table.items()}
