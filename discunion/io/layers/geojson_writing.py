"""Writing shapes with their columns as GeoJSON."""

import json
import math
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from discunion._checks import Array, Columns
from discunion.io.atomic import PathLike
from discunion.io.write import write_text
from discunion.patterns.crs import CrsLike, code_of

_BATCH = 1 << 12


def write_features(table: Columns, shapes: Array, crs: CrsLike, path: PathLike | IO[str]) -> None:
    """Write a feature collection, with each row of `table` as the properties of its shape."""
    head = '{"type": "FeatureCollection", ' + _crs_member(crs) + '"features": ['
    write_text(_chunks(head, shapes, table), path)


def _crs_member(crs: CrsLike) -> str:
    if crs is None:
        return ""
    code = code_of(crs)
    name = f"urn:ogc:def:crs:{code[0]}::{code[1]}" if code else crs.to_wkt()
    return f'"crs": {json.dumps({"type": "name", "properties": {"name": name}})}, '


def _chunks(head: str, shapes: Array, table: Columns) -> Iterator[str]:
    import shapely

    yield head
    separator = "\n"
    for start in range(0, len(shapes), _BATCH):
        batch = slice(start, start + _BATCH)
        outlines = np.where(
            shapely.is_empty(shapes[batch]), "null", shapely.to_geojson(shapes[batch])
        )
        columns = [map(json_value, column[batch]) for column in table.values()]
        for outline, *row in zip(outlines, *columns, strict=True):
            properties = json.dumps(dict(zip(table, row, strict=True)))
            yield separator
            yield f'{{"type": "Feature", "properties": {properties}, "geometry": {outline}}}'
            separator = ",\n"
    yield "\n]}\n"


def json_value(value: Any) -> Any:
    """A cell or a column in the types of JSON."""
    if isinstance(value, np.datetime64 | np.timedelta64):
        return None if np.isnat(value) else str(value)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return list(map(json_value, value))
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, bytes):
        return value.decode("utf-8", "replace")
    return value if value is None or isinstance(value, int | str) else str(value)
