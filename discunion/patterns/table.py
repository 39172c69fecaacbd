"""A table whose columns have been found, and what its numbers mean."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from discunion import _checks
from discunion._checks import Array, Booleans, Columns, Floats
from discunion.errors import InputError, named, note
from discunion.patterns import plausibility, wkt
from discunion.patterns.columns import (
    COORDINATES,
    METRES,
    PROJECT_FIRST,
    SKIP_MISSING,
    ColumnRequest,
    is_gap,
    shown,
    split_header,
)
from discunion.patterns.crs import GEOJSON_DEFAULT, crs_name, is_same, note_distortion, stated_crs

_USUAL_UNITS = ("m", "px")  # coordinates that state no unit are nearly always in these


class Unit(NamedTuple):
    """The unit of the coordinates, and what states it. Pixels have no length in `metres`."""

    name: str
    metres: Fraction | None
    source: str

    def is_called(self, symbol: str) -> bool:
        """Whether a header's `symbol` means this unit. "ft" serves for the survey foot too."""
        if self.metres is None or symbol not in METRES:
            return symbol == self.name
        return abs(METRES[symbol] / self.metres - 1) < 1e-5


@dataclass(frozen=True)
class Table:
    """Named columns. `found` gives the index for each role, and `place` names a row.

    A reader sets `crs` to whatever its source states. `settled` checks that, and sets `unit`.
    """

    headers: Sequence[str]
    columns: Sequence[Array]
    found: Mapping[str, int]
    place: Callable[[int], str]
    ignored: Sequence[int] = ()  # columns not worth keeping as attributes
    crs: Any = None
    unit: Unit | None = None

    def settled(self, request: ColumnRequest) -> "Table":
        """The table with its shapes parsed, gaps left out, and system and unit known."""
        table = self._with_vertices() if self.found["x"] == self.found["y"] else self
        if request.skip_missing:
            table = table.without(np.any([table._gaps(i) for i in table.found.values()], axis=0))
        points = np.column_stack([table._floats(table.found[axis]) for axis in "xy"])
        table = replace(table, crs=_agreed_crs(table.crs, points, request))
        table = replace(table, unit=table._agreed_unit(request.xy_unit))
        if table.crs is not None:
            note_distortion(table.crs, points)
        # A unit or system that the user states for degrees does not make them planar.
        if not request.planar and not split_header(table.headers[table.found["x"]])[1]:
            plausibility.note_degrees(points)
        if not any(self.headers):
            unchosen = {role: i for role, i in table.found.items() if role not in request.chosen}
            plausibility.note_counting({role: table._floats(i) for role, i in unchosen.items()})
        return table

    def without(self, gaps: Booleans) -> "Table":
        """The table less the rows with `gaps`, which a note counts."""
        if not gaps.any():
            return self
        note(
            f"left out {gaps.sum():,} of {len(gaps):,} rows with a missing value, "
            f"first at {self.place(int(gaps.argmax()))}"
        )
        kept = np.flatnonzero(~gaps)
        columns = [column[kept] for column in self.columns]
        return replace(self, columns=columns, place=lambda row: self.place(int(kept[row])))

    def points(self, x: str = "x", y: str = "y") -> Floats:
        """Two columns of `lengths`, side by side."""
        return np.column_stack([self.lengths(x), self.lengths(y)])

    def lengths(self, role: str, *, signed: bool = True) -> Floats:
        """The column for `role` as checked floats, in the unit of the coordinates.

        An area gives the side of its square.
        """
        index = self.found[role]
        values = self._floats(index)
        if role == "area":
            np.sqrt(values, out=values, where=values > 0)
        values = self._in_common_unit(index, values)
        row = _checks.first_faulty_length(values, signed=signed)
        if row is not None:
            fault = _checks.length_fault(float(values[row]), signed=signed)
            advice = SKIP_MISSING if np.isnan(values[row]) else ""
            raise InputError(f"{self.cell(row, index)}: the {role} {fault}{advice}")
        return values

    def note_proportion(self, points: Floats, sizes: Floats, role: str) -> None:
        """Doubt the `sizes` of `role`, unless both their unit and that of x and y are stated."""
        header = self.headers[self.found[role]] if role in self.found else ""
        if self.unit is None or not split_header(header)[1]:
            plausibility.note_proportion(points, sizes, "length" if role == "length" else "radius")

    def others(self) -> list[int]:
        """The indices of the columns that play no role."""
        return sorted(set(range(len(self.headers))) - {*self.found.values(), *self.ignored})

    def attributes(self) -> Columns:
        """The columns that play no role, under distinct names."""
        names = distinct_names(self.headers[i] or f"column {i + 1}" for i in self.others())
        return {name: self.columns[i] for name, i in zip(names, self.others(), strict=True)}

    def cell(self, row: int, index: int) -> str:
        """Name a cell in a message."""
        header = self.headers[index]
        return f"{self.place(row)}, column {shown(header) if header else index + 1}"

    def _with_vertices(self) -> "Table":
        """The table with a column for each coordinate of its shapes."""
        index, roles = self.found["x"], [role for role in COORDINATES if role in self.found]
        name = partial(self.cell, index=index)
        values, crs = wkt.vertices(self.columns[index], len(roles) // 2, name)
        found = {**self.found, **{role: i for i, role in enumerate(roles, len(self.headers))}}
        headers, columns = [*self.headers, *roles], [*self.columns, *values.T]
        return Table(headers, columns, found, self.place, [*self.ignored, index], crs)

    def _gaps(self, index: int) -> Booleans:
        column = self.columns[index]
        if column.dtype.kind in "iuf":
            return np.isnan(column)
        return np.fromiter(map(is_gap, column), bool, len(column))

    def _floats(self, index: int) -> Floats:
        column = self.columns[index]
        if column.dtype.kind in "iuf":
            with np.errstate(over="ignore"):
                return column.astype(np.float64)
        values = list(map(_as_float, column))
        if None in values:
            row = values.index(None)
            advice = SKIP_MISSING if is_gap(column[row]) else ""
            raise InputError(
                f"{self.cell(row, index)}: {shown(column[row])} is not a number{advice}"
            )
        return np.array(values, dtype=np.float64)

    def _agreed_unit(self, xy_unit: str | None) -> Unit | None:
        """The unit that the system, the user or the first header with one gives x and y."""
        units = []
        if self.crs is not None:
            axis = self.crs.axis_info[0]
            metres = Fraction(axis.unit_conversion_factor)
            units.append(Unit(axis.unit_name, metres, crs_name(self.crs)))
        headers = [self.headers[self.found[role]] for role in COORDINATES if role in self.found]
        stated = [(split_header(header)[1], shown(header)) for header in headers]
        for name, source in [(xy_unit, named("xy_unit")), *[s for s in stated if s[0]][:1]]:
            if name and units and not units[0].is_called(name):
                raise InputError(
                    f"x and y are in {units[0].name} by {units[0].source}, "
                    f"but in {name} by {source}"
                )
            if name:
                units.append(Unit(name, METRES.get(name), source))
        return units[0] if units else None

    def _in_common_unit(self, index: int, values: Floats) -> Floats:
        header, common = shown(self.headers[index]), self.unit
        unit = split_header(self.headers[index])[1]
        if unit and common is None and unit not in _USUAL_UNITS:
            note(
                f"{header} states a unit but x and y do not, so it was not converted; "
                f"pass {named('xy_unit=')} with their unit, such as m"
            )
        if unit is None or common is None or common.is_called(unit):
            return values
        if unit not in METRES or common.metres is None:
            raise InputError(
                f"{common.source} and {header} differ in unit; convert one of them, and its header"
            )
        note(f"converted {header} to {common.name}, as in {common.source}")
        ratio = METRES[unit] / common.metres
        with np.errstate(over="ignore"):
            return values * float(ratio.numerator) / float(ratio.denominator)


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


def _agreed_crs(stated: Any, points: Floats, request: ColumnRequest) -> Any:
    """The planar system that the source or the user states, or None."""
    own = stated_crs(stated, points, planar=request.planar)
    known = [crs for crs in (own, request.crs) if crs is not None]
    if degrees := [crs for crs in known if crs.is_geographic and not request.planar]:
        by = "as GeoJSON is by default" if stated is GEOJSON_DEFAULT else ""
        raise InputError(
            f"the points are in longitude and latitude ({by or crs_name(degrees[0])}); "
            f"{PROJECT_FIRST}"
        )
    known = [crs for crs in known if not crs.is_geographic]
    if len(known) == 2 and not is_same(*known):
        raise InputError(
            f"the points are in {crs_name(known[0])}, but {named('crs')} says "
            f"{crs_name(known[1])}; it does not move them, so leave it out"
        )
    return known[0] if known else None


def _as_float(value: Any) -> float | None:
    if isinstance(value, bool | np.bool_ | np.complexfloating | np.datetime64 | np.timedelta64):
        return None
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return None
