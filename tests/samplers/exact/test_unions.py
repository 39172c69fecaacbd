"""Exact draws of disc processes, against the reference means and long chains."""

import pytest
from scipy import stats

import discunion as du
from tests.samplers.exact.helpers import assert_like_a_long_chain
from tests.samplers.laws import assert_gnz, assert_mean, independent_mean
from tests.samplers.mcmc.test_metropolis_hastings import REFERENCE, reference_model

SQUARE = du.Rectangle(0, 0, 1, 1)
SLOW_ROWS = {
    "side 3, area 0.5": 2000,
    "side 3, area -0.5": 2000,
    "side 3, perimeter 0.15": 2000,
    "side 3, n_components 0.693147": 2000,
    "side 3, n_components -0.693147": 400,
    "side 4, area 0.3": 2000,
    "side 4, area -0.3": 2000,
    "side 4, perimeter 0.2": 800,
    "side 4, n_components 0.6": 1500,
    "side 30, area 0.1": 200,
    "side 30, area -0.1": 200,
}


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("side 3, n_components 0.693147", 300),
        *(pytest.param(*row, marks=pytest.mark.slow) for row in SLOW_ROWS.items()),
    ],
)
def test_reference_means(name, size):
    model = reference_model(name)
    found = [model.statistics(discs) for discs in du.sample_exact(model, size, rng=1)]
    for statistic, expected in REFERENCE[name]["mean_and_error"].items():
        assert_mean(independent_mean([each[statistic] for each in found]), *expected)


@pytest.mark.slow
def test_unbounded_radii():
    model = du.TInteraction(SQUARE, 8, stats.expon(0, 0.15), {"area": -3, "n_components": 0.4})
    patterns = du.sample_exact(model, 1500, rng=1)
    assert_gnz(model, patterns)
    assert_like_a_long_chain(model, patterns)


def test_equal_euler_and_hole_terms_are_a_component_term():
    first, second = (
        du.sample_exact(du.TInteraction(SQUARE, 10, 0.1, theta), 5, rng=1)
        for theta in ({"euler": 0.5, "n_holes": 0.5}, {"n_components": 0.5})
    )
    assert first == second


@pytest.mark.parametrize(
    ("theta", "radius", "message"),
    [
        ({"area": 1, "perimeter": -0.1}, 0.1, "no usable bounds.*negative perimeter"),
        ({"n_isolated": 0.1}, 0.1, "no usable bounds.*isolated discs"),
        ({"n_isolated": -0.1}, 0.1, "no usable bounds.*isolated discs"),
        ({"n_components": -0.1}, stats.uniform(0, 0.1), "not locally stable.*any number"),
        ({"area": -1, "perimeter": 0.1}, stats.expon(0, 0.1), "not locally stable.*unbounded"),
    ],
)
def test_refusals(theta, radius, message):
    model = du.TInteraction(SQUARE, 10, radius, theta)
    with pytest.raises(du.InputError, match=f"{message}.*metropolis_hastings"):
        du.sample_exact(model)
