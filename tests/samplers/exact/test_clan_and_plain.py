"""The two methods that need no bounds: their laws, and how far back they go."""

import math

import numpy as np
import pytest
from scipy import stats

import discunion as du
from discunion.models.base.probing import probe_items
from discunion.models.compiled.incompatibility import InReach
from discunion.samplers.exact import clan, plain
from discunion.samplers.exact.dominating.past import Past
from discunion.samplers.exact.method import Budget
from tests.models.cases import all_cases, models_where
from tests.models.cases.custom import constant, power_of_count
from tests.samplers.exact.helpers import assert_count_law, assert_like_a_long_chain, suits
from tests.samplers.laws import assert_gnz

SQUARE = du.Rectangle(0, 0, 1, 1)
STRAUSS = du.Strauss(SQUARE, 100, 0.5, 0.05)
RADII = stats.uniform(0.1, 0.15)
slow = pytest.mark.slow


def dominating_mean(model):
    return model.reference.mass * math.exp(model.potential.stability.log_bound)


def plain_finishes(model):
    return suits("plain")(model) and (model.reference.counts or dominating_mean(model) < 10.5)


def clan_finishes(model):
    if not suits("clan")(model):
        return False
    n_neighbours = (
        dominating_mean(model) / model.reference.window.area * math.pi * model.potential.reach**2
    )
    return plain_finishes(model) or n_neighbours < 10


def new_past(model, seed):
    budget = Budget(10**7, math.inf)
    return Past(model, np.random.default_rng(seed), budget), budget


def ring(point, neighbours):
    """A hard core, and attraction just beyond it."""
    total = 0.0
    for other in neighbours:
        total += -math.inf if other.distance < 0.25 else 0.1
    return total


NOT_MONOTONE = {
    # The hard core leaves room for at most 6 neighbours.
    "ring": du.CustomModel(SQUARE, 2.5, 0.28, ring, log_bound=0.65, check=False),
    "negative perimeter": du.TInteraction(SQUARE, 2.5, 0.2, {"perimeter": -0.15, "area": -2}),
    "isolated discs": du.TInteraction(SQUARE, 2.5, RADII, {"n_isolated": 0.7}),
    "components that attract": du.RandomCluster(SQUARE, 2, 1.3, 0.2),
    "given crossing components": du.ConditionalOnComponents(
        du.TInteraction(SQUARE, 4, RADII, {"n_isolated": 0.4}), SQUARE, [(0.1, 0.5, 0.2)]
    ),
}


@pytest.mark.parametrize("model", models_where(plain_finishes))
def test_plain_gives_the_identical_pattern_or_the_law(model):
    if others := [name for name in ("dominated", "clan") if suits(name)(model)]:
        expected = du.sample_exact(model, 25, method=others[0], rng=1)
        assert du.sample_exact(model, 25, method="plain", rng=1) == expected
    else:
        assert_gnz(model, du.sample_exact(model, 600, method="plain", rng=1))


@pytest.mark.parametrize("model", models_where(clan_finishes))
def test_the_clan_gives_the_identical_pattern_or_the_law(model):
    drawn = du.sample_exact(model, 40, method="clan", rng=1)
    assert du.sample_exact(model, 40, method="clan", ancestors="range", rng=1) == drawn
    if suits("dominated")(model):
        assert du.sample_exact(model, 40, method="dominated", rng=1) == drawn
    else:
        assert_gnz(model, du.sample_exact(model, 600, method="clan", rng=1))


@slow
@pytest.mark.parametrize("model", NOT_MONOTONE.values(), ids=list(NOT_MONOTONE))
def test_the_law_of_models_without_monotonicity(model):
    patterns = du.sample_exact(model, 1500, method="plain", rng=1)
    assert_like_a_long_chain(model, patterns, steps=2 * 10**5, thin=20)
    if suits("clan")(model):
        assert du.sample_exact(model, 200, method="clan", rng=1) == patterns[:200]


@pytest.mark.parametrize(
    ("method", "counts"),
    [("clan", None), ("clan", stats.poisson(4)), ("plain", None), ("plain", stats.nbinom(3, 0.4))],
)
def test_the_count_when_all_pairs_are_close(method, counts):
    model = du.Strauss(SQUARE, None if counts else 4, 0.8, 2, counts=counts)
    n = np.arange(200)
    weights = (counts or stats.poisson(4)).pmf(n) * 0.8 ** (n * (n - 1) / 2)
    draws = du.sample_exact(model, 1000, method=method, rng=1)
    assert_count_law([len(p) for p in draws], lambda k: weights[k] / weights.sum())


@slow
@pytest.mark.parametrize(
    ("method", "counts", "expected"),
    [
        ("plain", stats.nbinom(5, 0.4), stats.nbinom(5, 1 - 0.6 * 0.8)),
        ("plain", stats.geom(0.1, loc=-1), stats.geom(1 - 0.9 * 0.8, loc=-1)),
        ("clan", stats.poisson(6), stats.poisson(6 * 0.8)),
    ],
)
def test_a_power_of_the_count_tilts_its_law(method, counts, expected):
    draws = du.sample_exact(power_of_count(counts).model, 1500, method=method, rng=1)
    assert_count_law([len(p) for p in draws], expected.pmf)


def test_a_clan_over_many_blocks_of_the_past():
    model = du.Strauss(SQUARE, 100, 0.5, 0.08)
    draws = du.sample_exact(model, 10, method="clan", report=True, rng=1)
    assert np.median([draw.n_jumps for draw in draws]) > 2 * new_past(model, 0)[0].usual_jumps
    assert [draw.pattern for draw in draws] == du.sample_exact(model, 10, method="dominated", rng=1)


def clan_by_definition(past, n_jumps, related):
    """The closure of the final particles under taking parents."""
    members, untraced = set(range(past.n_final)), list(range(past.n_final))
    while untraced:
        child = untraced.pop()
        birth = past.path.lives["birth"][child]
        assert birth < n_jumps
        parents = {p for p in past.alive_before(birth + 1) if p not in members}
        parents = {p for p in parents if related(*past.path.items[[child, p]])}
        members |= parents
        untraced += parents
    return members


def distance(a, b):
    return math.hypot(a["x"] - b["x"], a["y"] - b["y"])


def assert_clan(model, index, related):
    for seed in range(5):
        past, budget = new_past(model, seed)
        members, n_jumps = clan.find_clan(model, past, index, budget)
        assert set(np.flatnonzero(members)) == clan_by_definition(past, n_jumps, related)
        assert n_jumps == past.path.lives["birth"][members].max(initial=-1) + 1


def test_the_clan_by_range_is_that_of_the_definition():
    assert_clan(du.Strauss(SQUARE, 12, 0.5, 0.2), InReach(), lambda a, b: distance(a, b) <= 0.2)


@pytest.mark.parametrize(
    "model",
    [
        du.WidomRowlinson(SQUARE, (4, 4), 0.25),
        pytest.param(all_cases()["multitype strauss"].model, marks=slow),
        pytest.param(du.Candy(SQUARE, 8, RADII, 0.5, 0.3, delta=0.4, tau=0.3), marks=slow),
        pytest.param(du.Candy(SQUARE, 8, 0.4, 1, 0.3), marks=slow),
        pytest.param(du.TInteraction(SQUARE, 6, RADII, {"area": -3}), marks=slow),
    ],
)
def test_the_index_relates_just_the_pairs_that_change_the_intensity(model):
    def related(a, b):
        alone, beside = (
            probe_items(model.reference, model.potential, np.array([b])[:n], np.array([a]))
            for n in (0, 1)
        )
        return abs(alone.log_intensity[0] - beside.log_intensity[0]) > 1e-12

    assert_clan(model, model.potential.new_index(), related)


def test_plain_starts_at_the_last_empty_pattern():
    model = du.Strauss(SQUARE, 4, 0.5, 0.2)
    for seed in range(40):
        past, budget = new_past(model, seed)
        n_jumps = plain.draw(model, np.random.default_rng(seed), budget).n_jumps
        past.reach(n_jumps)
        sizes = [len(past.alive_before(n)) for n in range(n_jumps + 1)]
        assert sizes.index(0) == n_jumps


@pytest.mark.parametrize("method", ["clan", "plain"])
def test_a_budget_of_just_the_reported_jumps_is_enough(method):
    model = du.Strauss(SQUARE, 8, 0.5, 0.2)
    draw = du.sample_exact(model, method=method, report=True, rng=1)
    assert du.sample_exact(model, method=method, max_jumps=draw.n_jumps, rng=1) == draw.pattern
    gap = {"clan": "1 ancestors .* still to be traced", "plain": "its fewest points were 1"}
    with pytest.raises(du.BudgetError, match=gap[method]):
        du.sample_exact(model, method=method, max_jumps=draw.n_jumps - 1, rng=1)


@pytest.mark.parametrize("method", ["clan", "plain"])
def test_the_backward_sweep_keeps_to_the_time(method):
    with pytest.raises(du.BudgetError, match=r"max_seconds = 0\.01"):
        du.sample_exact(du.Strauss(SQUARE, 25, 0.5, 2), method=method, max_seconds=0.01, rng=1)


def test_plain_gives_up_at_once_on_a_large_pattern():
    with pytest.raises(du.BudgetError, match=r"is empty 10\^4\d times less often"):
        du.sample_exact(STRAUSS, method="plain", rng=1)


def custom(reach, beta=5, **options):
    return du.CustomModel(SQUARE, beta, reach, constant, check=False, **options)


@pytest.mark.parametrize(
    ("model", "arguments", "message"),
    [
        (custom(0.1, log_bound=0), {}, "nor repulsive; use method='clan' or method='plain'"),
        (custom(math.inf, log_bound=0), {}, "nor repulsive; use method='plain'"),
        (custom(0.1, log_bound=0), {"method": "dominated"}, "use method='clan'"),
        (custom(math.inf, log_bound=0), {"method": "clan"}, "not finite; use method='plain'"),
        (custom(0.1), {"method": "clan"}, "not locally stable.*; use metropolis_hastings"),
        (custom(0.1), {"method": "plain"}, "not locally stable.*; use metropolis_hastings"),
        (custom(0, None, log_bound=0, counts=stats.nbinom(2, 0.5)), {"method": "clan"}, "Poisson"),
        (custom(0, None, log_bound=0, counts=stats.binom(5, 0.5)), {"method": "plain"}, "fall"),
        (STRAUSS, {"method": "clan", "ancestors": "all"}, "ancestors must be one of"),
    ],
)
def test_refusals(model, arguments, message):
    with pytest.raises(du.InputError, match=message):
        du.sample_exact(model, **arguments)
