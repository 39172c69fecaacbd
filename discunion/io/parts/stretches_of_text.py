"""Runs of whole lines in a long text file, each read under the file's own header."""

import os
import re
from collections.abc import Iterator
from functools import partial

from discunion.errors import InputError
from discunion.io.options import Options
from discunion.io.parts.stretch import Stretch
from discunion.io.source import read_contents
from discunion.io.tables.delimited import continued_table, is_plain_table
from discunion.io.tables.formats import refuse_choices, table_in
from discunion.io.text import decode, is_wide
from discunion.patterns.tables.columns import ColumnRequest
from discunion.patterns.tables.table import Table

MOST_BYTES = 2**24
_HEAD_BYTES = 2**20
_LINES_IN_A_CELL = 1000  # past that, an odd quote is taken for a stray one


def text_stretches(path: str, options: Options) -> Iterator[Stretch]:
    """A short file is one stretch, and may have any format that `read_discs` takes."""
    if (size := os.path.getsize(path)) <= MOST_BYTES:
        yield Stretch(partial(_whole_table, path))
        return
    if fault := why_not_cut(path, options):
        raise InputError(f"{fault}, so it cannot be read in parts; save it as CSV in UTF-8")
    start, lines_before, line_end = 0, 0, _line_end(_head(path))
    with open(path, "rb") as file:
        while start < size:
            file.seek(start)
            data = file.read(MOST_BYTES)
            if start + len(data) < size:
                data = _whole_rows(data, line_end, lines_before)
            table = partial(_table, path, start, len(data), lines_before)
            yield Stretch(table, f", from line {lines_before + 1:,}")
            start, lines_before = start + len(data), lines_before + data.count(line_end)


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
    path: str, start: int, size: int, lines_before: int, request: ColumnRequest, options: Options
) -> Table:
    refuse_choices(options)
    with open(path, "rb") as file:
        file.seek(start)
        data = file.read(size)
    if len(data) < size:
        raise InputError("it has changed while it was being read")
    head = decode(_head(path), options.encoding)
    text = decode(data, options.encoding, lines_before)
    return continued_table(head, text, lines_before, request, options)


def _head(path: str) -> bytes:
    with open(path, "rb") as file:
        data = file.read(_HEAD_BYTES)
    return data[: data.rfind(_line_end(data)) + 1] or data


def _whole_rows(data: bytes, line_end: bytes, lines_before: int) -> bytes:
    """`data` up to its last line end that is outside any quoted cell."""
    last = end = data.rfind(line_end)
    if last < 0:
        raise InputError(f"line {lines_before + 1} is longer than {MOST_BYTES:,} bytes")
    n_quotes = data.count(b'"', 0, end)
    for _ in range(_LINES_IN_A_CELL):
        if n_quotes % 2 == 0:
            return data[: end + 1]
        if (earlier := data.rfind(line_end, 0, end)) < 0:
            break
        n_quotes, end = n_quotes - data.count(b'"', earlier, end), earlier
    return data[: last + 1]


def _line_end(head: bytes) -> bytes:
    """That of the first line. A quoted cell may have the other kind."""
    return b"\r" if re.match(rb"[^\r\n]*\r[^\r\n]", head) else b"\n"
