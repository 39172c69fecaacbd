"""Coupling from the past with the two-component Gibbs sampler."""

import math

import numpy as np
import pytest
from scipy import stats

import discunion as du
from discunion.samplers.exact import gibbs
from discunion.samplers.exact.choice import choose
from discunion.samplers.exact.method import Budget
from discunion.samplers.sweeps.batches import draw_batches
from discunion.samplers.sweeps.two_component_gibbs import run_sweeps
from discunion.samplers.sweeps.typed_discs import new_typed_discs, present
from tests.models.cases import all_cases
from tests.samplers.laws import assert_gnz, assert_mean, independent_mean
from tests.samplers.mcmc.test_metropolis_hastings import REFERENCE
from tests.samplers.sweeps.sweep_laws import (
    COUNT_LAWS,
    MODELS,
    SQUARE,
    UNEQUAL,
    UNEQUAL_ERROR,
    UNEQUAL_MEANS,
    area,
)

NEAR_TRANSITION = du.WidomRowlinson(SQUARE, (30, 30), 0.2)


def draws(model, size, **options):
    return du.sample_exact(model, size, method="gibbs", rng=1, **options)


def by_type(typed):
    discs = present(typed)
    return [set(discs[discs["type"] == of_type].tolist()) for of_type in range(2)]


@pytest.mark.slow
@pytest.mark.parametrize(
    "model",
    [
        pytest.param(model, id=name)
        for name, model in (MODELS | {f"case {k}": c.model for k, c in all_cases().items()}).items()
        if not gibbs.obstacle(model)
    ],
)
def test_the_gnz_identity(model):
    assert_gnz(model, draws(model, 1500))


@pytest.mark.parametrize("size", [700, pytest.param(15_000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", ["unequal", "area", "cluster"])
def test_the_count_has_its_closed_form_when_all_points_interact(name, size):
    """From one sweep back most draws need several starts, so fresh randomness would show."""
    model, law = COUNT_LAWS[name]
    counts = np.array([len(pattern) for pattern in draws(model, size, first=1)])
    for n in range(4):
        assert_mean(independent_mean(counts == n), law[n])


@pytest.mark.parametrize("size", [600, pytest.param(20_000, marks=pytest.mark.slow)])
def test_the_reference_means_at_gamma_one_half(size):
    model = du.RandomCluster(du.Rectangle(0, 0, 3, 3), 1, 0.5, 0.5)
    found = [model.statistics(discs) for discs in draws(model, size)]
    for name, (mean, error) in REFERENCE["side 3, n_components 0.693147"]["mean_and_error"].items():
        assert_mean(independent_mean([row[name] for row in found]), mean, error)


def test_the_reference_means_at_unequal_activities():
    counts = np.array([np.bincount(points.types, minlength=2) for points in draws(UNEQUAL, 500)])
    for column, expected in zip(counts.T, UNEQUAL_MEANS, strict=True):
        assert_mean(independent_mean(column), expected, UNEQUAL_ERROR)


@pytest.mark.parametrize("seed", range(5))
def test_a_chain_from_any_start_stays_between_the_two(seed):
    mixture, rng = NEAR_TRANSITION.mixture(), np.random.default_rng(seed)
    past = gibbs.Past(mixture, rng, Budget(10**7, math.inf))
    # Any points at all, even some that the model forbids.
    start = draw_batches(mixture.sources, rng, 1).discs[:: seed + 1]
    pair, between, n_apart = gibbs.Pair(past), new_typed_discs(SQUARE, start, 500), 0
    for batches, first, stop in past.since(400):
        for sweep in range(first, stop):
            pair.advance(batches, sweep, sweep + 1)
            assert run_sweeps(between, batches, sweep, sweep + 1, 0) == sweep + 1
            lower, middle, upper = map(by_type, (pair.lower, between, pair.upper))
            assert lower[0] <= middle[0] <= upper[0]
            assert lower[1] >= middle[1] >= upper[1]
            assert pair.have_met == (lower == upper)
            n_apart += not pair.have_met
    assert 1 < n_apart < 400


@pytest.mark.parametrize(
    "model", [NEAR_TRANSITION, NEAR_TRANSITION.marginal(0), NEAR_TRANSITION.superposition()]
)
def test_an_earlier_start_gives_the_identical_pattern(model):
    least = draws(model, 10, first=1, report=True)
    assert 4 < max(draw.coalescence_time for draw in least) < 300
    for first in None, 3, 300:
        assert draws(model, 10, first=first) == [draw.pattern for draw in least]


@pytest.mark.parametrize(
    ("model", "method"),
    [
        (NEAR_TRANSITION, "gibbs"),
        (NEAR_TRANSITION.superposition(), "gibbs"),
        (area(20, 100, 0.05), "gibbs"),
        (area(20, 101, 0.05), "dominated"),
        (area(20, 20, 0.05, clip=False), "dominated"),
        (area(20, 0, 0.05), "direct"),
    ],
)
def test_auto_chooses_it_unless_auxiliary_points_would_slow_it(model, method):
    assert choose(model, "auto", ()) == method


def test_past_the_phase_transition_the_budget_ends_the_draw():
    model = du.WidomRowlinson(SQUARE, (500, 500), 0.2)
    with pytest.raises(du.BudgetError, match=r"sweeps back.*\[0, \d+\] and \[\d+, 0\] points"):
        draws(model, 1, max_jumps=10**5)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (MODELS["three types"], "more than two types"),
        (area(9, 9, 0.1, clip=False), "clip=True"),
        (area(9, -9, 0.1), "repulsive"),
        (du.RandomCluster(SQUARE, 9, 0.4, 0.1), "gamma = 0.5"),
        (du.RandomCluster(SQUARE, 9, 0.5, stats.uniform()), "fixed radius"),
        (du.Strauss(SQUARE, 9, 0.5, 0.1), "not Strauss"),
    ],
)
def test_a_model_that_does_not_suit_is_refused_with_the_reason(model, message):
    with pytest.raises(du.InputError, match=message):
        draws(model, 1)
