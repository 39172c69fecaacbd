"""Time averages, against a process whose answer is known."""

import math

import numpy as np
import pytest

from discunion.samplers.estimates import time_average
from tests.samplers.laws import assert_mean, independent_mean


def on_and_off(rng, n_rows, jumps_per_row=5):
    """A switch that is on for a mean time of 3, then off for 1."""
    held = (np.arange(n_rows * jumps_per_row) % 2).reshape(n_rows, -1)
    durations = rng.exponential(1 + 2 * held)
    time_on = (held * durations).sum(axis=1)
    return time_on, time_on, durations.sum(axis=1)


def test_the_mean_and_error_of_a_switch():
    rng = np.random.default_rng(1)
    results = [time_average(*on_and_off(rng, 1000)) for _ in range(300)]
    assert_mean(independent_mean([result.mean for result in results]), 0.75)
    # Each of 2,500 cycles of mean length 4 adds ¼·on − ¾·off, whose variance is 9/8.
    error = math.sqrt(9 / 8 / 2500) / 4
    assert np.mean([result.error for result in results]) == pytest.approx(error, rel=0.1)
    assert_mean(independent_mean([result.ess * result.error**2 for result in results]), 3 / 16)


def test_a_stretch_that_holds_nearly_all_the_time_does_not_shrink_the_error():
    values, durations = np.array([87, 70, 75, 80, 65.0]), np.array([10**4, 1, 1, 1, 1.0])
    assert time_average(values * durations, values**2 * durations, durations).error > 3


def test_fleeting_states_do_not_underflow():
    on, _, durations = on_and_off(np.random.default_rng(1), 100)
    usual, tiny = (time_average(scale * on, scale * on, durations) for scale in (1, 1e-200))
    assert tiny[:2] == pytest.approx((1e-200 * usual.mean, 1e-200 * usual.error), abs=0, rel=1e-9)


@pytest.mark.parametrize(
    ("values", "durations", "mean"),
    [([], [], math.nan), ([1, 2], [0, 0], math.nan), ([1, 3], [3, 1], 1.5), (9 * [2], 9 * [1], 2)],
)
def test_a_short_or_constant_run_has_no_error_estimate(values, durations, mean):
    values, durations = np.array(values, float), np.array(durations, float)
    result = time_average(values * durations, values**2 * durations, durations)
    np.testing.assert_equal(tuple(result), (mean, math.nan, math.nan))
