"""How discs and their common points lie towards the edges of a window.

An edge runs from `start` to `end` with the window on its left. To break ties, a point is taken
to lie at (x + ε, y + ε²), which is on no edge and level with no vertex.
"""

from typing import Any

import numpy as np

from discunion._checks import Booleans, Floats, Integers
from discunion.geometry.clipping.filtered import sign

Number = Any  # whatever `filtered` runs the polynomials on


def cross(start: Number, end: Number, point: Number) -> Number:
    """The distance of the point to the left of the edge, times the edge's length."""
    (dx, dy), (x, y) = _offset(start, end), _offset(start, point)
    return dx * y - dy * x


def advance(start: Number, end: Number, a: Number, b: Number) -> Number:
    """How far b is ahead of a along the edge, times the edge's length."""
    (dx, dy), (x, y) = _offset(start, end), _offset(a, b)
    return dx * x + dy * y


def chord(start: Number, end: Number, disc: Number) -> Number:
    """The square of: half the disc's chord on the edge's line, times the edge's length."""
    height = cross(start, end, disc)
    return disc[2] * disc[2] * advance(start, end, start, end) - height * height


def covers(disc: Floats, point: Floats) -> Booleans:
    """Whether the closed disc holds the point."""
    return sign(_power, disc, point) <= 0


def passes_over(start: Floats, end: Floats, point: Floats) -> Booleans:
    """Whether the point's foot on the line is strictly between the ends of the edge."""
    return (sign(advance, start, end, start, point) > 0) & (
        sign(advance, start, end, point, end) > 0
    )


def chords_overlap(start: Floats, end: Floats, a: Floats, b: Floats) -> Booleans:
    """Whether two discs, which both meet the edge's line, have a point of it in common."""
    overlap = sign(_chord_gap, start, end, a, b) <= 0
    rest = ~overlap
    overlap[rest] = sign(_chord_gap_squared, *(x[:, rest] for x in (start, end, a, b))) <= 0
    return overlap


def is_left(start: Floats, end: Floats, *discs: Floats) -> Booleans:
    """Whether the witness of the discs is left of the edge."""
    side = sign(_witness_side, start, end, *discs)
    dx, dy = end - start
    return np.where(side != 0, side > 0, np.where(dy != 0, dy < 0, dx > 0))


def separates(start: Floats, end: Floats, *discs: Floats) -> Booleans:
    """Whether the line from the first centre to the witness passes between the edge's ends."""
    x_sign, y_sign = sign(_witness_x, *discs), sign(_witness_y, *discs)
    at_tie: Integers = np.where(y_sign != 0, y_sign, -x_sign)
    first, second = (sign(_side_of_ray, vertex, *discs) for vertex in (start, end))
    return np.where(first != 0, first, at_tie) != np.where(second != 0, second, at_tie)


def _witness(a: Number, b: Number, c: Number = None) -> tuple[Number, Number, Number]:
    """A point common to the discs of a simplex: the centre of a, plus (x, y) / divisor.

    It is the middle of the common chord of two discs, or the orthocentre of an anticlockwise
    three. The witness of a single disc is its centre.
    """
    (bx, by), lift_b = _offset(a, b), _power(b, a) + a[2] * a[2]
    if c is None:
        squared = bx * bx + by * by
        return lift_b * bx, lift_b * by, squared + squared
    (cx, cy), lift_c = _offset(a, c), _power(c, a) + a[2] * a[2]
    turn = bx * cy - by * cx
    return lift_b * cy - lift_c * by, lift_c * bx - lift_b * cx, turn + turn


def _witness_x(*discs: Number) -> Number:
    return _witness(*discs)[0]


def _witness_y(*discs: Number) -> Number:
    return _witness(*discs)[1]


def _witness_side(start: Number, end: Number, *discs: Number) -> Number:
    height = cross(start, end, discs[0])
    if len(discs) == 1:
        return height
    (dx, dy), (x, y, divisor) = _offset(start, end), _witness(*discs)
    return height * divisor + (dx * y - dy * x)


def _side_of_ray(vertex: Number, *discs: Number) -> Number:
    (x, y, _), (vx, vy) = _witness(*discs), _offset(discs[0], vertex)
    return x * vy - y * vx


def _chord_gap(start: Number, end: Number, a: Number, b: Number) -> Number:
    """With t between the chords' middles, they overlap if t² − A − B ≤ 2√(AB)."""
    apart = advance(start, end, a, b)
    return apart * apart - chord(start, end, a) - chord(start, end, b)


def _chord_gap_squared(start: Number, end: Number, a: Number, b: Number) -> Number:
    gap, first, second = _chord_gap(start, end, a, b), chord(start, end, a), chord(start, end, b)
    return gap * gap - (first + first) * (second + second)


def _power(disc: Number, point: Number) -> Number:
    x, y = _offset(disc, point)
    return x * x + y * y - disc[2] * disc[2]


def _offset(origin: Number, point: Number) -> tuple[Number, Number]:
    return point[0] - origin[0], point[1] - origin[1]
