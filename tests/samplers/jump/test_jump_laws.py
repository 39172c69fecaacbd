"""The laws of the processes in continuous time."""

import math
from functools import cache

import numpy as np
import pytest
from scipy import integrate, stats

import discunion as du
from tests.models.cases import all_cases, models_where
from tests.samplers.jump.jumps import SQUARE, TIMED, LooselyBounded, free, suits
from tests.samplers.laws import assert_gnz, assert_mean, independent_mean, states_of
from tests.samplers.mcmc.test_metropolis_hastings import REFERENCE, reference_model

POISSON_SAMPLERS = [name for name in TIMED if name != "catastrophe"]
COUNTS = {
    "poisson": stats.poisson(1.5),
    "geometric": stats.geom(0.3, loc=-1),
    "shape 0.6": stats.nbinom(0.6, 0.25),
    "shape 5": stats.nbinom(5, 0.6),
    "binomial": stats.binom(3, 0.6),
}
WITH_COUNTS = [
    pytest.param(name, counts, id=f"{name}, {label}")
    for name in TIMED
    for label, counts in COUNTS.items()
    if suits(name, free(counts))
]


def pairings():
    return [
        pytest.param(name, case.id, id=f"{name}, {case.id}", marks=case.marks)
        for name in TIMED
        for case in models_where(lambda model, name=name: suits(name, model))
    ]


def assert_sharp_mean(estimate, expected, error=0):
    assert_mean(estimate, expected, error)
    assert estimate.error < 0.02 * expected


@cache
def metropolis_means(case_name):
    return du.metropolis_hastings(all_cases()[case_name].model, 400_000, thin=10, rng=0).means


@pytest.mark.parametrize(("name", "case_name"), pairings())
def test_means_agree_with_metropolis_hastings(name, case_name):
    expected = metropolis_means(case_name)
    # A long-tailed count needs a longer run for the same relative error.
    steps = 600_000 if case_name == "power of the count, geometric" else 200_000
    means = TIMED[name](all_cases()[case_name].model, steps, rng=1).means
    count = next(iter(means))
    assert_sharp_mean(means[count], *expected[count][:2])
    for statistic, (mean, error, _) in expected.items():
        if not math.isnan(error):
            assert_mean(means[statistic], mean, error)


@pytest.mark.parametrize(("name", "counts"), WITH_COUNTS)
def test_no_interaction_gives_the_law_of_the_counts(name, counts):
    chain = TIMED[name](free(counts), 200_000, thin=1, rng=1)
    assert_sharp_mean(chain.means["n_points"], counts.mean())
    held, durations = chain.trace["n_points"][:-1], np.diff(chain.trace["time"])
    for n in range(4):
        stretches = zip(*(np.array_split(a, 100) for a in (held == n, durations)), strict=True)
        shares = [np.average(at_n, weights=weights) for at_n, weights in stretches]
        assert_mean(independent_mean(shares), counts.pmf(n))


@pytest.mark.parametrize(("name", "counts"), WITH_COUNTS)
def test_all_pairs_close_has_a_closed_form_even_under_a_loose_bound(name, counts):
    model = LooselyBounded(SQUARE, gamma=0.8, distance=2, counts=counts)
    n = np.arange(50)
    pairs = n * (n - 1) / 2
    weights = counts.pmf(n) * 0.8**pairs
    means = TIMED[name](model, 200_000, rng=1).means
    assert_sharp_mean(means["n_points"], np.average(n, weights=weights))
    assert_mean(means["n_close_pairs"], np.average(pairs, weights=weights))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "family", "shape", "q"),
    [
        (name, *law)
        for name in TIMED
        for law in [("geometric", 1, 0.95), ("negative binomial", 5, 0.6)]
        if suits(name, free(stats.nbinom(law[1], 1 - law[2])))
    ],
)
def test_a_power_of_the_count_has_a_closed_form(name, family, shape, q):
    """Under φ = 0.8ⁿ the count is negative binomial still, with 0.8·q for q."""
    model = all_cases()[f"power of the count, {family}"].model
    count = TIMED[name](model, 10**6, rng=1).means["n_points"]
    assert_sharp_mean(count, shape * 0.8 * q / (1 - 0.8 * q))


@pytest.mark.parametrize("name", POISSON_SAMPLERS)
@pytest.mark.parametrize(
    ("beta", "gamma", "distance", "points", "pairs"),
    [
        (100, 0.5, 0.05, (74.750, 0.084), (11.284, 0.043)),
        (100, 0, 0.07, (45.049, 0.053), None),
        pytest.param(200, 0.2, 0.05, (100.473, 0.084), (10.016, 0.037), marks=pytest.mark.slow),
    ],
)
def test_strauss_means_match_perfect_draws(name, beta, gamma, distance, points, pairs):
    """The figures are from 8,000 draws each by spatstat.random 3.1-3."""
    means = TIMED[name](du.Strauss(SQUARE, beta, gamma, distance), 400_000, rng=1).means
    assert_sharp_mean(means["n_points"], *points)
    if pairs:
        assert_sharp_mean(means["n_close_pairs"], *pairs)
    else:
        assert means["n_close_pairs"].mean == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "row"),
    [
        (name, row)
        for name in POISSON_SAMPLERS
        for row in REFERENCE
        if REFERENCE[row]["side"] < 30
        and suits(name, reference_model(row))
        and (name == "constant birth" or reference_model(row).potential.stability.log_bound < 3)
    ],
)
def test_reference_means(name, row):
    model = reference_model(row)
    # Under a high bound most births are refused, so the same error takes more jumps.
    steps = 800_000 if 2 < model.potential.stability.log_bound < 3 else 200_000
    means = TIMED[name](model, steps, rng=1).means
    for statistic, (mean, error) in REFERENCE[row]["mean_and_error"].items():
        assert_mean(means[statistic], mean, error)
    assert means["n_discs"].error < 0.02 * means["n_discs"].mean


@pytest.mark.parametrize("retention", [0.3, 0.6, 0.95])
def test_batches_of_any_size_keep_the_law(retention):
    """Example 8 of Berthelsen and Møller (2002) has φ(y) for φ(x), which would fail here."""
    n = np.arange(50)
    weights = stats.poisson.pmf(n, 4) * 0.8 ** (n * (n - 1) / 2)
    model = du.Strauss(SQUARE, 4, 0.8, 2)
    chain = du.multiple_birth_death(model, 200_000, retention=retention, thin=1, rng=1)
    assert_sharp_mean(chain.means["n_points"], np.average(n, weights=weights))
    jumps = np.diff(chain.trace["n_points"])
    assert jumps.min() < -1 < 1 < jumps.max()


def test_states_weighted_by_their_mean_holding_times_meet_the_gnz_identity():
    model = du.Strauss(SQUARE, lambda x, y: 2 + 10 * x, 0.4, 0.25, beta_bound=12)
    patterns = states_of(du.birth_death(model, 1000, thin=10**9, rng=1), 500, gap=101)
    assert_gnz(model, patterns, [1 / (12 + len(pattern)) for pattern in patterns])


def test_the_dominating_process_sets_the_pace_of_the_coupled_one():
    """Its births balance its deaths, so it jumps at twice the mean of the counts."""
    model = du.Strauss(SQUARE, gamma=0, distance=0.5, counts=stats.nbinom(5, 0.5))
    times = du.coupled_birth_death(model, 200_000, thin=2000, rng=1).trace["time"]
    assert_sharp_mean(independent_mean(np.diff(times) / 2000), 1 / (2 * 5))


def test_death_rates_beyond_the_range_of_floats():
    """A close pair has a death rate of 10³⁰⁰, and the start has rates up to 10²⁷⁰⁰."""
    model = du.Strauss(SQUARE, 100, 1e-300, 0.07)
    start = np.full((10, 2), 0.5)
    chain = du.birth_death(model, 400_000, constant="birth", start=start, rng=1)
    assert_sharp_mean(chain.means["n_points"], 45.049, 0.053)


@pytest.mark.slow
def test_a_log_interaction_in_the_thousands():
    """The log of a death rate reaches 3000π."""
    model = du.TInteraction(SQUARE, 30, stats.uniform(0, 1), {"area": -3000})
    chain = du.birth_death(model, 10**6, constant="birth", rng=1)
    # Only tiny discs last, and they seldom meet, so the pattern is all but Poisson.
    mean = 30 * integrate.quad(lambda r: math.exp(-3000 * math.pi * r * r), 0, 0.2)[0]
    assert_mean(chain.means["n_discs"], mean, 0.005 * mean)
    assert chain.means["n_discs"].error < 0.03 * mean
