"""The axis-parallel windows: rectangles and tori."""

from dataclasses import dataclass, fields

import numpy as np

from discunion import _checks
from discunion._checks import Booleans, Floats
from discunion.errors import InputError


@dataclass(frozen=True)
class Box:
    """What a rectangle and a torus have in common: four checked bounds."""

    xmin: float
    ymin: float
    xmax: float
    ymax: float

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            object.__setattr__(self, name, _checks.length(name, getattr(self, name)))
        for axis, low, high in ("x", self.xmin, self.xmax), ("y", self.ymin, self.ymax):
            if not low < high:
                raise InputError(
                    f"the window's {axis}min ({low:g}) must be less than its {axis}max ({high:g}); "
                    "the order is xmin, ymin, xmax, ymax"
                )

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """(xmin, ymin, xmax, ymax), as in shapely."""
        return self.xmin, self.ymin, self.xmax, self.ymax

    @property
    def area(self) -> float:
        """Width times height."""
        return (self.xmax - self.xmin) * (self.ymax - self.ymin)

    def _contains(self, x: Floats, y: Floats) -> Booleans:
        return (self.xmin <= x) & (x <= self.xmax) & (self.ymin <= y) & (y <= self.ymax)

    def _uniform(self, rng: np.random.Generator, n: int) -> tuple[Floats, Floats]:
        return rng.uniform(self.xmin, self.xmax, n), rng.uniform(self.ymin, self.ymax, n)

    def _rings(self) -> list[Floats]:
        xmin, ymin, xmax, ymax = self.bounds
        return [np.array([(xmin, ymin), (xmax, ymin), (xmax, ymax), (xmin, ymax)])]


@dataclass(frozen=True)
class Rectangle(Box):
    """A closed rectangular window.

    Parameters
    ----------
    xmin, ymin, xmax, ymax : float

    Examples
    --------
    >>> import discunion as du
    >>> du.Rectangle(0, 0, 30, 20).area
    600.0
    """


@dataclass(frozen=True)
class Torus(Box):
    """A rectangle whose opposite sides are joined, so that discs wrap around.

    Parameters
    ----------
    xmin, ymin, xmax, ymax : float

    Examples
    --------
    >>> import discunion as du
    >>> du.Torus(0, 0, 30, 20).area
    600.0
    """
