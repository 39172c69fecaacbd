"""What the values of a picture with more than two of them are: shades, noise or labels."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from discunion._checks import Booleans, Floats, Integers

_BINS = 2**16
_PIXELS_AT_ONCE = 2**22
_LABELS_TRIED = 12
_NOISE, _MOST_MID_GREY = 20, 0.1


def histogram(values: NDArray[Any]) -> tuple[Floats, Integers]:
    """The levels that occur, and how often. Too fine ones are rounded up to 65,536 steps."""
    flat, low, high = values.ravel(), float(values.min()), float(values.max())
    is_coarse = values.dtype.kind in "iu" and high - low < _BINS
    step, counts = 1.0 if is_coarse else (high - low) / (_BINS - 1) or 1.0, np.zeros(_BINS + 1, int)
    for start in range(0, flat.size, _PIXELS_AT_ONCE):
        steps = (flat[start : start + _PIXELS_AT_ONCE].astype(float) - low) / step
        counts += np.bincount(np.ceil(steps).astype(int), minlength=_BINS + 1)
    return np.minimum(low + step * np.flatnonzero(counts), high), counts[counts > 0]


def otsu(levels: Floats, counts: Integers) -> float:
    """The level after which a cut leaves the most variance between the two sides."""
    shares = counts / counts.sum()
    below, moment = np.cumsum(shares)[:-1], np.cumsum(shares * (levels - shares @ levels))[:-1]
    return float(levels[np.argmax(moment**2 / (below * (1 - below))) if len(below) else 0])


def is_black_and_white(levels: Floats, counts: Integers) -> bool:
    """Whether shades from 0 to 255 are a mask, but for noise and soft edges."""
    sides = [(levels < 128, levels <= _NOISE), (levels >= 128, levels >= 255 - _NOISE)]
    mid_grey = counts[(levels >= 64) & (levels < 192)].sum()
    return all(
        2 * counts[pure].sum() > counts[side].sum() > mid_grey / _MOST_MID_GREY
        for side, pure in sides
    )


def are_labels(values: NDArray[Any]) -> bool:
    """Whether each value but 0 marks an object: one piece, which as a rule borders on 0.

    A shade of a photograph is scattered, as is a class of a map. One of a smooth ramp is in one
    piece, but borders on other shades.
    """
    rows = values[:: max(values.size // _PIXELS_AT_ONCE, 1)]
    left, right = rows[:, :-1], rows[:, 1:]
    inside = (left != 0) & (right != 0)
    if values.min() != 0 or 2 * np.count_nonzero(inside & (left != right)) > inside.sum():
        return False
    labels = np.unique(rows[rows != 0])
    if not len(labels) or (labels % 1).any():
        return False
    tried = labels[np.unique(np.linspace(0, len(labels) - 1, _LABELS_TRIED).astype(int))]
    n_scattered = n_inland = 0
    for label in tried:
        is_whole, is_coastal = _examined(values, values == label)
        n_scattered, n_inland = n_scattered + (not is_whole), n_inland + (not is_coastal)
        if 4 * n_scattered > len(tried) or 2 * n_inland >= len(tried):
            return False
    return True


def _examined(values: NDArray[Any], chosen: Booleans) -> tuple[bool, bool]:
    """Whether the chosen pixels are one piece, and whether they border on 0."""
    from scipy import ndimage

    spans = (np.flatnonzero(chosen.any(axis=axis)) for axis in (1, 0))
    box = tuple(slice(max(span[0] - 1, 0), span[-1] + 2) for span in spans)
    chosen, is_zero = chosen[box], values[box] == 0
    is_coastal = any(
        (one[1:] & zero[:-1]).any() or (one[:-1] & zero[1:]).any()
        for one, zero in ((chosen, is_zero), (chosen.T, is_zero.T))
    )
    return ndimage.label(chosen, np.ones((3, 3)))[1] == 1, is_coastal
