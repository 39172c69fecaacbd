"""Tables in memory: data frames, dicts of columns and structured arrays."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Array, Columns, Floats
from discunion.errors import InputError, note
from discunion.patterns.crs import CrsLike, crs_name, is_angular, is_same, planar_crs
from discunion.patterns.ground import MAX_DISTORTION
from discunion.patterns.tables import columns, wkt
from discunion.patterns.tables.columns import ColumnRequest, Geometry, listed, shown
from discunion.patterns.tables.table import Table, distinct_names

_RADIUS_PER = {"radius": 1.0, "diameter": 0.5, "area": np.pi**-0.5}


def disc_request(
    chosen: Mapping[str, str | int], *, bare_points: bool = False, **settings: Any
) -> ColumnRequest:
    """The request for the columns of discs, or for their centres alone."""
    sizes = () if bare_points else ((columns.RADIUS, columns.DIAMETER, columns.AREA),)
    needs = ((columns.X,), (columns.Y,), *sizes)
    return ColumnRequest(
        needs, chosen, takes_bearings=True, **{"takes_boxes": bool(sizes), **settings}
    )


def point_request(chosen: Mapping[str, str | int], **settings: Any) -> ColumnRequest:
    """The request for the columns of a pattern of points, which may be the middles of boxes."""
    return disc_request(chosen, bare_points=True, takes_boxes=True, **settings)


def disc_arrays(
    table: Table, radius: float | None = None
) -> tuple[Floats, Floats, Columns, CrsLike]:
    """The centres, radii, attributes and system in `table`. Bare points all have `radius`."""
    given, radii = discs_as_given(table, radius)
    centers, radii, crs = table.placed(given, radii)
    attributes = table.attributes()
    if crs is not table.crs:  # so that a table of the discs still says where they are
        axes = ["longitude", "latitude"] if is_angular(table.crs) else ["map_x", "map_y"]
        attributes |= zip(distinct_names([*attributes, *axes])[-2:], given.T, strict=True)
    return centers, radii, attributes, crs


def discs_as_given(
    table: Table, radius: float | None, apart: Sequence[int] = ()
) -> tuple[Floats, Floats]:
    """The centres and radii in `table`, before any projection. The columns `apart` group them."""
    centers, role = table.points(), next((r for r in _RADIUS_PER if r in table.found), "radius")
    if radius is None:
        radii = table.lengths(role, signed=False) * _RADIUS_PER[role]
    else:
        radii = table.given_radii(radius, len(centers))
    table.note_proportion(centers, radii, role)
    table.note_pooling(apart)
    return centers, radii


def located(name: str, values: Any, each: str, crs: CrsLike) -> tuple[Floats, Any, Table | None]:
    """A pattern's checked coordinates and system, and the table if `values` is a frame."""
    crs = planar_crs(crs)
    # Sizes that come apart from the frame state no unit, so only points can be projected.
    limit = MAX_DISTORTION if each == "point" else None
    table = _coordinate_table(values, limit) if is_frame(values) else None
    if table is None:
        own = planar_crs(getattr(values, "crs", None))
        return _checks.coordinates(name, values, each), common_crs(crs, own), None
    points, _, own = table.placed(table.points())
    return _checks.coordinates(name, points, each), common_crs(crs, own), table


def common_crs(first: CrsLike, second: CrsLike) -> Any:
    """The system that either states, once it is known that they do not differ."""
    if first is not None and second is not None and not is_same(first, second):
        raise InputError(f"the coordinate systems differ: {crs_name(first)} and {crs_name(second)}")
    return second if first is None else first


def _coordinate_table(frame: Any, limit: float | None) -> Table | None:
    """The table of a frame, or None for two columns whose names do not say which is x."""
    pairs = _named_columns(frame)
    headers = [str(name).strip() for name, _ in pairs]
    if len(pairs) != 2 or _geometry_in([column_array(*pair) for pair in pairs]):
        return frame_table(frame, point_request({}, max_distortion=limit))
    if axes := columns.axes_among(headers):
        if any(map(columns.is_geographic, headers)):
            note(f"{listed(headers)} are longitude and latitude, but were taken as planar")
        chosen = {"x": axes[0] + 1, "y": axes[1] + 1}
        return frame_table(frame, disc_request(chosen, bare_points=True, planar=True))
    if (columns.Y.rank(headers[0]), columns.X.rank(headers[1])) != (None, None):
        note(f"{listed(headers)} were taken as x and y, in that order")
    return None


def is_frame(data: Any) -> bool:
    """Whether `data` has named columns."""
    return isinstance(data, Mapping) or hasattr(data, "columns") or bool(_field_names(data))


def frame_table(frame: Any, request: ColumnRequest) -> Table:
    """The settled table of a frame."""
    return unsettled_table(frame, request).settled(request)


def unsettled_table(frame: Any, request: ColumnRequest) -> Table:
    """The columns of a frame. Those of a GeoDataFrame's points are its coordinates."""
    pairs = _named_columns(frame)
    geometry = getattr(frame, "geometry", None)
    shapes = crs = None
    if geometry is not None and hasattr(geometry, "geom_type"):
        pairs = [(name, column) for name, column in pairs if name != geometry.name]
        if request.takes_shapes:
            shapes, crs = np.asarray(geometry), geometry.crs
    headers = [str(name).strip() for name, _ in pairs]
    arrays = [column_array(name, column) for name, column in pairs]
    if len({len(array) for array in arrays}) > 1:
        raise InputError(f"the columns differ in length: {[len(array) for array in arrays][:12]}")
    if shapes is not None:
        return table_of_shapes(headers, arrays, request, "row {}".format, shapes, crs)
    request = request.with_geometry(_geometry_in(arrays), headers)
    return located_table(headers, arrays, request, "row {}".format, None, None)


def table_of_shapes(
    headers: Sequence[str],
    arrays: Sequence[Array],
    request: ColumnRequest,
    place: Callable[[int], str],
    shapes: Array,
    crs: Any,
) -> Table:
    """As `located_table`, with the coordinates in shapely's points, lines or round polygons."""
    if request.takes_circles and wkt.are_polygons(shapes):
        request = request.with_geometry(Geometry(len(headers), False, True), [])
        return located_table([*headers, "geometry"], [*arrays, shapes], request, place, None, crs)
    return located_table(headers, arrays, request, place, vertices_of(shapes, request, place), crs)


def located_table(
    headers: Sequence[str],
    arrays: Sequence[Array],
    request: ColumnRequest,
    place: Callable[[int], str],
    points: Floats | None,
    crs: Any,
) -> Table:
    """A table with its columns found by name, but its coordinates in `points` if given."""
    if points is not None:
        roles = columns.COORDINATES[: points.shape[1]]
        positions = {role: i for i, role in enumerate(roles, len(headers) + 1)}
        request = replace(request, chosen={**request.chosen, **positions})
        headers, arrays = [*headers, *roles], [*arrays, *points.T]
    if partition := request.partition_beside(headers):
        headers = [*headers, *partition]
        arrays = [*arrays, *(constant_column(text, len(arrays[0])) for text in partition.values())]
    return Table(headers, arrays, request.find(headers), place, crs=crs)


def constant_column(text: str, n: int) -> Array:
    """`n` times the number in `text`, or else the text."""
    try:
        return np.full(n, float(text))
    except ValueError:
        return np.full(n, text, object)


def _geometry_in(arrays: Sequence[Array]) -> Geometry | None:
    filled = (next((cell for cell in a[:200] if not columns.is_gap(cell)), None) for a in arrays)
    return wkt.geometry_among(filled)


def _field_names(data: Any) -> Sequence[str]:
    return getattr(getattr(data, "dtype", None), "names", None) or ()


def _named_columns(frame: Any) -> list[tuple[Any, Any]]:
    if hasattr(frame, "items"):
        return list(frame.items())
    names = _field_names(frame) or getattr(frame, "column_names", None) or frame.columns
    return [(name, frame[name]) for name in names]


def column_array(name: Any, column: Any) -> Array:
    """`column` as a one-dimensional array."""
    if np.ma.is_masked(column):
        return np.array(column.tolist(), dtype=object)
    if isinstance(column, list | tuple) and not all(map(_is_plain_number, column)):
        # numpy would make every string as wide as the longest.
        return np.fromiter(column, dtype=object, count=len(column))
    array = np.asarray(column)
    if array.ndim != 1:
        raise InputError(f"column {shown(name)} must have one dimension, not shape {array.shape}")
    _checks.within_size_limit(len(array), "rows")
    return array


def _is_plain_number(value: Any) -> bool:
    return isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool)


def vertices_of(shapes: Array, request: ColumnRequest, place: Callable[[int], str]) -> Floats:
    """A row of x and y for each point, or of both ends for each line if `request` takes lines."""
    import shapely

    sizes, dimensions = shapely.get_num_coordinates(shapes), shapely.get_dimensions(shapes)
    filled = sizes > 0
    n = 2 if request.takes_lines and (dimensions[filled][:1] == 1).any() else 1
    if (faulty := filled & ((sizes != n) | (dimensions != n - 1))).any():
        row, wanted = int(faulty.argmax()), "a Point" if n == 1 else "a line of two points"
        is_long = dimensions[row] == 1 and sizes[row] > 2
        found = shapes[row].geom_type + f" of {sizes[row]:,} points" * bool(is_long)
        raise InputError(f"{place(row)}: the geometry must be {wanted}, not {found}")
    vertices = np.full((len(shapes), 2 * n), np.nan)
    vertices[filled] = shapely.get_coordinates(shapes).reshape(-1, 2 * n)
    return vertices
