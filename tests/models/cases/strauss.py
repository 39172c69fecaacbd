"""Poisson and Strauss processes."""

import itertools
import math

import numpy as np
from scipy import stats

import discunion as du
from tests.models.cases import POLYGON, Case

SQUARE = du.Rectangle(0, 0, 1, 1)


def slope(x, y):
    return 2 + 10 * x


def log_pairs(points, gamma, distance, periods=(math.inf, math.inf)):
    gaps = [np.abs(a - b) for a, b in itertools.combinations(points.locations, 2)]
    n_close = sum(math.hypot(*np.minimum(gap, periods - gap)) <= distance for gap in gaps)
    return math.log(gamma**n_close) if gamma**n_close else -math.inf


def log_slope(points):
    return sum(math.log(slope(x, y)) for x, y in points.locations)


def with_counts(counts, gamma=0.4, distance=0.3, quick=False):
    """Against a Poisson process the density has n! as a factor, not as a divisor."""
    return Case(
        du.Strauss(du.Rectangle(0, 0, 2, 1), gamma=gamma, distance=distance, counts=counts),
        lambda p: (
            counts.logpmf(len(p))
            - counts.logpmf(0)
            + math.log(math.factorial(len(p)) / 2 ** len(p))
            + log_pairs(p, gamma, distance)
        ),
        quick,
    )


CASES = {
    "poisson": Case(du.Poisson(POLYGON, slope, intensity_bound=12), log_slope),
    "strauss": Case(
        du.Strauss(POLYGON, slope, 0.4, 0.25, beta_bound=12),
        lambda p: log_slope(p) + log_pairs(p, 0.4, 0.25),
        quick=True,
    ),
    "hard core on a torus": Case(
        du.Strauss(du.Torus(-1, 0, 1, 1), 3, 0, 0.3),
        lambda p: len(p) * math.log(3) + log_pairs(p, 0, 0.3, (2, 1)),
        quick=True,
    ),
    "strauss with a hard core": Case(
        du.Strauss(SQUARE, 9, 0.6, 0.35, hard_core=0.2),
        lambda p: len(p) * math.log(9) + log_pairs(p, 0.6, 0.35) + log_pairs(p, 0, 0.2),
    ),
    "hard core in a polygon": Case(
        du.HardCore(POLYGON, 8, 0.25), lambda p: len(p) * math.log(8) + log_pairs(p, 0, 0.25)
    ),
    "strauss, geometric counts": with_counts(stats.geom(0.15, loc=-1), quick=True),
    "strauss, negative binomial counts": with_counts(stats.nbinom(5, 0.5)),
    "strauss, negative binomial counts of small shape": with_counts(stats.nbinom(0.6, 0.1)),
    "strauss, binomial counts": with_counts(stats.binom(6, 0.6)),
}
