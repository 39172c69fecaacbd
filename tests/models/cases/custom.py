"""Models that a user defines. Unchecked, they are compiled only for the tests that use them."""

import itertools
import math

import numpy as np
from scipy import stats

import discunion as du
from tests.models.cases import POLYGON, Case

LOG_C = math.log(0.8)


def constant(point, neighbours):
    return LOG_C


def power_of_count(counts):
    """φ = cⁿ on a window of area 2."""
    window = du.Rectangle(0, 0, 2, 1)
    model = du.CustomModel(
        window, None, 0, constant, log_bound=LOG_C, counts=counts, behavior="repulsive", check=False
    )
    return Case(
        model,
        lambda p: (
            math.log(counts.pmf(len(p)) / counts.pmf(0) * math.factorial(len(p)) / 2 ** len(p))
            + len(p) * LOG_C
        ),
    )


def triangles(point, neighbours):
    n_triangles = 0
    for i, a in enumerate(neighbours):
        for b in neighbours[:i]:
            n_triangles += math.hypot(a.dx - b.dx, a.dy - b.dy) <= 0.3
    return -0.9 * n_triangles


def log_triplet_density(points):
    def close(a, b):
        return math.hypot(*np.minimum(abs(a - b), 1 - abs(a - b))) <= 0.3

    trios = itertools.combinations(points.locations, 3)
    n_triangles = sum(close(a, b) and close(b, c) and close(a, c) for a, b, c in trios)
    return len(points) * math.log(7) - 0.9 * n_triangles


def hard_discs(point, neighbours):
    for other in neighbours:
        if other.distance <= point.mark + other.mark:
            return -math.inf
    return -point.x


def log_hard_disc_density(discs):
    pairs = itertools.combinations(np.array(discs), 2)
    if any(math.dist(a[:2], b[:2]) <= a[2] + b[2] for a, b in pairs):
        return -math.inf
    return len(discs) * math.log(12) - discs.centers[:, 0].sum()


def core_pairs_and_east(point, neighbours):
    return (neighbours.distance <= 0.1).sum(), len(neighbours), point.x


def log_family_density(points):
    apart = np.array([math.dist(a, b) for a, b in itertools.combinations(points.locations, 2)])
    if (apart <= 0.1).any():
        return -math.inf
    return len(points) * math.log(5) - 0.7 * (apart <= 0.3).sum() + points.locations[:, 0].sum()


FAMILY = du.CustomFamily(
    POLYGON,
    5,
    0.3,
    core_pairs_and_east,
    {"core": -math.inf, "pairs": -0.7, "east": 1},
    bounds={"pairs": (0, math.inf), "east": (0, 1)},
    behavior={"core": "increasing", "pairs": "increasing", "east": "constant"},
    check=False,
)
REPULSIVE = {"log_bound": 0, "behavior": "repulsive", "check": False}
CASES = {
    "power of the count, geometric": power_of_count(stats.geom(0.05, loc=-1)),
    "power of the count, negative binomial": power_of_count(stats.nbinom(5, 0.4)),
    "triplets on a torus": Case(
        du.CustomModel(du.Torus(0, 0, 1, 1), 7, 0.3, triangles, **REPULSIVE), log_triplet_density
    ),
    "a family with a hard core": Case(FAMILY, log_family_density),
    "hard discs": Case(
        du.CustomModel(POLYGON, 12, 0.3, hard_discs, marks=stats.uniform(0.05, 0.1), **REPULSIVE),
        log_hard_disc_density,
    ),
}
