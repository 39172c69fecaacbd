"""What is estimated of the reference process: the law of its radii, and a function's factor."""

import math
import pickle

import numpy as np
import pytest
from scipy import optimize, stats

import discunion as du

FIELD, UNIT = du.Rectangle(0, 0, 40, 40), du.Rectangle(0, 0, 1, 1)
QUERMASS = du.Quermass(FIELD, 0.3, stats.uniform(0, 2), {"area": -0.3})
FORM = du.Quermass(FIELD, 1, 1, {"area": 0})
FREE = {"empirical_radii": True, "complete": True}
ESTIMATORS = {
    "pseudolikelihood": (du.fit_pseudolikelihood, {"n_nodes": 10_000}),
    "takacs-fiksel": (du.fit_takacs_fiksel, {"n_nodes": 10_000}),
    "likelihood": (du.fit_likelihood, {"ess": 100}),
}


def fitted(name, model, data, **options):
    estimator, quick = ESTIMATORS[name]
    return estimator(model, data, **quick | options)


@pytest.fixture(scope="module")
def discs():
    return du.metropolis_hastings(QUERMASS, 30_000, start="poisson", rng=1).final


@pytest.mark.parametrize("name", ESTIMATORS)
def test_the_terms_and_the_radii_are_recovered_together(name, discs):
    # The radii seen have a mean of 0.7. Taken as the law, they give an area term of −0.05 ± 0.04.
    fit = fitted(name, FORM, discs, **FREE)
    assert list(fit.estimates) == ["intensity", "area"]
    assert abs(fit.estimates["area"] + 0.3) < 3 * fit.errors["area"] < 0.3
    assert abs(fit.estimates["intensity"] - 0.3) < 3 * fit.errors["intensity"]
    assert fit.model.intensity == fit.estimates["intensity"]
    assert fit.model.radius.mean() == pytest.approx(1, abs=0.2)


def test_the_estimate_is_that_with_a_free_mass_at_every_radius(discs):
    ticks = (np.arange(25) + 0.5) * 40 / 25
    grid = np.stack(np.meshgrid(ticks, ticks), axis=-1).reshape(-1, 2)
    shifts = np.random.default_rng(0).uniform(-0.8, 0.8, (len(discs), 1, 2))
    tried = du.Discs((grid + shifts).reshape(-1, 2), discs.radii.repeat(len(grid)))
    area = du.Quermass(FIELD, 1, 1, {"area": 1})
    own = area.conditional_intensity(discs, log=True)
    added = area.conditional_intensity(discs, tried, log=True).reshape(len(discs), -1)

    def masses(weight):
        return 1 / (FIELD.area * np.exp(weight * added).mean(axis=1))

    weight = optimize.minimize_scalar(lambda w: -(w * own + np.log(masses(w))).sum()).x
    fit = du.fit_pseudolikelihood(FORM, discs, n_nodes=50_000, **FREE)
    for name, expected in ("area", weight), ("intensity", masses(weight).sum()):
        assert abs(fit.estimates[name] - expected) < 0.1 * fit.errors[name]
    law = masses(weight)[np.argsort(discs.radii)] / masses(weight).sum()
    assert np.abs(np.cumsum(law - fit.model.radius.pk)).max() < 0.01


@pytest.mark.thorough
def test_the_errors_allow_for_the_unknown_law(discs):
    free = fitted("pseudolikelihood", FORM, discs, **FREE)
    known = fitted("pseudolikelihood", free.model, discs, complete=True)
    assert free.errors["area"] > 1.5 * known.errors["area"]
    options = {"uncertainty": "bootstrap", "n_simulations": 40, "n_nodes": 3000}
    bootstrap = du.fit_pseudolikelihood(FORM, discs, **options, **FREE)
    assert bootstrap.errors == pytest.approx(free.errors, rel=0.35)
    assert pickle.loads(pickle.dumps(free)).intervals() == free.intervals()


def test_own_test_functions_need_not_cover_the_radii(discs):
    area = du.Quermass(FIELD, 1, 1, {"area": 1})
    functions = [
        lambda pattern, tried: 1,
        lambda pattern, tried: tried.radii,  # which the splines hold already
        lambda pattern, tried: area.conditional_intensity(pattern, tried, log=True),
    ]
    own = fitted("takacs-fiksel", FORM, discs, test_functions=functions, uncertainty="none", **FREE)
    expected = fitted("pseudolikelihood", FORM, discs, **FREE).estimates
    assert own.estimates == pytest.approx(expected, rel=1e-4)


@pytest.mark.thorough
def test_the_likelihood_ratio_leaves_the_radii_free_in_both_models(discs):
    boolean = fitted("likelihood", du.Boolean(FIELD, 1, 1), discs, **FREE)
    larger = fitted("likelihood", FORM, discs, ess=200, **FREE)
    test = du.likelihood_ratio_test(boolean, larger, ess=200)
    wald = larger.estimates["area"] / larger.errors["area"]
    assert test.degrees_of_freedom == 1
    assert math.sqrt(test.statistic) == pytest.approx(-wald, abs=0.5)
    known = du.Boolean(FIELD, 1, QUERMASS.radius)
    with pytest.raises(du.InputError, match="same value of empirical_radii"):
        du.likelihood_ratio_test(fitted("likelihood", known, discs, complete=True), larger)


def test_radii_that_the_fit_cannot_see_are_named(discs):
    inner = (np.abs(discs.centers - 20) < 16).all(axis=1)
    options = {"empirical_radii": True, "border": 4, "n_nodes": 5000}
    with pytest.warns(du.InputWarning, match="of all radii lie beyond those"):
        du.fit_pseudolikelihood(FORM, discs[~inner | (discs.radii < 0.5)], **options)
    with pytest.raises(du.FitError, match=r"all \d+ discs away from .* have radius 1;"):
        du.fit_pseudolikelihood(FORM, du.Discs(discs.centers, np.where(inner, 1, 2)), **options)


def test_radii_that_differ_by_rounding_are_fitted_as_one(discs):
    radii = np.where(discs.radii < 0.7, 0.3, 1.2)
    exact, rounded = (
        fitted("pseudolikelihood", FORM, du.Discs(discs.centers, r), **FREE).estimates
        for r in (radii, radii + np.resize([0, 1e-15], len(radii)))
    )
    assert rounded == pytest.approx(exact)


def slope(x, y):
    return 1 + x


@pytest.mark.parametrize("name", ESTIMATORS)
def test_the_level_of_a_function_does_not_move_the_interaction(name):
    truth = du.Strauss(UNIT, lambda x, y: 150 * slope(x, y), 0.4, 0.04, beta_bound=300)
    points = du.metropolis_hastings(truth, 20_000, rng=1).final
    right, low = (
        fitted(name, form, points)
        for form in (truth, du.Strauss(UNIT, slope, 0.4, 0.04, beta_bound=2))
    )
    assert abs(low.estimates["gamma"] - right.estimates["gamma"]) < 0.3 * low.errors["gamma"]
    assert abs(low.estimates["beta_factor"] - 150) < 3 * low.errors["beta_factor"] < 75
    assert low.model.beta(0.5, 0) == pytest.approx(1.5 * low.estimates["beta_factor"])
    assert low.model.beta_bound == pytest.approx(2 * low.estimates["beta_factor"])


@pytest.mark.parametrize(
    "model",
    [
        du.Poisson(UNIT, slope, intensity_bound=2),
        du.Boolean(UNIT, slope, 0.01, intensity_bound=2),
        du.Quermass(UNIT, slope, 0.01, intensity_bound=2),
    ],
)
def test_without_interaction_the_factor_is_the_count_over_the_integral(model):
    points = np.random.default_rng(0).random((60, 2))
    fit = du.fit_pseudolikelihood(model, points, complete=True)
    assert fit.estimates == pytest.approx({"intensity_factor": 40}, rel=1e-3)
    assert fit.errors["intensity_factor"] == pytest.approx(40 / math.sqrt(60), rel=1e-3)


@pytest.mark.parametrize(
    "model",
    [
        du.AreaInteraction(UNIT, slope, 0, 0.05, beta_bound=2),
        du.RandomCluster(UNIT, slope, 1, 0.05, beta_bound=2),
        du.Candy(UNIT, slope, 0.1, 0.5, 0.5, beta_bound=2),
    ],
)
def test_every_beta_takes_its_factor(model):
    assert model.family().parameters[0].name == "beta_factor"
    scaled = pickle.loads(pickle.dumps(model.family().member({"beta_factor": 3.0})))
    assert (scaled.beta(1, 0), scaled.beta_bound) == (6, 6)
