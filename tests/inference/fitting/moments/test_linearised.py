"""The steps, errors and misfit test, in a Gaussian family whose answers are known."""

import numpy as np
import pytest

from discunion.inference.fitting.moments.ensemble import Rows
from discunion.inference.fitting.moments.linearised import Linearised, calibrated
from tests.samplers.laws import assert_mean, independent_mean

N_SUMMARIES = 17
# T has unit variance about 100 + θ, and S = LOADINGS·T + noise shows a small part of it.
LOADINGS = np.random.default_rng(0).normal(0, 0.13, (N_SUMMARIES, 3))


def sample(rng, n, theta=(0, 0, 0)):
    statistics = 100 + np.array(theta) + rng.normal(size=(n, 3))
    summaries = statistics @ LOADINGS.T + rng.normal(size=(n, N_SUMMARIES))
    return Rows(statistics, summaries, np.empty((n, 0, N_SUMMARIES)))


def test_a_large_sample_gives_the_exact_step_and_covariance():
    rng, theta = np.random.default_rng(1), np.array([1, -2, 0.5])
    linear = Linearised(rows := sample(rng, 100_000))
    assert linear.steps(LOADINGS @ (100 + theta)) == pytest.approx(theta, abs=0.15)
    spread = LOADINGS @ LOADINGS.T + np.eye(N_SUMMARIES)
    exact = np.linalg.inv(LOADINGS.T @ np.linalg.solve(spread, LOADINGS))
    for found in linear.covariance, calibrated(rows, linear, rows.summaries[0]).covariance:
        assert np.diag(found) == pytest.approx(np.diag(exact), rel=0.1)


@pytest.mark.thorough
def test_a_small_sample_flatters_itself_and_held_out_images_correct_that():
    rng, ratios, p_values = np.random.default_rng(1), [], []
    for _ in range(150):
        linear = Linearised(rows := sample(rng, 250))
        data = sample(rng, 20).summaries
        calibration = calibrated(rows, linear, data[0])
        # The estimate is where the step would vanish, and the true Jacobian is LOADINGS.
        response = linear.steps(linear.centers.summaries + LOADINGS.T).T
        errors = np.linalg.solve(response, linear.steps(data).T).T
        claimed = np.diag(linear.covariance), np.diag(calibration.covariance)
        ratios.append([np.mean(np.abs(errors) < 1.96 * np.sqrt(each)) for each in claimed])
        misfits = linear.misfits(data, linear.steps(data))
        p_values.append(np.mean([calibration.p_value(misfit) <= 0.05 for misfit in misfits]))
    plain, corrected = np.mean(ratios, axis=0)
    assert plain < 0.9
    assert 0.93 < corrected < 0.98
    assert_mean(independent_mean(p_values), 0.05, 0.002)


@pytest.mark.thorough
def test_the_monte_carlo_error_is_the_spread_between_samples():
    rng, steps, claimed = np.random.default_rng(1), [], []
    data = sample(rng, 1).summaries[0]
    for _ in range(200):
        linear = Linearised(rows := sample(rng, 2000))
        steps.append(linear.steps(data))
        claimed.append(np.diag(calibrated(rows, linear, data).monte_carlo))
    assert np.sqrt(np.mean(claimed, axis=0)) == pytest.approx(np.std(steps, axis=0), rel=0.25)


def test_a_step_keeps_to_its_room_and_its_reach():
    linear = Linearised(sample(np.random.default_rng(1), 5000))
    far, free = LOADINGS @ [130, 90, 100], np.full(3, np.inf)
    assert linear.bounded_step(far, free) == pytest.approx(linear.steps(far), rel=1e-4)
    assert linear.bounded_step(far, np.array([2, np.inf, np.inf]))[0] == pytest.approx(2)
    short = linear.bounded_step(far, free, reach=0.3)
    assert 0.2**2 < short @ linear.energy @ short <= 0.3**2
