"""Discs of whole pixels, by which an image is dilated."""

import math
import sys
from functools import lru_cache
from itertools import pairwise
from typing import TypeAlias

from discunion.errors import InputError

# How many pixels each row has on either side of the middle, from the middle row outwards.
DigitalDisc: TypeAlias = tuple[int, ...]

_MAX_PIXEL_RATIO = 10_000  # of the longer side of a pixel to the shorter
_ROUNDING = 1 + 1e-9  # so that a distance of a whole number of pixels reaches them
_HALVINGS = 12


def check_pixel_ratio(pixel_size: tuple[float, float]) -> None:
    """Refuse pixels that are so far from square that no disc can be made of them."""
    if (ratio := max(pixel_size) / min(pixel_size)) > _MAX_PIXEL_RATIO * _ROUNDING:
        raise InputError(
            f"an image cannot be dilated or eroded if its pixels are {ratio:,.7g} times as long as "
            f"they are wide; the limit is {_MAX_PIXEL_RATIO:,}. Are its x and y in the same unit?"
        )


def digital_disc(
    radius: float, pixel_size: tuple[float, float], n_rows: int = sys.maxsize
) -> DigitalDisc:
    """The pixels whose centres are within `radius` of that of one, up to `n_rows` away."""
    check_pixel_ratio(pixel_size)
    (width, height), radius = pixel_size, radius * _ROUNDING
    rises = (row * height for row in range(min(int(radius / height), n_rows) + 1))
    return tuple(int(math.sqrt(max(radius**2 - rise**2, 0)) / width) for rise in rises)


@lru_cache(1024)
def blend(
    distance: float, pixel_size: tuple[float, float], n_rows: int = sys.maxsize
) -> list[tuple[DigitalDisc, float]]:
    """One or two discs with weights, the heavier first, that on average reach `distance`.

    A disc of pixels moves a boundary by less than its radius: by 1.8 pixels for a radius of 2.
    """
    upright = min(pixel_size), max(pixel_size)  # turned so, a disc has the fewest rows

    def reach(radius: float) -> float:
        return _reach(digital_disc(radius, upright), upright)

    low, high = distance, distance + math.hypot(*pixel_size)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if reach(middle) <= distance else (low, middle)
    inner, outer = (digital_disc(radius, pixel_size, n_rows) for radius in (low, high))
    short, far = reach(low), reach(high)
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
