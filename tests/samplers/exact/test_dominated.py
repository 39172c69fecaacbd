"""Dominated coupling from the past: its law, and the order of its processes at every jump."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

import discunion as du
from discunion._jit import entry
from discunion.models.base.probing import allowed_items, probe_items
from discunion.models.compiled import sandwich
from discunion.samplers.exact import dominated
from discunion.samplers.exact.dominating.frontier import needed
from discunion.samplers.exact.dominating.past import Past
from discunion.samplers.exact.method import Budget
from tests.models.cases import models_where
from tests.samplers.exact.helpers import assert_count_law, assert_like_a_long_chain, suits
from tests.samplers.laws import assert_gnz, assert_mean, independent_mean

SQUARE = du.Rectangle(0, 0, 1, 1)
MODELS = models_where(suits("dominated"))
THOROUGH = models_where(suits("dominated"), tier=pytest.mark.thorough)


@pytest.mark.parametrize("model", THOROUGH)
def test_the_law(model):
    patterns = du.sample_exact(model, 1500, method="dominated", rng=1)
    assert_gnz(model, patterns)
    assert_like_a_long_chain(model, patterns)


@pytest.mark.parametrize("scheme", ["doubling", "refined", "time"])
def test_a_hard_core_wider_than_the_window_holds_at_most_one_point(scheme):
    """Here a sampler that starts afresh, or stops at the first meeting, is far off."""
    model = du.Strauss(SQUARE, 1.5, 0, 2)
    draws = du.sample_exact(model, 1000, method="dominated", scheme=scheme, first=1, rng=1)
    assert_count_law([len(p) for p in draws], stats.bernoulli(1.5 / 2.5).pmf)


@pytest.mark.parametrize("counts", [stats.nbinom(3, 0.4), stats.poisson(4)])
def test_counts_when_all_pairs_are_close(counts):
    model = du.Strauss(SQUARE, gamma=0.9, distance=2, counts=counts)
    n = np.arange(200)
    weights = counts.pmf(n) * 0.9 ** (n * (n - 1) / 2)
    draws = du.sample_exact(model, 1500, method="dominated", rng=1)
    assert_count_law([len(p) for p in draws], lambda k: weights[k] / weights.sum())


@pytest.mark.parametrize("model", MODELS)
def test_every_scheme_and_any_earlier_start_give_the_identical_pattern(model):
    def draws(**options):
        return du.sample_exact(model, 15, method="dominated", rng=1, **options)

    usual = draws()
    for options in {"first": 1}, {"first": 5000}, {"scheme": "refined"}, {"scheme": "time"}:
        assert draws(**options) == usual


def test_the_dominating_process_stays_in_equilibrium_and_its_points_live_for_one_unit():
    model, rng, n_jumps = du.Strauss(SQUARE, 3, 0.5, 0.1), np.random.default_rng(1), 200
    counts, ages = [], []
    for _ in range(1500):
        past = Past(model, rng, Budget(10**6, math.inf))
        path = past.reach(n_jumps)
        counts.append(len(past.alive_before(np.searchsorted(path.ages, 5))))
        ages.extend(path.ages[path.lives["birth"][: past.n_final]])
    assert_count_law(counts, stats.poisson(3).pmf)
    assert_mean(independent_mean(counts), 3)
    assert_mean(independent_mean(ages), 1)


def test_the_schemes_stop_where_they_should():
    def reports(**options):
        model = du.Strauss(SQUARE, 30, 0.5, 0.1)
        return du.sample_exact(model, 20, method="dominated", report=True, rng=1, **options)

    assert all(math.log2(draw.n_jumps / 3).is_integer() for draw in reports(first=3))
    for draw in reports(scheme="time"):
        assert 0.8 < draw.coalescence_time / 2 ** round(math.log2(draw.coalescence_time)) <= 1
    refined, doubled = reports(scheme="refined", first=1), reports(first=1)
    assert sum(draw.n_jumps for draw in refined) < sum(draw.n_jumps for draw in doubled)


def pairs_at_every_jump(model, past, start):
    """The lower and upper sets of particles, by how many jumps are left, judged from scratch."""
    pair = dominated.start_pair(model, past, start, np.empty(0, np.int8))
    history = {}
    for left in range(start, -1, -1):
        alive = past.alive_before(left)
        verdicts = pair.verdicts[alive]
        lower, upper = set(alive[verdicts == dominated.BOTH]), set(alive[verdicts > 0])
        assert (len(lower), len(upper)) == tuple(pair.sizes)
        history[left] = lower, upper
        dominated.advance(pair, past.path, left, max(left - 1, 0))
    return history


@pytest.mark.parametrize("model", MODELS)
def test_sandwiching_and_funnelling_hold_at_every_jump(model):
    n_open = 0
    for seed in range(4):
        rng = np.random.default_rng(seed)
        past = Past(model, rng, Budget(10**6, math.inf))
        path, rates = past.reach(120), past.log_birth_rates()
        early, late = pairs_at_every_jump(model, past, 120), pairs_at_every_jump(model, past, 50)
        alive = rng.permutation(past.alive_before(120))
        alive = alive[: rng.integers(len(alive) + 1)]
        between = set(alive[allowed_items(model.potential, path.items[alive])])
        for left in range(119, -1, -1):
            particle = path.jumps[left]
            between.discard(~particle)
            if particle >= 0:
                item = path.items[[particle]]
                log_intensity = probe_items(
                    model.reference, model.potential, path.items[sorted(between)], item
                ).log_intensity[0]
                activity = (
                    model.reference.log_activity(item)[0]
                    + rates[len(between)]
                    - np.log(model.reference.mass)
                )
                threshold = needed(path.lives[particle], rates, len(between))
                if np.isfinite(activity) and log_intensity - activity >= threshold:
                    between.add(particle)
            assert early[left][0] <= between <= early[left][1]
            if left <= 50:
                assert late[left][0] <= early[left][0] <= early[left][1] <= late[left][1]
                n_open += late[left][0] != late[left][1]
    assert n_open > 0


@entry
def bounds_between(pair, items, n_lower, tried, found):
    for slot in range(len(items)):
        sandwich.enter(pair, slot, items[slot], slot < n_lower)
    for i in range(len(tried)):
        found[i, 0], found[i, 1] = sandwich.log_bounds(pair, len(items), tried[i])


@pytest.mark.parametrize("model", THOROUGH)
def test_the_bounds_enclose_every_pattern_in_between(model):
    rng = np.random.default_rng(1)
    for n_lower, n_unsure in itertools.product([0, 2, 6, 12], [0, 1, 5]):
        items, tried = (
            model.reference.draw_items(rng, n_lower + n_unsure),
            model.reference.draw_items(rng, 40),
        )
        tried = tried[np.isfinite(tried["log_thinning"]) & (tried["mark"] <= tried["local_radius"])]
        found = np.empty((len(tried), 2))
        bounds_between(model.coupling().new_sandwich(len(items) + 1), items, n_lower, tried, found)
        for chosen in itertools.product([False, True], repeat=n_unsure):
            between = items[np.array([True] * n_lower + list(chosen), bool)]
            activity = (
                model.reference.log_activity(tried)
                + model.reference.log_count_factors(len(between) + 1)[-1]
            )
            values = (
                probe_items(model.reference, model.potential, between, tried).log_intensity
                - activity
            )
            assert (found[:, 0] - 1e-9 <= values).all()
            assert (values <= found[:, 1] + 1e-9).all()
        assert n_unsure or np.array_equal(found[:, 0], found[:, 1])
