"""Exact draws against Poisson patterns weighted by the density, as GEOS measures it.

The reference shares no code with the package: not its geometry, its windows or its proposals.
"""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pytest
import shapely
from scipy import stats

import discunion as du
from tests.samplers.laws import assert_mean, independent_mean

pytestmark = pytest.mark.thorough

N_DRAWS, N_WEIGHTED = 3000, 12_000
SIDES = 32
ANGLES = np.linspace(0, 2 * math.pi, SIDES, endpoint=False)
# It has the area of the unit disc, and its perimeter to within 0.2%.
UNIT_POLYGON = np.c_[np.cos(ANGLES), np.sin(ANGLES)] / math.sqrt(np.sinc(2 / SIDES))

WINDOW, REGION = du.Rectangle(0, 0, 2, 1.6), du.Rectangle(-1, -1, 3, 3)
LOW, HIGH = 0.1, 0.25
RADII = stats.uniform(LOW, HIGH - LOW)
# Two that cross the edge together, three in the border, and one inside.
CROSSING = np.array([(0.1, 0.8, 0.2), (0.45, 0.8, 0.25)])
BORDER = np.array([*CROSSING, (0.7, 0.45, 0.25), (0.7, 1.15, 0.25), (1.2, 0.45, 0.2)])
SEEN = np.array([*BORDER, (1.2, 0.9, 0.1)])
SQUARE, WEST = du.Rectangle(0, 0, 1, 1), shapely.Polygon([(-1, 0), (0.7, 0), (0.3, 1), (-1, 1)])


class Case(NamedTuple):
    """The reference process has this `intensity` on a `box`. Discs are rows of x, y and radius."""

    model: du.Model
    box: tuple
    intensity: float
    log_weight: Callable
    method: str = "auto"


def union(discs, radii=None):
    radii = discs[:, 2] if radii is None else np.broadcast_to(radii, len(discs))
    corners = discs[:, None, :2] + radii[:, None, None] * UNIT_POLYGON
    return shapely.union_all(shapely.polygons(corners))


def given_border(discs):
    whole = shapely.union(union(discs), border_union())
    return -7 * whole.area + 0.3 * whole.length


@functools.cache
def border_union():
    return union(BORDER)


def given_components(discs):
    # A disc is allowed or not whatever the others are, so the forbidden ones are simply dropped.
    inner = union(discs)
    return -4 * inner.area + 0.5 * (0 if inner.is_empty else shapely.get_num_geometries(inner))


def clear_of_the_edge(discs):
    x, y, r = discs.T
    gaps = np.hypot(x[:, None] - CROSSING[:, 0], y[:, None] - CROSSING[:, 1]) - CROSSING[:, 2]
    return discs[r < np.min([x, 2 - x, y, 1.6 - y, gaps.min(axis=1)], axis=0)]


def two_radii(points):
    return -12 * union(points, 0.12).area + 1.5 * union(points, 0.3).area


def widening(x, y):
    return 0.1 + 0.25 * y


def with_a_measure(points):
    covered = union(points, widening(*points[:, :2].T))
    return -5 * (0.3 * (covered & shapely.box(0, 0, 1, 1)).area + (covered & WEST).area)


CASES = {
    "border": Case(
        du.ConditionalOnBorder(
            du.Quermass(REGION, 6, RADII, {"area": -7, "perimeter": 0.3}), WINDOW, SEEN
        ),
        (0.5, 0.5, 1.5, 1.1),
        6,
        given_border,
    ),
    "components": Case(
        du.ConditionalOnComponents(
            du.TInteraction(REGION, 1.5, RADII, {"area": -4, "n_components": 0.5}), WINDOW, CROSSING
        ),
        WINDOW.bounds,
        1.5,
        given_components,
    ),
    "two radii": Case(
        du.GeneralAreaInteraction(SQUARE, 2.5, [12, -1.5], [0.12, 0.3]),
        SQUARE.bounds,
        2.5,
        two_radii,
        "clan",
    ),
    "a measure": Case(
        du.GeneralAreaInteraction(
            SQUARE, 3.5, 5, widening, [(SQUARE, 0.3), (WEST, 1)], radius_bound=0.35
        ),
        SQUARE.bounds,
        3.5,
        with_a_measure,
    ),
}


def summaries(rows):
    """Counts, places, close pairs and, for discs, radii."""
    n, distances = len(rows), np.hypot(*(rows[:, None, :2] - rows[:, :2]).T)
    return [n, n == 0, n >= 4, ((distances < 0.3).sum() - n) / 2, *rows.sum(axis=0)]


def weighted_means(name, n_columns):
    """The mean of each summary under the model, and its standard error."""
    case, rng = CASES[name], np.random.default_rng(2)
    xmin, ymin, xmax, ymax = case.box
    found, log_weights = [], []
    for n in rng.poisson(case.intensity * (xmax - xmin) * (ymax - ymin), N_WEIGHTED):
        discs = rng.uniform((xmin, ymin, LOW), (xmax, ymax, HIGH), (n, 3))
        discs = clear_of_the_edge(discs) if name == "components" else discs
        found.append(summaries(discs[:, :n_columns]))
        log_weights.append(case.log_weight(discs))
    weights = np.exp(log_weights) / np.exp(log_weights).sum()
    assert 1 / (weights @ weights) > N_WEIGHTED / 4, "too few patterns hold the weight"
    means = weights @ np.array(found)
    return means, np.sqrt(weights**2 @ (found - means) ** 2)


@pytest.mark.parametrize("name", CASES)
def test_exact_draws_have_the_law_of_the_weighted_patterns(name):
    case = CASES[name]
    draws = list(map(np.asarray, du.sample_exact(case.model, N_DRAWS, method=case.method, rng=1)))
    found = np.array([summaries(rows) for rows in draws])
    means, errors = weighted_means(name, draws[0].shape[1])
    for column, mean, error in zip(found.T, means, errors, strict=True):
        assert_mean(independent_mean(column), mean, error)
    # Four standard errors of the count are then under a tenth of it.
    assert math.hypot(independent_mean(found[:, 0]).error, errors[0]) < means[0] / 40
