"""A torus as one period of the plane, on a grid where a shift by a period is exact.

In floats x + period rounds, so two discs could touch at one end of the period and miss at the
other. The sides and the centres are therefore rounded to multiples of a *quantum*, twice the
spacing of floats at that side. Every such multiple below twice the side is a float.

The *home* copy of a disc has its centre in the period around the origin. Another copy is a *lap*
away: so many periods in x and in y, held in one integer so that laps add.
"""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import LARGEST_LENGTH, SMALLEST_LENGTH, Floats, Integers
from discunion._jit import Record, Records, entry, inlined, record_type
from discunion.errors import InputError, prefixed
from discunion.patterns.discs import Discs
from discunion.windows import Rectangle, Torus

Y_LAP = 2**32  # and a lap in x is 1
_SHORTEST = 2 * SMALLEST_LENGTH  # so that the period's edges have supported coordinates
_AXIS = record_type(side=np.float64, quantum=np.float64, length=np.float64)  # as given, and rounded
_PERIOD = record_type(x=_AXIS, y=_AXIS)


class Copies(NamedTuple):
    """Discs in the plane, with the index of the disc that each is a copy of, and its lap."""

    discs: Discs
    original: Integers
    laps: Integers


def checked_torus(torus: object) -> Torus:
    """A user's argument `torus`."""
    if not isinstance(torus, Torus):
        raise InputError(
            f"torus must be a Torus(xmin, ymin, xmax, ymax), not {torus!r:.80}; "
            "coverage measures the union inside a window"
        )
    new_period(torus)
    return torus


def new_period(torus: Torus) -> Records:
    """The two axes of `torus`, in an array of one record."""
    sides = torus.xmax - torus.xmin, torus.ymax - torus.ymin
    if min(sides) < _SHORTEST or max(sides) > LARGEST_LENGTH:
        raise InputError(
            f"the sides of a torus must be from {_SHORTEST:g} to {LARGEST_LENGTH:g}, "
            f"not {sides[0]:g} and {sides[1]:g}"
        )
    # Rounding a side down keeps a disc that just touches its own copy connected.
    axes = [(side, 2 * math.ulp(side), side - side % (2 * math.ulp(side))) for side in sides]
    return np.array([tuple(axes)], _PERIOD)


def lengths_of(period: Records) -> Floats:
    """The rounded width and height."""
    return np.array([period[0].x.length, period[0].y.length])


def steps_of(laps: Integers) -> Integers:
    """For each lap, its numbers of periods in x and in y."""
    up = (laps + Y_LAP // 2) // Y_LAP
    return np.column_stack([laps - up * Y_LAP, up])


def radius_limit(torus: Torus) -> float:
    """Below this radius, two discs meet by one way round at most."""
    return float(lengths_of(new_period(torus)).min() / 4)


def check_radius(torus: Torus, radius: float, what: str) -> None:
    """Refuse a `radius` that updates on this torus cannot take. `what` names it."""
    if not radius < (limit := radius_limit(torus)):
        found = "is unbounded" if math.isinf(radius) else f"reaches {radius:g}"
        raise InputError(
            f"on a torus {what} must stay below a quarter of the shorter side, {limit:g}, "
            f"but {found}"
        )


@inlined
def at_home(axis: Record, coordinate: float) -> float:
    """The coordinate of the home copy: from −length / 2 up to, but short of, length / 2."""
    if abs(coordinate) >= axis.side:
        coordinate = np.fmod(coordinate, axis.side)
    if 2 * abs(coordinate) > axis.side:
        coordinate -= math.copysign(axis.side, coordinate)
    coordinate = np.rint(coordinate / axis.quantum) * axis.quantum
    if abs(coordinate) < SMALLEST_LENGTH:
        return 0.0
    if 2 * coordinate >= axis.length:
        return coordinate - axis.length
    return coordinate + axis.length if 2 * coordinate < -axis.length else coordinate


def home_centers(period: Records, centers: Floats) -> Floats:
    """`at_home` for an (n, 2) array."""
    found = np.array(centers, float, order="C")
    _bring_home(period, found)
    return found


def copies_within(
    period: Records, homes: Floats, radii: Floats, extents: Floats, most_laps: int
) -> Copies:
    """The home copies, and after them all others with |x| and |y| at most a disc's `extents`.

    The copies at each lap are in the order of the discs.
    """
    lengths, n = lengths_of(period), len(radii)
    in_x, in_y = (lengths[k] - abs(homes[:, k]) <= extents[:, k] for k in range(2))
    near = np.flatnonzero((in_x | in_y) & (radii > 0))
    steps = np.arange(-most_laps, most_laps + 1)
    fits = abs(homes[near] + steps[:, None, None] * lengths) <= extents[near]  # by step, disc, axis
    kept = fits[:, None, :, 0] & fits[None, :, :, 1]
    kept[most_laps, most_laps] = False
    across, up, copied = np.nonzero(kept)
    shifts = np.column_stack([steps[across], steps[up]])
    centers = np.concatenate([homes, homes[near[copied]] + shifts * lengths])
    original = np.append(np.arange(n), near[copied])
    with prefixed("among the copies of the discs around this torus"):
        discs = Discs(centers, radii[original])
    return Copies(discs, original, np.append(np.zeros(n, np.int64), shifts @ (1, Y_LAP)))


def in_one_period(discs: Discs, torus: Torus) -> tuple[Copies, Rectangle]:
    """Discs in the plane, and the rectangle around the origin in which they look as on the torus.

    A point is covered only if the nearest copy covers it, so one lap is enough for any radius.
    """
    period = new_period(torus)
    homes, half = home_centers(period, discs.centers), lengths_of(period) / 2
    extents = np.where(abs(homes) + discs.radii[:, None] >= half, 2 * half, half)
    return copies_within(period, homes, discs.radii, extents, most_laps=1), Rectangle(*-half, *half)


@entry
def _bring_home(period: Records, centers: Floats) -> None:
    for i in range(len(centers)):
        centers[i, 0] = at_home(period[0].x, centers[i, 0])
        centers[i, 1] = at_home(period[0].y, centers[i, 1])
