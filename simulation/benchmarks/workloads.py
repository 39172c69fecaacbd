"""The inputs that the rows share."""

import math
from typing import Any

import numpy as np

import discunion as du

INTENSITY = 0.2
LARGEST_RADIUS = 2.0


def side_for(n: int) -> float:
    """The side of the square that holds `n` discs at the standard intensity."""
    return math.sqrt(n / INTENSITY)


def standard_discs(n: int) -> du.Discs:
    """The workload of Møller and Helisová (2008): intensity 0.2, radii uniform on [0, 2]."""
    rng = np.random.default_rng(n)
    return du.Discs(rng.uniform(0, side_for(n), (n, 2)), rng.uniform(0, LARGEST_RADIUS, n))


def strauss(side: float) -> du.Strauss:
    """The Strauss process of the comparisons with spatstat, on a square."""
    return du.Strauss(du.Rectangle(0, 0, side, side), beta=100, gamma=0.5, distance=0.05)


def area_interaction(side: float) -> du.AreaInteraction:
    """The area-interaction process of the comparisons with spatstat, on a square."""
    return du.AreaInteraction.from_eta(du.Rectangle(0, 0, side, side), beta=100, eta=2, radius=0.05)


def lobed_polygon(side: float, n_vertices: int) -> Any:
    """Far from convex, with a ragged edge, and inside the square."""
    import shapely

    angle = np.linspace(0, 2 * np.pi, n_vertices, endpoint=False)
    ragged = np.random.default_rng(0).uniform(-0.01, 0.01, n_vertices)
    reach = side * (0.44 + 0.05 * np.sin(9 * angle) + ragged)
    return shapely.Polygon(side / 2 + (reach * [np.cos(angle), np.sin(angle)]).T)
