"""Setting the pixels whose centres lie in some discs."""

import math

import numpy as np

from discunion._checks import Booleans, Floats
from discunion._jit import entry, inlined
from discunion.windows import Window
from discunion.windows.box import Box

_PIXELS_PER_CALL = 2**28  # compiled code does not notice Ctrl-C
_CENTRES_PER_CALL = 2**20


def drawn(x: Floats, y: Floats, radii: Floats, window: Box, shape: tuple[int, int]) -> Booleans:
    """The mask of the discs' union, with its top row first."""
    mask = np.zeros(shape, np.bool_)
    sides = (window.xmax - window.xmin) / shape[1], (window.ymax - window.ymin) / shape[0]
    discs = np.column_stack([x - window.xmin, window.ymax - y, radii])
    largest = min(4 * radii.max(initial=0) ** 2 / (sides[0] * sides[1]), mask.size)
    size = int(_PIXELS_PER_CALL / (largest + 64)) + 1
    for start in range(0, len(discs), size):
        _draw(mask, discs[start : start + size], *sides)
    return mask


def centres_inside(region: Window, window: Box, shape: tuple[int, int]) -> Booleans:
    """Which pixels of an image of `window` have their centres in `region`."""
    x = window.xmin + (window.xmax - window.xmin) * (np.arange(shape[1]) + 0.5) / shape[1]
    y = window.ymax - (window.ymax - window.ymin) * (np.arange(shape[0]) + 0.5) / shape[0]
    inside, step = np.empty(shape, np.bool_), _CENTRES_PER_CALL // shape[1] + 1
    for start in range(0, shape[0], step):
        inside[start : start + step] = region._contains(x, y[start : start + step, None])
    return inside


@entry
def _draw(mask: Booleans, discs: Floats, width: float, height: float) -> None:
    """Each disc is its centre's distances from the left and from the top, and its radius."""
    for i in range(len(discs)):
        left, top, radius = discs[i, 0], discs[i, 1], discs[i, 2]
        first_row, stop_row = _span(top, radius, height, mask.shape[0])
        for row in range(first_row, stop_row if radius > 0 else 0):
            rise = (row + 0.5) * height - top
            half_chord = math.sqrt(max((radius - rise) * (radius + rise), 0.0))
            first, stop = _span(left, half_chord, width, mask.shape[1])
            for column in range(first, stop):
                mask[row, column] = True


@inlined
def _span(middle: float, half: float, side: float, n: int) -> tuple[int, int]:
    """The range of the `n` pixels in a line whose centres are within `half` of `middle`."""
    first, last = (middle - half) / side - 0.5, (middle + half) / side - 0.5
    return math.ceil(min(max(first, 0.0), n)), math.floor(min(max(last, -1.0), n - 1)) + 1
