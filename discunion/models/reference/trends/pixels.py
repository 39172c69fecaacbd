"""Rasters as covariates.

A raster that was cut to a window lacks the pixels whose centres fall just outside it, though part
of each is inside. A place in such a pixel takes the value of the nearest pixel beside it.
"""

import math
from collections.abc import Iterable

import numpy as np

from discunion._checks import Floats
from discunion.errors import InputError
from discunion.patterns.raster import Raster
from discunion.windows import Window

_AROUND = np.array([(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1) if i or j], float)
_ROUNDING = 1e-6  # of a pixel


def looked_up(raster: Raster, x: Floats, y: Floats) -> Floats:
    """The value at each place; NaN if neither its pixel nor one beside that has any."""
    values = raster(x, y)
    if len(gaps := np.flatnonzero(np.isnan(values))):
        places, size = np.column_stack([x[gaps], y[gaps]]), np.array(raster.pixel_size)
        within = (places - raster.window.bounds[:2]) / size % 1 - 0.5
        steps = _AROUND - within[:, None]  # to the centres around, in pixels
        around = raster(*np.moveaxis(places[:, None] + steps * size, 2, 0))
        distances = np.where(np.isnan(around), np.inf, ((steps * size) ** 2).sum(axis=2))
        values[gaps] = around[np.arange(len(gaps)), distances.argmin(axis=1)]
    return values


def check_covers(name: str, raster: Raster, window: Window) -> None:
    """Refuse a raster that has no value for some pixel whose centre is in the window."""
    short = np.subtract(raster.window.bounds, window.bounds) * [1, 1, -1, -1]
    if (short > np.tile(raster.pixel_size, 2) * (0.5 + _ROUNDING)).any():
        own, wanted = (", ".join(f"{v:.12g}" for v in it.bounds) for it in (raster.window, window))
        raise InputError(
            f"the covariate {name!r} does not cover the window: its pixels span ({own}), and the "
            f"window ({wanted}); are both in the same coordinates?"
        )
    x, y = centres_inside(raster, np.isnan(raster.values), window)
    if len(x):
        raise InputError(
            f"the covariate {name!r} has {len(x):,} missing pixel{'s' * (len(x) > 1)} inside the "
            f"window, the first at ({x[0]:.12g}, {y[0]:.12g}); fill the gaps, or cut them out of "
            "the window"
        )


def centres_inside(raster: Raster, chosen: np.ndarray, window: Window) -> tuple[Floats, Floats]:
    """The centres of those `chosen` pixels that have them in the window."""
    (rows, columns), (width, height) = np.nonzero(chosen), raster.pixel_size
    x, y = raster.window.xmin + (columns + 0.5) * width, raster.window.ymax - (rows + 0.5) * height
    inside = window._contains(x, y)
    return x[inside], y[inside]


def pixel_edges(rasters: Iterable[Raster], window: Window) -> tuple[Floats, Floats]:
    """The x and the y that cut the window's box into cells on which every raster is constant."""
    xmin, ymin, xmax, ymax = window.bounds
    xs, ys = [np.array([xmin, xmax])], [np.array([ymin, ymax])]
    for raster in rasters:
        (left, bottom, right, top), (rows, columns) = raster.window.bounds, raster.shape
        xs.append(np.linspace(left, right, columns + 1).clip(xmin, xmax))
        ys.append(np.linspace(bottom, top, rows + 1).clip(ymin, ymax))
    return np.unique(np.concatenate(xs)), np.unique(np.concatenate(ys))


def highest_near(
    raster: Raster, effects: Floats, x: Floats, y: Floats, reach: tuple[float, float]
) -> Floats:
    """For each place, at least the largest of the pixels' `effects` that is used within `reach`."""
    from scipy.ndimage import maximum_filter

    width, height = raster.pixel_size
    rows = ((raster.window.ymax - y) // height).astype(np.intp).clip(0, raster.shape[0] - 1)
    columns = ((x - raster.window.xmin) // width).astype(np.intp).clip(0, raster.shape[1] - 1)
    top, left = max(rows.min() - 1, 0), max(columns.min() - 1, 0)
    part = effects[top : rows.max() + 2, left : columns.max() + 2]
    # One pixel more, for a gap that is filled from beside it.
    size = [2 * math.ceil(steps) + 3 for steps in (reach[1] / height, reach[0] / width)]
    highest = maximum_filter(np.where(np.isnan(part), -np.inf, part), size, mode="nearest")
    return highest[rows - top, columns - left]
