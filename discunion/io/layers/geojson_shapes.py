"""Writing the union, its holes or its cells as GeoJSON polygons."""

import json
import math
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from discunion._checks import Array
from discunion.errors import InputError
from discunion.geometry.disc_union import DiscUnion, as_union
from discunion.geometry.shapes.power_cells import Table
from discunion.io.atomic import PathLike
from discunion.io.write import write_text
from discunion.patterns.crs import CrsLike, checked_crs
from discunion.patterns.discs import DiscsLike
from discunion.patterns.frames import common_crs
from discunion.patterns.ground import home_of
from discunion.patterns.table import distinct_names

# The name of the row number, the polygons and the properties.
_LAYERS = {
    "components": ("component", DiscUnion.components_to_shapely, DiscUnion.component_table),
    "holes": ("hole", DiscUnion.holes_to_shapely, DiscUnion.hole_table),
    "cells": ("disc", DiscUnion.cells_to_shapely, DiscUnion.disc_table),
}
_BATCH = 1 << 12


def write_geojson(
    discs: DiscUnion | DiscsLike,
    path: PathLike | IO[str],
    tolerance: float | None = None,
    *,
    layer: str = "components",
    crs: CrsLike = None,
) -> None:
    """Write valid polygons as a GeoJSON feature collection, with their exact measures.

    Parameters
    ----------
    discs : DiscUnion, Discs or array_like, shape (n, 3)
    path : path, "-" or open text file
        As for `write_table`.
    tolerance : float, optional
        As for `DiscUnion.to_shapely`.
    layer : {"components", "holes", "cells"}
        There is a feature for each row of the component, hole or disc table, with that row as its
        properties. Its geometry is null if it is empty.
    crs : pyproj.CRS, int or str, optional
        The coordinate system of discs that have none, such as 32633 or "EPSG:32633". Coordinates
        are written as they are, and with no system a GIS takes them for longitude and latitude.

    Examples
    --------
    >>> write_geojson([(0, 0, 1)], "-", 0.5)
    {"type": "FeatureCollection", "features": [
    {"type": "Feature", "properties": {"component": 0, "n_discs": 1, "area": 3.14159..., ...}
    ]}
    """
    if not isinstance(layer, str) or layer not in _LAYERS:
        raise InputError(f"layer must be one of {', '.join(_LAYERS)}, not {layer!r}")
    row_name, to_shapely, to_table = _LAYERS[layer]
    union = as_union(discs)
    crs = common_crs(home_of(union.crs), None if crs is None else checked_crs(crs))
    head = '{"type": "FeatureCollection", ' + _crs_member(crs) + '"features": ['
    shapes, table = to_shapely(union, tolerance), to_table(union)
    names, columns = distinct_names([row_name, *table]), [np.arange(len(shapes)), *table.values()]
    write_text(_chunks(head, shapes, dict(zip(names, columns, strict=True))), path)


def _crs_member(crs: CrsLike) -> str:
    if crs is None:
        return ""
    code = crs.to_authority()
    name = f"urn:ogc:def:crs:{code[0]}::{code[1]}" if code else crs.to_wkt()
    return f'"crs": {json.dumps({"type": "name", "properties": {"name": name}})}, '


def _chunks(head: str, shapes: Array, table: Table) -> Iterator[str]:
    import shapely

    yield head
    separator = "\n"
    for start in range(0, len(shapes), _BATCH):
        batch = slice(start, start + _BATCH)
        outlines = np.where(
            shapely.is_empty(shapes[batch]), "null", shapely.to_geojson(shapes[batch])
        )
        columns = [map(_json_value, column[batch]) for column in table.values()]
        for outline, *row in zip(outlines, *columns, strict=True):
            properties = json.dumps(dict(zip(table, row, strict=True)))
            yield separator
            yield f'{{"type": "Feature", "properties": {properties}, "geometry": {outline}}}'
            separator = ",\n"
    yield "\n]}\n"


def _json_value(value: Any) -> Any:
    if isinstance(value, np.datetime64 | np.timedelta64):
        return None if np.isnat(value) else str(value)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return list(map(_json_value, value))
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, bytes):
        return value.decode("utf-8", "replace")
    return value if value is None or isinstance(value, int | str) else str(value)
