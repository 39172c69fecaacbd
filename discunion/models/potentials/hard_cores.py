"""Hard cores, which are given or else estimated from the data."""

from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion.errors import FitError, InputError, named
from discunion.windows import Torus, Window

AUTO = "auto"


def checked(name: str, value: Any) -> float | str:
    """A distance, or `AUTO`."""
    if not isinstance(value, str):
        return _checks.distance(name, value)
    if value != AUTO:
        raise _checks.refusal(name, f"must be a number or {AUTO!r}, not {value!r}")
    return value


def unsettled(name: str) -> Callable[[int], NoReturn]:
    """In the place of a potential's `new_rule`, while the hard core is `AUTO`."""

    def refuse(_capacity: int) -> NoReturn:
        raise InputError(f"{named(name)} is {AUTO!r}, which only a fit can settle; give a number")

    return refuse


def estimated(window: Window, places: Floats) -> float:
    """The least distance between n points, which is always too large, times n/(n + 1)."""
    from scipy.spatial import KDTree

    if (n := len(places)) < 2:
        raise FitError("no estimate of the hard core exists: it takes two points")
    shifted, periods = places, None
    if isinstance(window, Torus):
        low, high = np.reshape(window.bounds, (2, 2))
        shifted, periods = (places - low) % (high - low), high - low
    nearest = KDTree(shifted, boxsize=periods).query(shifted, k=[2])[0][:, 0]
    if nearest.min() == 0:
        x, y = places[nearest.argmin()]
        raise FitError(f"the data have no hard core: two points coincide, at ({x:.12g}, {y:.12g})")
    return float(nearest.min()) * n / (n + 1)
