"""Reading GeoJSON: points with their properties as a table, or polygons."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from discunion._checks import Array
from discunion.errors import InputError
from discunion.io.layers.gis_reading import Layer, table_of_layer
from discunion.io.text import as_list, parse_json
from discunion.patterns.crs import GEOJSON_DEFAULT
from discunion.patterns.tables.columns import ColumnRequest, shown
from discunion.patterns.tables.frames import column_array, located_table
from discunion.patterns.tables.table import Table

MAX_NESTING = 32  # of collections


def is_json(text: str) -> bool:
    """Whether `text` starts like a JSON object or list, perhaps after a line that spoils it."""
    return bool(re.match(r'(?:(?://|```).*\n)?\s*(?:\{\s*["}]|\[\s*[\[{])', text))


def geojson_table(text: str, request: ColumnRequest) -> Table:
    """A row for each point, circle or two-point line, with its feature's properties as columns."""
    document = _parse(text)
    kinds = (_member(_member(feature, "geometry"), "type") for _, feature in _features(document))
    if request.takes_circles and next(filter(None, kinds), None) in ("Polygon", "MultiPolygon"):
        return table_of_layer(_polygon_layer(document), request)
    rows = list(_points(document, request.takes_lines))
    if not rows:
        crs = _stated_crs(document) if document.get("crs") else None
        roles = [need[0].name for need in request.needs]
        found = {role: index for index, role in enumerate(roles)}
        return Table(roles, [np.empty(0)] * len(roles), found, str, crs=crs)
    points = crs = None
    if request.takes_shapes:
        width = max(len(point) for _, point, _ in rows)
        for number, point, _ in rows:
            if 0 < len(point) < width:
                raise InputError(f"feature {number}: the geometry is a point, among lines")
        points = np.array([point or [np.nan] * (width or 2) for _, point, _ in rows])
        crs = _stated_crs(document)
    names, arrays = _columns([properties for *_, properties in rows])
    return located_table(names, arrays, request, lambda row: f"feature {rows[row][0]}", points, crs)


def geojson_polygons(text: str) -> Layer:
    """The polygons of each feature as one shape, with its properties."""
    return _polygon_layer(_parse(text))


def _polygon_layer(document: dict[str, Any]) -> Layer:
    import shapely

    shapes, rows = [], []
    for number, feature in _features(document):
        geometry = _member(feature, "geometry")
        is_null = isinstance(feature, dict) and geometry is None
        polygons = () if is_null else _polygons(geometry, number)
        parts = [shapely.Polygon(outline, holes) for outline, *holes in polygons]
        shapes.append(parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts))
        rows.append(_properties(feature, number))
    return Layer(np.array(shapes, object), *_columns(rows), _stated_crs(document))


def _columns(rows: list[dict[str, Any]]) -> tuple[list[str], list[Array]]:
    names = list(dict.fromkeys(name for row in rows for name in row))
    return names, [column_array(name, [row.get(name) for row in rows]) for name in names]


def _parse(text: str) -> dict[str, Any]:
    document = parse_json(text)
    if isinstance(document, list) and all(_member(f, "type") == "Feature" for f in document):
        return {"type": "FeatureCollection", "features": document}  # as QuPath writes
    if not isinstance(document, dict) or "type" not in document:
        lacks = "an item is no Feature" if isinstance(document, list) else "it has no 'type'"
        raise InputError(f"it is JSON, but not GeoJSON: {lacks}")
    return document


def _features(document: dict[str, Any]) -> Iterator[tuple[int, Any]]:
    if document["type"] == "FeatureCollection":
        return enumerate(as_list("its 'features'", document.get("features")), 1)
    return enumerate([document if document["type"] == "Feature" else {"geometry": document}], 1)


def _properties(feature: Any, number: int) -> dict[str, Any]:
    properties = _member(feature, "properties") or {}
    if not isinstance(properties, dict):
        raise InputError(f"feature {number}: its 'properties' must be an object")
    return properties if _member(feature, "id") is None else {"id": feature["id"], **properties}


def _points(
    document: dict[str, Any], takes_lines: bool
) -> Iterator[tuple[int, list[float], dict[str, Any]]]:
    """The number of the feature from 1, the coordinates and the properties of each item."""
    for number, feature in _features(document):
        properties, geometry = _properties(feature, number), _member(feature, "geometry")
        if isinstance(feature, dict) and geometry is None:
            yield number, [], properties
        elif takes_lines and _member(geometry, "type") in ("LineString", "MultiLineString"):
            for start, end in _lines(geometry, number):
                yield number, _coordinates(start, number) + _coordinates(end, number), properties
        else:
            for position in _positions(geometry, number):
                yield number, _coordinates(position, number), properties


def _lines(geometry: dict[str, Any], number: int) -> list[Any]:
    coordinates = as_list(f"feature {number}: its 'coordinates'", geometry.get("coordinates"))
    lines = [coordinates] if geometry["type"] == "LineString" else coordinates
    if not all(isinstance(line, list) and len(line) == 2 for line in lines):
        raise InputError(f"feature {number}: the geometry must be a line of two points")
    return lines


def _member(value: Any, name: str) -> Any:
    return value.get(name) if isinstance(value, dict) else None


def _positions(geometry: Any, number: int) -> list[Any]:
    kind, coordinates = _member(geometry, "type"), _member(geometry, "coordinates")
    if kind == "Point":
        return [coordinates]
    if kind == "MultiPoint" and isinstance(coordinates, list):
        return coordinates
    raise InputError(f"feature {number}: the geometry must be a Point, not {shown(kind)}")


def _polygons(geometry: Any, number: int, depth: int = 0) -> Iterator[Any]:
    kind, place = _member(geometry, "type"), f"feature {number}:"
    if kind == "GeometryCollection" and depth < MAX_NESTING:
        for member in as_list(f"{place} its 'geometries'", geometry.get("geometries")):
            yield from _polygons(member, number, depth + 1)
        return
    if kind not in ("Polygon", "MultiPolygon"):
        raise InputError(f"{place} the geometry must be a polygon, not {shown(kind)}")
    coordinates = as_list(f"{place} its 'coordinates'", geometry.get("coordinates"))
    for polygon in [coordinates] if kind == "Polygon" else coordinates:
        rings = [
            [_coordinates(position, number) for position in as_list(f"{place} a ring", ring)]
            for ring in as_list(f"{place} a polygon", polygon)
        ]
        if any(len(ring) < 3 or not np.isfinite(ring).all() for ring in rings):
            raise InputError(f"{place} a ring needs at least three positions, all finite")
        if rings:
            yield rings


def _coordinates(position: Any, number: int) -> list[float]:
    pair = position[:2] if isinstance(position, list) else []
    if len(pair) < 2 or not all(type(value) in (int, float) for value in pair):
        raise InputError(f"feature {number}: {shown(position)} is not a pair of numbers")
    return [float(str(value)) for value in pair]  # a huge integer becomes inf, not an exception


def _stated_crs(document: dict[str, Any]) -> Any:
    """What the member "crs" names, in any of the forms that it has had."""
    crs = document.get("crs") or _member(document.get("geometry"), "crs")
    if not isinstance(crs, dict):
        return str(crs) if crs else GEOJSON_DEFAULT
    details = crs.get("properties")
    if code := _member(details, "code"):
        return f"{crs.get('type')}:{code}"
    return str(_member(details, "name") or _member(details, "href") or crs)
