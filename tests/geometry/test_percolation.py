import math
from functools import partial

import numpy as np
import pytest
import shapely

import discunion as du
from tests.geometry.oracles.percolation_oracle import crossing, winding
from tests.samplers.laws import assert_mean, independent_mean

TORUS, RECTANGLE = du.Torus(-1, 2, 5, 7), du.Rectangle(-1, 2, 5, 7)


def oracle(discs, window):
    return winding(discs, 6, 5) if window is TORUS else crossing(discs, window.bounds)


def scattered(rng):
    n = rng.integers(1, 16)
    radii = rng.choice([0.3, 0.8, 1.5]) * rng.exponential(size=n) ** rng.integers(2)
    return np.column_stack([rng.uniform(-3, 7, n), rng.uniform(0, 9, n), radii])


def tied(rng):
    """Whole and half numbers: discs touch each other, the sides and themselves, and coincide."""
    n = rng.integers(1, 16)
    radii = rng.integers(rng.integers(2), rng.choice([3, 4, 8]), n) / 2
    discs = np.column_stack([rng.integers(-3, 8, n), rng.integers(0, 10, n), radii])
    return discs[rng.integers(n, size=n + 2)]


@pytest.mark.parametrize("window", [TORUS, RECTANGLE], ids=["torus", "rectangle"])
@pytest.mark.parametrize("draw", [scattered, tied])
@pytest.mark.parametrize(
    "seeds",
    [
        range(2),
        pytest.param(range(2, 8), marks=pytest.mark.thorough),
        pytest.param(range(8, 40), marks=pytest.mark.slow),
    ],
    ids=["few", "more", "many"],
)
def test_against_all_pairs_in_rationals(window, draw, seeds):
    for seed in seeds:
        discs = draw(np.random.default_rng(seed))
        found = du.percolation(discs, window)
        assert found[:3] == oracle(discs, window), seed
        for axis, growth in enumerate(found[3:]):
            assert (growth <= 0) == found[axis], seed
            for nudge in -1e-9, 1e-9:
                grown = np.add(discs, (0, 0, growth + nudge))
                assert oracle(grown, window)[axis] == (nudge > 0), seed


@pytest.mark.thorough
def test_every_covered_disc_is_counted_in_a_union_of_one_piece():
    rng, n_whole = np.random.default_rng(0), 0
    for _ in range(100):
        discs = rng.uniform((-1, 2, 0.3), (5, 7, 0.7), (300, 3))
        if du.characteristics(discs, TORUS).n_components == 1:
            n_whole += 1
            assert du.percolation(discs, TORUS).largest_share == 1
    assert n_whole > 50


@pytest.mark.parametrize("window", [TORUS, RECTANGLE])
def test_the_last_bit_decides(window):
    row = np.array([(0, 4, 1), (2, 4, 1), (4, 4, 1)], float)
    assert du.percolation(row, window)[:4] == (True, False, 1, 0)
    row[2, 2] = np.nextafter(1, 0)
    found = du.percolation(row, window)
    assert not found.horizontal
    assert 0 < found.horizontal_growth < 1e-12


def test_a_path_may_not_leave_the_rectangle():
    arch = [(0, 7, 1.2), (2, 8.1, 1.2), (4, 7, 1.2)]
    assert du.characteristics(arch).n_components == 1
    assert du.percolation(arch, RECTANGLE)[:3] == (False, False, 1 / 3)


def test_a_spiral_winds_both_ways_and_a_long_row_need_not():
    spiral = [(12 * t, 5 * t, 0.2) for t in np.arange(40) / 40]
    assert du.percolation(spiral, TORUS)[:3] == (True, True, 1)
    assert du.percolation(spiral[2:], TORUS)[:3] == (False, False, 1)


@pytest.mark.parametrize("window", [TORUS, RECTANGLE])
def test_no_discs_points_and_giants(window):
    assert du.percolation([], window) == (False, False, 0, math.inf, math.inf)
    assert du.percolation([(2, 4.5, 0)], window) == (False, False, 0, 3, 2.5)
    found = du.percolation([(2, 4.5, 1e20), (0, 3, 1)], window)
    assert found == (True, True, 1, pytest.approx(-1e20), pytest.approx(-1e20))
    assert found.table()["vertical"].tolist() == [True]


def test_a_polygon_is_refused():
    with pytest.raises(du.InputError, match="Rectangle or a Torus"):
        du.percolation([(0, 0, 1)], shapely.box(0, 0, 1, 1))


@pytest.mark.slow
def test_a_chain_traces_the_winding_probability_at_the_threshold():
    """Pinson's (1994) figure for a large square torus, at the η of Mertens and Moore (2012)."""
    torus = du.Torus(0, 0, 25, 25)
    model, observe = du.Boolean(torus, 1.1281 / math.pi, 1), partial(du.percolation, window=torus)
    chain = du.metropolis_hastings(model, 3 * 10**6, thin=1000, observe=observe, rng=1)
    assert_mean(chain.means["horizontal"], 0.521)
    assert_mean(independent_mean(chain.trace["vertical_growth"][300::5] <= 0), 0.521)
    assert chain.means["horizontal"].error < 0.015
