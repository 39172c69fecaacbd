"""Disc processes on the power diagram. The engine is tested against the oracle elsewhere."""

import math

from scipy import stats

import discunion as du
from tests.models.cases import POLYGON, Case

RADII = stats.uniform(0.1, 0.15)
SQUARE, TORUS = du.Rectangle(0, 0, 1, 1), du.Torus(-0.5, 0, 0.6, 1.01)
WIDE = stats.uniform(0.2, 0.05)  # so that components often wind
ALL_SIX = {
    "area": 2,
    "perimeter": -0.5,
    "euler": 0.3,
    "n_holes": 0.5,
    "n_isolated": -0.3,
    "n_boundary_vertices": -0.1,
}
SMOOTH = {"area": -2, "perimeter": 0.3}
WINDING = {"n_components": 0.7, "euler": -0.7, "n_holes": -0.7}  # 0.7 for each that winds


def linear(model, intensity, theta, quick=False):
    def log_density(discs):
        found = du.characteristics(discs, TORUS if model.window is TORUS else None)._asdict()
        return len(discs) * math.log(intensity) + sum(theta[name] * found[name] for name in theta)

    return Case(model, log_density, quick)


def t_interaction(theta, radius=RADII, kind=du.TInteraction, quick=False):
    return linear(kind(POLYGON, 6, radius, theta), 6, theta, quick)


def random_cluster(gamma, radius, window=SQUARE):
    model = du.RandomCluster(window, 4, gamma, radius)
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
    "all six terms on a torus": linear(du.TInteraction(TORUS, 7, WIDE, ALL_SIX), 7, ALL_SIX),
    "winding on a torus": linear(du.TInteraction(TORUS, 5, 0.25, WINDING), 5, WINDING),
    "perimeter on a torus": linear(du.Quermass(TORUS, 4, RADII, SMOOTH), 4, SMOOTH),
    "random cluster on a torus": random_cluster(0.5, 0.2, TORUS),
}
