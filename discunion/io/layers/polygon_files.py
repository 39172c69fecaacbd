"""The polygons in a file, each with its own columns."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
import shapely

from discunion._checks import Array
from discunion.errors import InputError, marked, note
from discunion.io.layers.geojson_reading import MAX_NESTING, geojson_polygons, is_json
from discunion.io.layers.gis_reading import Layer, is_gis_file, read_layer, refuse_layer
from discunion.io.options import Options, meanings
from discunion.io.source import read_contents
from discunion.io.tables import npy, text_cells, xlsx
from discunion.io.tables.formats import table_in
from discunion.io.tables.layout import layout_of_shapes
from discunion.io.tables.splitting import Dialect
from discunion.io.text import decode
from discunion.patterns.tables.columns import DIAMETER, RADIUS, shown
from discunion.patterns.tables.frames import disc_request
from discunion.patterns.tables.wkt import geometry_among, only_srid

_SRID = re.compile(r"SRID=([0-9]{1,9});", re.IGNORECASE)
_WKT_START = re.compile(r"(?=\b(?:MULTI)?POLYGON\b)", re.IGNORECASE)
_BARE_WKT = re.compile(r"(?:SRID=|(?:MULTI)?POLYGON\s*Z?M?\s*\(|GEOMETRYCOLLECTION)", re.IGNORECASE)
_NAMES_POLYGONS = re.compile(r"(?:plot|polygon|part|stand)?[ _.]?(?:id|no|name)?", re.IGNORECASE)


def polygon_layer(
    source: Any,
    choice: str | int | None = None,
    encoding: str | None = None,
    planar: bool = False,
    if_centres: str = "",
) -> Layer:
    """The shapes and columns in a path, "-" or an open file, whatever its format.

    `if_centres` is advice for a table of points that may not be the vertices of one polygon.
    """
    contents = read_contents(source)
    if isinstance(contents, bytes) and is_gis_file(contents):
        layer = read_layer(source, contents, ["Polygon"], choice, encoding)
        if layer.shapes is None:
            raise InputError("it holds no polygon")
        return layer
    refuse_layer(choice)
    if isinstance(contents, bytes) and contents.startswith((xlsx.MAGIC, npy.MAGIC)):
        return _from_vertices(contents, planar, if_centres)
    if not (text := decode(contents, encoding).strip()):
        raise InputError("it is empty")
    if is_json(text):
        return geojson_polygons(text)
    if _BARE_WKT.match(text):
        return _from_wkt([text], [], [])
    if in_column := _from_column(text):
        return in_column
    if re.match(r"[A-Za-z ]+\([-\d(]", text):  # the WKT of something else
        return _from_wkt([text], [], [])
    return _from_vertices(text, planar, if_centres)


def polygons_of(shapes: Array) -> list[Any]:
    """The single polygons that `shapes` are made of."""
    while (shapely.get_type_id(shapes) > shapely.GeometryType.POLYGON).any():
        shapes = shapely.get_parts(shapes)
    shapes = shapes[~shapely.is_missing(shapes)]
    for shape in shapes:
        if not isinstance(shape, shapely.Polygon):
            raise InputError(f"a window must be made of polygons, not a {shape.geom_type}")
    return list(shapes[~shapely.is_empty(shapes)])


def _from_wkt(texts: Iterable[str], headers: list[str], columns: list[Array]) -> Layer:
    """A shape for each of `texts`; or for each in the one text, if there are no columns."""
    shapes, srids = [], set()
    for text in texts:
        srids |= set(map(int, _SRID.findall(text)))
        text = _SRID.sub("", text).strip()
        if "\0" in text or text.upper().count("COLLECTION") > MAX_NESTING:
            raise InputError("invalid WKT: it has NUL characters, or too many collections")
        is_list = not columns and _WKT_START.match(text)
        try:
            shapes += list(shapely.from_wkt(_WKT_START.split(text)[1:] if is_list else [text]))
        except (shapely.errors.ShapelyError, NotImplementedError) as error:
            reason = " ".join(str(error).removeprefix("ParseException:").split())[:100]
            raise InputError(f"it is neither GeoJSON nor the WKT of polygons: {reason}") from None
    return Layer(np.array(shapes, object), headers, columns, only_srid(srids))


def _from_column(text: str) -> Layer | None:
    """The WKT in a table, or None if `text` has no such column."""
    layouts = []
    for delimiter in "\t;,|":
        with suppress(InputError):  # quotes may not close between the wrong delimiters
            layouts.append(layout_of_shapes(list(Dialect(delimiter).rows(text.split("\n")))))
    layout = max(filter(None, layouts), key=lambda layout: layout.merit, default=None)
    if layout is None or layout.geometry is None:
        return None
    column = layout.geometry.column
    cells = ["".join(row.cells[column:][:1]).strip() for row in layout.rows]
    for row, cell in zip(layout.rows, cells, strict=True):
        if cell and not geometry_among([cell]):
            raise InputError(f"line {row.line}: {shown(cell)} is not the WKT of a polygon")
    own = [i for i, header in enumerate(layout.headers) if header and i != column]
    columns = [["".join(row.cells[i:][:1]) for row in layout.rows] for i in own]
    headers = [layout.headers[i] for i in own]
    table = text_cells.table_of(headers, columns, [r.line for r in layout.rows], {}, None, False)
    texts = (" ".join(cell.split()) or "POLYGON EMPTY" for cell in cells)
    return _from_wkt(texts, headers, list(table.columns))


def _from_vertices(contents: bytes | str, planar: bool, if_centres: str) -> Layer:
    """One polygon, or one for each value in a column such as "plot" that several rows share."""
    request = disc_request({}, bare_points=True, **meanings(planar))
    try:
        table = table_in(None, contents, request, Options()).settled(request)
        points = table.points()
    except InputError as error:
        # A window takes none of the other settings of a table, so advice on those is dropped.
        fault = marked(error) if error.parameter in (None, "planar") else str(error).split("; ")[0]
        raise InputError(
            f"it is neither GeoJSON nor WKT, nor a table of vertices: {fault}"
        ) from None
    keys = [i for i in table.others() if table.headers[i]]
    advice = f"; {if_centres}" * bool(if_centres)
    if any(role.rank(table.headers[i]) is not None for i in keys for role in (RADIUS, DIAMETER)):
        raise InputError(f"it holds circles, not the vertices of polygons{advice}")
    keys = [i for i in keys if _NAMES_POLYGONS.fullmatch(table.headers[i])]
    keys = [i for i in keys if len(set(map(str, table.columns[i]))) < len(points) - 1][:1]
    labels, members = table.groups(keys[0]) if keys else ([], [list(range(len(points)))])
    for rows in members or [[]]:
        if len(rows) < 3:
            place = f"{table.place(rows[0])}: " if rows else ""
            raise InputError(
                f"{place}a polygon needs at least three vertices, not {len(rows)}{advice}"
            )
    shapes = np.array([shapely.Polygon(points[rows]) for rows in members], object)
    for shape, rows in zip(shapes, members, strict=True):
        if not shape.is_valid:
            raise InputError(
                f"the outline from {table.place(rows[0])} on crosses itself; list the vertices in "
                "order around it, and tell several polygons apart by a column called plot" + advice
            )
    if if_centres and not keys:
        note(f"the plots' points were taken as the vertices of one polygon{advice}")
    headers = [table.headers[i] for i in keys]
    return Layer(shapes, headers, [np.asarray(labels)] * len(keys), table.crs)
