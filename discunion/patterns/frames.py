"""Tables in memory: data frames, dicts of columns and structured arrays."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from discunion import _checks
from discunion._checks import Floats
from discunion.errors import InputError
from discunion.patterns import columns
from discunion.patterns.columns import ColumnRequest, note, shown


@dataclass(frozen=True)
class Table:
    """Named columns. `found` gives the index for each role, and `place` names a row."""

    headers: Sequence[str]
    columns: Sequence[NDArray[Any]]
    found: Mapping[str, int]
    place: Callable[[int], str]
    ignored: Sequence[int] = ()  # columns not worth keeping as attributes

    def lengths(self, role: str, *, signed: bool = True) -> Floats:
        """The column for `role` as checked floats, in the unit of the first coordinate."""
        index = self.found[role]
        values = self._in_common_unit(index, self._floats(index))
        row = _checks.first_faulty_length(values, signed=signed)
        if row is not None:
            fault = _checks.length_fault(float(values[row]), signed=signed)
            raise InputError(f"{self.cell(row, index)}: the {role} {fault}")
        return values

    def attributes(self) -> dict[str, NDArray[Any]]:
        """The columns that play no role, under distinct names."""
        others = sorted(set(range(len(self.headers))) - {*self.found.values(), *self.ignored})
        names = distinct_names(self.headers[i] or f"column {i + 1}" for i in others)
        return {name: self.columns[i] for name, i in zip(names, others, strict=True)}

    def cell(self, row: int, index: int) -> str:
        """Name a cell in a message."""
        header = self.headers[index]
        return f"{self.place(row)}, column {shown(header) if header else index + 1}"

    def _floats(self, index: int) -> Floats:
        column = self.columns[index]
        if column.dtype.kind in "iuf":
            with np.errstate(over="ignore"):
                return column.astype(np.float64)
        values = list(map(_as_float, column))
        if None in values:
            row = values.index(None)
            raise InputError(f"{self.cell(row, index)}: {shown(column[row])} is not a number")
        return np.array(values, dtype=np.float64)

    def _in_common_unit(self, index: int, values: Floats) -> Floats:
        stated = [self.headers[i] for i in self.found.values()]
        stated = [header for header in stated if columns.split_header(header)[1]]
        unit = columns.split_header(self.headers[index])[1]
        common = columns.split_header(stated[0])[1] if stated else None
        if unit is None or unit == common:
            return values
        if unit not in columns.METRES or common not in columns.METRES:
            raise InputError(
                f"{shown(stated[0])} and {shown(self.headers[index])} differ in unit; "
                "convert one of them, and its header"
            )
        note(f"converted {shown(self.headers[index])} to {common}, as in {shown(stated[0])}")
        ratio = columns.METRES[unit] / columns.METRES[common]
        with np.errstate(over="ignore"):
            return values * float(ratio.numerator) / float(ratio.denominator)


def disc_request(
    chosen: Mapping[str, str | int], *, bare_points: bool = False, planar: bool = False
) -> ColumnRequest:
    """The request for the columns of discs, or for their centres alone."""
    sizes = () if bare_points else ((columns.RADIUS, columns.DIAMETER),)
    return ColumnRequest(((columns.X,), (columns.Y,), *sizes), chosen, planar)


def disc_arrays(
    table: Table, radius: float | None = None
) -> tuple[Floats, Floats | float, dict[str, NDArray[Any]]]:
    """The centres, radii and attributes in `table`. Bare points all have `radius`."""
    centers = np.column_stack([table.lengths("x"), table.lengths("y")])
    if radius is not None:
        return centers, radius, table.attributes()
    if "radius" in table.found:
        return centers, table.lengths("radius", signed=False), table.attributes()
    return centers, table.lengths("diameter", signed=False) / 2, table.attributes()


def is_frame(data: Any) -> bool:
    """Whether `data` has named columns."""
    return isinstance(data, Mapping) or hasattr(data, "columns") or bool(_field_names(data))


def frame_table(frame: Any, request: ColumnRequest) -> Table:
    """The columns of a frame. Those of a GeoDataFrame's points are its coordinates."""
    named = _named_columns(frame)
    geometry = getattr(frame, "geometry", None)
    points = None
    if geometry is not None and hasattr(geometry, "geom_type"):
        named = [(name, column) for name, column in named if name != geometry.name]
        if "x" not in request.chosen and "y" not in request.chosen:
            points = _points(geometry, request)
    headers = [str(name).strip() for name, _ in named]
    arrays = [column_array(name, column) for name, column in named]
    if len({len(array) for array in arrays}) > 1:
        raise InputError(f"the columns differ in length: {[len(array) for array in arrays][:12]}")
    return located_table(headers, arrays, request, "row {}".format, points)


def located_table(
    headers: Sequence[str],
    arrays: Sequence[NDArray[Any]],
    request: ColumnRequest,
    place: Callable[[int], str],
    points: Floats | None = None,
) -> Table:
    """A table with its columns found by name, but its coordinates in `points` if given."""
    if points is not None:
        positions = {"x": len(headers) + 1, "y": len(headers) + 2}
        request = replace(request, chosen={**request.chosen, **positions})
        headers, arrays = [*headers, "x", "y"], [*arrays, *points.T]
    return Table(headers, arrays, request.find(headers), place)


def distinct_names(names: Iterable[str]) -> list[str]:
    """`names`, with _2, _3 and so on after those that repeat an earlier one in any case."""
    uses: dict[str, int] = {}
    distinct = []
    for name in names:
        candidate = name
        while candidate.casefold() in uses:
            uses[name.casefold()] += 1
            candidate = f"{name}_{uses[name.casefold()]}"
        uses[candidate.casefold()] = 1
        distinct.append(candidate)
    return distinct


def _field_names(data: Any) -> Sequence[str]:
    return getattr(getattr(data, "dtype", None), "names", None) or ()


def _named_columns(frame: Any) -> list[tuple[Any, Any]]:
    if hasattr(frame, "items"):
        return list(frame.items())
    names = _field_names(frame) or getattr(frame, "column_names", None) or frame.columns
    return [(name, frame[name]) for name in names]


def column_array(name: Any, column: Any) -> NDArray[Any]:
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


def _as_float(value: Any) -> float | None:
    if isinstance(value, bool | np.bool_ | np.complexfloating | np.datetime64 | np.timedelta64):
        return None
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return None


def _points(geometry: Any, request: ColumnRequest) -> Floats:
    if getattr(geometry.crs, "is_geographic", False) and not request.planar:
        raise InputError(f"the points are in longitude and latitude; {columns.PROJECT_FIRST}")
    for row, kind in enumerate(geometry.geom_type):
        if kind != "Point":
            raise InputError(f"row {row}: the geometry must be a Point, not {kind}")
    return np.column_stack([geometry.x, geometry.y])
