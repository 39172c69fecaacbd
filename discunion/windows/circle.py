"""The round window."""

import math
from dataclasses import dataclass

import numpy as np

from discunion import _checks
from discunion._checks import Booleans, Floats
from discunion.errors import InputError


@dataclass(frozen=True)
class Circle:
    """A closed round window, such as a forest plot. It is a true circle, and never a polygon.

    Parameters
    ----------
    x, y : float
        The centre.
    radius : float

    Examples
    --------
    >>> import discunion as du
    >>> plot = du.Circle(0, 0, 10)
    >>> round(plot.area, 3), round(du.coverage([(5, 0, 5)], plot).fraction, 12)
    (314.159, 0.25)
    """

    x: float
    y: float
    radius: float

    def __post_init__(self) -> None:
        for name in "x", "y", "radius":
            check = _checks.distance if name == "radius" else _checks.length
            object.__setattr__(self, name, check(f"the circle's {name}", getattr(self, name)))
        xmin, ymin, xmax, ymax = self.bounds
        if not (xmin < self.x < xmax and ymin < self.y < ymax):
            raise InputError(
                f"the circle's radius ({self.radius:g}) is too small for floats to tell its edge "
                f"from its centre ({self.x:g}, {self.y:g})"
            )

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """(xmin, ymin, xmax, ymax), as in shapely."""
        x, y, radius = self.x, self.y, self.radius
        return x - radius, y - radius, x + radius, y + radius

    @property
    def area(self) -> float:
        """π times the squared radius."""
        return math.pi * self.radius**2

    def _contains(self, x: Floats, y: Floats) -> Booleans:
        return np.hypot(x - self.x, y - self.y) <= self.radius

    def _uniform(self, rng: np.random.Generator, n: int) -> tuple[Floats, Floats]:
        reach, angle = self.radius * np.sqrt(rng.random(n)), rng.uniform(0, math.tau, n)
        x, y = self.x + reach * np.cos(angle), self.y + reach * np.sin(angle)
        if len(outside := np.flatnonzero(~self._contains(x, y))):  # by rounding
            x[outside], y[outside] = self._uniform(rng, len(outside))
        return x, y

    def _on_edge(self, n: int) -> Floats:
        """So many points, evenly spaced around the edge."""
        angle = np.arange(n) * math.tau / n
        return (self.x, self.y) + self.radius * np.column_stack([np.cos(angle), np.sin(angle)])

    def _rings(self) -> list[Floats]:
        raise InputError("this needs a window with straight edges, not a Circle")
