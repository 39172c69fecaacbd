"""Monte Carlo errors, against series whose autocorrelation is known."""

import math

import numpy as np
import pytest
from scipy import signal

from discunion.samplers.estimates import estimate
from tests.samplers.laws import assert_mean, independent_mean


def autoregressive(correlation, shape):
    """Stationary AR(1) series of mean 0 and variance 1, along the last axis."""
    noise = np.random.default_rng(1).normal(size=shape)
    noise[..., 1:] *= math.sqrt(1 - correlation**2)
    return signal.lfilter([1], [1, -correlation], noise)


@pytest.mark.parametrize("correlation", [0, 0.5, 0.9])
def test_effective_sample_size_of_an_autoregressive_series(correlation):
    n = 400_000
    ess = n * (1 - correlation) / (1 + correlation)
    result = estimate(7 + 3 * autoregressive(correlation, n))
    # A sum over m lags has a relative error near 2√(m/n), and m stays below 100 here.
    assert result.ess == pytest.approx(ess, rel=0.1)
    assert result.error == pytest.approx(3 / math.sqrt(ess), rel=0.05)
    assert_mean(result, 7)


def test_two_standard_errors_cover_the_mean_nineteen_times_in_twenty():
    results = map(estimate, autoregressive(0.8, (1000, 2000)))
    assert_mean(independent_mean([abs(mean) < 1.96 * error for mean, error, _ in results]), 0.95)


def test_an_alternating_series_counts_for_no_more_than_its_length():
    assert estimate(autoregressive(-0.8, 10_001)).ess == pytest.approx(10_001)


def test_a_large_mean_costs_no_accuracy():
    counts = np.round(10 * autoregressive(0.5, 1000)).astype(int)
    assert estimate(counts + 10**9).error == pytest.approx(estimate(counts).error, rel=1e-6)


@pytest.mark.parametrize(
    ("series", "mean"), [([], math.nan), ([1], 1), ([1, 2, 6], 3), (100 * [0.25], 0.25)]
)
def test_a_short_or_constant_series_has_no_error_estimate(series, mean):
    np.testing.assert_equal(tuple(estimate(np.array(series))), (mean, math.nan, math.nan))


def test_independent_rows_add_up_unless_they_disagree():
    rows = autoregressive(0.5, (4, 100_000))
    assert estimate(rows).ess == pytest.approx(rows.size / 3, rel=0.1)
    assert estimate(rows + np.arange(4)[:, None]).ess < 10
