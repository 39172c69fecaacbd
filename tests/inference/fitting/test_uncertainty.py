"""Standard errors, against the spread of the estimates over patterns from a known model."""

import math

import numpy as np
import pytest
from scipy import stats

import discunion as du
from tests.samplers.laws import assert_mean, independent_mean, states_of

SQUARE, FIELD = du.Rectangle(0, 0, 2, 2), du.Rectangle(0, 0, 40, 40)
STRAUSS = du.Strauss(SQUARE, 150, 0.3, 0.06)
MODELS = {
    "area": du.AreaInteraction.from_eta(SQUARE, 50, 4, 0.04),
    "types": du.MultitypePairwise(SQUARE, (90, 60), [[0.3, 0.6], [0.6, 0.4]], 0.07),
    "candy": du.Candy(
        du.Rectangle(0, 0, 4, 4), 60, stats.uniform(0.1, 0.1), 0.4, 0.5, delta=0.4, tau=0.3
    ),
    "clusters": du.RandomCluster(SQUARE, 100, 0.5, 0.025),
    "quermass": du.Quermass(FIELD, 0.3, stats.uniform(0.5, 0.5), {"area": 0.2, "perimeter": -0.1}),
    "holes": du.TInteraction(FIELD, 0.2, 0.7, {"n_isolated": -0.4, "euler": 0.3}),
}


def standardised_errors(estimator, model, n_patterns, **options):
    """A row for each pattern: how many of its errors each weight lies from the truth."""
    chain = du.metropolis_hastings(model, 50_000, thin=10**6, rng=1)
    rows = []
    for seed, pattern in enumerate(states_of(chain, n_patterns, 15_000)):
        fit = estimator(model, pattern, rng=seed, **options)
        rows.append([_standardised(fit, parameter) for parameter in model.family().parameters])
    return np.array(rows)


def _standardised(fit, parameter):
    estimate, error = fit.estimates[parameter.name], fit.errors[parameter.name]
    if parameter.is_factor:
        return estimate * math.log(estimate / parameter.value) / error
    return (estimate - parameter.value) / error


def assert_standard_normal(rows):
    __tracebackhide__ = True
    for column in rows.T:
        assert_mean(independent_mean(column), 0)
        assert_mean(du.Estimate(column.std(), 1 / math.sqrt(2 * len(column)), 1), 1)


def test_sandwich_errors_are_the_spread_of_the_estimates():
    # The inverse Hessian alone would give a spread of about 1.4, seven of these errors away.
    assert_standard_normal(standardised_errors(du.fit_pseudolikelihood, STRAUSS, 150, n_nodes=8000))


@pytest.mark.slow
@pytest.mark.parametrize("estimator", [du.fit_pseudolikelihood, du.fit_takacs_fiksel])
@pytest.mark.parametrize("name", MODELS)
def test_every_family_is_recovered_within_its_errors(estimator, name):
    assert_standard_normal(standardised_errors(estimator, MODELS[name], 100, n_nodes=8000))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["types", "candy", "clusters"])
def test_likelihood_recovers_within_its_errors(name):
    assert_standard_normal(standardised_errors(du.fit_likelihood, MODELS[name], 50, ess=100))


def test_the_bootstrap_agrees_with_the_sandwich():
    points = du.metropolis_hastings(STRAUSS, 10**5, rng=2).final
    sandwich, bootstrap = (
        du.fit_pseudolikelihood(STRAUSS, points, uncertainty=how, n_simulations=80, n_nodes=5000)
        for how in ("sandwich", "bootstrap")
    )
    assert bootstrap.uncertainty == "bootstrap"
    assert bootstrap.errors == pytest.approx(sandwich.errors, rel=0.3)
