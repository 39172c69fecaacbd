"""The part of a disc that its neighbours leave uncovered.

That part is bounded by the free arcs of the disc's own circle, run anticlockwise, and by those of
its neighbours' circles inside it, run clockwise. Green's formula turns them into an area.
A circle is dropped as soon as it is covered, so k neighbours take O(k²) time at worst.
"""

import math
from typing import NamedTuple

import numpy as np

from discunion._jit import Record, Records, inlined, kernel
from discunion.geometry.arithmetic.expansions import new_scratch
from discunion.geometry.arithmetic.predicates import inner_clearance, outer_clearance
from discunion.geometry.local import spans
from discunion.geometry.local.corners import UNSURE, area_from_corners, new_corners
from discunion.geometry.local.spans import CIRCLE, SPAN

OWN = 0  # the index of the disc itself, whose centre is the origin
_SPARE_SPANS = 5


class Neighbourhood(NamedTuple):
    """A disc and then its neighbours, the free arcs last found, and work space."""

    circles: Records
    free: Records
    corners: Records
    scratch: Records


def new_neighbourhood(capacity: int) -> Neighbourhood:
    """Room for a disc and `capacity` neighbours."""
    free = np.empty(capacity + _SPARE_SPANS, SPAN)
    return Neighbourhood(np.empty(capacity + 1, CIRCLE), free, new_corners(), new_scratch())


@inlined(negative_indices=False)
def begin(near: Neighbourhood, radius: float) -> int:
    """Start with a disc of positive radius. Returns the number of circles, as `add` does."""
    own = near.circles[OWN]
    own.x, own.y, own.r, own.axis_x, own.axis_y = 0.0, 0.0, radius, 1.0, 0.0
    return 1


@inlined(negative_indices=False)
def add(near: Neighbourhood, n: int, dx: float, dy: float, radius: float) -> int:
    """Put a neighbour after the first `n` circles. It need not meet the disc."""
    circle = near.circles[n]
    circle.x, circle.y, circle.r = dx, dy, radius
    circle.axis_x, circle.axis_y = (dx, dy) if (dx != 0) | (dy != 0) else (1.0, 0.0)
    if n == 1:
        near.circles[OWN].axis_x, near.circles[OWN].axis_y = circle.axis_x, circle.axis_y
    return n + (radius > 0)


@kernel
def uncovered_area(near: Neighbourhood, n: int) -> float:
    """The area of the disc that the others among the first `n` circles leave uncovered."""
    area = area_from_corners(near.circles, n, near.corners)
    return _area_from_arcs(near, n) if area == UNSURE else area


@kernel(negative_indices=False)
def _area_from_arcs(near: Neighbourhood, n: int) -> float:
    area = 0.0
    for i in range(n):
        circle, n_free = near.circles[i], free_arcs(near, i, n)
        if i == OWN and n_free == 0 and is_surely_covered(near, n):
            return 0.0
        for k in range(n_free):
            area += sense(i) * spans.swept_area(circle, spans.arc_of(circle, near.free[k]))
    return min(max(area, 0.0), math.pi * near.circles[OWN].r ** 2)


@kernel
def free_arcs(near: Neighbourhood, i: int, n: int) -> int:
    """Put in `free` the arcs of circle `i` that the neighbours among the first `n` leave free.

    Of a neighbour's circle, only what is strictly inside the disc counts. Of equal circles,
    a later one covers an earlier one. Returns the number of arcs.
    """
    n_free = spans.whole(near.free)
    if i != OWN:
        n_free = _cut(near, i, OWN, n_free, side=-1.0)
    for j in range(1, n):
        if n_free == 0:
            break
        if j != i:
            n_free = _cut(near, i, j, n_free, side=1.0)
    return n_free


@kernel(negative_indices=False)
def is_surely_covered(near: Neighbourhood, n: int) -> bool:
    """Whether the neighbours that hold the centre cover the circle, and so every radius too."""
    n_free = spans.whole(near.free)
    for j in range(1, n):
        other = near.circles[j]
        if other.x * other.x + other.y * other.y <= other.r * other.r:
            n_free = _cut(near, OWN, j, n_free, side=1.0)
            if n_free == 0:
                return True
    return False


@inlined
def sense(i: int) -> float:
    """1 if the arcs of circle `i` have the uncovered part on their left, and −1 if not."""
    return 1.0 if i == OWN else -1.0


@inlined(negative_indices=False)
def _cut(near: Neighbourhood, i: int, j: int, n_free: int, side: float) -> int:
    """Remove from the free arcs of circle `i` what is inside disc `j`, or outside if `side` < 0."""
    circle, other = near.circles[i], near.circles[j]
    # Near a tangency these are exact, so all circles agree on where their arcs end.
    outer = outer_clearance(near.scratch, circle, other)
    inner = inner_clearance(near.scratch, circle, other)
    if (outer >= 0) | (inner <= 0):
        inside = (inner <= 0) & _swallows(other, circle, j > i)
        return 0 if inside == (side > 0) else n_free
    dx, dy = other.x - circle.x, other.y - circle.y
    along = dx * dx + dy * dy + (circle.r - other.r) * (circle.r + other.r)
    across = math.sqrt(-outer * inner)
    return spans.remove_cap(circle, near.free, n_free, side * dx, side * dy, side * along, across)


@inlined
def _swallows(other: Record, circle: Record, is_later: bool) -> bool:
    return (other.r > circle.r) | ((other.r == circle.r) & is_later)
