"""Reading and writing line segments."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import IO, Any

import numpy as np

from discunion._checks import Floats, refusal
from discunion.errors import InputError, named, note
from discunion.io.atomic import PathLike
from discunion.io.options import Options, meanings
from discunion.io.tables.formats import chosen_columns, table_from
from discunion.io.write import write_table
from discunion.patterns.crs import CrsLike
from discunion.patterns.ground import MAX_DISTORTION
from discunion.patterns.segments import Segments, SegmentsLike, as_segments
from discunion.patterns.tables.columns import SKIP_MISSING, ColumnRequest, Role, X, Y, shown
from discunion.patterns.tables.headers import split_header
from discunion.patterns.tables.table import Table

_LENGTH = Role("length", "l|len|lengths", may_be_qualified=True)
_ANGLE = Role("angle", "(?:angles?|theta|orientation)(?:(?:in)?rad(?:ians?)?)?")
_RADIANS = re.compile(r"(?<![a-z])rad(?:ians?)?(?![a-z])", re.I)
_FULL_TURN = 6.3  # 2π, as it may be rounded


def _ends(first: str, second: str) -> ColumnRequest:
    names = [("x", "x", first), ("y", "y", first), ("x_end", "x", second), ("y_end", "y", second)]
    return ColumnRequest(
        tuple((Role(name, f"{axis}(?:{end})|(?:{end}){axis}"),) for name, axis, end in names)
    )


_BY_ENDS = (_ends("0", "1"), _ends("1", "2"), _ends("start|from", "end|to"))


class _Request(ColumnRequest):
    """For centre, length and angle, unless the headers name the two ends instead."""

    @property
    def takes_lines(self) -> bool:
        return self.chosen.keys().isdisjoint(["length", "angle"])

    def coordinates_in(self, headers: Sequence[str]) -> list[int] | None:
        return self._form(headers).coordinates_in(headers)

    def find(self, headers: Sequence[str]) -> dict[str, int]:
        return self._form(headers).find(headers)

    def find_by_position(self, width: int, numeric: Sequence[int]) -> dict[str, int]:
        return self._form([]).find_by_position(width, numeric)

    def _form(self, headers: Sequence[str]) -> ColumnRequest:
        def is_named(form: ColumnRequest) -> bool:
            return all(any(role.rank(h) is not None for h in headers) for (role,) in form.needs)

        by_center = ColumnRequest(**vars(self))
        if "x_end" in self.chosen or (self.geometry and self.geometry.is_line):
            return replace(by_center, needs=_BY_ENDS[0].needs)
        if self.chosen or is_named(by_center):
            return by_center
        return replace(by_center, needs=next(filter(is_named, _BY_ENDS), by_center).needs)


def read_segments(
    source: Any,
    *,
    x_column: str | int | None = None,
    y_column: str | int | None = None,
    length_column: str | int | None = None,
    angle_column: str | int | None = None,
    angle_unit: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    comment: str | None = None,
    skip_lines: int = 0,
    planar: bool = False,
    crs: CrsLike = None,
    xy_unit: str | None = None,
    skip_missing: bool = False,
    frame: int | None = None,
    layer: str | int | None = None,
    max_distortion: float = MAX_DISTORTION,
) -> Segments:
    r"""Read line segments from whatever `read_discs` takes.

    The columns are the centre's x and y, the length and the angle; or the ends, as x0, y0, x1, y1
    or as a line of two points in a layer or in WKT. Only ends may be in longitude and latitude.

    Parameters
    ----------
    source, x_column, y_column, delimiter, decimal, encoding, sheet, comment, skip_lines, planar
        As for `read_discs`.
    crs, xy_unit, skip_missing, frame, layer, max_distortion
        As for `read_discs`.
    length_column, angle_column : str or int, optional
        The name of the column, or its position from 1. Angles run anticlockwise from the x axis.
    angle_unit : {"radians", "degrees"}, optional
        By default the unit in the header, or else radians if no angle exceeds a full turn.

    Returns
    -------
    Segments
        Other columns are left out.

    Examples
    --------
    >>> from io import StringIO
    >>> read_segments(StringIO("x,y,length,angle (deg)\n0,0,2,90\n")).angles
    array([1.57079633])
    >>> read_segments(StringIO("x0,y0,x1,y1\n0,0,3,4\n")).lengths
    array([5.])
    """
    if angle_unit not in (None, "radians", "degrees"):
        raise refusal("angle_unit", f"must be 'radians' or 'degrees', not {shown(angle_unit)}")
    chosen = chosen_columns(x=x_column, y=y_column, length=length_column, angle=angle_column)
    settings = meanings(planar, crs, xy_unit, skip_missing, max_distortion)
    request = _Request(((X,), (Y,), (_LENGTH,), (_ANGLE,)), chosen, **settings)
    options = Options(delimiter, decimal, encoding, sheet, comment, skip_lines, frame, layer)
    with table_from(source, request, options) as table:
        points = table.points()
        table.note_pooling()
        if "angle" not in table.found:
            if angle_unit is not None:
                raise InputError(f"it gives ends, so {named('angle_unit')} does not apply")
            both, _, crs = table.placed(np.vstack([points, table.points("x_end", "y_end")]))
            points, ends = np.split(both, 2)
            dx, dy = (ends - points).T
            return Segments((points + ends) / 2, np.hypot(dx, dy), np.arctan2(dy, dx), crs)
        if not table.headers[table.found["angle"]] and not chosen:
            note("without a header, the columns were read as x, y, length and angle, not as ends")
        lengths = table.lengths("length", signed=False)
        table.note_proportion(points, lengths, "length")
        return Segments(points, lengths, _radians(table, angle_unit), table.crs)


def write_segments(segments: SegmentsLike, path: PathLike | IO[str]) -> None:
    """Write segments as a CSV file that `read_segments` reads back bit for bit.

    Parameters
    ----------
    segments : Segments or array_like, shape (n, 4)
        The columns are the centre's x and y, the length, and the angle in radians.
    path : path, "-" or open text file
        As for `write_table`.

    Examples
    --------
    >>> write_segments([(0, 0.1, 2, 1.5)], "-")
    x,y,length,angle
    0.0,0.1,2.0,1.5
    """
    write_table(as_segments(segments).table(), path)


def _radians(table: Table, unit: str | None) -> Floats:
    index = table.found["angle"]
    angles, header = table._floats(index), table.headers[index]
    if unit is None and split_header(header)[1] == "deg":
        unit = "degrees"
    elif unit is None and _RADIANS.search(header):
        unit = "radians"
    fine = np.abs(angles) < (math.inf if unit else _FULL_TURN)
    if not fine.all():
        row = int(np.argmin(fine))
        fault = "is not a finite number" + (SKIP_MISSING if np.isnan(angles[row]) else "")
        if math.isfinite(angles[row]):
            fault = f"exceeds a full turn in radians; pass {named('angle_unit=')}"
        raise InputError(f"{table.cell(row, index)}: the angle {angles[row]:g} {fault}")
    return np.radians(angles % 180) if unit == "degrees" else angles
