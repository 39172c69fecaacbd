"""Finding the header and the first row of data among titles, comments and units."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

from discunion.errors import note
from discunion.io.tables.numbers import MISSING, is_number
from discunion.patterns.tables.columns import ColumnRequest, Geometry, is_gap
from discunion.patterns.tables.headers import unit_named
from discunion.patterns.tables.wkt import geometry_among

HEAD_ROWS = 200  # the layout is judged from this many rows


class _Grade(IntEnum):
    TITLE = 0  # a line that only mentions x and y
    BARE_NUMBERS = 1
    HEADER_OVER_FAULTY_ROWS = 2
    FITTING_HEADER = 3


class Row(NamedTuple):
    """The cells of a row that is not blank, and the line where it starts, from 1."""

    line: int
    cells: list[str]
    is_comment: bool = False
    starts_quoted: bool = False


@dataclass(frozen=True)
class Layout:
    """Where a table is. The headers are all empty if it has none."""

    headers: list[str]
    rows: list[Row]  # the first rows of data
    first_line: int
    is_named: bool  # the headers name the coordinates
    merit: tuple[float, ...]  # for comparing the readings of one file
    above: Sequence[Row] = ()
    geometry: Geometry | None = None

    def find_columns(self, request: ColumnRequest) -> dict[str, int]:
        """The index of the column for each role: by name, or by position without a header."""
        request = request.with_geometry(self.geometry, self.headers)
        if not any(self.headers):
            found = request.find_by_position(len(self.headers), _numeric_columns(self.rows))
            if line := self._doubtful_header(request):
                order = ", ".join(sorted(found, key=found.__getitem__))
                note(f"line {line} was not taken as a header; the columns were read as {order}")
            return found
        found = request.find([*self.headers, *self.partition_for(request)])
        for row in _without_comments(self.above):
            if has_numbers_at(row, list(found.values())):
                note(f"line {row.line} looks like data, but is above the header and was left out")
                break
        return found

    def partition_for(self, request: ColumnRequest) -> dict[str, str]:
        """The columns that the names of folders add after the table's own."""
        return request.with_geometry(self.geometry, self.headers).partition_beside(self.headers)

    def _doubtful_header(self, request: ColumnRequest) -> int | None:
        """A line that names x and y, or that has the 0,1,2 of a pandas frame without names."""
        for row in self.above:
            if request.coordinates_in(re.findall(r"\w+", " ".join(row.cells))):
                return row.line
        counts = self.rows[0].cells == [str(i) for i in range(len(self.headers))]
        has_decimals = any("." in cell for row in self.rows for cell in row.cells)
        return self.rows[0].line if counts and has_decimals else None


def find_layout(head: Sequence[Row], request: ColumnRequest) -> Layout | None:
    """The most convincing layout of the first rows of a file, or None if they hold no table."""
    layouts = [
        _layout_below(head, position, coordinates)
        for position, row in enumerate(head)
        if not all(map(is_number, row.cells)) and (coordinates := request.coordinates_in(row.cells))
    ]
    layouts += filter(None, [_unnamed_layout(head)])
    if shapes := layout_of_shapes(head):
        if shapes.merit[0] == _Grade.FITTING_HEADER:
            layouts = [replace(layout, geometry=shapes.geometry) for layout in layouts]
        layouts.append(shapes)
    return max(layouts, key=lambda layout: layout.merit, default=None)


def filled_width(cells: Sequence[str]) -> int:
    """The number of cells, less the empty ones at the end."""
    return next((i for i in range(len(cells), 0, -1) if cells[i - 1].strip()), 0)


def _layout_below(head: Sequence[Row], position: int, coordinates: list[int]) -> Layout:
    header, below = head[position], head[position + 1 :]
    headers, last_line = [cell.strip() for cell in header.cells], header.line
    if below and _is_row_of_units(below[0], coordinates):
        headers, last_line, below = _with_units(headers, below[0].cells), below[0].line, below[1:]
    rows = _without_comments(below)
    if _has_row_names(headers, rows):
        headers, coordinates = ["", *headers], [index + 1 for index in coordinates]
    first_line = below[0].line if below else last_line + 1
    merit = _merit(header, len(headers), rows, coordinates)
    return Layout(headers, rows, first_line, True, merit, head[:position])


def _merit(
    header: Row, width: int, rows: Sequence[Row], coordinates: Sequence[int]
) -> tuple[float, ...]:
    """How well a row serves as the header. Of equal comments, the last one does best."""
    numeric = [has_numbers_at(row, coordinates) for row in rows]
    as_wide = [filled_width(row.cells) <= width <= len(row.cells) for row in rows]
    if any(map(all, zip(numeric, as_wide, strict=True))):
        grade = _Grade.FITTING_HEADER
    elif not header.is_comment and (any(numeric) or all(as_wide[:1])):
        grade = _Grade.HEADER_OVER_FAULTY_ROWS
    else:
        grade = _Grade.TITLE
    first_row_fits = (any(as_wide[:1]), any(numeric[:1]))
    return grade, not header.is_comment, *first_row_fits, header.is_comment * header.line


def _unnamed_layout(head: Sequence[Row]) -> Layout | None:
    numeric = [row for row in _without_comments(head) if sum(map(is_number, row.cells)) >= 2]
    if not numeric:
        return None
    width = Counter(filled_width(row.cells) for row in numeric).most_common(1)[0][0]
    columns = _numeric_columns(numeric)
    start = next(i for i, row in enumerate(head) if row is numeric[0] or _is_data(row, columns))
    rows = _without_comments(head[start:])
    headers = [""] * max(len(row.cells) for row in numeric)
    if titles := _without_comments(head[:start]):
        names = [cell.strip() for cell in titles[-1].cells]
        if _has_row_names(names, rows):
            headers = ["", *names]
        elif filled_width(names) >= len(columns) and len(names) <= len(headers):
            headers = names + headers[len(names) :]
    share = sum(is_number(cell) for row in rows for cell in row.cells) / len(rows) / width
    merit = (_Grade.BARE_NUMBERS, len(numeric), share)
    return Layout(headers, rows, head[start].line, False, merit, head[:start])


def layout_of_shapes(head: Sequence[Row]) -> Layout | None:
    """The layout of a table with a column of WKT."""
    rows = _without_comments(head)
    shapes = [(i, found) for i, row in enumerate(rows) if (found := geometry_among(row.cells))]
    if not shapes and rows and "WKT" in rows[0].cells and len(rows[0].cells) > 1:
        shapes = [(0, Geometry(rows[0].cells.index("WKT"), is_line=False))]
    if not shapes:
        return None
    start, geometry = shapes[0]
    width, column = max(filled_width(rows[start].cells), geometry.column + 1), geometry.column
    above = [i for i in range(start + 1) if len(rows[i].cells) >= width]
    names = [i for i in above if _is_row_of_names(rows[i], column)]
    names = [i for i in names if re.search("wkt|geom", rows[i].cells[column], re.I)] or names
    if names:
        headers, line = [cell.strip() for cell in rows[names[-1]].cells], rows[names[-1]].line
        rows = rows[names[-1] + 1 :]
        if rows and _is_row_of_units(rows[0], [column]):
            headers, line, rows = _with_units(headers, rows[0].cells), rows[0].line, rows[1:]
    elif sum(map(is_number, rows[start].cells)) > 2:
        return None  # the numbers may well be x, y and a size
    else:
        headers, line, rows = [""] * width, rows[above[0]].line - 1, rows[above[0] :]
    # A lone shape, such as the plot's outline in a title, makes no table.
    grade = _Grade.FITTING_HEADER if 2 * len(shapes) >= len(rows) else _Grade.TITLE
    return Layout(headers, rows, line + 1, True, (grade, 0.5, len(headers)), (), geometry)


def _is_row_of_names(row: Row, column: int) -> bool:
    """Whether `row` may head a table with shapes in `column`. A damaged shape is no name."""
    name = row.cells[column].strip()
    is_name = re.fullmatch(r"[^\W\d][\w .-]*", name) and not is_gap(name)
    return bool(is_name) and not geometry_among(row.cells) and not any(map(is_number, row.cells))


def _without_comments(rows: Sequence[Row]) -> list[Row]:
    return [row for row in rows if not row.is_comment]


def _is_data(row: Row, columns: Sequence[int]) -> bool:
    """Whether a row is data, if damaged: that must be reported, not passed over as a title."""
    if row.is_comment:
        return has_numbers_at(row, columns)
    cells = [row.cells[i].strip() for i in columns if i < len(row.cells)]
    if len(cells) >= len(columns) and any(map(is_number, cells)):
        return True
    return any(cells) and all(is_number(cell) or cell in MISSING for cell in cells)


def _numeric_columns(rows: Sequence[Row]) -> list[int]:
    counts = Counter(i for row in rows for i, cell in enumerate(row.cells) if is_number(cell))
    return sorted(i for i, count in counts.items() if 2 * count >= max(counts.values()))


def has_numbers_at(row: Row, indices: Sequence[int]) -> bool:
    """Whether the cells at all of `indices` are numbers."""
    return all(i < len(row.cells) and is_number(row.cells[i]) for i in indices)


def _is_row_of_units(row: Row, coordinates: Sequence[int]) -> bool:
    if any(map(is_number, row.cells)) or max(coordinates) >= len(row.cells):
        return False
    cells = [cell.strip().strip("-=") for cell in row.cells]  # a dash stands for no unit
    is_unit = [bool(unit_named(cell)) or cell.startswith(("(", "[")) for cell in cells]
    fits = all(is_unit[i] or not cells[i] for i in coordinates)
    return fits and (any(is_unit) or not any(cells))


def _with_units(headers: Sequence[str], cells: Sequence[str]) -> list[str]:
    units = [cell.strip(" ()[]-=") for cell in cells] + [""] * len(headers)
    return [
        f"{name} ({unit})" if unit else name for name, unit in zip(headers, units, strict=False)
    ]


def _has_row_names(headers: Sequence[str], rows: Sequence[Row]) -> bool:
    """Whether each row starts with a name that has no header, as R's write.table has it."""
    if not rows or any(len(row.cells) != len(headers) + 1 for row in rows):
        return False
    if not any(row.cells[-1].strip() for row in rows):
        return False
    names = [row.cells[0].strip() for row in rows]
    if names == [str(i + 1) for i in range(len(rows))] and len(rows) > 2:
        return True
    if all(row.starts_quoted for row in rows) and all(map(str.isdigit, names)):
        return len(set(names)) == len(names)
    ends_in_numbers = all(is_number(row.cells[-1]) for row in rows)
    return ends_in_numbers and not any(map(is_number, names))
