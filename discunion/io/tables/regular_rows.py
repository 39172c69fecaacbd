"""The fast way through text whose lines are each one full row, by numpy's parser."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from discunion.io.tables.splitting import NUMBER_SPACES, WHITESPACE, Dialect


def load_regular(
    lines: list[str], first_line: int, dialect: Dialect, width: int, numeric: set[int]
) -> tuple[list[Any], Sequence[int]] | None:
    """The columns and the line of each row, as `dialect` would split them; None if in doubt.

    The `numeric` columns are arrays if they all hold plain numbers. The rest are lists of cells.
    """
    body, line_numbers = _without_blanks_and_remarks(lines, first_line, dialect)
    if not body or _needs_care("\n".join(["", *body]), dialect):
        return None
    for as_floats in [numeric, set()] if numeric else [numeric]:
        with suppress(ValueError):
            columns = _load(body, dialect, width, as_floats)
            if len(columns[0]) != len(body) or (not as_floats and _has_blank_row(columns)):
                return None
            return [c.tolist() if c.dtype == object else c for c in columns], line_numbers
    return None


def _load(body: list[str], dialect: Dialect, width: int, as_floats: set[int]) -> list[Any]:
    loaded = np.loadtxt(
        body,
        dtype=[(str(i), float if i in as_floats else object) for i in range(width)],
        delimiter=None if dialect.delimiter == WHITESPACE else dialect.delimiter,
        comments=None,
        quotechar='"',
        ndmin=1,
    )
    return [loaded[str(i)] for i in range(width)]


def _without_blanks_and_remarks(
    lines: list[str], first_line: int, dialect: Dialect
) -> tuple[list[str], Sequence[int]]:
    body, padding = lines[dialect.index_of(first_line) :], f"{dialect.delimiter} \t"
    remark = f"{dialect.comment} " if dialect.comment else "\n"
    if all(line.lstrip(padding) and not line.startswith(remark) for line in body):
        return body, range(first_line, first_line + len(body))
    numbered = enumerate(body, first_line)
    kept = [n for n, line in numbered if line.lstrip(padding) and not line.startswith(remark)]
    return [lines[dialect.index_of(n)] for n in kept], kept


def _needs_care(text: str, dialect: Dialect) -> bool:
    """Whether numpy might split `text` otherwise than `dialect` does."""
    marks = ["```", "\0"]
    marks += ["(", "[", *NUMBER_SPACES] if dialect.delimiter == WHITESPACE else [' "']
    if dialect.comment and dialect.comment in text:
        marks += [space + dialect.comment for space in "\n\t "]
    ends_in_open_quote = text.count('"', text.rfind("\n")) % 2 == 1
    return text.isspace() or ends_in_open_quote or any(mark in text for mark in marks)


def _has_blank_row(columns: Sequence[Any]) -> bool:
    suspects = (row for row, cell in enumerate(columns[0]) if not cell.strip())
    return any(not any(column[row].strip() for column in columns) for row in suspects)
