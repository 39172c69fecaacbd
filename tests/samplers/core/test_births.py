"""Chains under peaked trends give the right means, or say that they cannot."""

import math
import pickle
from functools import partial

import numpy as np
import pytest
import shapely

import discunion as du

SQUARE = du.Rectangle(0, 0, 1, 1)
TRIANGLE = shapely.Polygon([(0, 0), (1, 0), (0, 1)])
CHAINS = {
    "births": du.metropolis_hastings,
    "moves": partial(du.metropolis_hastings, moves=0.6),
    "local moves": partial(du.metropolis_hastings, step_size=0.1),
    "constant birth rate": partial(du.birth_death, constant="birth"),
}


def with_peak(shape, pixels, level, mass, **terms):
    """A trend at `level`, and `mass` more points spread over these pixels of the unit square."""
    values = np.zeros(shape)
    values[pixels] = 1
    slope = math.log1p(mass / values.mean() / level)
    weights = {"intercept": math.log(level), "peak": slope, **terms}
    return du.LogLinear({"peak": du.Raster(values, SQUARE)}, weights, polynomial=list(terms))


def with_bump(width):
    """50 points spread evenly and 50 in a Gaussian bump."""
    height = 50 / (math.tau * width**2)
    return du.Poisson(
        SQUARE,
        lambda x, y: 50 + height * np.exp(-((x - 0.3) ** 2 + (y - 0.6) ** 2) / (2 * width**2)),
        intensity_bound=50 + height,
    )


def assert_mean(chain, name, expected, within):
    mean = chain.means[name]  # a warning would be an error
    assert abs(mean.mean - expected) < 4.5 * mean.error < within


@pytest.mark.parametrize("chain", CHAINS.values(), ids=CHAINS)
def test_one_pixel_with_half_of_the_points_is_filled(chain):
    model = du.Poisson(SQUARE, with_peak((200, 200), (77, 31), 50, 50))
    assert_mean(chain(model, 2 * 10**5, rng=1), "n_points", 100, within=8)


@pytest.mark.parametrize("chain", CHAINS.values(), ids=CHAINS)
def test_the_law_with_interaction_in_a_pixel_that_the_window_cuts(chain):
    """All points are close, so their number has the weights mⁿ·γ^(n(n − 1)/2)/n!."""
    model = du.Strauss(TRIANGLE, with_peak((8, 8), (3, 3), 2, 6), gamma=0.8, distance=2)
    weights = [4**n * 0.8 ** math.comb(n, 2) / math.factorial(n) for n in range(40)]
    expected = np.average(np.arange(40), weights=weights)
    assert_mean(chain(model, 200_000, thin=20, rng=1), "n_points", expected, within=0.35)


def test_local_moves_keep_the_share_of_a_peak():
    model = du.Poisson(SQUARE, with_peak((5, 5), (4, 0), 10, 10))

    def in_peak(points):
        return {"in_peak": (points.locations.max(axis=1) < 0.2).sum()}

    chain = du.metropolis_hastings(
        model, 200_000, moves=0.9, step_size=0.5, observe=in_peak, thin=50, rng=1
    )
    assert_mean(chain, "in_peak", 10 + 10 / 25, within=2)


def test_a_fixed_count_is_shared_as_the_trend_says():
    model = du.Poisson(SQUARE, with_peak((200, 200), (199, 0), 70, 30))

    def in_peak(points):
        return {"in_peak": (points.locations.max(axis=1) < 0.005).sum()}

    chain = du.metropolis_hastings(model, 50_000, n_points=20, observe=in_peak, thin=20, rng=1)
    assert_mean(chain, "in_peak", 6, within=0.6)


def test_each_type_finds_its_own_peak():
    beta = {"a": with_peak((150, 150), (3, 140), 5, 10), "b": with_peak((90, 70), (50, 8), 3, 4)}
    model = du.MultitypePairwise(SQUARE, beta, gamma=1, distance=0.01)
    chain = du.metropolis_hastings(model, 200_000, moves=0.2, mark_changes=0.2, thin=20, rng=1)
    assert_mean(chain, "n_points_a", 15, within=0.7)
    assert_mean(chain, "n_points_b", 7, within=0.7)


@pytest.mark.parametrize(
    "model",
    [
        du.Poisson(SQUARE, with_peak((1000, 1000), 77, 50, 50)),
        du.Poisson(SQUARE, with_peak((200, 200), (77, 31), 50, 50, x=1e-9)),
        with_bump(0.05),
        with_bump(0.003),
        du.Poisson(SQUARE, lambda x, y: 200 * x, intensity_bound=10**4),
    ],
    ids=["road", "pixel and polynomial", "bump", "narrow bump", "loose bound"],
)
def test_other_peaks_are_filled_with_no_warning(model):
    assert_mean(du.metropolis_hastings(model, 10**5, rng=1), "n_points", 100, within=6)


def test_a_peak_too_narrow_to_find_gets_a_warning():
    chain = du.metropolis_hastings(with_bump(3e-4), 10**5, rng=1)
    with pytest.warns(du.ConvergenceWarning, match="peak too narrow to have been found"):
        _ = chain.means


def test_a_road_in_too_many_pixels_gets_a_warning_until_the_run_is_long_enough(monkeypatch):
    monkeypatch.setattr("discunion.models.reference.trend_histogram._MOST_CELLS", 2**14)
    model = du.Poisson(SQUARE, with_peak((2000, 200), 77, 5, 5))
    chain = du.metropolis_hastings(model, 30_000, thin=10, rng=1)
    with pytest.warns(du.ConvergenceWarning, match="narrow peak"):
        _ = chain.means
    assert_mean(chain.resume(4_000_000), "n_points", 10, within=2.5)


@pytest.mark.parametrize("sampler", [du.birth_death, du.multiple_birth_death])
def test_samplers_that_thin_even_births_say_that_they_are_too_slow(sampler):
    chain = sampler(du.Poisson(SQUARE, with_peak((200, 200), (77, 31), 50, 50)), 10**5, rng=1)
    with pytest.warns(du.ConvergenceWarning, match="cannot be trusted"):
        _ = chain.means


@pytest.mark.parametrize("chain", CHAINS.values(), ids=CHAINS)
def test_a_pickled_chain_goes_on_as_one_run(chain):
    model = du.Strauss(TRIANGLE, with_peak((8, 8), (3, 3), 20, 30), gamma=0.8, distance=0.02)
    first = chain(model, 1500, start=[(0.1, 0.1), (0.38, 0.51)], rng=1)
    whole = chain(model, 4000, start=[(0.1, 0.1), (0.38, 0.51)], rng=1)
    assert pickle.loads(pickle.dumps(first)).resume(2500).final == whole.final


def two_rooms(door):
    corridor = shapely.box(1, 0.5 - door / 2, 1.2, 0.5 + door / 2)
    return shapely.union_all([shapely.box(0, 0, 1, 1), corridor, shapely.box(1.2, 0, 2.2, 1)])


def on_the_left(points):
    return {"left": (points.locations[:, 0] < 1.1).sum()}


@pytest.mark.parametrize("start", ["empty", [(0.1 * i, 0.2) for i in range(1, 9)]])
def test_rooms_that_local_moves_seldom_pass_between_get_a_warning(start):
    model = du.Strauss(two_rooms(1e-4), 1, 0.5, 0.1)
    chain = du.metropolis_hastings(model, 20_000, n_points=8, step_size=0.15, start=start, rng=1)
    with pytest.warns(du.ConvergenceWarning, match="between the rooms of the window"):
        _ = chain.means


def test_rooms_that_they_pass_between_get_none():
    model, options = du.Poisson(two_rooms(0.2), 1), {"n_points": 8, "observe": on_the_left}
    chain = du.metropolis_hastings(model, 60_000, step_size=0.7, rng=1, **options)
    assert_mean(chain, "left", 4, within=0.6)


def test_a_peak_that_local_moves_cannot_fill_gets_a_warning():
    model = du.Strauss(SQUARE, with_peak((200, 200), (77, 31), 50, 50), 0.9, 0.001)
    chain = du.metropolis_hastings(model, 50_000, n_points=50, step_size=0.2, rng=1)
    with pytest.warns(du.ConvergenceWarning, match="between the parts of the window"):
        _ = chain.means


def test_a_slope_that_local_moves_cross_gets_no_warning():
    model = du.Poisson(SQUARE, du.LogLinear({}, {"x": 5}, polynomial=1))
    chain = du.metropolis_hastings(
        model,
        40_000,
        n_points=20,
        step_size=0.4,
        observe=lambda p: {"x": p.locations[:, 0].mean()},
        rng=1,
    )
    assert_mean(chain, "x", 1 / (1 - math.exp(-5)) - 1 / 5, within=0.04)
