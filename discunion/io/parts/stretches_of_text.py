"""Runs of whole rows in a long text file, each read under the file's own header."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from discunion.errors import InputError
from discunion.io.options import Options
from discunion.io.parts.stretch import Stretch
from discunion.io.source import read_contents, unpacker_for
from discunion.io.tables.delimited import Continuation, is_plain_table
from discunion.io.tables.formats import refuse_choices, table_in
from discunion.io.text import decode, is_wide
from discunion.patterns.tables.columns import ColumnRequest
from discunion.patterns.tables.table import Table

MOST_BYTES = 2**24
_HEAD_BYTES = 2**20


class _Cut(NamedTuple):
    """Where a run of rows is in its file, and how to read it."""

    start: int
    size: int
    reader: Continuation
    is_last: bool


def text_stretches(path: str, request: ColumnRequest, options: Options) -> Iterator[Stretch]:
    """A short or compressed file is one stretch, in any format that `read_discs` takes."""
    if os.path.getsize(path) <= MOST_BYTES or unpacker_for(_head(path)):
        yield Stretch(partial(_whole_table, path))
        return
    if fault := why_not_cut(path, options):
        raise InputError(f"{fault}, so it cannot be read in parts; save it as CSV in UTF-8")
    decimal = options.decimal or _proved_mark(path, request, options)
    for cut, _ in _cuts(path, request, options):
        span = f", from line {cut.reader.dialect.lines_before + 1:,}"
        yield Stretch(partial(_table, path, cut, decimal), span)


def why_not_cut(path: str, options: Options) -> str | None:
    """What keeps a file from being cut between any two rows, if anything."""
    head = _head(path)
    if is_wide(head, options.encoding):
        return "it is in UTF-16 or UTF-32"
    if b"\0" in head or not is_plain_table(head.decode("utf-8-sig", "replace"), options):
        return "it is no plain table"
    return None


def _whole_table(path: str, request: ColumnRequest, options: Options) -> Table:
    return table_in(path, read_contents(path), request, options)


def _table(
    path: str, cut: _Cut, decimal: str | None, request: ColumnRequest, options: Options
) -> Table:
    refuse_choices(options)
    with open(path, "rb") as file:
        file.seek(cut.start)
        data = file.read(cut.size)
    if len(data) < cut.size:
        raise InputError("it has changed while it was being read")
    text = decode(data, options.encoding, cut.reader.dialect.lines_before)
    return cut.reader.table(text, cut.is_last, request, replace(options, decimal=decimal))


def _proved_mark(path: str, request: ColumnRequest, options: Options) -> str | None:
    """The decimal mark of the whole file: that of the first number which can have only one."""
    for cut, data in _cuts(path, request, options):
        dialect = cut.reader.dialect
        comma_in_cell = b'"' if dialect.delimiter == "," else b","
        if b"." in data or comma_in_cell in data:
            text = decode(data, options.encoding, dialect.lines_before)
            if mark := cut.reader.proved_mark(text, cut.is_last, request):
                return mark
    return None


def _cuts(path: str, request: ColumnRequest, options: Options) -> Iterator[tuple[_Cut, bytes]]:
    """Each run of rows, with its bytes. The last is never so short as to split a summary."""
    head, size = _head(path), os.path.getsize(path)
    first = Continuation.of(decode(head, options.encoding), request, options)
    start, lines_before, line_end = 0, 0, _line_end(head)
    with open(path, "rb") as file:
        while size - start > 1.1 * MOST_BYTES:
            file.seek(start)
            data, reader = file.read(MOST_BYTES), first.after(lines_before)
            if not (data := data[: data.rfind(line_end) + 1]):
                raise InputError(f"line {lines_before + 1} is longer than {MOST_BYTES:,} bytes")
            data = _whole_rows(data, reader, options.encoding) if b'"' in data else data
            yield _Cut(start, len(data), reader, is_last=False), data
            start, lines_before = start + len(data), lines_before + data.count(line_end)
        file.seek(start)
        yield _Cut(start, size - start, first.after(lines_before), is_last=True), file.read()


def _whole_rows(data: bytes, reader: Continuation, encoding: str | None) -> bytes:
    """The lines in `data`, less any last ones whose row may go on in a quoted cell."""
    text = data.decode(encoding or "utf-8-sig", "replace")
    # Splitting rows is slow, and needless unless some line ends in a quote that began a cell.
    begins_cell = rf'"(?<![^{re.escape(reader.dialect.delimiter)} \r\n]")'
    if not re.search(begins_cell + r'(?:[^"\r\n]++|"")*+[\r\n]', text):
        return data
    n_lines = 0
    with suppress(InputError):  # the quote is closed further on, or else reading will report it
        for row in reader.rows(re.split(r"\r\n?|\n", text)):
            n_lines = reader.dialect.index_of(row.line)
    return b"".join(data.splitlines(keepends=True)[:n_lines]) or data


def _head(path: str) -> bytes:
    with open(path, "rb") as file:
        data = file.read(_HEAD_BYTES)
    return data[: data.rfind(_line_end(data)) + 1] or data


def _line_end(head: bytes) -> bytes:
    """That of the first line. A quoted cell may have the other kind."""
    return b"\r" if re.match(rb"[^\r\n]*\r[^\r\n]", head) else b"\n"
