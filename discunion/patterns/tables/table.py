"""A table whose columns have been found, and what its numbers mean."""

import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from discunion import _checks
from discunion._checks import Array, Booleans, Columns, Floats
from discunion.errors import InputError, named, note
from discunion.patterns import ground
from discunion.patterns.crs import (
    GEOJSON_DEFAULT,
    crs_name,
    exceeds_degrees,
    is_angular,
    is_same,
    is_web_mercator,
    note_distortion,
    stated_crs,
)
from discunion.patterns.drawn_circles import outlines_in
from discunion.patterns.tables import bearings, plausibility, wkt
from discunion.patterns.tables.columns import (
    BLANK_CODES,
    COORDINATES,
    PROJECT_FIRST,
    SKIP_MISSING,
    ColumnRequest,
    has_bearings,
    is_gap,
    is_geographic,
    listed,
    names_degrees,
    shown,
)
from discunion.patterns.tables.headers import AREA_UNITS, METRES, split_header, unit_of_size

_USUAL_UNITS = ("m", "px")  # coordinates that state no unit are nearly always in these
_SIZES = ("radius", "diameter", "area", "length")
_LONG_UNITS = {"km", "ft", "yd", "mi", "nmi"}  # which nobody uses beside nanometres
_STATE_UNIT = (
    f"state the unit of the radii, in a header such as 'radius_m' or with {named('radius_unit=')}"
)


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
    It sets `max_distortion` if the points are yet to be projected, which `placed` does.
    """

    headers: Sequence[str]
    columns: Sequence[Array]
    found: Mapping[str, int]
    place: Callable[[int], str]
    ignored: Sequence[int] = ()  # columns not worth keeping as attributes
    crs: Any = None
    unit: Unit | None = None
    radius_unit: str | None = None
    max_distortion: float | None = None
    is_nautical: bool = False  # "nm" stands for nautical miles, and not for nanometres

    def settled(self, request: ColumnRequest) -> "Table":
        """The table with its shapes parsed, gaps left out, and system and unit known."""
        table, has_shapes = self, self.found.get("x", -1) == self.found.get("y")
        if has_shapes and request.takes_circles and wkt.are_polygons(self.columns[self.found["x"]]):
            table, request = self._with_circles(request)
        elif has_shapes:
            table = self._with_vertices()
        if request.skip_missing:
            table = table.without(np.any([table._gaps(i) for i in table.found.values()], axis=0))
        table._note_codes()
        table = replace(table, radius_unit=request.radius_unit)
        table = replace(table, is_nautical=table._suggests_nautical_miles(request))
        table = table._with_offsets() if "azimuth" in table.found else table
        points = table._raw_points()
        table = table._with_system(points, request)
        # A unit or system that the user states for degrees does not make them planar.
        is_vouched = request.planar or split_header(table.headers[table.found["x"]])[1]
        if not is_vouched and table.max_distortion is None:
            plausibility.note_degrees(points)
        if has_bearings(self.headers) and "azimuth" not in self.found:
            plausibility.note_plot_centres(points)
        if not any(self.headers):
            unchosen = {role: i for role, i in table.found.items() if role not in request.chosen}
            plausibility.note_counting({role: table._floats(i) for role, i in unchosen.items()})
        is_boxed = request.takes_boxes and "x_end" in table.found
        return table._with_box_centres(request) if is_boxed else table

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

    def placed(self, points: Floats, radii: Any = 0.0) -> tuple[Floats, Floats, Any]:
        """The table's `points` and `radii` in the plane, and their system."""
        if self.max_distortion is not None:
            found = ground.projected(points, radii, self.crs)
            if ground.is_within(found, self.max_distortion):
                ground.note_projection(found.crs, found.distortion)
                return found.points, found.radii, found.crs
        return points, radii, self.crs

    def given_radii(self, radius: float, n: int) -> Floats:
        """`n` times a radius that was given beside the table, in the unit of the coordinates."""
        return self._in_common_unit(
            named("radius"), self._unit_of("radius"), np.full(n, float(radius))
        )

    def lengths(self, role: str, *, signed: bool = True) -> Floats:
        """The column for `role` as checked floats, in the unit of the coordinates.

        An area gives the side of its square.
        """
        index = self.found[role]
        values = self._floats(index)
        if role == "area":
            np.sqrt(values, out=values, where=values > 0)
        elif self._unit_of(role) in AREA_UNITS and role in _SIZES:
            raise InputError(
                f"{shown(self.headers[index])} holds areas, so it cannot give the {role}"
                + f"; choose it with {named('area_column=')}" * (role != "length")
            )
        if role not in COORDINATES or self.max_distortion is None:
            values = self._in_common_unit(shown(self.headers[index]), self._unit_of(role), values)
        row = _checks.first_faulty_length(values, signed=signed)
        if row is not None:
            fault = _checks.length_fault(float(values[row]), signed=signed)
            advice = SKIP_MISSING if np.isnan(values[row]) else ""
            if plausibility.is_code(cell := self._floats(index)[row]) or cell in (-1, -9):
                advice = f"; if {cell:.15g} stands for a missing value, {BLANK_CODES}"
            raise InputError(f"{self.cell(row, index)}: the {role} {fault}{advice}")
        return values

    def note_proportion(self, points: Floats, sizes: Floats, role: str) -> None:
        """Doubt the `sizes` of `role`, unless both their unit and that of x and y are stated."""
        if self.unit is None or not self._unit_of(role):
            plausibility.note_proportion(points, sizes, "length" if role == "length" else "radius")

    def note_pooling(self, apart: Sequence[int] = ()) -> None:
        """Doubt rows from several images or plots, unless the columns `apart` part them."""
        points, groups = self._raw_points(), [self.columns[index] for index in apart]
        for index in self.others():
            if self.headers[index]:
                plausibility.note_pooling(points, self.headers[index], self.columns[index], groups)

    def others(self) -> list[int]:
        """The indices of the columns that play no role."""
        return sorted(set(range(len(self.headers))) - {*self.found.values(), *self.ignored})

    def attributes(self) -> Columns:
        """The columns that play no role, under distinct names."""
        names = distinct_names(self.headers[i] or f"column {i + 1}" for i in self.others())
        return {name: self.columns[i] for name, i in zip(names, self.others(), strict=True)}

    def groups(self, index: int, *more: int) -> tuple[Array, list[list[int]]]:
        """Each group's value in the first of these columns, and its rows, which agree in them all.

        Missing values agree with each other.
        """

        def label(value: Any) -> str:
            text = "" if value is None or value != value else str(value).strip()
            return unicodedata.normalize("NFC", text)

        members: dict[tuple[str, ...], list[int]] = {}
        labels = (map(label, self.columns[each].tolist()) for each in (index, *more))
        for row, key in enumerate(zip(*labels, strict=True)):
            members.setdefault(key, []).append(row)
        return self.columns[index][[rows[0] for rows in members.values()]], list(members.values())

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

    def _with_circles(self, request: ColumnRequest) -> tuple["Table", ColumnRequest]:
        """The table with columns for the circles that its polygons are, and the request for it."""
        index = self.found["x"]
        drawn = outlines_in(self.columns[index], self.place)
        crs = _agreed_crs(self.crs or drawn.crs, drawn.vertices, request)
        degrees = crs if crs is not None and is_angular(crs) else None
        headers = [*self.headers, "x", "y", "radius (m)" if degrees else "radius"]
        columns = [*(column[drawn.rows] for column in self.columns), *drawn.circles(degrees).T]
        x, y, radius = range(len(self.headers), len(headers))
        found, ignored = {**self.found, "x": x, "y": y}, [*self.ignored, index, radius]
        if not request.has_radius and found.keys().isdisjoint(_SIZES):
            found["radius"] = radius
            # Their radii are in the unit of the map, even where that is not one of the ground.
            limit = request.max_distortion if degrees else None
            request = replace(request, radius_unit=None, max_distortion=limit)
        table = Table(headers, columns, found, lambda i: self.place(drawn.rows[i]), ignored, crs)
        return table, request

    def _with_offsets(self) -> "Table":
        """The table with x and y from its distances and azimuths, which become attributes."""
        found = {role: i for role, i in self.found.items() if role not in ("distance", "azimuth")}
        azimuth, unit = self.found["azimuth"], self._unit_of("distance")
        own = replace(self, unit=Unit(unit, None, "") if unit else None)
        points = bearings.offsets(
            own.lengths("distance", signed=False),
            self._floats(azimuth),
            self.headers[azimuth],
            partial(self.cell, index=azimuth),
        )
        found = {"x": len(self.headers), "y": len(self.headers) + 1, **found}
        headers = [*self.headers, *(f"{axis} ({unit})" if unit else axis for axis in "xy")]
        columns = [*self.columns, *points.T]
        return replace(self, headers=headers, columns=columns, found=found, crs=None)

    def _with_box_centres(self, request: ColumnRequest) -> "Table":
        """The table with the centres of its boxes, and their radii if nothing else gives those."""
        first, second = self.points(), self.points("x_end", "y_end")
        sides = second - first
        for axis, side in zip("xy", sides.T, strict=True):
            if side.min(initial=0) < 0 < side.max(initial=0):  # as in a table of line segments
                ends = [shown(self.headers[self.found[role]]) for role in (axis, f"{axis}_end")]
                raise InputError(
                    f"{self.place(int(np.argmax(side < 0)))}: {ends[1]} is less than {ends[0]}, "
                    "so these are not the corners of a box"
                )
        added = dict(zip("xy", (first + sides / 2).T, strict=True))
        found = {role: i for role, i in self.found.items() if role not in COORDINATES}
        corners = listed([self.headers[self.found[role]] for role in COORDINATES])
        message, table = f"took {corners} as boxes, and their middles as x and y", self
        if not found and len(request.needs) > 2:
            if self.max_distortion is not None:
                raise InputError(f"the boxes are in longitude and latitude; {PROJECT_FIRST}")
            added["radius"] = np.sqrt(np.abs(sides.prod(axis=1))) / 2
            message += "; each disc has the area of the ellipse that fits its box"
            table = replace(self, radius_unit=None)
        note(message)
        found |= {role: i for i, role in enumerate(added, len(self.headers))}
        headers, columns = [*self.headers, *added], [*self.columns, *added.values()]
        return replace(table, headers=headers, columns=columns, found=found)

    def _note_codes(self) -> None:
        columns = {role: self._floats(index) for role, index in self.found.items()}
        plausibility.note_codes(columns, lambda row, role: self.cell(row, self.found[role]))

    def _suggests_nautical_miles(self, request: ColumnRequest) -> bool:
        """Whether the data are on a map or in long units, or have a capital NM beside metres."""
        headers = [self.headers[index] for index in self.found.values()]
        is_on_map = self.crs is not None or request.crs or any(map(is_geographic, headers))
        units = {request.xy_unit, request.radius_unit, *map(unit_of_size, headers)}
        has_capitals = "m" in units and any("NM" in header for header in headers)
        return bool((is_on_map and not request.planar) or units & _LONG_UNITS or has_capitals)

    def _with_system(self, points: Floats, request: ColumnRequest) -> "Table":
        """The table with its `crs`, `unit` and `max_distortion`."""
        x, y = (self.headers[self.found[axis]] for axis in "xy")
        stated = self.crs
        if not request.planar and names_degrees(x, y):
            stated = request.crs or "OGC:CRS84"
            self._check_coded_degrees(points)
            if exceeds_degrees(points) or (request.crs and not is_angular(request.crs)):
                raise InputError(f"{shown(x)}, {shown(y)}: longitude and latitude; {PROJECT_FIRST}")
        table = replace(self, crs=_agreed_crs(stated, points, request))
        size = next((role for role in _SIZES if role in self.found), None)
        size = size or ("radius" if request.has_radius else None)
        may_project = request.max_distortion is not None and size != "length"
        has_unit = size is not None and table._unit_of(size) in METRES
        if table.crs is not None and is_angular(table.crs):
            by = "as GeoJSON is by default" if stated is GEOJSON_DEFAULT else crs_name(table.crs)
            fault = f"the points are in longitude and latitude ({by})"
            if request.xy_unit or not may_project:
                raise InputError(f"{fault}; {PROJECT_FIRST}")
            if size and not has_unit:
                planar = named("planar=True")
                raise InputError(f"{fault}, so {_STATE_UNIT}; if they are planar, pass {planar}")
            table._check_degrees(points)
            metre = Unit("metre", Fraction(1), "the projection")
            return replace(table, unit=metre, max_distortion=request.max_distortion)
        table = replace(table, unit=table._agreed_unit(request.xy_unit))
        if table.crs is None:
            return table
        if not (may_project and size and is_web_mercator(table.crs)) or request.planar:
            note_distortion(table.crs, points)
        elif has_unit:
            return replace(table, max_distortion=request.max_distortion)
        else:
            note_distortion(table.crs, points, _STATE_UNIT)
        return table

    def _check_coded_degrees(self, points: Floats) -> None:
        """Refuse a code for a missing number by name, if nothing else is too large for degrees."""
        beyond = np.abs(points) > (360, 90)
        if beyond.any() and all(map(plausibility.is_code, np.unique(points[beyond]))):
            row, axis = np.argwhere(beyond)[0]
            raise InputError(
                f"{self.cell(row, self.found['xy'[axis]])}: {points[row, axis]:.15g} is no "
                f"longitude or latitude; if it stands for a missing value, {BLANK_CODES}"
            )

    def _check_degrees(self, points: Floats) -> None:
        latitudes = np.abs(points[:, 1]) * ground.degrees_per_unit(self.crs)
        if (latitudes > 90).any():
            cell = self.cell(int(np.argmax(latitudes > 90)), self.found["y"])
            raise InputError(f"{cell}: the latitude is beyond a pole; are x and y swapped?")

    def _unit_of(self, role: str) -> str | None:
        """The unit that the header or the user states for `role`."""
        header = self.headers[self.found[role]] if role in self.found else ""
        own = unit_of_size(header) if role in (*_SIZES, "distance") else split_header(header)[1]
        own, given = self._meant(own), self._meant(self.radius_unit) if role in _SIZES else None
        if own and given and own != given:
            raise InputError(f"{shown(header)} is in {own}, but {named('radius_unit')} is {given}")
        return own or given

    def _meant(self, unit: str | None) -> str | None:
        return "nmi" if unit == "nm" and self.is_nautical else unit

    def _raw_points(self) -> Floats:
        return np.column_stack([self._floats(self.found[axis]) for axis in "xy"])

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
        units = [unit] if (unit := unit_of(self.crs)) else []
        roles = [role for role in COORDINATES if role in self.found]
        stated = [(self._unit_of(role), shown(self.headers[self.found[role]])) for role in roles]
        for name, source in [(xy_unit, named("xy_unit")), *[s for s in stated if s[0]][:1]]:
            if name and units and not units[0].is_called(name):
                raise InputError(
                    f"x and y are in {units[0].name} by {units[0].source}, "
                    f"but in {name} by {source}"
                )
            if name:
                units.append(Unit(name, METRES.get(name), source))
        return units[0] if units else None

    def _in_common_unit(self, header: str, unit: str | None, values: Floats) -> Floats:
        common = self.unit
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
        meant = {"nm": " from nanometres", "nmi": " from nautical miles"}.get(unit, "")
        note(f"converted {header}{meant} to {common.name}, as in {common.source}")
        ratio = METRES[unit] / common.metres
        with np.errstate(over="ignore"):
            return values * float(ratio.numerator) / float(ratio.denominator)


def unit_of(crs: Any) -> Unit | None:
    """The unit of a planar system, or None for none."""
    if crs is None:
        return None
    axis = crs.axis_info[0]
    return Unit(axis.unit_name, Fraction(axis.unit_conversion_factor), crs_name(crs))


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
    """The system that the source or the user states, or None. `planar` overrules degrees."""
    is_overruled = stated is GEOJSON_DEFAULT and request.crs and is_angular(request.crs)
    own = None if is_overruled else stated_crs(stated, points, planar=request.planar)
    known = [crs for crs in (own, request.crs) if crs is not None]
    known = [crs for crs in known if not (request.planar and is_angular(crs))]
    if len(known) == 2 and is_angular(known[0]) and not is_angular(known[1]):
        raise InputError(
            f"the points are in longitude and latitude, but {named('crs')} says "
            f"{crs_name(known[1])}; it does not move them, so leave it out; "
            f"if they are planar already, pass {named('planar=True')}"
        )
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
