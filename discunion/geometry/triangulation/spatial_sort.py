"""Orders in which a triangulation is quick to build."""

from functools import cache

import numpy as np

from discunion._checks import Floats, Integers
from discunion._jit import entry

_CROWD = 64  # more points than this in one cell of the curve get a curve of their own
_ROUND_GROWTH = 8
_LONGEST_KEPT = 2**16


def hilbert_order(points: Floats) -> Integers:
    """The indices of `points` along a Hilbert curve, so that neighbours stay near each other."""
    if len(points) <= _CROWD:
        return np.arange(len(points))
    x, y = points.T
    extent = max(np.ptp(x), np.ptp(y))
    if extent == 0:
        return np.arange(len(points))
    # A key and its index share an integer, since sorting is much quicker than `argsort`.
    index_bits = len(points).bit_length()
    n_levels = (63 - index_bits) // 2
    scale = (2**n_levels - 1) / extent
    keys = np.zeros(len(points), np.int64)
    columns, rows = (((v - v.min()) * scale).astype(np.int64) for v in (x, y))
    _hilbert_keys(columns, rows, n_levels, keys)
    keys = np.sort(keys << index_bits | np.arange(len(keys)))
    keys, order = keys >> index_bits, keys & (2**index_bits - 1)
    for key in np.unique(keys[_CROWD:][keys[_CROWD:] == keys[:-_CROWD]]):
        crowd = order[np.searchsorted(keys, key) : np.searchsorted(keys, key, side="right")]
        crowd[:] = crowd[hilbert_order(points[crowd])]
    return order


def insertion_order(n: int) -> Integers:
    """0 … n − 1 in random rounds of growing size, each of them in ascending order.

    Random rounds keep the expected work linear on any arrangement (Amenta, Choi and Rote 2003).
    """
    if n > _LONGEST_KEPT:
        return _in_rounds(n)
    order = _kept_rounds(1 << n.bit_length())
    return order[order < n]


def _in_rounds(n: int) -> Integers:
    rounds_from_last = np.random.default_rng(0).standard_exponential(n) / np.log(_ROUND_GROWTH)
    return np.argsort(-rounds_from_last.astype(np.int8), kind="stable")


_kept_rounds = cache(_in_rounds)  # a number's round does not depend on n


@entry(negative_indices=False)
def _hilbert_keys(columns: Integers, rows: Integers, n_levels: int, keys: Integers) -> None:
    """With the points innermost, several go at once. That uses up `columns` and `rows`."""
    for level in range(n_levels - 1, -1, -1):
        for i in range(len(keys)):
            x, y = columns[i], rows[i]
            right, up = (x >> level) & 1, (y >> level) & 1
            keys[i] = (keys[i] << 2) | ((3 * right) ^ up)
            # The lower quadrants hold transposed copies, the right one mirrored as well.
            mirror, transpose = -(right & (up ^ 1)), (x ^ y) & -(up ^ 1)
            columns[i], rows[i] = x ^ mirror ^ transpose, y ^ mirror ^ transpose
