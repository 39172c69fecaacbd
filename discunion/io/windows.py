"""Windows from GeoJSON and WKT files."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from discunion.errors import InputError
from discunion.io.geojson_points import _coordinates, _may_be_degrees, _member, _parse, is_json
from discunion.io.source import naming
from discunion.io.text import read_text
from discunion.patterns.columns import PROJECT_FIRST, shown
from discunion.windows.polygon import PolygonWindow

_SRID = re.compile(r"SRID=\d+;", re.IGNORECASE)
_WKT_START = re.compile(r"(?=\b(?:MULTI)?POLYGON\b)", re.IGNORECASE)
_MAX_NESTING = 32


def read_window(source: Any, *, encoding: str | None = None, planar: bool = False) -> Any:
    """Read a polygon or multipolygon from a GeoJSON or WKT file.

    Several polygons, as features or one after another, give their union.

    Parameters
    ----------
    source : path, "-" or open file
        The format is told from the contents, not from the name.
    encoding : str, optional
        A code page such as "cp1251". UTF-8 and UTF-16 need not be named.
    planar : bool, optional
        Take the coordinates as planar, even if they look like longitude and latitude.

    Returns
    -------
    shapely.Polygon or shapely.MultiPolygon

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
    text = read_text(source, encoding).strip()
    with naming(source), np.errstate(all="ignore"):
        if not text:
            raise InputError("it is empty")
        polygons, crs = _from_geojson(text) if is_json(text) else _from_wkt(text)
        polygons = [PolygonWindow(polygon).shape for polygon in polygons if not polygon.is_empty]
        if not polygons:
            raise InputError("it holds no polygon")
        if (
            not planar
            and crs is not None
            and _may_be_degrees(shapely.get_coordinates(polygons), crs)
        ):
            raise InputError(
                f"by its format or CRS it is in longitude and latitude; {PROJECT_FIRST}"
            )
        return polygons[0] if len(polygons) == 1 else shapely.union_all(polygons)


def _from_wkt(text: str) -> tuple[list[Any], str | None]:
    """The polygons, and the name of their reference system if there is one."""
    srid = _SRID.search(text)
    text = _SRID.sub("", text).strip()
    if "\0" in text or text.upper().count("COLLECTION") > _MAX_NESTING:
        raise InputError("invalid WKT: it has NUL characters, or too many collections")
    is_list = _WKT_START.match(text)
    try:
        shapes = shapely.from_wkt(_WKT_START.split(text)[1:] if is_list else [text])
    except (shapely.errors.ShapelyError, NotImplementedError) as error:
        reason = " ".join(str(error).removeprefix("ParseException:").split())[:100]
        raise InputError(f"it is neither GeoJSON nor the WKT of polygons: {reason}") from None
    while (shapely.get_type_id(shapes) > shapely.GeometryType.POLYGON).any():
        shapes = shapely.get_parts(shapes)
    for shape in shapes:
        if not isinstance(shape, shapely.Polygon):
            raise InputError(f"a window must be made of polygons, not a {shape.geom_type}")
    return list(shapes), srid[0] if srid else None


def _from_geojson(text: str) -> tuple[list[Any], Any]:
    document = _parse(text)
    if document["type"] == "FeatureCollection":
        features = _listed(document.get("features"), "its 'features'")
    else:
        features = [document if document["type"] == "Feature" else {"geometry": document}]
    polygons = [
        polygon
        for number, feature in enumerate(features, 1)
        for polygon in _polygons(_member(feature, "geometry"), number)
    ]
    return polygons, document.get("crs") or ""


def _polygons(geometry: Any, number: int, depth: int = 0) -> Iterator[Any]:
    kind, place = _member(geometry, "type"), f"feature {number}:"
    if kind == "GeometryCollection" and depth < _MAX_NESTING:
        for member in _listed(geometry.get("geometries"), f"{place} its 'geometries'"):
            yield from _polygons(member, number, depth + 1)
        return
    if kind not in ("Polygon", "MultiPolygon"):
        raise InputError(f"{place} the geometry must be a polygon, not {shown(kind)}")
    coordinates = _listed(geometry.get("coordinates"), f"{place} its 'coordinates'")
    for polygon in [coordinates] if kind == "Polygon" else coordinates:
        rings = [
            [_coordinates(position, number) for position in _listed(ring, f"{place} a ring")]
            for ring in _listed(polygon, f"{place} a polygon")
        ]
        if any(len(ring) < 3 or not np.isfinite(ring).all() for ring in rings):
            raise InputError(f"{place} a ring needs at least three positions, all finite")
        if rings:
            yield shapely.Polygon(rings[0], rings[1:])


def _listed(value: Any, name: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{name} must be a list, not {shown(value)}")
    return value
