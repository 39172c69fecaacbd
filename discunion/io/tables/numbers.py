"""Numbers as people write them: either decimal mark, and grouped thousands."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from discunion._checks import Array, Floats
from discunion.errors import InputError, named, note
from discunion.patterns.tables.columns import SKIP_MISSING, is_gap, shown

MISSING = frozenset(["", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null"])
_OTHER_MARK = {".": ",", ",": "."}
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{other} '’][0-9]{{3}})+)(?:[{mark}][0-9]*)?"
        rf"|[{mark}][0-9]+)(?:[eEdD][+-]?[0-9]+)?"
    )
    for mark, other in _OTHER_MARK.items()
}
_AS_PYTHON = {
    mark: str.maketrans(f"{mark}dD", ".ee", f"{other} '’") for mark, other in _OTHER_MARK.items()
}
# Narrower than a coordinate, so that labels such as 007, 1E5 or a long serial number stay text.
_QUANTITY = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:[.,][0-9]+)?(?:[eE][+-][0-9]+)?")

CellNamer = Callable[[int, int], str]


class StoredNumber(str):
    """The text of a number that a spreadsheet stored as one. Its point is a decimal point."""

    __slots__ = ()


def is_number(cell: str) -> bool:
    """Whether `cell` is a number under either decimal mark."""
    return _value(cell, ".") is not None or _value(cell, ",") is not None


def possible_marks(cell: str) -> list[str]:
    """The decimal marks under which `cell` is a number."""
    return [mark for mark in ".," if _value(cell, mark) is not None]


def decimal_mark(columns: Mapping[int, Sequence[str]], semicolons: bool, name: CellNamer) -> str:
    """The decimal mark that the cells prove, or that is beyond doubt."""
    if not semicolons and not any("," in "".join(cells) for cells in columns.values()):
        return "."
    doubtful = None
    for row, index, cell in _cells_with_marks(columns):
        if len(marks := possible_marks(cell)) == 1:
            return marks[0]
        if marks and not doubtful:
            doubtful = f"{name(row, index)}: {shown(cell)}"
    if not doubtful:
        return "."
    if semicolons and not any("." in "".join(cells) for cells in columns.values()):
        note(f"{doubtful} was read with a decimal comma; if it is not, pass {named('decimal=')}")
        return ","
    raise InputError(
        f"{doubtful} may have decimals or grouped thousands; "
        f"pass {named('decimal=')} with the decimal mark, '.' or ','"
    )


def parse_numbers(
    cells: Sequence[str], mark: str, name: Callable[[int], str], allow_gaps: bool
) -> Floats:
    """Every cell as a correctly rounded float, or NaN. `name` names the cell of a row."""
    joined = "\n".join(cells)
    if _OTHER_MARK[mark] not in joined and "_" not in joined:
        plain = cells if mark == "." else [cell.replace(",", ".") for cell in cells]
        try:
            return np.fromiter(map(float, plain), np.float64, len(cells))
        except ValueError:
            pass
    values = np.empty(len(cells))
    for row, cell in enumerate(cells):
        value = _value(cell, mark)
        if value is None and not (allow_gaps and is_gap(cell)):
            advice = SKIP_MISSING if is_gap(cell) else ""
            raise InputError(f"{name(row)}: {_fault(cell.strip(), mark)}{advice}")
        values[row] = np.nan if value is None else value
    return values


def attribute_column(cells: Sequence[str], mark: str) -> Array:
    """Integers or floats if the cells are all plainly quantities, or else their text."""
    texts = [cell.strip().strip("\0") for cell in cells]
    distinct = set(texts) - MISSING
    if distinct and all(map(_QUANTITY.fullmatch, distinct)):
        joined = "".join(distinct)
        is_stored = StoredNumber in set(map(type, cells))
        if _OTHER_MARK["." if is_stored else mark] not in joined:
            plain = ["nan" if text in MISSING else text.replace(",", ".") for text in texts]
            values = np.array(plain, dtype=np.float64)
            # Sections 1.1 and 1.10 are labels, and must not merge.
            if len(np.unique(values[~np.isnan(values)])) == len(distinct):
                is_whole = joined.replace("-", "").isdigit() and not np.isnan(values).any()
                return values.astype(np.int64) if is_whole else values
    return np.array(texts, dtype=object)


def _cells_with_marks(columns: Mapping[int, Sequence[str]]) -> Iterator[tuple[int, int, str]]:
    for row, cells in enumerate(zip(*columns.values(), strict=True)):
        for index, cell in zip(columns, cells, strict=True):
            if ("," in cell or "." in cell) and not isinstance(cell, StoredNumber):
                yield row, index, cell


def _value(cell: str, mark: str) -> float | None:
    if isinstance(cell, StoredNumber):
        return float(cell)
    text = cell.partition(" #")[0].strip()
    if not text.isascii():
        text = "".join(map(_plain_character, text))
    return float(text.translate(_AS_PYTHON[mark])) if _NUMBER[mark].fullmatch(text) else None


def _plain_character(character: str) -> str:
    if character in "−–－":
        return "-"
    # Only full-width forms and spaces: NFKC would also turn 10² into 102.
    is_variant = unicodedata.decomposition(character).startswith(("<wide>", "<noBreak>"))
    return (
        unicodedata.normalize("NFKC", character) if is_variant else character.replace("\u2009", " ")
    )


def _fault(cell: str, mark: str) -> str:
    if not cell:
        return "the number is missing"
    if is_number(cell):
        return f"{shown(cell)} does not fit the decimal mark {mark!r}; see {named('decimal=')}"
    return f"{shown(cell)} is not a number"
