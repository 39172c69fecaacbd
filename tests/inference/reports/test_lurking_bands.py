"""The band of a lurking-variable plot is the spread of the curves of refitted patterns."""

import gzip
import math
import pickle
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import discunion as du

SQUARE = du.Rectangle(0, 0, 1, 1)
SLOPED = du.Poisson(SQUARE, du.LogLinear({}, {"intercept": 4, "x": 2.5}, polynomial=["x"]))
STRAUSS = du.Strauss(SQUARE, 200, 0.4, 0.05)
POINTS = np.random.default_rng(0).random((100, 2))
OWN = [lambda pattern, new: 1.0, lambda pattern, new: new.locations[:, 0] > 0.8]
LEVELS = [0.5, 0.8, 1]
takacs_fiksel = partial(du.fit_takacs_fiksel, uncertainty="none", n_nodes=2**13)


@pytest.mark.parametrize("estimator", [takacs_fiksel, partial(du.fit_likelihood, ess=200)])
def test_a_constant_intensity_gives_a_brownian_bridge(estimator):
    """At its end is only the fit's own Monte Carlo error."""
    fit = estimator(du.Poisson(SQUARE, 1), POINTS)
    curve, n = fit.residuals().lurking(), fit.estimates["intensity"]
    x, simulated = curve["level"], fit.monte_carlo_errors.get("intensity", 0)
    variance = n * x * (1 - x) + (simulated * x) ** 2
    np.testing.assert_allclose(curve["error"] ** 2, variance, atol=0.02)


def test_your_own_functions_set_the_band():
    """An intensity from the last fifth of the window leaves no residual there, and more before."""
    fit = takacs_fiksel(du.Poisson(SQUARE, 1), POINTS[:40], test_functions=OWN[1:])
    curve = fit.residuals().lurking(n_simulations=80)
    beyond = curve["error"][curve["level"] > 0.8]
    spread = 2 * math.sqrt(fit.estimates["intensity"])
    assert beyond[0] == pytest.approx(beyond[-1], rel=0.05)
    assert abs(math.log(beyond[-1] / spread)) < 4.5 / math.sqrt(2 * 79)


def test_a_fit_whose_only_weight_is_held_at_its_edge_has_a_band():
    pairs = np.concatenate([POINTS[:10], POINTS[:10] * 0.999])
    form = du.Strauss(SQUARE, None, 0.5, 0.05, counts=stats.poisson(20))
    with pytest.warns(du.InputWarning, match="refitted at gamma = 1"):
        fit = du.fit_pseudolikelihood(form, pairs, complete=True, uncertainty="none")
    assert fit.residuals().lurking(n_simulations=10)["error"][-1] > 0


def test_pickles_say_what_they_have_lost():
    fit = pickle.loads(pickle.dumps(takacs_fiksel(SLOPED, POINTS, test_functions=OWN)))
    with pytest.warns(du.InputWarning, match="saved without its test functions"):
        assert np.isfinite(fit.residuals().lurking()["error"]).all()
    residuals = takacs_fiksel(SLOPED, POINTS).residuals()
    np.testing.assert_equal(pickle.loads(pickle.dumps(residuals)).lurking(), residuals.lurking())
    del residuals._estimation
    residuals._solved = np.zeros(2, bool)
    with pytest.warns(du.InputWarning, match="make them again from the fit"):
        assert residuals.lurking()["error"][-1] == pytest.approx(10, rel=0.1)


@pytest.mark.thorough
@pytest.mark.parametrize("name", ["residuals", "fit_trend", "fit_likelihood"])
def test_older_pickles_have_bands(name):
    path = Path(__file__).parents[2] / "promises/releases/0.2.0.dev0" / f"{name}.pickle.gz"
    old = pickle.loads(gzip.decompress(path.read_bytes()))
    curve = (old if name == "residuals" else old.residuals()).lurking(n_simulations=10)
    assert curve["error"][100] > 0


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("model", "estimator", "n"),
    [
        (SLOPED, takacs_fiksel, 100),
        (STRAUSS, takacs_fiksel, 50),
        (STRAUSS, partial(du.fit_likelihood, ess=200), 50),
    ],
    ids=["trend", "strauss", "strauss_likelihood"],
)
@pytest.mark.filterwarnings("ignore::discunion.InputWarning")  # a fit may come out at γ = 1
def test_the_band_is_the_spread_of_refitted_curves(model, estimator, n):
    fits = [
        estimator(model, data, rng=i) for i, data in enumerate(du.sample_exact(model, n, rng=1))
    ]
    tables = (fit.residuals().table() for fit in fits)
    found = np.array([[t["residual"][t["x"] <= x].sum() for x in LEVELS] for t in tables])
    curves = [fit.residuals().lurking(n_simulations=15, rng=i) for i, fit in enumerate(fits[:12])]
    variances = [np.interp(LEVELS, each["level"], each["error"]) ** 2 for each in curves]
    ratios = np.log(np.mean(found**2, axis=0) / np.mean(variances, axis=0)) / 2
    # At the end little is left but terms of second order, which have heavier tails.
    assert (
        np.abs(ratios) < 4.5 * math.sqrt(1 / n + 1 / 168) / math.sqrt(2) * np.array([1, 1, 1.5])
    ).all()
