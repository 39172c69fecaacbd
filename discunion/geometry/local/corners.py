"""A short cut to the uncovered area, for a few discs of one radius in general position.

Each arc's term in Green's sum is a value at its end less one at its start, so the sum runs over the
uncovered crossings, the *corners*, in any order. Their angles are added by multiplying complex
numbers. That loses whole turns, each worth the area of the disc, which are easy to restore.
The loops write in any case and then keep or not, since such branches could not be predicted.
Those that test every crossing run along the columns of one record, and so become vector code.
"""

import math

import numpy as np

from discunion._jit import Record, Records, inlined, record_type
from discunion.geometry.arithmetic.angles import upper_angle

MOST_CIRCLES = 16  # the time is cubic, and beyond this the arcs are faster
UNSURE = -1.0
_LANES = 4  # a vector loop runs on to a multiple of this, so that no slower one has to finish it
_ROOM = MOST_CIRCLES * MOST_CIRCLES
_CROSSINGS = record_type(
    x=(np.float64, _ROOM),
    y=(np.float64, _ROOM),
    n_circles=(np.float64, _ROOM),  # that go through it, or `_COVERED`
    # Green's sum gains the value of circle `plus` here, and loses that of circle `minus`.
    plus=(np.int32, _ROOM),
    minus=(np.int32, _ROOM),
    uncovered=(np.int32, _ROOM),  # a list of crossings
)
_COVERED = math.inf
# Rounding moves a crossing by up to 2⁻²⁵ radii, at a tangency. Closer calls are left to the arcs.
_DOUBT = 2.0**-20


def new_corners() -> Records:
    """Room for all crossings."""
    return np.zeros(1, _CROSSINGS)


@inlined(negative_indices=False)
def area_from_corners(circles: Records, n: int, corners: Records) -> float:
    """What the others of `n` circles leave of the first, which is about the origin, or `UNSURE`."""
    r, nearest, alike = circles[0].r, math.inf, True
    for i in range(1, n):
        nearest = min(nearest, _squared(circles[i].x, circles[i].y))
        alike &= circles[i].r == r
    crossings = corners[0]
    n_crossings = _list_crossings(circles, n, crossings) if alike and n <= MOST_CIRCLES else -1
    if n_crossings < 0:
        return UNSURE
    _count_circles(circles, n, crossings, n_crossings)
    turn, moment, n_doubts = 1 + 0j, 0.0, 0
    for corner in range(_list_uncovered(crossings, n_crossings)):
        k = crossings.uncovered[corner]
        x, y = crossings.x[k], crossings.y[k]
        plus, minus = circles[crossings.plus[k]], circles[crossings.minus[k]]
        ratio = complex(x - plus.x, y - plus.y) * complex(x - minus.x, minus.y - y)
        turn *= ratio * (1 / (r * r))
        moment += (plus.x - minus.x) * y - (plus.y - minus.y) * x
        n_doubts += crossings.n_circles[k] != 2
    if n_doubts:
        return UNSURE
    angle = math.copysign(upper_angle(abs(turn.imag), turn.real), turn.imag)
    share = (angle + moment / (r * r)) / math.tau
    # A neighbour within √3 radii covers over 5% of the disc. With none, over half is uncovered.
    share -= math.floor(share - (-0.025 if nearest < 3 * r * r else 0.25))
    return min(max(share, 0.0), 1.0) * (math.pi * r**2)


@inlined(negative_indices=False)
def _list_crossings(circles: Records, n: int, crossings: Record) -> int:
    """List those in the first disc. Returns how many, or −1 if two circles nearly coincide."""
    r_squared, count = circles[0].r ** 2, 0
    for j in range(1, n):
        # The first disc has the region inside it and the others outside, which swaps the ends.
        bx, by, sign = circles[j].x, circles[j].y, 1.0
        for i in range(j):
            ax, ay = circles[i].x, circles[i].y
            gap = _squared(ax - bx, ay - by)
            if gap < _DOUBT * r_squared:
                return -1
            excess = r_squared / gap - 0.25
            t, sign = sign * math.sqrt(abs(excess)), -1.0
            x, y, dx, dy = (ax + bx) / 2, (ay + by) / 2, t * (ay - by), t * (bx - ax)
            limit = math.copysign(r_squared * (1 + _DOUBT), excess)
            count += _put(crossings, count, x + dx, y + dy, j, i) < limit
            count += _put(crossings, count, x - dx, y - dy, i, j) < limit
    return count


@inlined(negative_indices=False)
def _put(crossings: Record, k: int, x: float, y: float, plus: int, minus: int) -> float:
    """Fill in crossing `k`, and return its squared distance from the origin."""
    crossings.x[k], crossings.y[k], crossings.plus[k], crossings.minus[k] = x, y, plus, minus
    return _squared(x, y)


@inlined(negative_indices=False)
def _count_circles(circles: Records, n: int, crossings: Record, n_crossings: int) -> None:
    """Fill in the column `n_circles`."""
    r_squared, n_padded = circles[0].r ** 2, (n_crossings + _LANES - 1) // _LANES * _LANES
    xs, ys, counts = crossings.x, crossings.y, crossings.n_circles
    for k in range(n_padded):
        counts[k] = _is_on_circle(_squared(xs[k], ys[k]), r_squared)
    for i in range(1, n):
        x, y = circles[i].x, circles[i].y
        for k in range(n_padded):
            gap = _squared(x - xs[k], y - ys[k])
            is_free = gap > r_squared * (1 - _DOUBT)
            counts[k] += _is_on_circle(gap, r_squared) if is_free else _COVERED


@inlined(negative_indices=False)
def _list_uncovered(crossings: Record, n_crossings: int) -> int:
    count = 0
    for k in range(n_crossings):
        crossings.uncovered[count] = k
        count += crossings.n_circles[k] < _COVERED
    return count


@inlined
def _is_on_circle(gap: float, r_squared: float) -> float:
    return 1.0 if abs(gap - r_squared) < 2 * _DOUBT * r_squared else 0.0


@inlined
def _squared(x: float, y: float) -> float:
    return x * x + y * y
