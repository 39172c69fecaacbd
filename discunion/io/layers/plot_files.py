"""Plots to measure cover in: the polygons of a file, circles around its points, or a grid."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import shapely

from discunion._checks import Array, Columns
from discunion.errors import InputError, named, note
from discunion.geometry.reprojection import as_given, circles_in, shapes_for
from discunion.geometry.tiles.sources import Source, bounds_if_any_area
from discunion.io.layers.polygon_files import polygon_layer
from discunion.io.layers.window_files import believed_crs
from discunion.io.options import Options, meanings
from discunion.io.source import naming
from discunion.io.tables.formats import table_from
from discunion.patterns import ground
from discunion.patterns.crs import is_angular, is_same
from discunion.patterns.discs import Discs
from discunion.patterns.tables.columns import chosen_index
from discunion.patterns.tables.frames import disc_request
from discunion.patterns.tables.table import distinct_names, unit_of
from discunion.windows import Circle, Rectangle

MOST_CELLS = 4_000_000
_CHORDS_IN_A_QUARTER = 32
_ROUND = f"for round plots around points, pass {named('plots_radius')}"


class Plots(NamedTuple):
    """Polygons, or the centres of circles with `radii`, in `crs`; and their own columns."""

    columns: Columns
    shapes: Array
    crs: Any
    radii: Array | None = None

    def over(self, discs: Discs) -> Any:
        """The plots in the system of `discs`."""
        if self.radii is None:
            return shapes_for(discs, self.shapes, self.crs)
        return circles_in(discs.crs, shapely.get_coordinates(self.shapes), self.radii, self.crs)

    def outlines(self, discs: Discs) -> Array:
        """The plots as polygons in the system of `discs`."""
        if self.radii is None:
            return self.over(discs)
        x, y, radii = np.array([(c.x, c.y, c.radius) for c in self.over(discs)]).T
        return shapely.buffer(shapely.points(x, y), radii, quad_segs=_CHORDS_IN_A_QUARTER)

    def for_a_map(self, discs: Discs) -> tuple[Array, Any]:
        """Polygons and their system: those of the file, if it had any."""
        if self.radii is None and self.crs is not None and not ground.projection_of(self.crs):
            return self.shapes, self.crs
        return as_given(self.outlines(discs), discs.crs), ground.home_of(discs.crs)


def read_plots(source: Any, layer: str | None, planar: bool, crs: Any) -> Plots:
    """A plot for each feature, to go with discs in `crs`."""
    with naming(source), np.errstate(all="ignore"):
        found = polygon_layer(source, layer, planar=planar, if_centres=_ROUND)
        shapes = np.asarray(found.shapes)
        kept = shapely.get_num_coordinates(shapes) > 0
        if not kept.any():
            raise InputError("it holds no plots")
        is_sound = np.isin(shapely.get_type_id(shapes), [3, 6]) & shapely.is_valid(shapes)
        for row in np.flatnonzero(kept & ~is_sound):
            raise InputError(f"{found.place(int(row))}: {_fault(shapes[row])}")
        if not kept.all():
            note(
                f"left out {(~kept).sum():,} of {len(kept):,} plots with no geometry, first at "
                f"{found.place(int(kept.argmin()))}"
            )
        shapes, columns = shapes[kept], [column[kept] for column in found.columns]
        own = believed_crs(shapes, found.crs, planar, crs)
    own = None if planar and own is not None and is_angular(own) and crs is None else own
    return Plots(dict(zip(distinct_names(found.headers), columns, strict=True)), shapes, own)


def read_round_plots(
    source: Any, layer: str | None, planar: bool, crs: Any, radius: float | str
) -> Plots:
    """A circle around each point. `radius` is in the unit of the discs, or names a column."""
    request = disc_request({}, bare_points=True, **meanings(planar))
    with table_from(source, request, Options(layer=layer)) as table:
        centers = table.points()
        if not len(centers):
            raise InputError("it holds no plots")
        if isinstance(radius, str):
            found = {"radius": chosen_index("plots_radius", radius, table.headers)}
            radii = replace(table, found=found, unit=unit_of(crs)).lengths("radius", signed=False)
        else:
            radii = np.full(len(centers), radius)
        for row in np.flatnonzero(radii == 0):
            raise InputError(f"{table.place(int(row))}: the plot's radius is 0")
    columns = table.attributes()
    names = distinct_names([*columns, "x", "y"])
    columns = dict(zip(names, [*columns.values(), *centers.T], strict=True))
    return Plots(columns, shapely.points(centers), table.crs, radii)


def grid_of(size: float, window: Any, discs: list[Source]) -> Plots:
    """Square cells that tile the window from its lower left corner, or else all the discs."""
    if isinstance(window, Circle):
        raise InputError("a grid cannot tile a circle; give a rectangle or polygon, or no window")
    if (crs := discs[0].crs) and any(each.crs and not is_same(each.crs, crs) for each in discs):
        raise InputError("the groups lie too far apart for one grid")
    if window is not None:
        low, high = np.reshape(window.bounds, (2, 2))
    elif bounds := bounds_if_any_area(discs):
        low, high = np.reshape(bounds, (2, 2)) / size
        low, high = size * np.floor(low), size * np.ceil(high)
    else:
        raise InputError(f"the discs cover nothing, so a grid needs {named('window')}")
    counts = np.maximum(np.ceil((high - low) / size - 1e-6), 1)  # rounding leaves no sliver
    if counts.prod() > MOST_CELLS:
        raise InputError(f"{counts.prod():,.0f} cells are more than the limit of {MOST_CELLS:,}")
    xs, ys = (np.append(low[k] + size * np.arange(counts[k]), high[k]) for k in range(2))
    row, column = np.divmod(np.arange(int(counts.prod())), int(counts[0]))
    cells = shapely.box(xs[column], ys[row], xs[column + 1], ys[row + 1])
    if window is not None and not isinstance(window, Rectangle):
        cells = _clipped(cells, window)
    kept = shapely.area(cells) > 0
    columns = {"column": column, "row": row, "xmin": xs[column], "ymin": ys[row]}
    return Plots({name: each[kept] for name, each in columns.items()}, cells[kept], crs)


def _clipped(cells: Array, polygon: Any) -> Array:
    is_cut = np.ones(len(cells), bool)
    is_cut[shapely.STRtree(cells).query(polygon, "contains")] = False
    cells[is_cut] = shapely.intersection(cells[is_cut], polygon)
    for i in np.flatnonzero(shapely.get_type_id(cells) == shapely.GeometryType.GEOMETRYCOLLECTION):
        cells[i] = shapely.MultiPolygon([part for part in cells[i].geoms if part.area])
    return cells


def _fault(shape: Any) -> str:
    if shape.geom_type in ("Polygon", "MultiPolygon"):
        return f"the polygon is not valid ({shapely.is_valid_reason(shape)}); mend it in a GIS"
    return f"a plot must be a polygon, not a {shape.geom_type}; {_ROUND}"
