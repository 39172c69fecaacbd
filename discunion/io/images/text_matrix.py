"""Images in text, with a line for each row of pixels."""

import re
from collections.abc import Sequence

import numpy as np

from discunion._checks import Floats
from discunion.errors import InputError, named
from discunion.io.images.picture import Picture, page_index
from discunion.io.tables.layout import Row
from discunion.io.tables.numbers import MISSING, decimal_mark, is_number, parse_numbers
from discunion.io.tables.splitting import WHITESPACE, Dialect
from discunion.io.text import decode
from discunion.patterns.binary_image import checked_shape
from discunion.patterns.columns import shown

_TRUTH = {"true": "1", "false": "0"}


def text_picture(contents: bytes, page: int | None) -> Picture:
    """Numbers or TRUE and FALSE. Titles, and the names of rows and columns, are passed over."""
    page_index(page, 1)
    try:
        text = decode(contents)
    except InputError:
        raise InputError(
            "it is not a PNG, TIFF, BMP, JPEG, GIF, PBM or .npy file, nor a matrix in text"
        ) from None
    return Picture(text_matrix(text.split("\n")))


def text_matrix(lines: list[str]) -> Floats:
    """The values, with NaN for missing ones."""
    dialect = _dialect(lines)
    header: list[str] = []
    rows: dict[int, Floats] = {}  # by line
    width, has_blanks, is_ended = 0, False, True
    for row in dialect.rows(lines):
        cells = [] if row.is_comment else _cells(row)
        if cells and not rows and _is_heading(cells):
            header = cells
            if {"x", "y"} <= {cell.strip().lower() for cell in header}:
                raise InputError(f"it is a table with x and y; see {named('read_discs')}")
        elif cells:
            if len(cells) != (width := width or len(cells)):
                counts = f"{len(cells):,} values, but the first row has {width:,}"
                raise InputError(f"line {row.line} has {counts}")
            rows[row.line] = _numbers(cells, row.line, dialect)
            has_blanks, is_ended = (
                has_blanks or "" in cells[:-1],
                is_ended and not cells[-1].strip(),
            )
    if not rows:
        start = shown(next(filter(str.strip, lines)))
        raise InputError(f"it is no image, and has no rows of numbers; it starts {start}")
    if has_blanks:  # then a line of bare delimiters is a row of missing values
        bare, missing = dialect.delimiter * (width - 1), np.full(width, np.nan)
        rows |= {number: missing for number, line in enumerate(lines, 1) if line == bare}
    matrix = np.array([rows[line] for line in sorted(rows)])
    if is_ended and not "".join(header[width - 1 :]).strip():  # each line ends with a delimiter
        matrix = matrix[:, :-1]
    return _without_row_numbers(matrix, header)


def _dialect(lines: list[str]) -> Dialect:
    """How a line in the middle is split. That also shows a matrix past the limit."""
    filled = [line for line in lines if line.strip() and not line.lstrip().startswith(("#", "`"))]
    if not filled:
        raise InputError("it is empty")
    middle = filled[len(filled) // 2].strip(" ")
    dialect = Dialect(next((mark for mark in "\t;,|" if mark in middle), WHITESPACE))
    if dialect.delimiter == "," and re.search(r"[0-9] +[0-9]", middle):  # decimal commas
        dialect = Dialect(WHITESPACE)
    checked_shape((len(filled), len(_cells(next(dialect.rows([middle]), Row(0, [""]))))))
    return dialect


def _cells(row: Row) -> list[str]:
    """The cells of a row, which may also be bare digits such as 0110."""
    is_bare = len(row.cells) == 1 and re.fullmatch("[01]{2,}", row.cells[0].strip())
    return list(row.cells[0].strip()) if is_bare else row.cells


def _is_heading(cells: Sequence[str]) -> bool:
    """A title, the names of the columns, or their numbers."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    words = [c for c in filled if not (is_number(c) or c in MISSING or c.lower() in _TRUTH)]
    counts = any(filled == list(map(str, range(i, i + len(filled)))) for i in (0, 1))
    return 2 * len(words) >= len(filled) or (counts and len(filled) > 3)


def _numbers(cells: list[str], line: int, dialect: Dialect) -> Floats:
    try:
        return np.array(cells, np.float64)
    except ValueError:
        cells = [_TRUTH.get(cell.strip().lower(), cell) for cell in cells]

    def name(column: int, _: int = 0) -> str:
        return f"line {line}, column {column + 1}"

    mark = (
        decimal_mark({0: cells}, dialect.delimiter != ",", name) if "," in "".join(cells) else "."
    )
    return parse_numbers(cells, mark, name, allow_gaps=True)


def _without_row_numbers(matrix: Floats, header: Sequence[str]) -> Floats:
    first, n = matrix[:, 0], len(matrix)
    is_unnamed = bool(header) and (not header[0].strip() or len(header) < matrix.shape[1])
    counts = first[0] in (0, 1) and (first == first[0] + np.arange(n)).all()
    return matrix[:, 1:] if counts and (n > 3 or is_unnamed) else matrix
