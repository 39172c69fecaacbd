"""The types of points as a column of a table, in both directions."""

import re
from typing import Any

import numpy as np

from discunion._checks import Array
from discunion.errors import InputError, named
from discunion.io.tables.numbers import MISSING, is_number
from discunion.patterns.points import Points, note_mixtures, type_column
from discunion.patterns.tables.columns import SKIP_MISSING, shown
from discunion.patterns.tables.table import Table

_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,18}")
_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_CONTROL = re.compile("[\\x00-\\x1f\\ufeff\\ud800-\\udfff]")
_AS_TEXT = "'"  # as in a spreadsheet


def points_in(table: Table, choice: str | int | None, skip_missing: bool) -> Points:
    """The points, with the types in the chosen column or in the one that is named so."""
    index = type_column(table, choice)
    if index is not None and skip_missing:
        table = table.without(np.array(list(map(_is_missing, table.columns[index])), bool))
    locations, _, crs = table.placed(table.points())
    note_mixtures(table, index)
    return Points(locations, None if index is None else _types(table, index), crs)


def _types(table: Table, index: int) -> Array:
    texts = list(map(_text, table.columns[index].tolist()))
    if None in texts:
        row = texts.index(None)
        value = table.columns[index][row]
        fault = "is missing" if _is_missing(value) else f"{shown(value)} is not a whole number"
        raise InputError(
            f"{table.cell(row, index)}: the type {fault}; "
            f"for points without types, pass {named('type_column=')} with ''"
            + (SKIP_MISSING if _is_missing(value) else "")
        )
    distinct = {str(text) for text in texts}
    if all(_WHOLE.fullmatch(text) and abs(int(text)) < 2**63 for text in distinct):
        return np.array(texts, np.int64)
    labels = {text: text[1:] if _is_marked(text) else text for text in distinct}
    return np.array([labels[str(text)] for text in texts], str)


def type_cells(types: Array) -> Array:
    """The column from which `points_in` gets `types` back."""
    if types.dtype.kind != "U":
        return types.astype(np.int64) if types.dtype == bool else types
    labels, which = np.unique(types, return_inverse=True)
    cells = []
    for label in labels.tolist():
        if label != label.strip() or _CONTROL.search(label):
            raise InputError(
                f"the type {shown(label)} would not read back: it has a space at an end, "
                "or a control character"
            )
        cells.append(_AS_TEXT + label if _needs_mark(label) else label)
    return np.array(cells, object)[which]


def _text(value: Any) -> str | None:
    """A cell as the text of a label; None if it cannot be one."""
    if _is_missing(value):
        return None
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else None
    return value.decode("utf-8", "replace") if isinstance(value, bytes) else str(value)


def _is_missing(value: Any) -> bool:
    return value is None or str(value) in MISSING or str(value) == "<NA>"


def _needs_mark(label: str) -> bool:
    """Whether a bare cell would be taken for a gap, a number or a formula, or lose its mark."""
    bare = label.lstrip(_AS_TEXT)
    return _is_missing(bare) or is_number(bare) or bare.startswith(_FORMULA_STARTS)


def _is_marked(cell: str) -> bool:
    return cell.startswith(_AS_TEXT) and _needs_mark(cell)
