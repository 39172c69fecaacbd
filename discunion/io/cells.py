"""From rows of text cells to a table of numbers and attributes."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice, zip_longest
from typing import Any

import numpy as np

from discunion import _checks
from discunion.errors import InputError
from discunion.io import numbers
from discunion.io.layout import Layout, Row, filled_width
from discunion.patterns.columns import note, setting, shown
from discunion.patterns.frames import Table

_SUMMARY = re.compile(r"(?:grand )?(?:totals?|sum|summe|mean|average|median|sd|min|max):?", re.I)
_BATCH = 500  # few enough rows alive at once to leave the garbage collector idle


def is_summary(row: Row) -> bool:
    """Whether a row is labelled as a total or a mean, as spreadsheets have below their data."""
    return bool(_SUMMARY.fullmatch(_label(row)))


def summaries_in(last_rows: Sequence[Row], layout: Layout) -> int:
    """How many of `last_rows` are summaries, from the end. They get a note."""
    count = next(
        (i for i, row in enumerate(last_rows[::-1]) if not is_summary(row)), len(last_rows)
    )
    if not count or is_summary(layout.rows[0]):
        return 0
    first = last_rows[-count]
    note(f"left out the summary from line {first.line} on, labelled {shown(_label(first))}")
    return count


def columns_of(
    rows: Iterable[Row], width: int, *, may_be_short: bool = True
) -> tuple[list[list[str]], list[int]]:
    """The cells column by column, and the line of each row."""
    columns: list[list[str]] = [[] for _ in range(width)]
    lines: list[int] = []
    rows = iter(rows)
    while batch := list(islice(rows, _BATCH)):
        for row in batch:
            if len(row.cells) != width:
                _check_width(row, width, may_be_short)
        transposed = zip_longest(*(row.cells for row in batch), fillvalue="")
        for column in columns:
            column += next(transposed, [""] * len(batch))
        lines += [row.line for row in batch]
        _checks.within_size_limit(len(lines), "rows")
    return columns, lines


def table_of(
    headers: Sequence[str],
    columns: Sequence[Any],
    lines: Sequence[int],
    found: Mapping[str, int],
    decimal: str | None,
    semicolons: bool = False,
) -> Table:
    """Parse each column that is a list of cells. Those that are arrays are parsed already."""
    table = Table(headers, columns, found, lambda row: f"line {lines[row]}")
    unparsed = {i: columns[i] for i in found.values() if isinstance(columns[i], list)}
    mark = decimal or numbers.decimal_mark(unparsed, semicolons, table.cell)
    parsed = list(columns)
    for index, cells in enumerate(columns):
        if index in unparsed:
            parsed[index] = numbers.parse_numbers(cells, mark, partial(table.cell, index=index))
        elif index not in found.values():
            parsed[index] = numbers.attribute_column(cells, mark)
    padding = [i for i, header in enumerate(headers) if not header and _is_padding(i, parsed[i])]
    return replace(table, columns=parsed, ignored=padding)


def _label(row: Row) -> str:
    return next((cell.strip() for cell in row.cells if cell.strip()), "")


def _check_width(row: Row, width: int, may_be_short: bool) -> None:
    if filled_width(row.cells) > width or (len(row.cells) < width and not may_be_short):
        raise InputError(
            f"line {row.line} has {len(row.cells)} cells, but the table has {width} columns; "
            f"quote the cells that hold the delimiter, or check {setting('delimiter')}"
        )


def _is_padding(index: int, column: Any) -> bool:
    """Whether a column is empty, or the row numbers that R and pandas put first."""
    if column.dtype.kind == "i":
        return index == 0 and column[0] in (0, 1) and bool(np.all(np.diff(column) == 1))
    return column.dtype == object and not any(column)
