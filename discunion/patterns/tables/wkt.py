"""Points and two-point lines in the cells of a table, as well-known text (WKT)."""

import re
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from discunion._checks import Floats
from discunion.errors import InputError
from discunion.patterns.tables.columns import Geometry, is_gap, shown

_CELL = re.compile(
    r"(?:SRID=([0-9]{1,9});)?\s*(?:MULTI)?(POINT|LINESTRING|POLYGON)\s*Z?M?\s*(\(.*\)|EMPTY)",
    re.I | re.S,
)


def geometry_among(cells: Iterable[Any]) -> Geometry | None:
    """The first of a row's cells that holds a shape."""
    for index, cell in enumerate(cells):
        is_shape = isinstance(cell, str) or hasattr(cell, "geom_type")
        if is_shape and (match := _CELL.fullmatch(str(cell).strip())):
            return Geometry(index, match[2].upper() == "LINESTRING", match[2].upper() == "POLYGON")
    return None


def are_polygons(cells: Iterable[Any]) -> bool:
    """Whether the first of a column's cells that holds a shape, or its WKT, holds a polygon."""
    filled = (cell for cell in cells if not getattr(cell, "is_empty", False) and not is_gap(cell))
    first = geometry_among([next(filled, None)])
    return first is not None and first.is_polygon


def vertices(cells: Iterable[Any], n: int, name: Callable[[int], str]) -> tuple[Floats, str | None]:
    """A row of x and y of the `n` vertices of each cell, NaN for a gap; and their system."""
    rows, srids = [], set()
    for row, cell in enumerate(cells):
        match = _CELL.fullmatch(str(cell).strip())
        if is_gap(cell) or (match and match[3].upper() == "EMPTY"):
            rows.append([np.nan] * 2 * n)
            continue
        parts = match[3].strip("() ").split(",") if match else []
        try:
            rows.append([float(word) for part in parts for word in part.split()[:2]])
        except ValueError:
            match = None
        if not match or len(parts) != n or len(rows[-1]) != 2 * n:
            wanted = "a Point" if n == 1 else "a line of two points"
            raise InputError(f"{name(row)}: the geometry must be {wanted}, not {shown(cell)}")
        srids.add(int(match[1] or 0))
    return np.reshape(rows, (-1, 2 * n)), only_srid(srids)


def only_srid(srids: set[int]) -> str | None:
    """The system of shapes with these SRIDs, of which 0 states none."""
    if len(stated := sorted(srids - {0})) > 1:
        raise InputError(f"the shapes are in several coordinate systems: SRID {stated[:12]}")
    return srid_code(stated[0]) if stated else None


def srid_code(srid: int) -> str:
    """The authority and code that an SRID stands for, as in PostGIS."""
    return f"{'ESRI' if srid > 32767 and srid != 900913 else 'EPSG'}:{srid}"
