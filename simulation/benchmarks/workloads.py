"""The inputs that the rows share."""

import math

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
