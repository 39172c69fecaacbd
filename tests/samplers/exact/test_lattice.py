"""The lattice Gibbs sampler: its law by enumeration, and its bounds at every update."""

import itertools
import math

import numpy as np
import pytest
import shapely
from scipy import special, stats

import discunion as du
from discunion.models.base.probing import allowed_items, probe_items
from discunion.samplers.exact import choice, lattice
from discunion.samplers.exact.cells.lattice_sites import new_sites
from tests.models.cases import POLYGON, all_cases, models_where
from tests.models.cases.multitype import mixture
from tests.samplers.exact.helpers import assert_count_law, suits
from tests.samplers.laws import assert_mean, independent_mean

SQUARE = du.Rectangle(0, 0, 1, 1)
STRAUSS = du.Strauss(SQUARE, 100, 0.5, 0.05)
MIXTURE = mixture(SQUARE, (5, 3), 0.55)
MODELS = models_where(suits("lattice"))
CASES = all_cases()
FORMS = "monotone", "multigamma"


def draws(model, size=None, **options):
    return du.sample_exact(model, size, method="lattice", rng=1, **options)


def coarse_marks(model):
    """Options for two bins of each mark; the marks they should give, and the measure of each."""
    if hasattr(model, "types"):
        return {}, [(label,) for label in model.types], 1
    names = "radius", "length", "marks"
    law = next((getattr(model, name) for name in names if hasattr(model, name)), None)
    law = law or getattr(getattr(model, "model", None), "radius", None)
    options, sizes = {}, [law]
    if hasattr(law, "ppf"):
        options, sizes = {"mark_bins": 2}, law.ppf([0.25, 0.75])
    if isinstance(model, du.Candy):
        marks = list(itertools.product(sizes, math.pi * np.array([1, 3, 5]) / 6))
        return options | {"angle_bins": 3}, marks, 1 / len(marks)
    return options, [(size,) for size in sizes], 1 / len(sizes)


def pattern_like(example, points):
    locations = np.reshape([location for location, _ in points], (-1, 2))
    first, last = [mark[0] for _, mark in points], [mark[-1] for _, mark in points]
    if isinstance(example, du.Segments):
        return du.Segments(locations, first, last)
    if isinstance(example, du.Discs):
        return du.Discs(locations, first)
    return du.Points(locations, None if example.types is None else first)


def key(pattern):
    if isinstance(pattern, du.Points):
        types = [0] * len(pattern) if pattern.types is None else pattern.types.tolist()
        return frozenset(zip(map(tuple, pattern.locations.round(9)), types, strict=True))
    return frozenset(map(tuple, np.array(pattern).round(9)))


def assert_like_the_enumeration(case, mesh, form, size):
    """Compare with (9) of the paper: the frequencies of all patterns, the count and the sites."""
    model, (options, marks, share) = case.model, coarse_marks(case.model)
    found = draws(model, size, mesh=mesh, form=form, first=64, **options)
    xmin, ymin, xmax, ymax = model.window.bounds
    xs = xmin + (np.arange(mesh[0]) + 0.5) / mesh[0] * (xmax - xmin)
    ys = ymin + (np.arange(mesh[1]) + 0.5) / mesh[1] * (ymax - ymin)
    centers = list(itertools.product(xs, ys))
    if isinstance(model.window, shapely.Geometry):
        centers = [center for center in centers if shapely.intersects_xy(model.window, *center)]
    measure = share * (xmax - xmin) * (ymax - ymin) / math.prod(mesh)
    weights, example = {}, max(found, key=len)
    for values in itertools.product([None, *marks], repeat=len(centers)):
        pattern = pattern_like(example, [p for p in zip(centers, values, strict=True) if p[1]])
        weights[key(pattern)] = math.exp(case.log_density(pattern)) * measure ** len(pattern)
    law = np.array(list(weights.values())) / sum(weights.values())
    numbers, keys = {state: i for i, state in enumerate(weights)}, [key(p) for p in found]
    assert_count_law([numbers[state] for state in keys], lambda i: law[i])
    by_count = np.bincount([len(state) for state in weights], law)
    assert_count_law([len(state) for state in keys], lambda n: by_count[n])
    for point in frozenset().union(*weights):
        chance = law @ [point in state for state in weights]
        seen = sum(point in state for state in keys)
        assert stats.binomtest(seen, size, min(chance, 1)).pvalue > 1e-5


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("model", MODELS)
def test_the_law_on_a_column_of_sites(model, form):
    case = next(case for case in CASES.values() if case.model is model)
    rows = {1: 7, 2: 6, 3: 5}.get(len(coarse_marks(model)[1]), 4)
    assert_like_the_enumeration(case, (1, rows), form, 800)


@pytest.mark.parametrize("form", ["monotone", pytest.param("multigamma", marks=pytest.mark.slow)])
def test_the_law_of_a_mixture_on_a_small_grid(form):
    assert_like_the_enumeration(MIXTURE, (3, 2), form, 1500)


def test_cells_whose_centres_miss_the_window_are_left_out():
    assert_like_the_enumeration(CASES["strauss"], (2, 6), "monotone", 800)


def test_the_default_lattice_balances_its_points_and_its_empty_sites():
    """The Georgii–Nguyen–Zessin identity, where enumeration is out of reach: 71 × 71 sites."""
    sites = (np.indices((71, 71)).reshape(2, -1).T + 0.5) / 71
    residuals = []
    for pattern in draws(STRAUSS, 60):
        empty = np.ones(len(sites), bool)
        empty[(pattern.locations * 71).astype(int) @ [71, 1]] = False
        assert pattern.locations * 71 % 1 == pytest.approx(0.5)
        births = STRAUSS.conditional_intensity(pattern, sites[empty]).sum() / len(sites)
        residuals.append(len(pattern) - births)
    assert_mean(independent_mean(residuals), 0)


def test_discrete_marks_keep_their_own_probabilities():
    model = du.Boolean(du.Rectangle(0, 0, 2, 1), 8, stats.binom(2, 0.1, loc=1))
    sites = new_sites(model, 2, None, None)
    assert sites.items["mark"].tolist() == [[1, 2, 3]] * 4
    assert np.exp(sites.log_weights) == pytest.approx(np.tile([3.24, 0.72, 0.04], (4, 1)))


@pytest.mark.parametrize("model", MODELS)
def test_any_earlier_start_gives_the_identical_pattern(model):
    options = {"mesh": (2, 5)} | coarse_marks(model)[0]
    for form in FORMS:
        usual = draws(model, 10, form=form, **options)
        for first in 3, 3000:
            assert draws(model, 10, form=form, first=first, **options) == usual


def ranges_at_every_update(model, sites, coupler, updates, start):
    field, history = lattice.start_field(model, sites, coupler), {}
    for left in range(start - 1, -1, -1):
        lattice.advance(field, updates.visited, updates.logits, left + 1, left)
        history[left] = field.ranges["low"].copy(), field.ranges["high"].copy()
    return history


def gibbs_chain(model, sites, empty, updates, start, values):
    """The plain Gibbs sampler, by how many updates are left."""
    history = {}
    for left in range(start - 1, -1, -1):
        site, values = updates.visited[left], values.copy()
        values[site] = empty
        taken = np.flatnonzero(values != empty)
        others = sites.items[taken, (values - (values > empty))[taken]]
        tried = sites.items[site]
        logs = probe_items(
            model.reference, model.potential, others, tried
        ).log_intensity - model.reference.log_activity(tried)
        weights = np.insert(np.exp(logs + sites.log_weights[site]), empty, 1)
        uniform = special.expit(updates.logits[left])
        values[site] = np.searchsorted(np.cumsum(weights) / weights.sum(), uniform)
        history[left] = values
    return history


def small_lattice(model, form):
    options = coarse_marks(model)[0]
    sites = new_sites(model, (3, 7), options.get("mark_bins"), options.get("angle_bins"))
    updates = lattice.Updates(len(sites.items), np.random.default_rng(1))
    updates.reach(200)
    return model, sites, lattice.new_coupler(model, sites, form), updates


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("model", MODELS)
def test_sandwiching_and_funnelling_hold_at_every_update(model, form):
    _, sites, coupler, updates = run = small_lattice(model, form)
    early, late = ranges_at_every_update(*run, 200), ranges_at_every_update(*run, 100)
    allowed = allowed_items(model.potential, sites.items[:, -1].copy())
    start = np.where(allowed, sites.items.shape[1], coupler.empty)
    for left, values in gibbs_chain(model, sites, coupler.empty, updates, 200, start).items():
        outer = late.get(left, early[left])
        nested = [outer[0], early[left][0], values, early[left][1], outer[1]]
        assert (np.diff(nested, axis=0) >= 0).all()
    assert (early[0][0] == early[0][1]).any()


def test_the_monotone_bounds_of_a_mixture_are_its_two_extreme_chains():
    model, sites, coupler, updates = run = small_lattice(MIXTURE.model, "monotone")
    assert coupler.empty == 1
    ranges = ranges_at_every_update(*run, 200)
    for end, value in enumerate([0, 2]):
        start = np.full(len(sites.items), value)
        for left, values in gibbs_chain(model, sites, 1, updates, 200, start).items():
            assert np.array_equal(ranges[left][end], values)


def test_the_forms_give_the_same_points_but_multigamma_starts_earlier():
    model = du.Strauss(SQUARE, 20, 0.8, 0.2)
    sharp, blunt = (draws(model, 20, mesh=8, form=form, report=True) for form in FORMS)
    assert [draw.pattern for draw in sharp] == [draw.pattern for draw in blunt]
    gains = [b.coalescence_time / a.coalescence_time for a, b in zip(sharp, blunt, strict=True)]
    assert 1 <= min(gains) < max(gains)


def test_two_types_that_all_exclude_each_other_still_coalesce():
    """With "empty" between the types, no update could ever be certain here."""
    model = du.MultitypePairwise(SQUARE, (3, 3), 0, 2)
    counts = [len(p) for p in draws(model, 300, mesh=(2, 1), max_jumps=10**4)]
    assert_count_law(counts, stats.bernoulli(6 / 7).pmf)


def test_auto_never_picks_a_lattice():
    assert "lattice" not in choice._AUTO


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ({"max_jumps": 5000}, r"5,000 updates back, \d+ of the 400 sites end undecided"),
        ({"max_jumps": 300}, "each of the 400 sites"),
        ({"max_seconds": 0.01}, r"max_seconds = 0\.01"),
    ],
)
def test_a_spent_budget_says_why(limit, message):
    with pytest.raises(du.BudgetError, match=message):
        draws(du.Strauss(SQUARE, 1000, 0, 0.2), mesh=20, **limit)


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (du.TInteraction(SQUARE, 10, 0.1, {"euler": 0.1}), {}, "not locally stable"),
        (du.Strauss(SQUARE, None, 0.5, 0.1, counts=stats.nbinom(2, 0.5)), {}, "counts.*dominated"),
        (du.Poisson(POLYGON.difference(shapely.box(0.4, 0, 0.6, 1)), 5), {"mesh": 1}, "finer mesh"),
        (du.Poisson(SQUARE, 1e7), {}, "limit of"),
        (du.Candy(SQUARE, 5, 0.1, 0.5, 0.5), {"angle_bins": 10**5}, "marks each is past"),
        (du.Candy(SQUARE, 5, 0.1, 0.5, 0.5), {"angle_bins": 0}, "angle_bins must be"),
        (STRAUSS, {"form": "x"}, "form must be one of"),
        (STRAUSS, {"mesh": 2.5}, "mesh must be a whole number"),
        (STRAUSS, {"mark_bins": 3}, "no continuous marks"),
        (STRAUSS, {"angle_bins": 3}, "no angles"),
    ],
)
def test_refusals(model, options, message):
    with pytest.raises(du.InputError, match=message):
        draws(model, **options)
