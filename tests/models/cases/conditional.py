"""Disc processes given what lies along the edge of a window."""

import math

import numpy as np
import shapely

import discunion as du
from tests.models.cases import Case
from tests.models.cases.unions import RADII

WINDOW = du.Rectangle(0, 0, 2, 1.6)
# Two that cross the edge together, one in the border, and one outside.
SEEN = np.array([(0.1, 0.8, 0.2), (0.4, 0.8, 0.2), (1.2, 0.4, 0.25), (2.5, 0.5, 0.2)])
REGION = du.Rectangle(-1, -1, 3, 3)


def log_density(discs, intensity, theta, fixed=()):
    found = du.characteristics([*np.asarray(discs), *fixed])._asdict()
    return len(discs) * math.log(intensity) + sum(theta[name] * found[name] for name in theta)


def on_components(theta):
    def conditional(discs):
        free = shapely.box(*WINDOW.bounds)
        for x, y, r in np.asarray(discs):
            clear = all(math.hypot(x - u, y - v) > r + s for u, v, s in SEEN[:2])
            if not (clear and free.contains(shapely.box(x - r, y - r, x + r, y + r))):
                return -math.inf
        return log_density(discs, 3, theta)

    model = du.TInteraction(REGION, 3, RADII, theta)
    return Case(du.ConditionalOnComponents(model, WINDOW, SEEN), conditional)


def on_border(theta):
    def conditional(discs):
        if not all(0.5 <= x <= 1.5 and 0.5 <= y <= 1.1 for x, y in discs.centers):
            return -math.inf
        return log_density(discs, 8, theta, SEEN[:3])

    return Case(
        du.ConditionalOnBorder(du.Quermass(REGION, 8, RADII, theta), WINDOW, SEEN), conditional
    )


CASES = {
    "given crossing components": on_components({"n_holes": 0.5, "n_isolated": -0.5, "area": 2}),
    "given crossing components, stable": on_components({"n_components": 0.3, "area": -2}),
    "given a border": on_border({"area": 2, "perimeter": -0.5, "euler": 0.4}),
    "given a border, stable": on_border({"area": -5, "perimeter": 0.2}),
}
