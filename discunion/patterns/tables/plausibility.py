"""Notes on values that were read, but do not look like what they were taken for."""

import re
import unicodedata
from collections.abc import Callable, Sequence

import numpy as np

from discunion._checks import Array, Floats
from discunion.errors import named, note
from discunion.patterns.tables.columns import BLANK_CODES, PROJECT_FIRST, names_scenes, shown

# What people and programs write for a missing number.
_CODE = re.compile(r"-?(?:9{2,}(?:\.9+)?|8{3,}|999\.25|3276[78]|65535|214748364[78]|1e\+[23]0)")
_IMAGE_FILE = re.compile(r".+\.(?:tiff?|png|jpe?g|bmp|czi|nd2)", re.I)


def is_code(value: float) -> bool:
    """Whether `value` is one that often stands for a missing number, such as -9999."""
    return bool(_CODE.fullmatch(f"{value:.15g}"))


def note_codes(columns: dict[str, Floats], cell: Callable[[int, str], str]) -> None:
    """Note the first code for a missing number that is far from the rest. `columns` are by role."""
    for role, values in columns.items():
        for code in _ends_of(values):
            # The gap must be so many times the span of the rest: more, if the number is ordinary.
            if is_code(code):
                rows, factor = values == code, 2.0 if abs(code) == 99 else 0.5
            elif role == "x" and code in (0, -1) and len(values) >= 10:
                rows, factor = (values == code) & (columns["y"] == code), 10.0
            else:
                continue
            if not rows.any() or len(rest := _without_codes(values[~rows])) < 3:
                continue
            span = np.abs(rest).max()
            if role in ("x", "y"):
                axes = [_without_codes(columns[axis][~rows]) for axis in "xy"]
                span = max(np.ptp(axis) for axis in axes if len(axis))
                span = span if len(np.unique(rest)) >= 3 else np.inf  # as at a square's corners
            if np.abs(rest - code).min() > factor * span:
                note(
                    f"{cell(int(rows.argmax()), role)}: {code:.15g} is far from all other values, "
                    f"but was taken as it is in {rows.sum():,} of {len(rows):,} rows; "
                    f"if it stands for a missing value, {BLANK_CODES}"
                )
                return


def note_pooling(points: Floats, header: str, column: Array, groups: Sequence[Array]) -> None:
    """Note a column that tells images or plots apart, if their points lie over each other.

    Rows that differ in any of the columns `groups` are kept apart already.
    """
    if len(points) < 4 or not (names_scenes(header) or _IMAGE_FILE.fullmatch(str(column[0]))):
        return
    n_groups, before = _variances_within(points, groups)
    n_scenes, after = _variances_within(points, [*groups, column])
    # Tiles that lie side by side each have at most a quarter of the variance, along some axis.
    if n_groups < n_scenes <= len(points) / 2 and (after >= before / 2).all():
        note(
            f"rows with different values of {shown(header)} lie over each other, and were pooled; "
            "to keep them apart, split the table, or give the file to discunion measure with "
            f"--group-by {shown(header)}"
        )


def note_spellings(header: str, column: Array) -> None:
    """Note labels that differ only in case, in spaces, in the width of letters or by a last dot."""
    if column.dtype.kind not in "OU":
        return
    seen: dict[str, str] = {}
    for text in dict.fromkeys(map(str, column.tolist())):
        label = unicodedata.normalize("NFC", text)
        key = "".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")
        if (first := seen.setdefault(key, label)) != label:
            note(
                f"{shown(first)} and {shown(label)}{f' in {shown(header)}' * bool(header)} were "
                "kept apart; if they are the same, spell them alike"
            )
            return


def note_degrees(points: Floats) -> None:
    """Note fine decimals in a small patch far from the origin, within the range of degrees."""
    if len(points) < 3 or not np.isfinite(points).all():
        return
    nearer, farther = sorted(np.abs(points).max(axis=0))
    if nearer > 90 or farther > 360 or (points.round(3) == points).all():
        return
    if 0 < np.ptp(points, axis=0).max() < min(2, farther / 20):
        note(f"x and y look like longitude and latitude; if so, {PROJECT_FIRST}")


def note_plot_centres(points: Floats) -> None:
    """Note places that repeat, in a table that has distances and azimuths too."""
    if 2 * len(np.unique(points, axis=0)) <= len(points) > 0:
        note(
            "many rows share their x and y, which may be the centres of plots; to place them by "
            f"distance and azimuth, pass {named('azimuth_column=')}"
        )


def note_proportion(points: Floats, sizes: Floats, noun: str) -> None:
    """Note `sizes` that dwarf the whole pattern, or that vanish in it."""
    n = len(points)
    if n < 3 or not sizes.any() or not (spread := float(np.hypot(*np.ptp(points, axis=0)))):
        return
    typical = float(np.median(sizes[sizes > 0]))
    # A few centres may well be close together, so they need more evidence.
    if typical > spread * max(0.5, 10 / n) or sizes.max() < 1e-6 * spread / np.sqrt(n):
        degrees = "if x and y are degrees, project them; " * bool(np.abs(points).max() <= 360)
        note(
            f"the typical {noun} is {typical:.3g}, out of proportion to centres that span "
            f"{spread:.3g}; {degrees}if the units of length differ, put that of the {noun} in "
            f"its header, as in '{noun} (cm)', and pass {named('xy_unit=')}"
        )


def note_counting(columns: dict[str, Floats]) -> None:
    """Note row numbers, or a count of the rows, in columns that were taken by position."""
    n = len(next(iter(columns.values()), ()))
    if n < 3 or not all(np.isfinite(values).all() for values in columns.values()):
        return
    is_whole = {role: values == values.round() for role, values in columns.items()}
    has_fractions = not all(whole.all() for whole in is_whole.values())
    n_varying = sum(values.min() < values.max() for values in columns.values())
    for place, (role, values) in enumerate(columns.items()):
        counts = values[0] in (0, 1) and (values == values[0] + np.arange(n)).all()
        rises = place == 0 and has_fractions and n > 4 and (values[1:] > values[:-1]).all()
        if is_whole[role].all() and (counts or rises) and n_varying > 1:
            note(
                f"there is no header, and the column taken for {role} looks like row numbers; give "
                f"positions with {named('x_column=')}, {named('y_column=')} and the like"
            )
            return
        if place == 0 and values[0] == n - 1 and n > 4 and not is_whole[role][1:].any():
            note(
                "the first row starts with the number of the other rows, but was taken as data; "
                f"if it is none, pass {named('skip_lines=')}"
            )


def _ends_of(values: Floats) -> list[float]:
    """The least and the greatest of the finite values, if there are any."""
    finite = values[np.isfinite(values)]
    return [float(finite.min()), float(finite.max())] if len(finite) else []


def _without_codes(values: Floats) -> Floats:
    """The finite values, less any codes for missing numbers at either end."""
    while codes := list(filter(is_code, _ends_of(values))):
        values = values[~np.isin(values, codes)]
    return values[np.isfinite(values)]


def _variances_within(points: Floats, columns: Sequence[Array]) -> tuple[int, Floats]:
    """The number of groups that agree in all `columns`, and the variances of x and y in them."""
    group = np.zeros(len(points), np.int64)
    for column in columns:
        if column.dtype == object:
            numbers: dict[str, int] = {}
            column = np.array([numbers.setdefault(str(cell), len(numbers)) for cell in column])
        own = np.unique(column, return_inverse=True)[1]
        group = np.unique(group * len(points) + own, return_inverse=True)[1]
    sizes = np.bincount(group)
    squares = [((v - (np.bincount(group, v) / sizes)[group]) ** 2).sum() for v in points.T]
    return len(sizes), np.array(squares) / max(len(points) - len(sizes), 1)
