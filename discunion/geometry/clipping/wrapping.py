"""A union on a torus, as a union in a rectangle."""

import numpy as np

from discunion._checks import LARGEST_LENGTH, SMALLEST_LENGTH, Floats
from discunion.errors import InputError
from discunion.geometry.clipping.inside_outline import measure_inside
from discunion.geometry.clipping.outline import Outline
from discunion.patterns.discs import Discs
from discunion.windows import Rectangle, Torus


def measure_in_period(copies: Discs, period: Outline) -> tuple[float, float, int]:
    """Area, perimeter and Euler characteristic on the torus, from what `unrolled` gives."""
    inside = measure_inside(copies, period)
    # The torus is the closed rectangle without its first two edges, which share a corner.
    euler = inside.euler - inside.n_pieces[:2].sum() + inside.start_covered[1]
    return inside.area, inside.perimeter, int(euler)


def unrolled(discs: Discs, torus: Torus) -> tuple[Discs, Rectangle]:
    """Discs in the plane, and a rectangle in which they look as they do on the torus."""
    width, height = torus.xmax - torus.xmin, torus.ymax - torus.ymin
    if min(width, height) < 2 * SMALLEST_LENGTH or max(width, height) > LARGEST_LENGTH:
        raise InputError(
            f"the sides of a torus must be from {2 * SMALLEST_LENGTH:g} to {LARGEST_LENGTH:g}, "
            f"not {width:g} and {height:g}"
        )
    # Any period serves. In the one around 0, nearly all copies of a float are floats.
    period = Rectangle(-width / 2, -height / 2, width / 2, height / 2)
    rows = _with_copies(_with_copies(np.array(discs), width, axis=0), height, axis=1)
    rows[abs(rows) < SMALLEST_LENGTH] = 0.0
    return Discs(rows[:, :2], rows[:, 2]), period


def _with_copies(rows: Floats, period: float, axis: int) -> Floats:
    """Move the centres to within half a period of 0, and copy the discs that reach the seam.

    A point is covered only if the nearest copy covers it, so one copy is enough for any radius.
    """
    position = np.fmod(rows[:, axis], period)
    position -= np.where(abs(position) > period / 2, np.copysign(period, position), 0.0)
    rows[:, axis] = position
    at_seam = abs(position) + rows[:, 2] >= period / 2
    copies, shift = rows[at_seam], np.copysign(period, position[at_seam])
    copies[:, axis] -= shift
    # Only that step can round. The step back cannot, and keeps the two exactly a period apart.
    rows[at_seam, axis] = copies[:, axis] + shift
    return np.concatenate([rows, copies])
