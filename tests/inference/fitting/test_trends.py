"""Fits of trends, of parametric laws of radii, and of pairs of types that are never close."""

import io
import math

import numpy as np
import pytest
from scipy import stats

import discunion as du
from discunion._jit import callback
from discunion.inference.fitting.family import Family
from discunion.inference.fitting.first_order.named_law import FORMS

SQUARE = du.Rectangle(0, 0, 1, 1)
SLOPED = du.LogLinear(coefficients={"intercept": 4.5, "x": 1.5}, polynomial=["x"])
SOIL = du.Raster([["clay", "sand", "peat", "sand"]], SQUARE)
POINTS = np.random.default_rng(1).random((150, 2)) ** [0.7, 1]


def fitted(trend, points=POINTS, window=SQUARE, **more):
    return du.fit_pseudolikelihood(du.Poisson(window, trend), points, **more)


def assert_near(fit, truth):
    assert list(fit.estimates) == list(truth)
    # A factor's estimate is near normal in its logarithm, as its interval assumes.
    for name, (low, high) in fit.intervals(1 - 2e-5).items():
        assert low < truth[name] < high
        assert fit.errors[name] < max(abs(truth[name]), 1)


def test_classes_have_the_logs_of_their_densities():
    fit = fitted(du.LogLinear({"soil": SOIL}))
    clay, sand, peat, more_sand = np.bincount((4 * POINTS[:, 0]).astype(int))
    sand += more_sand
    expected = {"intercept": 4 * clay, "soil[peat]": peat / clay, "soil[sand]": sand / 2 / clay}
    assert fit.estimates == pytest.approx({k: math.log(v) for k, v in expected.items()}, abs=2e-3)
    assert fit.errors["soil[peat]"] == pytest.approx(math.sqrt(1 / clay + 1 / peat), rel=1e-3)
    assert fit.model.intensity(0.6, 0.5) == pytest.approx(4 * peat, rel=2e-3)


def test_a_slope_solves_the_likelihood_equations():
    fit = fitted(du.LogLinear({"east": lambda x, y: x}))
    a, b = fit.estimates["intercept"], fit.estimates["east"]
    assert math.exp(a) * math.expm1(b) / b == pytest.approx(len(POINTS), rel=1e-3)
    assert -1 / math.expm1(-b) - 1 / b == pytest.approx(POINTS[:, 0].mean(), abs=1e-4)


SQUARED = {"x": lambda x, y: x, "x^2": lambda x, y: x * x}


@pytest.mark.parametrize(
    ("trend", "top"),
    [
        (du.LogLinear(polynomial=1), "y"),
        (du.LogLinear(polynomial=4), "y^4"),
        (du.LogLinear(SQUARED), "x^2"),
    ],
    ids=["linear", "quartic", "functions"],
)
def test_map_coordinates_change_nothing(trend, top):
    fits, values = [], []
    for x, y in (0, 0), (5e6, 7e6):
        points, window = 100 * POINTS + (x, y), du.Rectangle(x, y, x + 100, y + 100)
        fits.append(fitted(trend, points, window))
        values.append(fits[-1].model.conditional_intensity(points))
    assert values[1] == pytest.approx(values[0], rel=1e-4)
    assert fits[1].estimates[top] == pytest.approx(fits[0].estimates[top], rel=1e-3)
    assert fits[1].errors[top] == pytest.approx(fits[0].errors[top], rel=1e-3)


@pytest.mark.parametrize(
    ("covariates", "message"),
    [
        ({"m": np.add, "r": np.hypot, "ft": lambda x, y: 3 * (x + y) + 1}, "m, ft are collinear"),
        ({"one": lambda x, y: 1}, "one is constant"),
        ({"soil": SOIL, "wet": du.Raster([[0, 0, 2, 0]], SQUARE)}, r"soil\[peat\], wet are coll"),
        ({"soil": du.Raster([["rock"] + 999 * ["clay"]], SQUARE)}, r"soil\[rock\] does not exist"),
        ({"root": lambda x, y: np.sqrt(x - 0.5)}, r"'root' has no value at \(0, 0\)"),
        ({"n_points": np.hypot}, "give that covariate another name"),
    ],
)
def test_covariates_that_give_no_estimate_are_named(covariates, message):
    with pytest.raises(du.InputError, match=message):
        fitted(du.LogLinear(covariates))


@pytest.mark.parametrize(
    "estimator",
    [
        du.fit_pseudolikelihood,
        du.fit_takacs_fiksel,
        lambda *both: du.fit_likelihood(*both, ess=100),
    ],
)
def test_every_estimator_fits_a_trend_with_the_interaction(estimator):
    trend = du.LogLinear(coefficients={"intercept": 5.2, "x": 1.5}, polynomial=["x"])
    data = du.sample_exact(du.Strauss(SQUARE, trend, 0.4, 0.028), rng=1)
    fit = estimator(du.Strauss(SQUARE, du.LogLinear(polynomial=1), 1, 0.028), data)
    assert_near(fit, {"intercept": 5.2, "x": 1.5, "y": 0, "gamma": 0.4})
    assert fit.model.beta.coefficients["x"] == pytest.approx(fit.estimates["x"])


def test_the_start_does_not_matter():
    assert fitted(SLOPED).estimates == pytest.approx(
        fitted(du.LogLinear(polynomial=["x"])).estimates
    )


def test_types_that_do_not_interact_have_the_trends_of_their_own_points():
    types = np.where(POINTS[:, 1] < 0.4, "a", "b")
    model = du.MultitypePairwise(SQUARE, {"a": 1, "b": SLOPED}, 1, 0)
    fit, alone = (
        du.fit_pseudolikelihood(model, du.Points(POINTS, types)),
        fitted(SLOPED, POINTS[types == "b"]),
    )
    expected = {"beta[a]": (types == "a").sum()} | {
        f"{k}[b]": v for k, v in alone.estimates.items()
    }
    assert fit.estimates == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("inner", [1, ["x^2"], ["x", "x^2"]])
def test_a_smaller_trend_lies_in_a_larger(inner):
    smaller = Family(du.Poisson(SQUARE, du.LogLinear(polynomial=inner)))
    larger = Family(du.Strauss(SQUARE, du.LogLinear({"soil": SOIL}, polynomial=2), 1, 0.1))
    theta = np.array([2, 0.3, -0.5])[: len(smaller.names)]
    wider = larger.member(larger.embedded(smaller, theta))
    assert wider.beta(*POINTS.T) == pytest.approx(smaller.member(theta).intensity(*POINTS.T))
    assert smaller.embedded(larger, larger.start) is None


def test_a_fit_to_an_image_refuses_a_trend():
    image = du.BinaryImage(np.eye(40, dtype=bool), SQUARE)
    with pytest.raises(
        du.InputError, match="one number as its intensity, not a function or a trend"
    ):
        du.fit_moments(du.Boolean(SQUARE, SLOPED, 0.05), image)


@pytest.mark.parametrize("uncertainty", ["sandwich", "bootstrap"])
def test_types_that_are_never_close_get_a_factor_of_0(uncertainty):
    model = du.MultitypePairwise(
        SQUARE, {"a": 150, "b": 150}, [[0.3, 0], [0, 0.3]], [[0.07, 0.01], [0.01, 0.07]]
    )
    data, wishes = du.sample_exact(model, rng=1), {"uncertainty": uncertainty, "n_simulations": 10}
    form = du.MultitypePairwise(SQUARE, model.beta, 1, model.distance)
    with pytest.warns(
        du.InputWarning, match=r"no close pairs for gamma\[a,b\], so the estimate is 0"
    ):
        fit = du.fit_pseudolikelihood(form, data, **wishes)
    held = du.fit_pseudolikelihood(model, data, uncertainty="none")
    assert fit.estimates == pytest.approx(held.estimates | {"gamma[a,b]": 0}, rel=1e-4)
    assert [name for name, error in fit.errors.items() if not error > 0] == ["gamma[a,b]"]
    assert math.isnan(fit.errors["gamma[a,b]"])
    assert list(fit.estimates)[3] == "gamma[a,b]"
    assert fit.model.gamma[0][1] == 0


@pytest.mark.thorough
def test_a_bootstrap_compiles_an_interaction_once():
    model = du.MultitypePairwise(SQUARE, (30, 30), distance=0.05, interaction=lambda t: 0.5)
    data, n_compiled = du.sample_exact(model, rng=1), len(callback._made)
    assert du.fit_pseudolikelihood(model, data, n_simulations=10).uncertainty == "bootstrap"
    assert len(callback._made) == n_compiled


RADII = np.random.default_rng(2).gamma(25, 0.002, len(POINTS))
SHAPE, _, SCALE = stats.gamma.fit(RADII, floc=0)
A, B, *_ = stats.beta.fit(RADII, floc=0, fscale=0.2)
LOGS = np.log(RADII)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("exponential", {"mean": RADII.mean()}),
        ("gamma", {"shape": SHAPE, "scale": SCALE}),
        ("lognormal", {"median": math.exp(LOGS.mean()), "sigma": LOGS.std()}),
        ("normal", {"mean": RADII.mean(), "sd": RADII.std()}),  # which loses little below 0
        ("beta", {"a": A, "b": B}),
    ],
)
def test_without_interaction_a_law_of_radii_has_its_usual_estimate(name, expected):
    model = du.Boolean(SQUARE, 1, stats.uniform(0, 0.2 if name == "beta" else 1))
    fit = du.fit_pseudolikelihood(model, du.Discs(POINTS, RADII), complete=True, radius_law=name)
    expected = {"intensity": len(RADII)} | {f"radius_{k}": v for k, v in expected.items()}
    assert fit.estimates == pytest.approx(expected, rel=0.01)
    assert fit.errors["intensity"] == pytest.approx(math.sqrt(len(RADII)), rel=0.01)
    if name == "lognormal":
        assert fit.errors["radius_median"] == pytest.approx(
            expected["radius_median"] * LOGS.std() / math.sqrt(len(RADII)), rel=0.02
        )
    du.write_model(fit.model, file := io.StringIO())
    again = du.read_model(io.StringIO(file.getvalue()))
    assert du.sample_exact(again, rng=1) == du.sample_exact(fit.model, rng=1)


def test_rounding_never_lets_a_normal_law_of_radii_reach_below_0():
    for mean in np.linspace(0.01, 0.09, 40):
        assert 0 <= FORMS["normal"].law(mean, 0.011, 0.0, 1.0).support()[0] < 1e-15


@pytest.mark.thorough
def test_a_law_of_radii_is_fitted_with_a_trend_and_the_terms():
    field = du.Rectangle(0, 0, 40, 40)
    trend = du.LogLinear(coefficients={"intercept": -1.5, "x": 0.03}, polynomial=["x"])
    model = du.Quermass(field, trend, stats.beta(3, 3, 0.2, 1.6), {"area": -0.4})
    data = du.metropolis_hastings(model, 30_000, rng=1).final
    fit = du.fit_pseudolikelihood(model, data, complete=True, radius_law="beta", n_nodes=10**4)
    assert_near(fit, {"intercept": -1.5, "x": 0.03, "area": -0.4, "radius_a": 3, "radius_b": 3})


@pytest.mark.parametrize(
    ("radius", "more", "message"),
    [
        (stats.expon(), {"radius_law": "weibull"}, "radius_law must be one of exponential, gamma"),
        (stats.expon(), {"radius_law": "beta"}, "radius to be bounded"),
        (0.05, {"radius_law": "gamma"}, "must be a law"),
        (stats.expon(), {"radius_law": "gamma", "empirical_radii": True}, "not both"),
        (stats.uniform(0, 0.2), {"radius_law": "exponential"}, "do not thin out"),
    ],
)
def test_a_law_of_radii_that_cannot_be_fitted_is_refused(radius, more, message):
    with pytest.raises(du.InputError, match=message):
        du.fit_pseudolikelihood(
            du.Boolean(SQUARE, 1, radius), du.Discs(POINTS, 0.2 - RADII), complete=True, **more
        )
