"""Tables in text: CSV, TSV and columns between spaces."""

import re
from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from discunion.errors import InputError, named, note
from discunion.io.layers.geojson_reading import is_json
from discunion.io.options import Options
from discunion.io.tables import text_cells
from discunion.io.tables.layout import HEAD_ROWS, Layout, Row, find_layout, has_numbers_at
from discunion.io.tables.numbers import possible_marks
from discunion.io.tables.regular_rows import load_regular
from discunion.io.tables.snapshots import counts_its_rows, snapshot_of
from discunion.io.tables.splitting import WHITESPACE, Dialect
from discunion.patterns.tables.columns import ColumnRequest, names_scenes, shown
from discunion.patterns.tables.frames import constant_column
from discunion.patterns.tables.table import Table

_DELIMITERS = ("\t", ";", ",", "|", WHITESPACE)  # the first wins a tie
_DECLARED_DELIMITER = re.compile(r'"?sep=([^"])"?', re.I)
_TAIL_LINES = 10


def delimited_table(text: str, request: ColumnRequest, options: Options) -> Table:
    """The table in `text`."""
    snapshot = snapshot_of(text.rstrip().split("\n"), options)
    dialect, layout = _detect(snapshot.lines, request, options)
    found = layout.find_columns(request)
    _drop_summaries(snapshot.lines, dialect, layout)
    return snapshot.checked(_table(snapshot.lines, dialect, layout, found, request, options))


def is_plain_table(head: str, options: Options) -> bool:
    """Whether text that starts so has no frames and no count of its rows, and is not JSON."""
    return not (is_json(head) or counts_its_rows(head.splitlines(), options))


@dataclass(frozen=True)
class Continuation:
    """How to read some of the lines of a long, plain table."""

    dialect: Dialect
    layout: Layout

    @classmethod
    def of(cls, head: str, request: ColumnRequest, options: Options) -> "Continuation":
        """That for the first lines of a table that starts with `head`."""
        return cls(*_detect(head.rstrip().split("\n"), request, options))

    def after(self, n_lines: int) -> "Continuation":
        """That for the lines which follow so many in the file."""
        layout = replace(self.layout, first_line=max(self.layout.first_line, n_lines + 1))
        return Continuation(replace(self.dialect, lines_before=n_lines), layout)

    def rows(self, lines: Sequence[str]) -> Iterator[Row]:
        """The rows and comments in `lines`, below any header."""
        return self.dialect.rows(lines, self.dialect.index_of(self.layout.first_line))

    def proved_mark(self, text: str, is_last: bool, request: ColumnRequest) -> str | None:
        """The decimal mark, if a number in a needed column can have only one."""
        found = self.layout.find_columns(request).values()
        for row in self.rows(self._lines(text, is_last)):
            for cell in (row.cells[i] for i in found if i < len(row.cells) and not row.is_comment):
                if ("." in cell or "," in cell) and len(marks := possible_marks(cell)) == 1:
                    return marks[0]
        return None

    def table(self, text: str, is_last: bool, request: ColumnRequest, options: Options) -> Table:
        """The table in `text`, with no attributes but those that a note may be about."""
        layout, lines = self.layout, self._lines(text, is_last)
        found = layout.find_columns(request)
        unused = {i for i, name in enumerate(layout.headers) if not names_scenes(name)}
        unused -= {*found.values()}
        return _table(lines, self.dialect, layout, found, request, options, unused)

    def _lines(self, text: str, is_last: bool) -> list[str]:
        lines = text.rstrip().split("\n")
        if is_last:
            _drop_summaries(lines, self.dialect, self.layout)
        return lines


def _table(
    lines: list[str],
    dialect: Dialect,
    layout: Layout,
    found: dict[str, int],
    request: ColumnRequest,
    options: Options,
    unused: Container[int] = (),
) -> Table:
    semicolons, width = dialect.delimiter == ";", len(layout.headers)
    # Among semicolons 1.234 may be a whole number, so the cells have to be looked at.
    has_points = options.decimal == "." or (options.decimal is None and not semicolons)
    numeric = set(found.values()) if has_points else set()
    loaded = load_regular(lines, layout.first_line, dialect, width, numeric)
    if loaded is None:
        doubt_comments = options.comment is None and 0 not in found.values()
        own = {role: index for role, index in found.items() if index < width}
        rows = _data_rows(lines, dialect, layout, own, doubt_comments)
        loaded = text_cells.columns_of(rows, width, may_be_short=dialect.delimiter != WHITESPACE)
    columns, line_numbers = loaded
    filler, partition = np.zeros(len(line_numbers)), layout.partition_for(request)
    columns = [filler if i in unused else column for i, column in enumerate(columns)]
    return text_cells.table_of(
        [*layout.headers, *partition],
        [*columns, *(constant_column(text, len(filler)) for text in partition.values())],
        line_numbers,
        found,
        options.decimal,
        request.skip_missing,
        semicolons,
    )


def _detect(lines: list[str], request: ColumnRequest, options: Options) -> tuple[Dialect, Layout]:
    delimiters: Sequence[str] = _DELIMITERS
    if options.delimiter:
        delimiters = [options.delimiter]
    elif declared := _DECLARED_DELIMITER.fullmatch(lines[0]):
        delimiters = [declared[1]]
    readings, faults = [], []
    for delimiter in delimiters:
        dialect = Dialect(delimiter, "#" if options.comment is None else options.comment)
        head, fault = _head(lines, dialect, options.skip_lines)
        faults += fault
        if layout := find_layout(head, request):
            readings.append((dialect, layout))
    if readings:
        return max(readings, key=lambda reading: reading[1].merit)
    if not any(lines):
        raise InputError("it is empty")
    if faults:
        raise InputError(faults[0])
    raise InputError(
        f"found neither a header with x and y nor rows of numbers; it starts "
        f"{shown(next(filter(None, lines)))}; see {named('delimiter=')}"
    )


def _head(lines: Sequence[str], dialect: Dialect, start: int) -> tuple[list[Row], list[str]]:
    """The first rows, as far as they can be split, and why no further."""
    head: list[Row] = []
    try:
        for row in dialect.rows(lines, start):
            if row.is_comment and len(head) >= HEAD_ROWS // 2 and head[-1].is_comment:
                head.pop()  # of a long preamble only the last line can be the header
            head.append(row)
            if len(head) == HEAD_ROWS:
                break
    except InputError as error:
        return head, [str(error)]
    return head, []


def _drop_summaries(lines: list[str], dialect: Dialect, layout: Layout) -> None:
    start = max(dialect.index_of(layout.first_line) + 1, len(lines) - _TAIL_LINES)
    with suppress(InputError):  # the tail may start inside a quoted cell
        tail = [row for row in dialect.rows(lines, start) if not row.is_comment]
        if layout.rows and (count := text_cells.summaries_in(tail, layout)):
            del lines[dialect.index_of(tail[-count].line) :]


def _data_rows(
    lines: Sequence[str],
    dialect: Dialect,
    layout: Layout,
    found: Mapping[str, int],
    doubt_comments: bool,
) -> Iterator[Row]:
    for row in dialect.rows(lines, dialect.index_of(layout.first_line)):
        line = lines[dialect.index_of(row.line)]
        if not row.is_comment:
            if '"' in line:
                _note_swallowed_rows(row, dialect, found)
            yield row
        elif doubt_comments and _may_be_labelled_row(row, line, found):
            raise InputError(
                f"line {row.line} may be a comment or have a label that starts with #; "
                f"pass {named('comment=')} with '#' if it is a comment, or with '' if not"
            )


def _note_swallowed_rows(row: Row, dialect: Dialect, found: Mapping[str, int]) -> None:
    """Two stray quotes, such as ditto marks, make one cell of the lines between them."""
    for line in (line for cell in row.cells for line in cell.split("\n")[1:]):
        if has_numbers_at(Row(row.line, line.split(dialect.delimiter)), list(found.values())):
            note(f"line {row.line} opens a quote that takes in what look like further rows")
            return


def _may_be_labelled_row(row: Row, line: str, found: Mapping[str, int]) -> bool:
    return has_numbers_at(row, list(found.values())) and not line.lstrip().startswith("# ")
