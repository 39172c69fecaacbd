"""Windows from GeoJSON and WKT files."""

import re
from contextlib import suppress
from typing import Any

import numpy as np
import shapely

from discunion.errors import InputError, named
from discunion.geometry.reprojection import WITHOUT_CODE, reprojected, with_srid
from discunion.io.layers.geojson_reading import MAX_NESTING, geojson_polygons, is_json
from discunion.io.source import naming
from discunion.io.tables.layout import layout_of_shapes
from discunion.io.tables.splitting import Dialect
from discunion.io.text import read_text
from discunion.patterns.columns import shown
from discunion.patterns.crs import CrsLike, checked_crs, note_distortion, planar_crs, stated_crs
from discunion.patterns.plausibility import note_degrees
from discunion.patterns.wkt import geometry_among, only_srid
from discunion.windows.polygon import PolygonWindow

_SRID = re.compile(r"SRID=([0-9]{1,9});", re.IGNORECASE)
_WKT_START = re.compile(r"(?=\b(?:MULTI)?POLYGON\b)", re.IGNORECASE)
_BARE_WKT = re.compile(r"(?:SRID=|(?:MULTI)?POLYGON\s*Z?M?\s*\(|GEOMETRYCOLLECTION)", re.IGNORECASE)


def read_window(
    source: Any, *, encoding: str | None = None, planar: bool = False, crs: CrsLike = None
) -> Any:
    """Read a polygon or multipolygon from GeoJSON, WKT, a CSV with WKT, or a GeoDataFrame.

    Several polygons, as features or one after another, give their union.

    Parameters
    ----------
    source : path, "-", open file, GeoDataFrame or GeoSeries
        The format is told from the contents, not from the name.
    encoding : str, optional
        A code page such as "cp1251". UTF-8 and UTF-16 need not be named.
    planar : bool, optional
        Take the coordinates as planar, even if they look like longitude and latitude.
    crs : pyproj.CRS, int or str, optional
        The coordinate system of the result, such as a pattern's `crs`. A source in another one,
        longitude and latitude included, is reprojected. A source that states none is not moved.

    Returns
    -------
    shapely.Polygon or shapely.MultiPolygon
        `shapely.get_srid` gives the code of its coordinate system, or 0 if none is stated.

    Raises
    ------
    InputError
        If the source is unreadable, or holds anything but valid polygons.

    Examples
    --------
    >>> import io
    >>> import discunion as du
    >>> du.read_window(io.StringIO("POLYGON ((0 0, 4 0, 0 3, 0 0))")).area
    6.0
    """
    crs = None if crs is None else checked_crs(crs)
    if hasattr(source, "geom_type") and hasattr(source, "crs"):
        shapes = [shape for shape in source.geometry if shape is not None]
        return _window(_parts(np.array(shapes, object)), source.crs, planar, crs)
    text = read_text(source, encoding).strip()
    with naming(source), np.errstate(all="ignore"):
        if not text:
            raise InputError("it is empty")
        polygons, stated = geojson_polygons(text) if is_json(text) else _from_wkt(text)
        return _window(polygons, stated, planar, crs)


def _window(polygons: list[Any], stated: Any, planar: bool, crs: CrsLike) -> Any:
    """The union of `polygons`, moved from the `stated` system to `crs`."""
    polygons = [PolygonWindow(polygon).shape for polygon in polygons if not polygon.is_empty]
    if not polygons:
        raise InputError("it holds no polygon")
    shape = polygons[0] if len(polygons) == 1 else shapely.union_all(polygons)
    vertices = shapely.get_coordinates(shape)
    own = stated_crs(stated, vertices, planar=planar)
    if own is None and not planar:
        note_degrees(vertices)
    if crs is not None:
        crs = crs if planar else planar_crs(crs)
        return reprojected(shape, crs if own is None else own, crs)
    if own is not None:
        if own.is_geographic and not planar:
            raise InputError(
                f"it is in longitude and latitude; pass {named('crs=')} with the projected "
                "system of the data to have it reprojected, or project them first in a GIS; "
                f"if its coordinates are planar already, pass {named('planar=True')}"
            )
        note_distortion(own, vertices)
    return with_srid(shape, own, WITHOUT_CODE)


def _from_wkt(text: str) -> tuple[list[Any], str | None]:
    """The polygons, and the name of their reference system if there is one."""
    text = text if _BARE_WKT.match(text) else _column_of_shapes(text) or text
    stated = only_srid(set(map(int, _SRID.findall(text))))
    text = _SRID.sub("", text).strip()
    if "\0" in text or text.upper().count("COLLECTION") > MAX_NESTING:
        raise InputError("invalid WKT: it has NUL characters, or too many collections")
    is_list = _WKT_START.match(text)
    try:
        shapes = shapely.from_wkt(_WKT_START.split(text)[1:] if is_list else [text])
    except (shapely.errors.ShapelyError, NotImplementedError) as error:
        reason = " ".join(str(error).removeprefix("ParseException:").split())[:100]
        raise InputError(f"it is neither GeoJSON nor the WKT of polygons: {reason}") from None
    return _parts(shapes), stated


def _column_of_shapes(text: str) -> str | None:
    """The WKT in a table, or None if `text` has no such column."""
    layouts = []
    for delimiter in "\t;,|":
        with suppress(InputError):  # quotes may not close between the wrong delimiters
            layouts.append(layout_of_shapes(list(Dialect(delimiter).rows(text.split("\n")))))
    layout = max(filter(None, layouts), key=lambda layout: layout.merit, default=None)
    if layout is None or layout.geometry is None:
        return None
    cells = ["".join(row.cells[layout.geometry.column :][:1]).strip() for row in layout.rows]
    for row, cell in zip(layout.rows, cells, strict=True):
        if not geometry_among([cell]):
            raise InputError(f"line {row.line}: {shown(cell)} is not the WKT of a polygon")
    return " ".join(" ".join(cells).split())


def _parts(shapes: Any) -> list[Any]:
    while (shapely.get_type_id(shapes) > shapely.GeometryType.POLYGON).any():
        shapes = shapely.get_parts(shapes)
    for shape in shapes:
        if not isinstance(shape, shapely.Polygon):
            raise InputError(f"a window must be made of polygons, not a {shape.geom_type}")
    return list(shapes)
