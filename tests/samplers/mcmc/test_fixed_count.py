"""Ripley's sampler, and the moves and mark changes of Metropolis–Hastings."""

import math
from functools import cache, partial

import numpy as np
import pytest
from scipy import integrate, stats
from scipy.spatial.distance import pdist

import discunion as du
from discunion.samplers.estimates import estimate
from tests.models.cases import all_cases, models_where
from tests.samplers.jump.jumps import SQUARE, LooselyBounded, free
from tests.samplers.laws import assert_mean, independent_mean, states_of

N_POINTS = 3
STRAUSS = du.Strauss(SQUARE, 10, 0.5, 0.1)
MARKED = du.TInteraction(SQUARE, 2, stats.uniform(0, 1), {"area": -1})


def metropolis(model, steps, **arguments):
    changes = {"mark_changes": 0.5 * model.reference.has_marks}
    return du.metropolis_hastings(model, steps, **(changes | arguments))


def local(model, steps, **arguments):
    """With steps long enough to mix between the patterns that a test looks at."""
    reference = model.reference
    mark_step = 0.6 if reference.has_marks and reference.marks else None
    step_size = 0.6 * math.sqrt(reference.window.area)
    return metropolis(model, steps, step_size=step_size, mark_step=mark_step, **arguments)


SAMPLERS = {"metropolis": metropolis, "ripley": du.ripley}


def features(model, pattern):
    items = model.reference.unpack(pattern)
    nearest = pdist(np.column_stack([items["x"], items["y"]])).min()
    return [items["x"].mean(), items["mark"].mean(), nearest, *model.statistics(pattern).values()]


@cache
def weighted_means(case_name):
    """Means and errors from uniform patterns, weighted by the density written out in the case."""
    (model, log_density, _), n_draws = all_cases()[case_name], 2000
    draws = model.reference.draw_items(np.random.default_rng(0), n_draws * N_POINTS).reshape(
        n_draws, -1
    )
    patterns = [model.reference.pattern(items) for items in draws]
    with np.errstate(invalid="ignore"):
        drawn = [
            np.sum(model.reference.log_activity(items) - items["log_thinning"]) for items in draws
        ]
    logs = np.array([log_density(pattern) for pattern in patterns]) - drawn
    kept = np.flatnonzero(logs > -np.inf)
    weights = np.exp(logs[kept] - logs[kept].max())
    weights /= weights.sum()
    values = np.array([features(model, patterns[i]) for i in kept])
    means = weights @ values
    return means, np.sqrt(weights**2 @ (values - means) ** 2)


@pytest.mark.parametrize(
    ("name", "case_name"),
    [
        pytest.param(name, case.id, marks=case.marks)
        for name in SAMPLERS
        for case in models_where()
        if name == "metropolis" or case.values[0].potential.stability.log_bound < math.inf
    ]
    + [pytest.param("local", case.id, marks=pytest.mark.slow) for case in models_where()],
)
def test_means_agree_with_weighted_uniform_patterns(name, case_name):
    model = all_cases()[case_name].model
    chain = SAMPLERS.get(name, local)(model, 200, n_points=N_POINTS, thin=10**9, rng=1)
    patterns = states_of(chain, 400, gap=10 if name == "ripley" else 100)
    assert {len(pattern) for pattern in patterns} == {N_POINTS}
    assert all(model.log_density(pattern) > -math.inf for pattern in patterns[::10])
    columns = np.transpose([features(model, pattern) for pattern in patterns])
    for column, mean, error in zip(columns, *weighted_means(case_name), strict=True):
        if np.ptp(column) > 1e-9:
            assert_mean(estimate(column), mean, error)
        else:
            assert column[0] == pytest.approx(mean, abs=0.02)  # constant, or nearly always so


@pytest.mark.parametrize("name", SAMPLERS)
@pytest.mark.parametrize("kind", [du.Strauss, LooselyBounded])
def test_how_often_two_points_on_a_torus_are_close(name, kind):
    gamma, near = 0.3, math.pi * 0.4**2
    model = kind(du.Torus(0, 0, 1, 1), 7, gamma, 0.4)
    pairs = SAMPLERS[name](model, 200_000, n_points=2, thin=5, rng=1).means["n_close_pairs"]
    assert_mean(pairs, gamma * near / (gamma * near + 1 - near))
    assert pairs.error < 0.003


@pytest.mark.parametrize("name", SAMPLERS)
def test_every_point_is_replaced(name):
    start = [(0.1, 0.1), (0.5, 0.5), (0.9, 0.9)]
    chain = SAMPLERS[name](STRAUSS, 0, n_points=5, start=start, rng=1)
    assert np.array_equal(chain.final.locations[:3], start)
    assert not np.isin(chain.resume(200).final.locations, chain.final.locations).any()


@pytest.mark.parametrize("name", ["metropolis", pytest.param("ripley", marks=pytest.mark.slow)])
def test_the_radius_of_a_single_disc(name):
    def moment(power):
        return integrate.quad(lambda r: r**power * math.exp(-math.pi * r * r), 0, 1)[0]

    perimeter = SAMPLERS[name](MARKED, 100_000, n_points=1, thin=5, rng=1).means["perimeter"]
    assert_mean(perimeter, 2 * math.pi * moment(1) / moment(0))
    assert perimeter.error < 0.02


def test_a_move_keeps_the_mark_and_a_mark_change_the_place():
    chain = metropolis(MARKED, 0, n_points=1, mark_changes=0.25, rng=1)
    discs = np.array([np.asarray(pattern)[0] for pattern in states_of(chain, 400, gap=1)])
    moved, _, resized = (np.diff(discs, axis=0) != 0).T
    assert not (moved & resized).any()
    assert resized.any()
    assert_mean(independent_mean(moved), 0.75)  # a lone disc's move is always accepted


def test_moves_among_births_and_deaths_keep_the_strauss_means():
    """The figures are from 8,000 perfect draws by spatstat.random 3.1-3."""
    chain = du.metropolis_hastings(du.Strauss(SQUARE, 100, 0.5, 0.05), 10**6, moves=0.7, rng=1)
    assert set(chain.acceptance) == {"birth", "death", "move"}
    assert_mean(chain.means["n_points"], 74.750, 0.084)
    assert_mean(chain.means["n_close_pairs"], 11.284, 0.043)


@pytest.mark.parametrize(
    ("model", "arguments", "message"),
    [
        (STRAUSS, {"moves": 1.5}, "moves must be from 0 to 1"),
        (STRAUSS, {"moves": 1}, "to fix the number of points, pass n_points"),
        (STRAUSS, {"mark_changes": 0.1}, "has no random marks"),
        (MARKED, {"mark_changes": -0.1}, "mark_changes must be from 0 to 1"),
        (MARKED, {"moves": 0.6, "mark_changes": 0.6}, "add up to less than 1"),
        (STRAUSS, {"n_points": 3, "moves": 0.5}, "add up to 1"),
        (MARKED, {"n_points": 3, "mark_changes": 1}, "moves must be positive"),
        (MARKED, {"n_points": 3}, "the marks would never change"),
        (STRAUSS, {"n_points": 2.5}, "n_points must be a whole number"),
        (STRAUSS, {"n_points": 10**9}, "more than the limit"),
        (STRAUSS, {"n_points": 1, "start": [(0, 0), (1, 1)]}, "more than n_points"),
        (du.Strauss(SQUARE, 10, 0, 2), {"n_points": 2}, "only 1 of the n_points = 2"),
        (free(stats.binom(6, 0.5)), {"n_points": 7}, "more than counts allows"),
    ],
)
def test_a_bad_argument_is_refused_by_name(model, arguments, message):
    with pytest.raises(du.InputError, match=message):
        du.metropolis_hastings(model, 10, **arguments)


def test_a_start_that_is_completed_in_the_last_round_is_taken(monkeypatch):
    monkeypatch.setattr("discunion.samplers.core.starts._ROUNDS", 1)
    assert len(metropolis(STRAUSS, 0, n_points=572, rng=1).final) == 572


@pytest.mark.parametrize("name", ["metropolis", pytest.param("ripley", marks=pytest.mark.thorough)])
@pytest.mark.parametrize(
    ("beta", "distance", "mean"), [((10, 10), 0.6, 1.5), ((20, 10), 0.8, 3 * 8 / 9)]
)
def test_three_points_that_must_agree_change_their_type_together(name, beta, distance, mean):
    model = du.WidomRowlinson(du.Torus(0, 0, 1, 1), beta, distance)
    count = SAMPLERS[name](model, 10**5, n_points=3, rng=1).means["n_points_0"]
    assert_mean(count, mean)
    assert count.error < 0.07


@pytest.mark.thorough
def test_a_mixed_cluster_shifts_its_types_by_their_density(monkeypatch):
    monkeypatch.setattr("discunion.samplers.mcmc.fixed_count._STEPS_PER_POINT", 1)
    monkeypatch.setattr("discunion.samplers.mcmc.fixed_count._FEWEST_STEPS", 1)
    beta, gamma = np.array([3, 2, 1]), np.array([[0.2, 0.9, 0], [0.9, 1, 0.5], [0, 0.5, 0.7]])
    model = du.MultitypePairwise(SQUARE, beta, gamma, 2)
    start = du.Points([(0.1, 0.1), (0.5, 0.5), (0.9, 0.9)], [0, 0, 1])
    chain = metropolis(model, 200_000, n_points=3, mark_changes=1e-11, start=start, thin=4, rng=1)
    # With no other change of type, two points have a type a, and the third has a + 1.
    pairs = (0, 1), (1, 2), (2, 0)
    weights = [beta[a] ** 2 * beta[b] * gamma[a, a] * gamma[a, b] ** 2 for a, b in pairs]
    assert_mean(chain.means["n_points_0"], 2 * weights[0] / sum(weights))
    assert chain.means["n_points_0"].error < 0.01
    assert model.statistics(chain.final) == {key: row[-1] for key, row in chain.trace.items()}


def test_cluster_changes_do_not_depend_on_where_a_run_is_cut():
    run = partial(metropolis, du.WidomRowlinson(SQUARE, (10, 5), 0.3), n_points=4, rng=1)
    assert run(200).resume(50).resume(750).final == run(1000).final
