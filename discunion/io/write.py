"""Writing tables and discs as CSV."""

import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import IO, Any

import numpy as np

from discunion._checks import Array, ArrayLike, Columns
from discunion.errors import InputError
from discunion.io.atomic import PathLike, replacing, reporting_failures
from discunion.io.suffixes import check_suffix, suffix_of
from discunion.patterns.discs import DiscsLike, as_discs
from discunion.patterns.tables.frames import column_array

_ROWS_PER_CHUNK = 1 << 14
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_SIGNED_NUMBER = re.compile(r"[+-](?:[0-9]+[.,]?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]|^[#\s]')


def write_discs(discs: DiscsLike, path: PathLike | IO[str]) -> None:
    """Write discs as a CSV file that `read_discs` reads back bit for bit.

    Parameters
    ----------
    discs : Discs or array_like, shape (n, 3)
        The columns are x, y, radius and then the attributes.
    path : path, "-" or open text file
        As for `write_table`.

    Examples
    --------
    >>> import discunion as du
    >>> write_discs(du.Discs([(0, 0.1), (-2, 3)], 1.5, {"species": ["oak", "ash"]}), "-")
    x,y,radius,species
    0.0,0.1,1.5,oak
    -2.0,3.0,1.5,ash
    """
    write_table(as_discs(discs).table(), path)


def write_table(table: Mapping[str, ArrayLike], path: PathLike | IO[str]) -> None:
    """Write named columns as a CSV file in UTF-8.

    Floats have the fewest digits that read back exactly, and NaN and None are left empty.
    Text that a spreadsheet would run as a formula gets an apostrophe in front.

    Parameters
    ----------
    table : mapping of str to array_like
        One-dimensional columns of one length.
    path : path, "-" or open text file
        "-" is standard output. A file at the path is replaced only once the new one is complete.
        A name that ends in .tsv gets tabs, and one of another format, such as .xlsx, is refused.

    Examples
    --------
    >>> write_table({"area": [0.1, -2.5], "label": ["=1+1", "oak, red"]}, "-")
    area,label
    0.1,'=1+1
    -2.5,"oak, red"
    """
    if not hasattr(table, "items"):
        raise InputError(f"table must be a mapping of named columns, not {type(table).__name__}")
    named = [(str(name), column_array(name, column)) for name, column in table.items()]
    if len(lengths := {len(column) for _, column in named}) > 1:
        raise InputError(f"the columns differ in length: {sorted(lengths)}")
    _write_rows([name for name, _ in named], [[column for _, column in named]], path)


def write_batches(batches: Iterator[Columns], path: PathLike) -> None:
    """As `write_table`, for a table that comes in one or more batches of rows."""
    first = next(batches)
    _write_rows([*first], ([*each.values()] for each in chain([first], batches)), path)


def _write_rows(names: list[str], batches: Iterable[list[Array]], path: PathLike | IO[str]) -> None:
    check_suffix(path, "CSV")
    write_text(_chunks(names, batches, "\t" if suffix_of(path) == ".tsv" else ","), path)


def write_text(chunks: Iterator[str], path: PathLike | IO[str]) -> None:
    """Write text in UTF-8 to any of the destinations that `write_table` takes."""
    if hasattr(path, "write"):
        for chunk in chunks:
            path.write(chunk)
    elif not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be a file name or an open text file, not {path!r:.40}")
    elif path == "-":
        with reporting_failures("standard output"):
            _print_as_utf8(chunks)
    else:
        with replacing(path) as temporary, open(temporary, "wb") as file:
            file.writelines(map(_encoded, chunks))


def _print_as_utf8(chunks: Iterator[str]) -> None:
    sys.stdout.flush()
    if hasattr(sys.stdout, "buffer"):
        sys.stdout.buffer.writelines(map(_encoded, chunks))
    else:
        sys.stdout.writelines(chunks)
    sys.stdout.flush()


def _encoded(text: str) -> bytes:
    return text.encode("utf-8", "replace")


def _chunks(names: list[str], batches: Iterable[list[Array]], delimiter: str) -> Iterator[str]:
    yield delimiter.join(map(_text_cell, names)) + "\n"
    for columns in batches:
        for start in range(0, len(columns[0]) if columns else 0, _ROWS_PER_CHUNK):
            cells = [_cells(column[start : start + _ROWS_PER_CHUNK]) for column in columns]
            # A lone empty cell is quoted, or its row would be a blank line.
            rows = [delimiter.join(row) or '""' for row in zip(*cells, strict=True)]
            yield "\n".join(rows) + "\n"


def _cells(column: Array) -> list[str]:
    if column.dtype.kind in "iub" or (column.dtype.kind == "f" and not np.isnan(column).any()):
        return list(map(str, column.tolist()))
    return list(map(_cell, column if column.dtype.kind in "Mm" else column.tolist()))


def _cell(value: Any) -> str:
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else str(value)
    return "" if value is None else _text_cell(as_text(value))


def as_text(value: Any) -> str:
    """A cell that is no number."""
    if isinstance(value, np.ndarray):  # str would leave out the middle of a long one
        value = " ".join(map(str, value.ravel().tolist()))
    if isinstance(value, bytes):
        value = value.decode("utf-8", "replace")
    return str(value)


def _text_cell(text: str) -> str:
    if _FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
