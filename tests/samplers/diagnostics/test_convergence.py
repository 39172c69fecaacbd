"""A chain that cannot support its means says so, and one that can stays quiet."""

import math
import warnings
from functools import partial

import numpy as np
import pytest
from scipy import stats

import discunion as du
from discunion.samplers.diagnostics.convergence import doubt_of_chain
from discunion.samplers.diagnostics.readings import Activity, Readings
from tests.samplers.laws import assert_mean

SQUARE = du.Rectangle(0, 0, 1, 1)
STRAUSS = du.Strauss(SQUARE, 100, 0.5, 0.05)
CLUMPING = du.AreaInteraction(SQUARE, 300, 150, 0.25, clip=True)
metropolis = du.metropolis_hastings


def doubted(chain, match):
    with pytest.warns(du.ConvergenceWarning, match=match) as caught:
        means = chain.means
    assert [warning.filename for warning in caught] == [__file__]
    return means


@pytest.mark.parametrize("seed", range(4))
def test_large_batches_are_doubted_and_claim_no_more_than_their_moves(seed):
    chain = du.multiple_birth_death(STRAUSS, 10**5, retention=0.5, rng=seed)
    count = doubted(chain, "too few moves.*raise retention")["n_points"]
    if not math.isnan(count.error):  # which claims nothing, as when the count never changed
        assert count.ess <= 1 + chain.acceptance["birth"] * chain.steps
        assert count.error > 0.1


@pytest.mark.thorough
def test_a_loose_bound_is_named_and_the_advice_gives_the_right_mean():
    model = du.RandomCluster(SQUARE, 20, 2, stats.uniform(0.03, 0.03))
    doubted(du.birth_death(model, 10**5, rng=1), "bound on the interaction.*metropolis_hastings")
    assert_mean(metropolis(model, 10**5, rng=1).means["n_discs"], 12.8, 0.05)


@pytest.mark.thorough
def test_the_trap_at_the_empty_pattern_is_found_and_a_dense_start_avoids_it():
    doubted(metropolis(CLUMPING, 10**6, rng=1), "trapped near the empty pattern.*dense start")
    chains = du.run_chains(metropolis, CLUMPING, 10**5, rng=1)
    doubted(chains, "trapped near the empty pattern")
    assert chains.r_hat["n_points"] > 1.5
    # The window is covered nearly always, so the count is nearly Poisson.
    dense = du.run_chains(metropolis, CLUMPING, 10**5, start="dense", rng=1)
    assert_mean(dense.means["n_points"], 300)


def test_a_pattern_that_is_rightly_nearly_empty_is_not_doubted():
    chain = metropolis(du.Strauss(SQUARE, 0.3, 0.5, 0.05), 10**4, thin=10, rng=1)
    assert_mean(chain.means["n_points"], 0.3)


def test_a_type_that_has_taken_over_by_chance_is_found():
    even, uneven = (du.WidomRowlinson(SQUARE, beta, 0.5) for beta in [(100, 100), (100, 80)])
    doubted(metropolis(even, 10**5, rng=1), "has taken over")
    start = du.Points(np.random.default_rng(0).random((100, 2)), 100 * [0])
    assert_mean(metropolis(uneven, 10**5, start=start, rng=1).means["n_points_0"], 100)
    start = du.Points(start.locations, 100 * [1])
    doubted(metropolis(uneven, 10**5, start=start, rng=1), "type 1 has taken over")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"steps": 0}, "only 0 entries"),
        ({"steps": 10**5, "thin": 10**4}, "only 9 entries.*lower thin"),
        ({"steps": 300, "thin": 1}, "too few moves"),
        ({"steps": 2000, "thin": 1}, "few independent draws"),
    ],
)
def test_a_short_run_is_doubted_each_time_that_it_is_read(arguments, message):
    chain = metropolis(STRAUSS, rng=1, **arguments)
    doubted(chain, message)
    doubted(chain, message)


def doubt_of(rows):
    return doubt_of_chain(Readings(["n_points"], np.array(rows).T, Activity()), STRAUSS, None)


def test_a_drift_that_leaves_many_effective_draws_is_found():
    noise = np.random.default_rng(1).normal(75, 1, 5000)
    assert doubt_of([noise]) is None
    assert "drifts" in doubt_of([noise - 0.4 * (np.arange(5000) < 500)])


def test_a_frozen_count_and_a_few_heavy_states_are_found():
    assert "hardly changed" in doubt_of([np.full(1000, 5.0)])
    rng = np.random.default_rng(1)
    values, times = rng.normal(75, 8, 1000), rng.exponential(1, 1000)
    assert doubt_of([values, values * times, values**2 * times, times]) is None
    times[::200] = 10**4
    assert "hold nearly all" in doubt_of([values, values * times, values**2 * times, times])


def test_chains_that_disagree_are_doubted():
    chains = [metropolis(du.Strauss(SQUARE, b, 0.5, 0.05), 10**5, rng=1) for b in (100, 120)]
    doubted(du.Chains(chains), "disagree.*R-hat")


@pytest.mark.parametrize(
    "run",
    [
        partial(metropolis, STRAUSS, 30_000),
        partial(metropolis, du.Strauss(SQUARE, 10, 0.1, 0.03), 20_000),
        partial(metropolis, du.Strauss(SQUARE, 10, 0, 0.1), 5000, n_points=10),
        pytest.param(partial(du.birth_death, STRAUSS, 50_000), marks=pytest.mark.thorough),
        pytest.param(partial(du.run_chains, metropolis, STRAUSS, 20_000), marks=pytest.mark.slow),
    ],
)
def test_fewer_than_one_in_fifty_chains_that_mix_well_are_doubted(run):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert all(math.isfinite(run(rng=seed).means["n_points"].mean) for seed in range(101))
    assert len(caught) <= 2


def test_chains_start_far_apart_unless_a_start_is_given():
    def sizes(sampler, model=STRAUSS, **options):
        return [len(chain.final) for chain in du.run_chains(sampler, model, 0, rng=1, **options)]

    assert [size > 50 for size in sizes(metropolis)] == [False, True, True, True]
    assert sizes(metropolis, start="empty") == sizes(partial(metropolis, start="empty")) == 4 * [0]
    assert sizes(lambda model, steps, rng, progress: metropolis(model, steps)) == 4 * [0]
    _, dense, poisson, _ = sizes(metropolis, du.Quermass(SQUARE, 100, 0.01, {"euler": -1}))
    assert dense > 2 * poisson
