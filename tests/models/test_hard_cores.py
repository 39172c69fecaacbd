"""Hard cores: their laws, their estimates and their refusals."""

import io
import math

import numpy as np
import pytest

import discunion as du
from tests.samplers.laws import assert_mean, independent_mean

SQUARE = du.Rectangle(0, 0, 1, 1)
MODEL = du.Strauss(SQUARE, 6, 0.5, 0.4, hard_core=0.2)


def weighted_mean_count(n_draws=40_000):
    """The mean count of `MODEL`, from Poisson patterns that are weighted by its density."""
    rng, counts, weights = np.random.default_rng(0), [], []
    for n in range(11):
        places = rng.random((n_draws // 10, n, 2))
        first, second = np.triu_indices(n, 1)
        apart = np.linalg.norm(places[:, first] - places[:, second], axis=2)
        density = 0.5 ** (apart <= 0.4).sum(axis=1) * (apart > 0.2).all(axis=1)
        counts.append(n)
        weights.append(6**n / math.factorial(n) * density.mean())
    return np.average(counts, weights=weights)


def test_a_chain_and_exact_draws_have_the_law():
    expected, error = weighted_mean_count(), 0.006  # without the core it is 0.5 higher
    assert_mean(du.metropolis_hastings(MODEL, 100_000, rng=1).means["n_points"], expected, error)
    draws = du.sample_exact(MODEL, 500, rng=1)
    assert_mean(independent_mean([len(each) for each in draws]), expected, error)


def test_a_hard_core_holds_where_close_pairs_cost_nothing():
    model = du.Strauss(SQUARE, 60, 1, 0.1, hard_core=0.06)
    assert model.statistics(du.sample_exact(model, rng=1))["n_hard_core_pairs"] == 0
    assert model.log_density([(0.5, 0.5), (0.55, 0.5)]) == -math.inf


@pytest.mark.parametrize(("window", "least"), [(SQUARE, 0.2), (du.Torus(0, 0, 1, 1), 0.1)])
def test_auto_shrinks_the_least_distance(window, least):
    data = [(0.05, 0.5), (0.95, 0.5), (0.5, 0.1), (0.5, 0.3)]
    for model in du.HardCore(window, 1, "auto"), du.Strauss(window, 1, 1, 0.3, hard_core="auto"):
        assert model.family().settled(du.Points(data)).hard_core == pytest.approx(least * 4 / 5)


def test_a_pure_hard_core_has_the_count_over_the_free_area():
    data = [(0.3, 0.3), (0.3, 0.7), (0.7, 0.5)]
    model = du.HardCore(SQUARE, 1, 0.15)
    fit = du.fit_pseudolikelihood(model, data, complete=True, uncertainty="none")
    assert fit.estimates["beta"] == pytest.approx(3 / (1 - 3 * math.pi * 0.15**2), rel=2e-3)


@pytest.mark.parametrize(
    "model", [MODEL, du.HardCore(SQUARE, 3, 0.1), du.HardCore(SQUARE, 3, "auto")]
)
def test_a_model_file_keeps_the_hard_core(model):
    du.write_model(model, file := io.StringIO())
    assert du.read_model(io.StringIO(file.getvalue())) == model


AUTO = du.Strauss(SQUARE, 6, 0.5, 0.1, hard_core="auto")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: du.Strauss(SQUARE, 6, 0.5, 0.1, hard_core=0.1), "less than distance"),
        (lambda: du.Strauss(SQUARE, 6, 0.5, 0.1, hard_core=-1), "hard_core must be positive"),
        (lambda: du.HardCore(SQUARE, 6, "least"), "a number or 'auto'"),
        (lambda: du.sample_exact(AUTO), "only a fit can settle"),
        (lambda: du.fit_pseudolikelihood(AUTO, [(0.5, 0.5)]), "takes two points"),
        (lambda: du.fit_pseudolikelihood(AUTO, [(0.5, 0.5)] * 2), r"coincide, at \(0.5, 0.5\)"),
        (lambda: du.fit_pseudolikelihood(AUTO, [(0.2, 0.5), (0.8, 0.5)]), "reaches past distance"),
        (lambda: du.fit_pseudolikelihood(MODEL, [(0.5, 0.5), (0.6, 0.5)]), "forbidden"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(du.InputError, match=message):
        call()
