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


GAMMA = [[0.2, 0.6, 1], [0.6, 0, 0.4], [1, 0.4, 0.9]]
DISTANCE = [[0.3, 0.2, 0.4], [0.2, 0.15, 0.35], [0.4, 0.35, 0]]


def ramp_by_types(t, i, j):
    return (t / 0.4) ** (i + j)


CASES = {
    "mixture": mixture(SQUARE, (4, 4), 0.3),
    "mixture, unequal activities": mixture(POLYGON, {"on": 7, "off": 3}, 0.25),
    "mixture of three on a torus": mixture(TORUS, (1.5, 1.5, 1.5), 0.3),
    "multitype strauss": pairwise(
        du.MultitypePairwise(POLYGON, (4, 3, 2), GAMMA, DISTANCE),
        (4, 3, 2),
        lambda t, a, b: GAMMA[a][b] if t <= DISTANCE[a][b] else 1,
    ),
    "cauchy between types on a torus": pairwise(
        du.MultitypePairwise(TORUS, (2, 1), distance=[[0, 0.6], [0.6, 0]], interaction="cauchy"),
        (2, 1),
        lambda t, a, b: 1 - (a != b and t <= 0.6) / (1 + (t / 0.2) ** 2),
    ),
    "function of distance and types": pairwise(
        du.MultitypePairwise(SQUARE, {7: 3, 5: 4}, distance=0.35, interaction=ramp_by_types),
        {7: 3, 5: 4},
        lambda t, a, b: (t / 0.4) ** [a, b].count(5) if t <= 0.35 else 1,
    ),
}
