"""Area-interaction processes. Their densities use the power diagram, which they do not."""

import math

import numpy as np

import discunion as du
from tests.models.cases import POLYGON, Case

SQUARE = du.Rectangle(0, 0, 1, 1)


def area(points, radius, window=None):
    discs = du.Discs(points.locations, np.broadcast_to(radius, len(points)))
    return du.characteristics(discs).area if window is None else du.coverage(discs, window).area


def standard(window, beta, log_gamma, radius, clip):
    return Case(
        du.AreaInteraction(window, beta, log_gamma, radius, clip),
        lambda p: len(p) * math.log(beta) - log_gamma * area(p, radius, window if clip else None),
    )


CASES = {
    "area interaction, attractive": standard(POLYGON, 10, 6, 0.2, clip=False),
    "area interaction, repulsive": standard(SQUARE, 3, -6, 0.2, clip=False),
    "area interaction, attractive and clipped": standard(POLYGON, 9, 7, 0.25, clip=True),
    "area interaction, repulsive and clipped": standard(SQUARE, 3, -5, 0.25, clip=True),
}
