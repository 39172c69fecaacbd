"""Area-interaction processes. Their densities use the power diagram, which they do not."""

import math

import numpy as np

import discunion as du
from tests.models.cases import POLYGON, Case

SQUARE, TORUS = du.Rectangle(0, 0, 1, 1), du.Torus(0, 0, 1.25, 1)


def area(points, radius, window=None):
    discs = du.Discs(points.locations, np.broadcast_to(radius, len(points)))
    return du.characteristics(discs).area if window is None else du.coverage(discs, window).area


def standard(window, beta, log_gamma, radius, clip):
    counted = window if clip or window is TORUS else None
    return Case(
        du.AreaInteraction(window, beta, log_gamma, radius, clip),
        lambda p: len(p) * math.log(beta) - log_gamma * area(p, radius, counted),
    )


PIECES = [(POLYGON, 0.5), (du.Rectangle(0.4, -1, 2, 0.7), 1.5)]


def widening(x, y):
    return 0.05 + 0.2 * x


def log_general(points):
    radii = widening(*points.locations.T)
    inner, outer = (sum(d * area(points, s * radii, w) for w, d in PIECES) for s in (0.5, 1.2))
    return len(points) * math.log(6) + 12 * inner - 3 * outer


def log_wrapped(points):
    laps = (np.array(list(np.ndindex(3, 3))) - 1) * (1.25, 1)
    copies = du.Points((points.locations + laps[:, None]).reshape(-1, 2))
    inside = 0.5 * area(copies, 0.2, POLYGON) + 1.5 * area(
        copies, 0.2, du.Rectangle(0.4, 0, 1.25, 0.7)
    )
    return len(points) * math.log(5) - 4 * inside


CASES = {
    "area interaction, attractive on a torus": standard(TORUS, 7, 7, 0.24, clip=False),
    "area interaction, repulsive on a torus": standard(TORUS, 2, -6, 0.2, clip=True),
    "general area interaction on a torus": Case(
        du.GeneralAreaInteraction(TORUS, 5, 4, 0.2, PIECES), log_wrapped
    ),
    "area interaction, attractive": standard(POLYGON, 10, 6, 0.2, clip=False),
    "area interaction, repulsive": standard(SQUARE, 3, -6, 0.2, clip=False),
    "area interaction, attractive and clipped": standard(POLYGON, 9, 7, 0.25, clip=True),
    "area interaction, repulsive and clipped": standard(SQUARE, 3, -5, 0.25, clip=True),
    "general area interaction, two radii": Case(
        du.GeneralAreaInteraction(SQUARE, 4, [9, -4], [0.1, 0.25]),
        lambda p: len(p) * math.log(4) - 9 * area(p, 0.1) + 4 * area(p, 0.25),
    ),
    "general area interaction, all at once": Case(
        du.GeneralAreaInteraction(
            SQUARE, 6, [-12, 3], widening, PIECES, radius_bound=0.25, scales=[0.5, 1.2]
        ),
        log_general,
    ),
}
