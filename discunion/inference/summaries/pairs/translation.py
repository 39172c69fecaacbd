"""The translation correction: how much of the window a shifted copy of it overlaps."""

import math

import numpy as np

from discunion._checks import Floats
from discunion.geometry.clipping.outline import Outline
from discunion.inference.summaries.pairs.ranges import members, sums_over
from discunion.windows import Circle, Rectangle, Window

_N_DIRECTIONS, _N_LENGTHS = 360, 128
_NOTHING = 1e-9  # of the window's area


class Overlaps:
    """The shares of a window that shifts up to `reach` keep in it. From `limit` on, some keep none.

    For a polygon they are exact on a polar grid of shifts, and interpolated in between.
    """

    def __init__(self, window: Window, reach: float) -> None:
        self._sides = np.subtract(window.bounds[2:], window.bounds[:2])
        self.limit, self._rates = float(self._sides.min()), None
        self._is_round = isinstance(window, Circle)
        if isinstance(window, Rectangle | Circle):
            return
        self._step = (min(reach, self.limit) or self.limit) / _N_LENGTHS
        lengths, outline = np.linspace(0, self._step * _N_LENGTHS, _N_LENGTHS + 1), Outline(window)
        angles = np.arange(_N_DIRECTIONS) * math.pi / _N_DIRECTIONS
        # The loss for each unit of length varies far less than the loss does.
        rates = np.array([_loss_rates(outline, angle, lengths) for angle in angles]) / window.area
        self._rates = np.vstack([rates, rates[:1]])
        is_lost = (rates * lengths).max(axis=0) > 1 - _NOTHING
        self.limit = float(lengths[is_lost].min(initial=self.limit))

    def __call__(self, dx: Floats, dy: Floats) -> Floats:
        """The share for each shift."""
        if self._is_round:
            apart = (np.hypot(dx, dy) / self.limit).clip(max=1)
            return (np.arccos(apart) - apart * np.sqrt(1 - apart**2)) * 2 / math.pi
        if self._rates is None:
            width, height = self._sides
            return (1 - abs(dx) / width).clip(0) * (1 - abs(dy) / height).clip(0)
        from scipy.ndimage import map_coordinates

        lengths, turns = np.hypot(dx, dy), np.arctan2(dy, dx) / math.pi % 1
        places = turns * _N_DIRECTIONS, lengths / self._step
        return 1 - lengths * map_coordinates(self._rates, places, order=1, mode="nearest")


def _loss_rates(outline: Outline, angle: float, lengths: Floats) -> Floats:
    """The area that a shift in one direction moves out of the window, over its length.

    On a line in that direction, a shift by t loses t/2 at each crossing of an edge. Two crossings
    d < t apart give back t − d if one enters and one leaves, and lose as much if they are alike.
    """
    turn = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
    (x0, y0), (x1, y1) = (turn @ (v - outline.start[:, :1]) for v in (outline.start, outline.end))
    order = np.flatnonzero(y0 != y1)
    order = order[np.argsort(np.minimum(y0, y1)[order])]
    x0, y0, x1, y1 = x0[order], y0[order], x1[order], y1[order]
    low, high, rise = np.minimum(y0, y1), np.maximum(y0, y1), y1 - y0

    losses = np.zeros(len(lengths))
    for a, b in members(np.arange(len(low)) + 1, np.searchsorted(low, high)):
        levels = np.array([low[b], np.minimum(high[a], high[b])])  # between which lines cross both
        at_a, at_b = (x0[e] + (x1 - x0)[e] * (levels - y0[e]) / rise[e] for e in (a, b))
        (near, far), height = np.sort(abs(at_a - at_b), axis=0), levels[1] - levels[0]
        for sign in 1, -1:
            chosen = sign * rise[a] * rise[b] > 0
            losses += sign * _excesses(near[chosen], far[chosen], height[chosen], lengths)
    return abs(rise).sum() / 2 + np.r_[0, losses[1:] / lengths[1:]]


def _excesses(near: Floats, far: Floats, height: Floats, lengths: Floats) -> Floats:
    """For each length t, the sum of the integrals of max(t − d, 0) as d runs from near to far."""
    n, (begun, passed) = len(lengths), np.searchsorted(lengths, [near, far], "right")
    sums = lengths * sums_over(passed, n, height, n)
    sums -= sums_over(passed, n, height * (near + far) / 2, n)
    for i, k in members(begun, passed):
        sums += np.bincount(k, height[i] * (lengths[k] - near[i]) ** 2 / (far - near)[i] / 2, n)
    return sums
