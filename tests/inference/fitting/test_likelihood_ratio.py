"""How often the ratio test of pseudolikelihoods rejects a true model, and when it warns."""

import warnings
from contextlib import suppress

import numpy as np
import pytest
from scipy import stats

import discunion as du

UNIT = du.Rectangle(0, 0, 1, 1)
POISSON, STRAUSS = du.Poisson(UNIT, 80), du.Strauss(UNIT, 1, 1, 0.07)
SATURATED = du.Geyer(UNIT, 1, 1, 0.12, 1)  # only the few lone points tell it from Poisson
QUICK = {"n_nodes": 2000, "uncertainty": "sandwich"}
RADII = np.linspace(0.03, 0.08, 8)

pytestmark = pytest.mark.filterwarnings("ignore:(the best radius|left free|even with)")


def fits(data, form, **options):
    return [
        du.fit_pseudolikelihood(POISSON, data, **QUICK),
        du.fit_pseudolikelihood(form, data, **QUICK, **options),
    ]


def quiet_p_values(form, n_patterns, profile=None, **options):
    """The test's p-values for Poisson patterns, with 1 for any that came with a warning."""
    found = []
    for seed, data in enumerate(du.sample_exact(POISSON, n_patterns, rng=1)):
        with suppress(du.InputError):  # no estimate, or no sandwich
            pair = fits(data, form, profile=profile)
            with warnings.catch_warnings(record=True, action="always") as caught:
                test = du.likelihood_ratio_test(*pair, rng=seed, **options)
            found.append(1 if caught else test.p_value)
    assert len(found) > n_patterns / 2
    return np.array(found)


def assert_level(p_values, level):
    assert np.sum(p_values <= level) <= stats.binom(len(p_values), level).isf(1e-4)


@pytest.mark.thorough
def test_the_level_holds_after_a_profile():
    assert_level(quiet_p_values(du.AreaInteraction(UNIT, 1, 0, 1), 100, RADII**2 * 8), 0.1)


@pytest.mark.thorough
def test_a_tiny_p_value_from_a_noisy_sandwich_comes_with_a_warning():
    assert_level(quiet_p_values(SATURATED, 600), 0.001)


@pytest.mark.slow
@pytest.mark.parametrize(("form", "profile"), [(SATURATED, None), (STRAUSS, RADII[::2])])
def test_the_simulated_p_value_has_its_level_and_no_less(form, profile):
    p_values = quiet_p_values(form, 150, profile, n_simulations=19)
    assert_level(p_values, 0.05)
    low, high = stats.binom(len(p_values), 0.3).interval(1 - 1e-4)
    assert low <= np.sum(p_values <= 0.3) <= high


@pytest.fixture(scope="module")
def regular():
    return du.sample_exact(du.Strauss(du.Rectangle(0, 0, 1, 1), 300, 0.2, 0.05), rng=1)


def test_a_search_for_the_distance_is_allowed_for(regular):
    smaller, larger = fits(regular, STRAUSS, profile=[0.04, 0.05, 0.06], complete=True)
    test = du.likelihood_ratio_test(smaller, larger)
    assert test.p_value / stats.chi2(1).sf(test.statistic) == pytest.approx(3, rel=0.01)
    assert du.likelihood_ratio_test(smaller, larger, n_simulations=19).p_value == 1 / 20


def test_the_search_does_not_count_against_a_trend(regular):
    form = du.Strauss(UNIT, du.LogLinear(polynomial=1), 1, 1)
    larger = du.fit_pseudolikelihood(form, regular, profile=[0.04, 0.05, 0.06], **QUICK)
    smaller = du.fit_pseudolikelihood(du.Strauss(UNIT, 1, 1, larger.model.distance), regular)
    test = du.likelihood_ratio_test(smaller, larger)
    assert test.p_value == pytest.approx(stats.chi2(2).sf(test.statistic))


def test_too_few_points_are_named_and_simulations_then_serve():
    # Uniform points that mislead, from the generator whose stream numpy never changes.
    pair = fits(np.random.RandomState(130).random((80, 2)), SATURATED)
    with pytest.warns(du.InputWarning, match="far too small.*n_simulations=999") as caught:
        assert du.likelihood_ratio_test(*pair).p_value < 1e-4
    assert caught[0].filename == __file__
    assert du.likelihood_ratio_test(*pair, n_simulations=199).p_value > 0.01


def test_two_thin_rasters_under_one_name_are_not_nested():
    first, second = np.tile(np.linspace(0, 1, 2000), (2, 1, 1))
    first[0, 500] = second[0, 1500] = 1
    data = np.random.default_rng(0).random((60, 2))
    data[:20, 0] = np.repeat([500.5, 1500.5], 10) / 2000
    smaller, larger = (
        du.fit_pseudolikelihood(
            du.Poisson(UNIT, du.LogLinear({"road": du.Raster(road, UNIT)}, polynomial=terms)), data
        )
        for road, terms in [(first, []), (second, ["y"])]
    )
    with pytest.raises(du.InputError, match="some of its terms left out"):
        du.likelihood_ratio_test(smaller, larger)


def test_a_test_prints_as_a_sentence_and_is_still_a_tuple():
    test = du.LikelihoodRatio(12.3456, np.nan, 2, 0.0020853)
    assert str(test).endswith("statistic 12.35 on 2 degrees of freedom, p = 0.0021")
    assert str(test) in test._repr_html_()
    assert len(test) == 4
