"""The Boolean model's formulas against simulation, and the estimates that invert them."""

import math

import numpy as np
import pytest
import shapely
from scipy import stats

import discunion as du

LAW = stats.uniform(0, 2)
TORUS = du.Torus(0, 0, 30, 30)
# Many small parts with holes, so that both edge terms are far above the noise.
_TILE = shapely.box(0, 0, 3, 3) - shapely.MultiPoint([(1, 1), (2, 2), (1, 2)]).buffer(0.3, 1)
TILES = shapely.MultiPolygon(
    [
        shapely.transform(_TILE, lambda xy, step=step: xy + 4 * np.array(step))
        for step in np.ndindex(7, 7)
    ]
)


def simulate(rng, window, intensity=0.2):
    margin = 0 if isinstance(window, du.Torus) else 2
    low, high = np.reshape(window.bounds, (2, 2)) + np.array([[-margin], [margin]])
    n = rng.poisson(intensity * np.prod(high - low))
    return du.Discs(rng.uniform(low, high, (n, 2)), rng.uniform(0, 2, n))


def test_per_unit_area():
    q = math.exp(-math.pi / 2)
    expected = 1 - q, 1 - q, 2 * math.pi * q, 2 * q * (1 - math.pi / 2)
    assert du.boolean_means(2, 0.5) == pytest.approx(expected)
    assert 900 * du.boolean_means(0.2, LAW).euler == pytest.approx(28.9, abs=0.05)


@pytest.mark.parametrize("n", [60, pytest.param(1500, marks=pytest.mark.slow)])
@pytest.mark.parametrize("window", [TORUS, du.Rectangle(0, 0, 30, 30), TILES])
def test_means_agree_with_simulation(window, n):
    rng = np.random.default_rng(0)
    found = np.array([du.coverage(simulate(rng, window), window) for _ in range(n)])
    error = stats.sem(found)
    assert np.all(abs(found.mean(axis=0) - du.boolean_means(0.2, LAW, window)) < 4 * error)
    if window is not TORUS:
        uncorrected = window.area * du.boolean_means(0.2, LAW).euler
        assert abs(found[:, -1].mean() - uncorrected) > 6 * error[-1]


@pytest.mark.parametrize("window", [TORUS, du.Rectangle(0, 0, 30, 30), TILES])
def test_the_fit_inverts_the_means(window):
    discs = simulate(np.random.default_rng(1), window)
    fit = du.estimate_boolean(discs, window)
    variance = fit.mean_squared_radius - fit.mean_radius**2
    law = stats.gamma(fit.mean_radius**2 / variance, scale=variance / fit.mean_radius)
    means = du.boolean_means(fit.intensity, law, window)
    assert means == pytest.approx(tuple(du.coverage(discs, window)))


def test_the_fit_recovers_the_model_in_a_thin_window():
    rng, window = np.random.default_rng(2), du.Rectangle(0, 0, 4000, 3)
    fits = np.array([du.estimate_boolean(simulate(rng, window), window) for _ in range(16)])
    assert np.all(abs(fits.mean(axis=0) - (0.2, 1, 4 / 3)) < 4 * stats.sem(fits))
    assert np.all(stats.sem(fits) < (0.004, 0.02, 0.03))


def test_discs_wider_than_the_torus_are_noted():
    with pytest.warns(du.InputWarning, match="above 1.5 overlap themselves"):
        du.boolean_means(0.2, LAW, du.Torus(0, 0, 3, 30))


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (du.boolean_means, (-1, 1), "intensity must be positive"),
        (du.boolean_means, (1, "1"), "radius must be a number or"),
        (du.boolean_means, (1, stats.pareto(1.5)), "no finite variance"),
        (du.boolean_means, (1, 1, (0, 0, 1, 1)), "window must be"),
        (du.estimate_boolean, ([], TORUS), "cover 0%"),
        (du.estimate_boolean, ([(0, 0, 99)], TORUS), "cover 100%"),
    ],
)
def test_bad_input(function, arguments, message):
    with pytest.raises(du.InputError, match=message):
        function(*arguments)


def test_measures_that_no_boolean_model_has():
    along_a_strip = [(x, 0, 0.6) for x in range(100)]
    with pytest.raises(du.InputError, match="no Boolean model fits"):
        du.estimate_boolean(along_a_strip, du.Rectangle(0, 0, 99, 10))
