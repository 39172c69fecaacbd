"""Geyer's saturation process."""

import math

import numpy as np

import discunion as du
from tests.models.cases import POLYGON, Case


def saturated(window, beta, gamma, distance, saturation, periods=math.inf):
    def log_density(points):
        gaps = np.abs(points.locations[:, None] - points.locations)
        counts = (np.hypot(*np.minimum(gaps, periods - gaps).T) <= distance).sum(axis=1) - 1
        return len(points) * math.log(beta) + np.minimum(counts, saturation).sum() * math.log(gamma)

    return Case(du.Geyer(window, beta, gamma, distance, saturation), log_density)


CASES = {
    "geyer, clustered": saturated(POLYGON, 4, 1.15, 0.25, 1.5),
    "geyer, regular on a small torus": saturated(du.Torus(0, 0, 1, 1), 9, 0.7, 0.35, 2, periods=1),
}
