"""Discs of whole pixels, by which an image is dilated."""

import math
from functools import lru_cache
from itertools import pairwise
from typing import TypeAlias

# How many pixels each row has on either side of the middle, from the middle row outwards.
DigitalDisc: TypeAlias = tuple[int, ...]

_ROUNDING = 1 + 1e-9  # so that a distance of a whole number of pixels reaches them
_HALVINGS = 12


def digital_disc(radius: float, pixel_size: tuple[float, float]) -> DigitalDisc:
    """The pixels whose centres are within `radius` of that of one."""
    (width, height), radius = pixel_size, radius * _ROUNDING
    rises = (row * height for row in range(int(radius / height) + 1))
    return tuple(int(math.sqrt(max(radius**2 - rise**2, 0)) / width) for rise in rises)


@lru_cache(1024)
def blend(distance: float, pixel_size: tuple[float, float]) -> list[tuple[DigitalDisc, float]]:
    """One or two discs with weights, the heavier first, that on average reach `distance`.

    A disc of pixels moves a boundary by less than its radius: by 1.8 pixels for a radius of 2.
    """
    low, high = distance, distance + math.hypot(*pixel_size)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_short = _reach(digital_disc(middle, pixel_size), pixel_size) <= distance
        low, high = (middle, high) if is_short else (low, middle)
    inner, outer = (digital_disc(radius, pixel_size) for radius in (low, high))
    short, far = _reach(inner, pixel_size), _reach(outer, pixel_size)
    if short >= distance or far == short:
        return [(inner, 1.0)]
    weight = (distance - short) / (far - short)
    return sorted([(inner, 1 - weight), (outer, weight)], key=lambda pair: -pair[1])


@lru_cache(1024)
def _reach(disc: DigitalDisc, pixel_size: tuple[float, float]) -> float:
    """How far it moves a straight boundary, on average over directions: its hull's length / 2π."""
    hull: list[tuple[int, int]] = []  # of one quarter
    for x, y in [*((half, row) for row, half in enumerate(disc)), (0, len(disc) - 1)]:
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (x1 - x0) * (y - y0) > (y1 - y0) * (x - x0):
                break
            hull.pop()
        hull.append((x, y))
    width, height = pixel_size
    sides = (math.hypot((b[0] - a[0]) * width, (b[1] - a[1]) * height) for a, b in pairwise(hull))
    return 4 * sum(sides) / math.tau
