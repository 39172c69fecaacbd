"""Many ranges of whole numbers at once, in blocks of bounded size."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from discunion._checks import Floats, Integers

_BLOCK = 2**19


def members(starts: Integers, stops: Integers) -> Iterator[tuple[Integers, Integers]]:
    """For each number in each range, which range that is, and the number."""
    sizes = np.maximum(stops - starts, 0)
    before = np.cumsum(sizes) - sizes
    firsts = np.flatnonzero(np.diff(before // _BLOCK, prepend=-1, append=-1))
    for first, last in pairwise(firsts):
        which = np.arange(first, last).repeat(sizes[first:last])
        yield which, np.arange(len(which)) + before[first] + (starts - before)[which]


def sums_over(starts: Integers, stops: Integers | int, weights: Floats, n: int) -> Floats:
    """For each number below `n`, the sum of the weights of the ranges that hold it."""
    stops = np.maximum(starts, stops)
    steps = np.bincount(starts, weights, n + 1) - np.bincount(stops, weights, n + 1)
    held = np.cumsum(np.bincount(starts, minlength=n + 1) - np.bincount(stops, minlength=n + 1))
    return np.where(held > 0, np.cumsum(steps).clip(0), 0.0)[:n]  # and not what rounding leaves
