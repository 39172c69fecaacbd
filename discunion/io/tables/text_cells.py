"""From rows of text cells to a table of numbers and attributes."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice, takewhile, zip_longest
from typing import Any

import numpy as np

from discunion import _checks
from discunion.errors import InputError, named, note
from discunion.io.tables import numbers
from discunion.io.tables.layout import Layout, Row, filled_width
from discunion.patterns.tables.columns import shown
from discunion.patterns.tables.table import Table

_SUMMARY = re.compile(r"(?:grand )?(?:totals?|sum|summe|mean|average):?", re.I)
_FURTHER_SUMMARY = re.compile(r"(?:median|sd|min|max):?", re.I)  # alone, these may be names
_BATCH = 500  # few enough rows alive at once to leave the garbage collector idle


def summaries_in(last_rows: Sequence[Row], layout: Layout) -> int:
    """How many rows at the end of `last_rows` are totals and the like. They get a note."""
    summaries = list(takewhile(_summary_label, reversed(last_rows)))
    labels = [_summary_label(row) for row in summaries]
    if not any(map(_SUMMARY.fullmatch, labels)) or _summary_label(layout.rows[0]):
        return 0
    note(f"left out the summary from line {summaries[-1].line} on, labelled {shown(labels[-1])}")
    return len(summaries)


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
                _check_width(row, width, may_be_short, is_first=not lines and row is batch[0])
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
    allow_gaps: bool,
    semicolons: bool = False,
) -> Table:
    """Parse each column that is a list of cells. Those that are arrays are parsed already."""
    table = Table(headers, columns, found, lambda row: f"line {lines[row]}")
    shapes = found.get("x") if found.get("x") == found.get("y") else None
    unparsed = {
        i: columns[i] for i in found.values() if isinstance(columns[i], list) and i != shapes
    }
    mark = decimal or numbers.decimal_mark(unparsed, semicolons, table.cell)
    parsed = list(columns)
    for index, cells in enumerate(columns):
        if index in unparsed:
            name = partial(table.cell, index=index)
            parsed[index] = numbers.parse_numbers(cells, mark, name, allow_gaps)
        elif index == shapes:
            parsed[index] = np.array(cells, object)
        elif isinstance(cells, list):
            parsed[index] = numbers.attribute_column(cells, mark)
    padding = [i for i, header in enumerate(headers) if not header and _is_padding(i, parsed[i])]
    return replace(table, columns=parsed, ignored=padding)


def _summary_label(row: Row) -> str:
    labels = [cell.strip() for cell in row.cells if cell.strip()][:2]  # ImageJ numbers these rows
    return next((s for s in labels if _SUMMARY.fullmatch(s) or _FURTHER_SUMMARY.fullmatch(s)), "")


def _check_width(row: Row, width: int, may_be_short: bool, is_first: bool) -> None:
    if filled_width(row.cells) > width or (len(row.cells) < width and not may_be_short):
        advice = f"quote the cells that hold the delimiter, or check {named('delimiter=')}"
        if len(row.cells) < width:
            advice = "between spaces, write a missing value as NA"
            if is_first:
                advice += f"; if the line is a title, pass {named('skip_lines=')} with {row.line}"
        raise InputError(
            f"line {row.line} has {len(row.cells)} cells, but the table has {width} columns; "
            f"{advice}"
        )


def _is_padding(index: int, column: Any) -> bool:
    """Whether a column is empty, or the row numbers that R and pandas put first."""
    if column.dtype.kind == "i":
        return index == 0 and column[0] in (0, 1) and bool(np.all(np.diff(column) == 1))
    return column.dtype == object and not any(column)
