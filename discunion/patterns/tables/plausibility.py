"""Notes on numbers that were read, but do not look like what they were taken for."""

import numpy as np

from discunion._checks import Floats
from discunion.errors import named, note
from discunion.patterns.tables.columns import PROJECT_FIRST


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
