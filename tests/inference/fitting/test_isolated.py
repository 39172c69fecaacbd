"""The estimate from J."""

import math

import numpy as np
import pytest

import discunion as du
from tests.samplers.laws import assert_mean, independent_mean, z_score

WINDOW = du.Rectangle(0, 0, 3, 3)


def mean_estimate(model, n):
    draws = du.sample_exact(model, n, rng=1)
    return independent_mean([du.estimate_isolated_intensity(model, draw) for draw in draws])


def test_it_finds_the_beta_of_a_strauss_process():
    found = mean_estimate(du.Strauss(WINDOW, beta=100, gamma=0.3, distance=0.05), 60)
    assert_mean(found, 100)
    assert found.error < 1.5


@pytest.mark.slow
@pytest.mark.parametrize("log_gamma", [-250, 250])
def test_it_finds_the_product_for_area_interaction_and_not_beta(log_gamma):
    found = mean_estimate(du.AreaInteraction(WINDOW, 100, log_gamma, radius=0.025), 300)
    assert_mean(found, 100 * math.exp(-log_gamma * math.pi * 0.025**2))
    assert abs(z_score(found, 100)) > 40


def test_it_is_the_intensity_inside_the_border_times_j():
    points = np.random.default_rng(0).uniform(0, 3, (200, 2))
    intensity = (abs(points - 1.5) <= 1.4).all(axis=1).sum() / 2.8**2
    (j,) = du.summary_curves(points, [0.1], WINDOW)["J"]
    model = du.AreaInteraction(WINDOW, 1, 0, radius=0.05)
    assert du.estimate_isolated_intensity(model, points) == pytest.approx(intensity * j)


@pytest.mark.parametrize(
    ("distance", "points", "cause"),
    [
        (0.1, [], "leaves none of the 0"),
        (2, [(1, 1)], "leaves none of the 1"),
        (1, [(1.5, 1.5)], "every place"),
        (0.1, [(1, 1), (1, 1.05)], "every point"),
    ],
)
def test_an_estimate_that_does_not_exist_says_why(distance, points, cause):
    with pytest.raises(du.FitError, match=cause):
        du.estimate_isolated_intensity(du.Strauss(WINDOW, 1, 0.5, distance), points)


def test_other_models_are_refused():
    with pytest.raises(du.InputError, match="not Poisson"):
        du.estimate_isolated_intensity(du.Poisson(WINDOW, 1), [])
    with pytest.raises(du.InputError, match="stationary"):
        du.estimate_isolated_intensity(du.Strauss(WINDOW, np.add, 0.5, 0.1, beta_bound=6), [])
