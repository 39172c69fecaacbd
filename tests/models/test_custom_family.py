"""A user's own exponential family, and the fit of general area interaction."""

import math

import numpy as np
import pytest

import discunion as du
from discunion._jit import callback

SQUARE = du.Rectangle(0, 0, 1, 1)
STRAUSS = du.Strauss(SQUARE, 150, 0.4, 0.06)


def pairs(point, neighbours):
    return (len(neighbours),)


@pytest.fixture(scope="module")
def family():
    return du.CustomFamily(SQUARE, 150, 0.06, pairs, {"pairs": math.log(0.4)})


@pytest.fixture(scope="module")
def data():
    return du.sample_exact(STRAUSS, rng=1)


@pytest.mark.parametrize(
    "estimator",
    [
        du.fit_pseudolikelihood,
        du.fit_takacs_fiksel,
        pytest.param(du.fit_likelihood, marks=pytest.mark.thorough),
    ],
)
def test_counting_close_pairs_gives_the_estimates_of_strauss(estimator, family, data):
    n_compiled = len(callback._made)
    own, known = estimator(family, data), estimator(STRAUSS, data)
    assert len(callback._made) == n_compiled
    assert own.border == known.border
    assert own.estimates["beta"] == pytest.approx(known.estimates["beta"], rel=1e-5)
    gamma = math.exp(own.estimates["pairs"])
    assert gamma == pytest.approx(known.estimates["gamma"], rel=1e-5)
    assert gamma * own.errors["pairs"] == pytest.approx(known.errors["gamma"], rel=1e-5)
    assert own.model.theta == {"pairs": own.estimates["pairs"]}


@pytest.mark.parametrize(
    ("bounds", "weight", "log_bound", "largest"),
    [((0, math.inf), -1, 0, 0), ((0, math.inf), 1, math.inf, 0), ((-2, 3), -1, 2, math.inf)],
)
def test_bounds_give_stability_and_the_range_of_a_weight(bounds, weight, log_bound, largest):
    model = du.CustomFamily(SQUARE, 1, 0.1, pairs, {"a": weight}, bounds={"a": bounds}, check=False)
    assert model.log_bound == log_bound
    assert model.family().parameters[1].largest_weight == largest


@pytest.mark.parametrize(("second", "is_monotone"), [(-1, True), (0, True), (1, False)])
def test_terms_that_pull_both_ways_are_not_monotone(second, is_monotone):
    behavior, theta = dict.fromkeys("ab", "increasing"), {"a": -1, "b": second}
    model = du.CustomFamily(SQUARE, 1, 0.1, pairs, theta, behavior=behavior, check=False)
    assert model.potential.is_monotone == is_monotone


COMPILES = pytest.mark.slow


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"theta": [0]}, "theta must be a dict"),
        ({"theta": {"beta": 0}}, "cannot have 'beta'"),
        ({"theta": {"a": math.inf}}, "is infinite"),
        ({"bounds": {"b": (0, 1)}}, "keys are in theta"),
        ({"bounds": {"a": (1, 0)}}, "lower end first"),
        ({"behavior": {"a": "up"}}, "one of increasing"),
        ({"statistics": None}, "statistics must be a def"),
        pytest.param({"theta": {"a": 0, "b": 0}}, "too many or too few", marks=COMPILES),
        pytest.param({"bounds": {"a": (0, 2)}}, "3 neighbours.* a from 0 to 2", marks=COMPILES),
        pytest.param({"behavior": {"a": "constant"}}, "a is constant, but", marks=COMPILES),
        pytest.param({"statistics": lambda p, n: len(n) ** 2}, "one value of a", marks=COMPILES),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(du.InputError, match=message):
        du.CustomFamily(SQUARE, 1, 0.1, **{"statistics": pairs, "theta": {"a": 0}} | arguments)


def test_general_area_interaction_is_fitted(data):
    def fitted(model):
        return du.fit_pseudolikelihood(model, data, 0.1, n_nodes=4000, uncertainty="none")

    plain = fitted(du.AreaInteraction(SQUARE, 100, 0, 0.03))
    one = fitted(du.GeneralAreaInteraction(SQUARE, 100, 0, 0.03))
    assert one.model.log_gamma == pytest.approx(plain.estimates["log_gamma"], rel=1e-5)
    two = fitted(du.GeneralAreaInteraction(SQUARE, 100, [0, 0], [0.03, 0.05]))
    assert two.model.log_gamma == (two.estimates["log_gamma_1"], two.estimates["log_gamma_2"])
    assert two._criterion.value > one._criterion.value


def test_weights_at_which_no_process_exists_are_refused(family):
    clumps = np.repeat(np.random.default_rng(0).uniform(0.1, 0.9, (10, 2)), 4, axis=0)
    clumps += np.random.default_rng(1).normal(0, 0.03, clumps.shape)
    with pytest.warns(du.InputWarning, match="no process has these weights"):
        fit = du.fit_pseudolikelihood(family, clumps, uncertainty="none")
    with pytest.raises(du.InputError, match="no process has these weights"):
        du.metropolis_hastings(fit.model, 10)
