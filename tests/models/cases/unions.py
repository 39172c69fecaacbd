"""Disc processes on the power diagram. The engine is tested against the oracle elsewhere."""

import math

from scipy import stats

import discunion as du
from tests.models.cases import POLYGON, Case

RADII = stats.uniform(0.1, 0.15)
ALL_SIX = {
    "area": 2,
    "perimeter": -0.5,
    "euler": 0.3,
    "n_holes": 0.5,
    "n_isolated": -0.3,
    "n_boundary_vertices": -0.1,
}


def linear(model, intensity, theta, quick=False):
    def log_density(discs):
        found = du.characteristics(discs)._asdict()
        return len(discs) * math.log(intensity) + sum(theta[name] * found[name] for name in theta)

    return Case(model, log_density, quick)


def t_interaction(theta, radius=RADII, kind=du.TInteraction, quick=False):
    return linear(kind(POLYGON, 6, radius, theta), 6, theta, quick)


def random_cluster(gamma, radius):
    model = du.RandomCluster(du.Rectangle(0, 0, 1, 1), 4, gamma, radius)
    return linear(model, 4, {"n_components": -math.log(gamma)})


CASES = {
    "boolean": linear(du.Boolean(POLYGON, 6, RADII), 6, {}),
    "all six terms": t_interaction(ALL_SIX),
    "quermass": t_interaction({"area": -3, "perimeter": 0.4, "euler": -0.5}, kind=du.Quermass),
    "area of discs, repulsive": t_interaction({"area": 3}),
    "area of discs, attractive": t_interaction({"area": -6}),
    "perimeter": t_interaction({"area": -2, "perimeter": 0.3}),
    "negative perimeter and isolated discs": t_interaction(
        {"perimeter": -0.1, "n_isolated": -0.2}, radius=0.15
    ),
    "random cluster, one half": random_cluster(0.5, 0.15),
    "random cluster, random radii": random_cluster(0.7, RADII),
    "random cluster, attractive": random_cluster(1.3, 0.15),
}
