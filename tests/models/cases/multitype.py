"""Mixtures and other pairwise processes with types."""

import itertools
import math

import numpy as np

import discunion as du
from tests.models.cases import POLYGON, Case

SQUARE, TORUS = du.Rectangle(0, 0, 1, 1), du.Torus(-1, 0, 1, 1)


def pairwise(model, beta, factor):
    """`factor` takes a distance and two labels."""
    periods = np.array((2, 1) if model.window is TORUS else (math.inf, math.inf))

    def log_density(points):
        typed = list(zip(points.locations, points.types.tolist(), strict=True))
        density = math.prod(beta[label] for _, label in typed)
        for (u, a), (v, b) in itertools.combinations(typed, 2):
            gap = np.abs(u - v)
            density *= factor(math.hypot(*np.minimum(gap, periods - gap)), a, b)
        return math.log(density) if density else -math.inf

    return Case(model, log_density)


def mixture(window, beta, distance):
    model = du.WidomRowlinson(window, beta, distance)
    return pairwise(model, beta, lambda t, a, b: a == b or t > distance)


CASES = {
    "mixture": mixture(SQUARE, (4, 4), 0.3),
    "mixture, unequal activities": mixture(POLYGON, {"on": 7, "off": 3}, 0.25),
    "mixture of three on a torus": mixture(TORUS, (1.5, 1.5, 1.5), 0.3),
}
