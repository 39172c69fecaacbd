"""What a fit reports, against closed forms and against simulation."""

import math

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import discunion as du
from tests.models.cases import POLYGON

SQUARE, WIDE = du.Rectangle(0, 0, 1, 1), du.Rectangle(0, 0, 2, 1)
STRAUSS = du.Strauss(SQUARE, 200, 0.4, 0.05)
WEST = np.random.default_rng(0).random((50, 2))  # and none in the east of WIDE


@pytest.fixture(scope="module")
def poisson():
    return du.fit_pseudolikelihood(du.Poisson(WIDE, 1), WEST)


@pytest.fixture(scope="module")
def data():
    return du.sample_exact(STRAUSS, rng=1)


@pytest.fixture(scope="module")
def strauss(data):
    return du.fit_pseudolikelihood(STRAUSS, data)


def test_the_covariance_is_on_the_scale_of_the_errors(poisson, strauss):
    assert poisson.covariance == pytest.approx(np.array([[50 / 2**2]]))
    assert np.sqrt(np.diag(strauss.covariance)) == pytest.approx(list(strauss.errors.values()))
    assert strauss.covariance[0, 1] == pytest.approx(strauss.covariance[1, 0])
    assert strauss.covariance[0, 1] < 0


def test_the_aic_of_a_poisson_process(poisson):
    assert poisson.aic == pytest.approx(-2 * (50 * math.log(25) - 50) + 2)


def test_dependence_raises_the_penalty_above_the_number_of_parameters(strauss, data):
    assert 2.5 < strauss.aic / 2 + strauss._criterion.value < 5
    assert du.fit_pseudolikelihood(STRAUSS, data, uncertainty="none").aic is None
    assert du.fit_takacs_fiksel(STRAUSS, data).aic is None


def test_maps_have_the_top_row_first_and_nan_outside_the_window():
    model = du.Poisson(POLYGON, lambda x, y: 1 + y, intensity_bound=2)
    fit = du.fit_pseudolikelihood(model, [(0.1, 0.1), (0.4, 0.8)])
    expected = fit.estimates["intensity_factor"] * np.array([[1.75, np.nan], [np.nan, 1.25]])
    np.testing.assert_allclose(fit.trend((2, 2)).values, expected)


def test_the_map_of_the_conditional_intensity_counts_neighbours(strauss, data):
    found, (beta, gamma) = strauss.conditional_intensity().table(), strauss.estimates.values()
    x, y = data.locations.T
    near = np.hypot(found["x"][:, None] - x, found["y"][:, None] - y) <= 0.05
    np.testing.assert_allclose(found["value"], beta * gamma ** near.sum(axis=1))
    np.testing.assert_allclose(strauss.trend().values, beta)


def test_types_are_added_up_or_chosen():
    points = du.Points(WEST, ["a"] * 10 + ["b"] * 40)
    model = du.MultitypePairwise(WIDE, {"a": 1, "b": 1}, 1, 0)
    fit = du.fit_pseudolikelihood(model, points, uncertainty="none")
    assert fit.trend()(1, 0.5) == pytest.approx(25, rel=0.01)
    assert fit.conditional_intensity(of_type="a")(1, 0.5) == pytest.approx(5, rel=0.02)
    table = fit.residuals(of_type="b").table()
    assert table["is_point"].sum() == 40
    assert table["residual"][table["x"] < 1].sum() == pytest.approx(20, abs=0.5)
    with pytest.raises(du.InputError, match=r"of_type must be one of \('a', 'b'\)"):
        fit.trend(of_type="c")


@pytest.mark.parametrize(("kind", "factor"), [("raw", 1), ("pearson", 0.2), ("inverse", 0.04)])
def test_lurking_is_a_brownian_bridge_for_a_poisson_fit(poisson, kind, factor):
    curve = poisson.residuals(kind).lurking("x")
    x, share = curve["level"], curve["level"] / 2
    expected = (WEST[:, 0] <= x[:, None]).sum(axis=1) - 25 * x
    np.testing.assert_allclose(curve["residual"], factor * expected, atol=0.01 * factor)
    variance = factor**2 * 50 * share * (1 - share)
    np.testing.assert_allclose(curve["error"] ** 2, variance, atol=0.01 * factor**2)


def test_the_smoothed_map_is_the_kernel_estimate_less_the_fit(poisson):
    smoothed = poisson.residuals().smoothed(0.1, (201, 401))
    kernel = stats.norm.pdf(WEST, (1, 0.5), 0.1).prod(axis=1).sum()
    assert smoothed(1, 0.5) == pytest.approx(kernel - 25, abs=0.5)
    assert smoothed(1.99, 0.99) == pytest.approx(-25, abs=0.5)  # in a corner too


def test_residuals_leave_out_the_border(strauss):
    residuals = strauss.residuals()
    assert residuals.total == pytest.approx(0, abs=0.3)
    assert np.isnan(residuals.smoothed()([0.04, 0.06], 0.5)).tolist() == [True, False]


def test_pictures_keep_text_as_text(poisson):
    fit = du.fit_pseudolikelihood(
        du.MultitypePairwise(WIDE, {"<b>": 1}, 1, 0), du.Points(WEST, ["<b>"] * 50)
    )
    assert "beta[&lt;b&gt;]" in fit._repr_html_()
    left, right = Figure().subplots(1, 2)
    assert poisson.residuals().plot(left).images[0].norm(0) == 0.5
    assert poisson.residuals().plot_lurking("y", right).get_xlabel() == "y"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda fit: fit.residuals("deviance"), "kind must be one of raw"),
        (lambda fit: fit.trend(of_type="a"), "of_type is for"),
        (lambda fit: fit.trend((5000, 5000)), "at most"),
        (lambda fit: fit.residuals().smoothed(1e-4), "too coarse"),
        (lambda fit: fit.residuals().lurking("z"), "not one of x, y"),
        (lambda fit: fit.residuals().lurking(du.Raster([[1]], SQUARE)), "no value at"),
        (lambda fit: fit.residuals().lurking(du.Raster([["a"]], WIDE)), "has classes"),
    ],
)
def test_refusals(poisson, call, message):
    with pytest.raises(du.InputError, match=message):
        call(poisson)


def test_a_ratio_of_pseudolikelihoods_is_taken_within_the_larger_border(strauss, data):
    fits = [du.fit_pseudolikelihood(du.Poisson(SQUARE, 1), data, border) for border in (0, 0.05)]
    first, second = (du.likelihood_ratio_test(fit, strauss) for fit in fits)
    assert first.statistic == pytest.approx(second.statistic, rel=1e-4)
    assert first.degrees_of_freedom == 1
    # Each close pair is counted at both its ends, which doubles the plain ratio, or more.
    plain = 2 * (strauss._criterion.value - fits[1]._criterion.value)
    assert 0.35 < first.statistic / plain < 0.8
    with pytest.raises(du.InputError, match="terms left out"):
        du.likelihood_ratio_test(strauss, fits[1])
    with pytest.raises(du.InputError, match="fit it again, with errors"):
        du.likelihood_ratio_test(
            fits[1], du.fit_pseudolikelihood(STRAUSS, data, uncertainty="none")
        )


@pytest.mark.slow
def test_the_adjusted_ratio_has_the_mean_of_chi_squared():
    """Unadjusted, its mean is above 3."""
    null, larger = du.Poisson(SQUARE, 300), du.Geyer(SQUARE, 300, 1, 0.04, 4)
    found = [
        du.likelihood_ratio_test(*(du.fit_pseudolikelihood(m, data) for m in (null, larger)))[0]
        for data in du.sample_exact(null, 300, rng=1)
    ]
    assert np.mean(found) == pytest.approx(1, abs=4 * math.sqrt(2 / 300))


@pytest.mark.slow
def test_the_band_of_a_gibbs_fit_is_the_spread_of_refitted_residuals(strauss):
    curves = [
        du.fit_pseudolikelihood(STRAUSS, data, uncertainty="none").residuals().table()
        for data in du.sample_exact(strauss.model, 200, rng=2)
    ]
    spread = np.std([each["residual"][each["x"] <= 0.5].sum() for each in curves])
    band = strauss.residuals().lurking(n_simulations=400)["error"]
    assert band[100] == pytest.approx(spread, rel=4 * math.sqrt(1 / 400 + 1 / 800))


HALVES = du.Raster([[0, 1]], SQUARE)


def test_a_poisson_trend_on_two_halves_has_the_figures_of_two_counts():
    counts = np.bincount(WEST[:, 0] > 0.5)
    flat, fit = (
        du.fit_pseudolikelihood(du.Poisson(SQUARE, intensity), WEST)
        for intensity in (1, du.LogLinear({"east": HALVES}))
    )
    west, east = 1 / counts
    np.testing.assert_allclose(fit.covariance, [[west, -west], [-west, west + east]], rtol=1e-3)
    assert fit.aic == pytest.approx(-2 * (counts @ np.log(2 * counts) - 50) + 4, abs=0.01)
    ratio = du.likelihood_ratio_test(flat, fit).statistic
    assert ratio == pytest.approx(2 * counts @ np.log(counts / 25), abs=0.01)
    np.testing.assert_allclose(fit.trend((1, 2)).values, [2 * counts], rtol=1e-3)
    assert np.abs(fit.residuals().lurking("east")["residual"]).max() < 0.02


def test_a_weight_of_a_trend_is_tested_beside_the_interaction(strauss, data):
    form = du.Strauss(SQUARE, du.LogLinear({"e": HALVES}), 1, 0.05)
    # The weight is near 0, so with fewer nodes the quadrature's error is a large share of it.
    larger = du.fit_pseudolikelihood(form, data, n_nodes=2**18)
    wald = (larger.estimates["e"] / larger.errors["e"]) ** 2
    assert du.likelihood_ratio_test(strauss, larger).statistic == pytest.approx(wald, rel=0.05)
