"""Images in text, with a line for each row of pixels: bare, or as ESRI's ASCII grid."""

import re
from collections.abc import Sequence

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion.errors import InputError, named
from discunion.io.images.picture import Picture, Scale
from discunion.io.tables.layout import Row
from discunion.io.tables.numbers import MISSING, decimal_mark, is_number, parse_numbers
from discunion.io.tables.splitting import WHITESPACE, Dialect
from discunion.io.text import decode, refuse_markup
from discunion.patterns.binary_image import checked_shape
from discunion.patterns.tables.columns import shown

_TRUTH = {"true": "1", "false": "0"}
_GRID_KEY = re.compile(
    r"\s*(ncols|nrows|[xy]llc(?:orner|enter|entre)|cellsize|d[xy]|nodata(?:_value)?)\s+(\S+)\s*",
    re.I,
)
_LONGEST_HEADER = 40  # lines, with titles and empty ones
_USUAL_NO_DATA = -9999.0  # which the format assumes if the header names none


def text_picture(contents: bytes) -> Picture:
    """Numbers or TRUE and FALSE. Titles, and the names of rows and columns, are passed over."""
    try:
        text = decode(contents)
    except InputError:
        refuse_markup(contents[:4096].decode("utf-8", "replace"))
        raise InputError(
            "it is not a PNG, TIFF, BMP, JPEG, GIF, PBM or .npy file, nor a matrix in text"
        ) from None
    lines = text.split("\n")
    header, end = _grid_header(lines)
    return _grid_picture(header, lines, end) if header else Picture(text_matrix(lines))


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


def _grid_header(lines: list[str]) -> tuple[dict[str, float], int]:
    """The fields of an ASCII grid's header, if there is one, and the number of its last line."""
    header, end = {}, 0
    for number, line in enumerate(lines[:_LONGEST_HEADER], 1):
        if found := _GRID_KEY.fullmatch(line):
            key = found[1].lower().replace("centre", "center").removesuffix("_value")
            if key in header:
                raise InputError(f"line {number} gives {found[1]} a second time")
            cells = [found[2].replace(",", ".")]
            header[key] = parse_numbers(cells, ".", lambda _: f"line {number}", True)[0]  # noqa: B023
            end = number
    return (header, end) if {"ncols", "nrows"} & set(header) else ({}, 0)


def _grid_picture(header: dict[str, float], lines: list[str], end: int) -> Picture:
    """The values after line `end`. The format lets a row run over any number of lines."""

    def field(*keys: str) -> float:
        if not (given := [key for key in keys if key in header]):
            raise InputError(f"the header of this ASCII grid lacks {' or '.join(keys)}")
        return _checks.length(f"its {given[0]}", float(header[given[0]]))

    rows, columns = checked_shape((field("nrows"), field("ncols")))
    width, height = (_checks.positive("its cellsize", field("cellsize", d)) for d in ("dx", "dy"))
    left = field("xllcorner", "xllcenter") - ("xllcorner" not in header) * width / 2
    bottom = field("yllcorner", "yllcenter") - ("yllcorner" not in header) * height / 2
    parts = {
        number: _grid_numbers(line, number)
        for number, line in enumerate(lines[end:], end + 1)
        if line.strip() and not line.lstrip().startswith(("#", "`"))
    }
    if (found := sum(map(len, parts.values()))) != rows * columns:
        odd = [number for number, part in parts.items() if len(part) != columns]
        where = f"; line {odd[0]} has {len(parts[odd[0]]):,}" if 0 < len(odd) < len(parts) else ""
        raise InputError(
            f"its header promises {rows:,} rows of {columns:,} values, but it holds {found:,} in "
            f"all{where}"
        )
    values = np.concatenate(list(parts.values())).reshape(rows, columns)
    scale = Scale(width, height, origin=(left, bottom + rows * height))
    return Picture(values, no_data=float(header.get("nodata", _USUAL_NO_DATA)), scale=scale)


def _grid_numbers(line: str, number: int) -> Floats:
    """A comma is a decimal mark, as ArcGIS writes it in many countries."""
    return _numbers(line.replace(",", ".").split(), number, Dialect(WHITESPACE))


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
