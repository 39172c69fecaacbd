"""Exact Metropolis–Hastings: its law, the paper's tables, and the order of its chains."""

import math
from collections import Counter

import numpy as np
import pytest
from scipy import stats

import discunion as du
from discunion.models.base.probing import allowed_items, probe_items
from discunion.samplers.exact import metropolis
from discunion.samplers.exact.dominating.cell_past import CellPast
from discunion.samplers.exact.method import Budget
from tests.models.cases import models_where
from tests.samplers.exact.helpers import LEVEL, assert_count_law, assert_like_a_long_chain, suits
from tests.samplers.laws import assert_gnz, assert_mean, independent_mean

SQUARE = du.Rectangle(0, 0, 1, 1)
STRAUSS = du.Strauss(SQUARE, 100, 0.5, 0.05)
MODELS = models_where(suits("metropolis"))
# Birth probability and mesh: the mean coalescence time and jumps of 500 Poisson draws of rate 50,
# from Tables 1 and 2 of van Lieshout and Stoica (2006).
TABLES = {
    (0.01, None): (34471.94, 690.80),
    (0.10, None): (4816.90, 965.64),
    (0.25, None): (4048.90, 2023.12),
    (0.45, None): (24707.07, 22233.11),
    (0.10, 25): (6520.83, 1304.47),
    (0.10, 30): (9437.18, 1890.16),
    (0.10, 35): (13828.10, 2768.14),
    (0.10, 40): (17580.03, 3518.75),
}


def draws(model, size=None, **options):
    return du.sample_exact(model, size, method="metropolis", rng=1, **options)


@pytest.mark.parametrize("model", MODELS)
def test_the_law(model):
    patterns = draws(model, 800, birth_probability=0.3, first=512)
    assert_gnz(model, patterns)
    assert_like_a_long_chain(model, patterns)


@pytest.mark.parametrize(("gamma", "mesh"), [(1, 1), (0.3, (2, 1))])
def test_counts_in_crowded_cells_when_all_pairs_are_close(gamma, mesh):
    """Here the count in the cell and the order of deaths matter most."""
    model, n = du.Strauss(SQUARE, 0.8, gamma, 2), np.arange(30)
    weights = stats.poisson(0.8).pmf(n) * float(gamma) ** (n * (n - 1) // 2)
    counts = [len(p) for p in draws(model, 800, mesh=mesh, first=64)]
    assert_count_law(counts, lambda k: weights[k] / weights.sum())


@pytest.mark.parametrize(
    ("row", "size"),
    [((0.25, None), 100), ((0.10, 30), 100)]
    + [pytest.param(row, 1000, marks=pytest.mark.slow) for row in TABLES],
    ids=str,
)
def test_the_tables_of_the_paper(row, size):
    model = du.Strauss(SQUARE, 50, 1, 0.01)  # a Poisson process
    found = draws(model, size, birth_probability=row[0], mesh=row[1], report=True)
    assert all(math.log2(draw.coalescence_time).is_integer() for draw in found)
    columns = np.transpose([(draw.coalescence_time, draw.n_jumps) for draw in found])
    for values, published in zip(columns, TABLES[row], strict=True):
        assert_mean(independent_mean(values), published, values.std() / math.sqrt(500))
    assert_count_law([len(draw.pattern) for draw in found], stats.poisson(50).pmf)


def test_the_mesh_and_the_birth_probability_adapt_to_each_other():
    def tuned(mesh, probability):
        model = du.Poisson(du.Rectangle(0, 0, 2, 1), 25)
        return metropolis.tuned(model, mesh, probability, Budget(10**6, math.inf))

    assert tuned(None, None) == ((22, 22), 0.1)
    assert tuned(None, 0.45) == ((8, 8), 0.45)
    assert tuned(40, None) == ((40, 40), 0.1)
    assert tuned((20, 5), None) == ((20, 5), pytest.approx(1 / 3))


@pytest.mark.parametrize("model", MODELS)
def test_any_earlier_start_gives_the_identical_pattern(model):
    usual = draws(model, 10, birth_probability=0.3)
    for first in 3, 20_000:
        assert draws(model, 10, birth_probability=0.3, first=first) == usual


def pairs_at_every_jump(model, past, start):
    pair, history = metropolis.start_pair(model, past, start), {}
    for left in range(start, -1, -1):
        members = pair.members[pair.members["particle"] >= 0]
        history[left] = set(members["particle"][members["in_lower"]]), set(members["particle"])
        assert history[left][1] <= set(past.alive_before(left))
        metropolis.advance(pair, past.path, left, max(left - 1, 0))
    return history


def step(model, past, jump, pattern):
    """One jump of the plain Metropolis–Hastings chain, on a set of particles."""
    items, lives = past.path[:2]
    particle = max(jump, ~jump)
    life = lives[particle]
    mates = [other for other in pattern if lives[other].cell == life.cell]
    if jump < 0 and mates:
        first = min(mates, key=lambda q: (q != particle, metropolis.sort_key(life.shuffle, q)))
        return pattern - {first}
    if jump < 0 or life.threshold == math.inf:
        return pattern
    item = items[[particle]]
    log_intensity = probe_items(
        model.reference, model.potential, items[sorted(pattern)], item
    ).log_intensity[0]
    log_ratio = log_intensity - model.reference.log_activity(item)[0] - math.log(len(mates) + 1)
    return pattern | {particle} if log_ratio >= life.threshold else pattern


@pytest.mark.parametrize("model", MODELS)
def test_sandwiching_and_funnelling_hold_at_every_jump(model):
    n_open = 0
    for seed in range(3):
        rng, budget = np.random.default_rng(seed), Budget(10**6, math.inf)
        past = CellPast(model, *metropolis.tuned(model, None, 0.4, budget), rng, budget)
        assert past.reach(500) > 300
        early, late = pairs_at_every_jump(model, past, 300), pairs_at_every_jump(model, past, 150)
        alive = rng.permutation(past.alive_before(300))
        between = set(alive[allowed_items(model.potential, past.path.items[alive])])
        for left in range(299, -1, -1):
            between = step(model, past, past.path.jumps[left], between)
            assert early[left][0] <= between <= early[left][1]
            if left <= 150:
                assert late[left][0] <= early[left][0] <= early[left][1] <= late[left][1]
                n_open += late[left][0] != late[left][1]
    assert n_open > 0


@pytest.mark.parametrize("particles", [(0, 1, 2, 3), (7, 8, 2**16 + 7, 2**31 - 1)])
def test_all_orders_of_death_are_equally_likely(particles):
    shuffles = np.random.default_rng(1).integers(2**63, size=50_000)
    keys = np.transpose([metropolis.sort_key(shuffles, particle) for particle in particles])
    orders = Counter(map(bytes, np.argsort(keys)))
    assert len(orders) == 24
    assert stats.chisquare(list(orders.values())).pvalue > LEVEL


@pytest.mark.parametrize(
    ("model", "limit", "message"),
    [
        (du.Strauss(SQUARE, 1000, 0, 0.1), {"max_jumps": 50_000}, "steps back, the lower pattern"),
        (du.Strauss(SQUARE, 1000, 0, 0.1), {"max_seconds": 0.01}, r"max_seconds = 0\.01"),
        (du.AreaInteraction(SQUARE, 1, -1e5, 0.1), {}, r"at least 10\^1364\.4 points"),
    ],
)
def test_a_spent_budget_says_why(model, limit, message):
    with pytest.raises(du.BudgetError, match=message):
        draws(model, **limit)


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (du.TInteraction(SQUARE, 10, 0.1, {"euler": 0.1}), {}, "not locally stable"),
        (du.Strauss(SQUARE, None, 0.5, 0.1, counts=stats.nbinom(2, 0.5)), {}, "counts.*dominated"),
        (STRAUSS, {"birth_probability": 0.5}, "fewer births than deaths"),
        (STRAUSS, {"birth_probability": 0}, "birth_probability must be from"),
        (STRAUSS, {"birth_probability": "x"}, "birth_probability must be a number"),
        (STRAUSS, {"birth_probability": 0.25, "mesh": 17}, "too coarse.*mesh=18"),
        (STRAUSS, {"mesh": 10}, "too coarse"),
        (STRAUSS, {"mesh": 0}, "mesh must be a whole number"),
        (STRAUSS, {"mesh": (1, 2, 3)}, "columns, rows"),
        (STRAUSS, {"mesh": 10**6}, "limit of"),
        (STRAUSS, {"first": 0}, "first must be"),
    ],
)
def test_refusals(model, options, message):
    with pytest.raises(du.InputError, match=message):
        draws(model, **options)
