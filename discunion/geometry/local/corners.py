"""A short cut to the uncovered area, for a few discs of one radius in general position.

Each arc's term in Green's sum is a value at its end less one at its start, so the sum runs over the
uncovered crossings, the *corners*, in any order. Their angles are added by multiplying complex
numbers. That loses whole turns, each worth the area of the disc, which are easy to restore.
The loops write in any case and then keep or not, since such branches could not be predicted.
"""

import math

import numpy as np

from discunion._jit import Record, Records, inlined, record_type
from discunion.geometry.arithmetic.angles import upper_angle

MOST_CIRCLES = 16  # the time is cubic, and beyond this the arcs are faster
UNSURE = -1.0
# Green's sum gains the value of circle `plus` here, and loses that of circle `minus`.
_CORNER = record_type(plus=np.int32, minus=np.int32, x=np.float64, y=np.float64)
# Rounding moves a crossing by up to 2⁻²⁵ radii, at a tangency. Closer calls are left to the arcs.
_DOUBT = 2.0**-20


def new_corners() -> Records:
    """Room for all crossings."""
    return np.empty(MOST_CIRCLES * MOST_CIRCLES, _CORNER)


@inlined
def area_from_corners(circles: Records, n: int, corners: Records) -> float:
    """What the others of `n` circles leave of the first, which is about the origin, or `UNSURE`."""
    r, nearest, alike = circles[0].r, math.inf, True
    for i in range(1, n):
        nearest = min(nearest, _distance_squared(circles[i], circles[0]))
        alike &= circles[i].r == r
    n_crossings = _list_crossings(circles, n, corners) if alike and n <= MOST_CIRCLES else -1
    if n_crossings < 0:
        return UNSURE
    turn, moment, n_doubts = 1 + 0j, 0.0, 0
    for k in range(_keep_uncovered(circles, n, corners, n_crossings)):
        corner = corners[k]
        plus, minus = circles[corner.plus], circles[corner.minus]
        ratio = complex(corner.x - plus.x, corner.y - plus.y) * complex(
            corner.x - minus.x, minus.y - corner.y
        )
        turn *= ratio * (1 / (r * r))
        moment += (plus.x - minus.x) * corner.y - (plus.y - minus.y) * corner.x
        n_doubts += _count_circles_through(circles, n, corner) != 2
    if n_doubts:
        return UNSURE
    angle = math.copysign(upper_angle(abs(turn.imag), turn.real), turn.imag)
    share = (angle + moment / (r * r)) / math.tau
    # A neighbour within √3 radii covers over 5% of the disc. With none, over half is uncovered.
    share -= math.floor(share - (-0.025 if nearest < 3 * r * r else 0.25))
    return min(max(share, 0.0), 1.0) * (math.pi * r**2)


@inlined
def _list_crossings(circles: Records, n: int, corners: Records) -> int:
    """List those in the first disc. Returns how many, or −1 if two circles nearly coincide."""
    r_squared, count = circles[0].r ** 2, 0
    for j in range(1, n):
        for i in range(j):
            a, b = circles[i], circles[j]
            gap = _distance_squared(a, b)
            if gap < _DOUBT * r_squared:
                return -1
            excess = r_squared / gap - 0.25
            # The first disc has the region inside it and the others outside, which swaps the ends.
            t = math.copysign(math.sqrt(abs(excess)), 0.5 - i)
            x, y, dx, dy = (a.x + b.x) / 2, (a.y + b.y) / 2, t * (a.y - b.y), t * (b.x - a.x)
            limit = math.copysign(r_squared * (1 + _DOUBT), excess)
            count += _put(corners[count], x + dx, y + dy, j, i) < limit
            count += _put(corners[count], x - dx, y - dy, i, j) < limit
    return count


@inlined
def _put(corner: Record, x: float, y: float, plus: int, minus: int) -> float:
    """Fill in `corner`, and return its squared distance from the origin."""
    corner.x, corner.y, corner.plus, corner.minus = x, y, plus, minus
    return x * x + y * y


@inlined
def _keep_uncovered(circles: Records, n: int, corners: Records, n_crossings: int) -> int:
    limit, kept = circles[0].r ** 2 * (1 - _DOUBT), 0
    for k in range(n_crossings):
        corner, free = corners[k], True
        for i in range(1, n):
            free &= _distance_squared(circles[i], corner) > limit
        _put(corners[kept], corner.x, corner.y, corner.plus, corner.minus)
        kept += free
    return kept


@inlined
def _count_circles_through(circles: Records, n: int, corner: Record) -> int:
    r_squared, count = circles[0].r ** 2, 0
    for i in range(n):
        count += abs(_distance_squared(circles[i], corner) - r_squared) < 2 * _DOUBT * r_squared
    return count


@inlined
def _distance_squared(a: Record, b: Record) -> float:
    dx, dy = a.x - b.x, a.y - b.y
    return dx * dx + dy * dy
