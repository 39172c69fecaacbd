"""The one call: reference figures, seeds, budgets and refusals."""

import math

import numpy as np
import pytest
from scipy import stats

import discunion as du
from tests.models.cases import POLYGON
from tests.samplers.exact.helpers import assert_count_law
from tests.samplers.laws import assert_mean, independent_mean

SQUARE = du.Rectangle(0, 0, 1, 1)
STRAUSS = du.Strauss(SQUARE, 100, 0.5, 0.05)
DENSE = du.Strauss(SQUARE, 1000, 0, 0.1)
# Means and errors of the points and the close pairs, from 8,000 draws of spatstat's rStrauss.
STRAUSS_TABLE = {
    (100, 0.5, 0.05): [(74.750, 0.084), (11.284, 0.043)],
    (100, 0, 0.05): [(59.810, 0.068)],
    (100, 0, 0.07): [(45.049, 0.053)],
    (200, 0.2, 0.05): [(100.473, 0.084), (10.016, 0.037)],
}


@pytest.mark.parametrize("size", [500, pytest.param(8000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("parameters", STRAUSS_TABLE)
def test_the_strauss_table(parameters, size):
    model = du.Strauss(SQUARE, *parameters)
    found = [list(model.statistics(p).values()) for p in du.sample_exact(model, size, rng=1)]
    for values, expected in zip(np.transpose(found), STRAUSS_TABLE[parameters], strict=False):
        assert_mean(independent_mean(values), *expected)


def test_poisson_points_are_drawn_directly():
    model = du.Poisson(SQUARE, lambda x, y: 8 * x, intensity_bound=8)
    draws = du.sample_exact(model, 2000, report=True, rng=1)
    assert {(draw.method, draw.n_jumps) for draw in draws} == {("direct", 0)}
    assert_count_law([len(draw.pattern) for draw in draws], stats.poisson(4).pmf)
    x = np.concatenate([draw.pattern.locations[:, 0] for draw in draws])
    assert_mean(independent_mean(x), 2 / 3)


def test_boolean_discs_are_drawn_directly():
    draws = du.sample_exact(du.Boolean(POLYGON, 5, stats.uniform(1, 2)), 2000, rng=1)
    assert_count_law([len(discs) for discs in draws], stats.poisson(5 * POLYGON.area).pmf)
    assert_mean(independent_mean(np.concatenate([discs.radii for discs in draws])), 2)


def test_draw_i_depends_on_the_seed_and_i_alone():
    many = du.sample_exact(STRAUSS, 5, rng=1)
    assert du.sample_exact(STRAUSS, 2, rng=1, max_jumps=10**6) == many[:2]
    assert du.sample_exact(STRAUSS, rng=1) == many[0] != many[1]
    assert du.sample_exact(STRAUSS, rng=2) != many[0]
    assert du.sample_exact(STRAUSS, 0) == []


def test_any_number_of_jobs_gives_the_same_draws():
    assert du.sample_exact(STRAUSS, 7, rng=1, n_jobs=2) == du.sample_exact(STRAUSS, 7, rng=1)


def test_a_spent_budget_says_how_far_apart_the_bounds_are():
    message = r"max_jumps = 50,000.* lower pattern ends with 0 points.*metropolis_hastings"
    with pytest.raises(du.BudgetError, match=message):
        du.sample_exact(DENSE, max_jumps=50_000, rng=1)
    with pytest.raises(du.BudgetError, match=r"max_seconds = 0\.01"):
        du.sample_exact(DENSE, max_seconds=0.01, rng=1)


def test_a_huge_dominating_process_ends_at_once():
    with pytest.raises(du.BudgetError, match=r"dominating process has 10\^7\.7 points"):
        du.sample_exact(du.Strauss(SQUARE, 5e7, 0.5, 1e-5))


def discs_with(theta, radius=0.1):
    return du.TInteraction(SQUARE, 10, radius, theta)


@pytest.mark.parametrize(
    ("model", "arguments", "message"),
    [
        (discs_with({"euler": 0.1}), {}, "not locally stable.*holes.*metropolis_hastings"),
        (discs_with({"euler": -0.1}), {}, "not locally stable"),
        (discs_with({"n_boundary_vertices": -0.1}), {}, "not locally stable"),
        (discs_with({"perimeter": -1}, stats.uniform(0, 1)), {}, "not locally stable"),
        (du.Strauss(SQUARE, None, 0.5, 0.1, counts=stats.binom(5, 0.5)), {}, "must never fall"),
        (STRAUSS, {"method": "direct"}, "points interact; use method='dominated'"),
        (STRAUSS, {"method": "magic"}, "method must be one of"),
        (STRAUSS, {"scheme": "refined"}, "name the method"),
        (STRAUSS, {"method": "dominated", "mesh": 3}, "no option 'mesh'"),
        (STRAUSS, {"method": "dominated", "scheme": "x"}, "scheme must be one of"),
        (STRAUSS, {"size": -1}, "size must be"),
        (STRAUSS, {"n_jobs": 0}, "n_jobs must be"),
        (STRAUSS, {"max_jumps": math.inf}, "max_jumps must be"),
        (STRAUSS, {"seed": 1}, "seed: unknown argument"),
        ("strauss", {}, "model must be a model"),
        (du.Strauss, {}, "not the class Strauss itself"),
    ],
)
def test_refusals(model, arguments, message):
    with pytest.raises(du.InputError, match=message):
        du.sample_exact(model, **arguments)
