"""Models that the sweep samplers suit, and what is known of their laws."""

import math

import numpy as np
from scipy import stats

import discunion as du
from tests.models.cases import POLYGON

SQUARE = du.Rectangle(0, 0, 1, 1)
BEYOND_REACH = 2  # a radius or distance at which all points of the square interact
# The means of two counts at beta = (40, 20) and distance 0.1, from another program, to one decimal.
UNEQUAL = du.WidomRowlinson(SQUARE, (40, 20), 0.1)
UNEQUAL_MEANS, UNEQUAL_ERROR = (31.9, 8.5), 0.05


def slope(x, y):
    return 9 * x


def area(beta, log_gamma, radius, window=POLYGON, clip=True):
    bound = 9 if callable(beta) else None
    return du.AreaInteraction(window, beta, log_gamma, radius, clip, beta_bound=bound)


def _count_law(weights):
    """Chances in proportion to `weights` for 1, 2, …, and to 1 for no point at all."""
    return np.append(1, weights[1:]) / (1 + weights[1:].sum())


def _powers(beta):
    return stats.poisson.pmf(np.arange(60), beta) * math.exp(beta)


# With one component, one type or one covered square, the law of the count has a closed form.
COUNT_LAWS = {
    "mixture": (du.WidomRowlinson(SQUARE, (2, 2), BEYOND_REACH), _count_law(2 * _powers(2))),
    "unequal": (
        du.WidomRowlinson(SQUARE, (2, 1), BEYOND_REACH),
        _count_law(_powers(2) + _powers(1)),
    ),
    "three types": (
        du.WidomRowlinson(SQUARE, (1, 1, 1), BEYOND_REACH),
        _count_law(3 * _powers(1)),
    ),
    "area": (area(2, 2, BEYOND_REACH, SQUARE), _count_law(math.exp(-2) * _powers(2))),
    "no interaction": (area(2, 0, 0.3, SQUARE), _count_law(_powers(2))),
    "repulsive": (area(1, -1, BEYOND_REACH, SQUARE), _count_law(math.e * _powers(1))),
    "cluster": (du.RandomCluster(SQUARE, 1, 0.5, BEYOND_REACH), _count_law(2 * _powers(1))),
    "any gamma": (du.RandomCluster(SQUARE, 1, 0.3, BEYOND_REACH), _count_law(_powers(1) / 0.3)),
    "gamma 1": (du.RandomCluster(SQUARE, 2, 1, 0.3), _count_law(_powers(2))),
}

MODELS = {
    "mixture": du.WidomRowlinson(POLYGON, (8, 8), 0.25),
    "unequal, on a torus": du.WidomRowlinson(du.Torus(0, 0, 2, 1), {"a": 5, "b": 2}, 0.3),
    "three types": du.WidomRowlinson(SQUARE, (4, 4, 4), 0.25),
    "area": area(9, 9, 0.2),
    "area, varying beta": area(slope, 5, 0.2, SQUARE),
    "repulsive": area(3, -8, 0.2),
    "repulsive, unclipped, varying beta": area(slope, -5, 0.25, clip=False),
    "cluster, varying beta": du.RandomCluster(POLYGON, slope, 0.5, 0.12, beta_bound=9),
    "cluster, unbounded radii": du.RandomCluster(SQUARE, 4, 0.3, stats.expon(0, 0.12)),
    "area on a torus": area(7, 7, 0.24, du.Torus(0, 0, 1, 1), clip=False),
    "repulsive on a torus": area(3, -8, 0.2, du.Torus(0, 0, 1, 1), clip=False),
    "cluster on a torus": du.RandomCluster(du.Torus(0, 0, 1, 1), 4, 0.5, 0.2),
    "cluster, radii of 0": du.RandomCluster(
        du.Rectangle(0, 0, 6, 6), 0.1, 0.4, stats.randint(0, 2)
    ),
}


def count_of(chain):
    """The trace of the number of points."""
    return next(iter(chain.trace.values()))
