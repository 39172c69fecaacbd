"""The shares of tiles add up to what the oracles find, wherever the cuts fall."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import discunion as du
from discunion.geometry.tiles import torus
from discunion.geometry.tiles.cover import WindowCover
from discunion.geometry.tiles.tile import PLANE, Tile, rows_of
from discunion.geometry.tiles.totals import Totals
from discunion.patterns.discs import as_discs
from discunion.windows import as_window
from tests.geometry import strategies
from tests.geometry.helpers import assert_same
from tests.geometry.oracles import oracle
from tests.geometry.oracles.torus_oracle import measure_on_torus
from tests.geometry.oracles.window_oracle import euler_inside

seeds = st.integers(0, 2**32 - 1)


def cut_at_random(gauge, tile, rng, depth=4):
    """Cuts go through centres and touch circles, which is where the ties are."""
    (rows, box), axis = tile, rng.choice(["x", "y"])
    lows, highs = rows[axis] - rows["r"], rows[axis] + rows["r"]
    places = np.concatenate([lows, rows[axis], highs])
    places = places[(getattr(box, f"{axis}min") < places) & (places < getattr(box, f"{axis}max"))]
    if depth == 0 or len(places) == 0:
        return gauge.share(tile)
    cut = rng.choice(places)
    lower = Tile(rows[lows <= cut], box._replace(**{f"{axis}max": cut}))
    upper = Tile(rows[highs >= cut], box._replace(**{f"{axis}min": cut}))
    return gauge.combined(
        [cut_at_random(gauge, half, rng, depth - 1) for half in (lower, upper)], box
    )


def share_of(gauge, discs, seed):
    return cut_at_random(gauge, Tile(rows_of(as_discs(discs)), PLANE), np.random.default_rng(seed))


def check_totals(discs, seed):
    assert_same(share_of(Totals(), discs, seed).totals, oracle.measure(discs))


@settings(max_examples=40)
@given(strategies.any_discs, seeds)
def test_totals(discs, seed):
    check_totals(discs, seed)


@pytest.mark.slow
@settings(max_examples=1500)
@given(strategies.any_discs, seeds)
def test_many_more_totals(discs, seed):
    check_totals(discs, seed)


@pytest.mark.thorough
@settings(max_examples=100)
@given(strategies.lattice_discs | strategies.generic_discs, seeds)
def test_each_component(discs, seed):
    found = share_of(Totals(lists_components=True), discs, seed).closed
    components = oracle.split_into_components(discs)
    by_first = {min(map(discs.index, members)): members for members in components}
    assert sorted(found["id"]) == sorted(by_first)
    for piece in found:
        expected = oracle.measure(by_first[piece["id"]])
        assert (piece["n_discs"], piece["euler_sixths"]) == (expected.n_discs, 6 * expected.euler)
        assert piece["is_disc"] == expected.n_isolated
        assert piece["area"] == pytest.approx(expected.area, rel=1e-12)
        assert piece["perimeter"] == pytest.approx(expected.perimeter, rel=1e-12)


@pytest.mark.thorough
@settings(max_examples=60)
@given(strategies.lattice_discs, seeds)
def test_in_a_window_with_a_hole(discs, seed):
    shape = shapely.Polygon([(-4, -3), (9, -3), (9, 4), (0, 16), (-4, 4)]) - shapely.box(0, 0, 2, 2)
    gauge = WindowCover(as_window(shape))
    area, perimeter, euler = gauge.result(share_of(gauge, discs, seed))
    assert euler == euler_inside(discs, shape)
    whole = du.coverage(discs, shape)
    assert (area, perimeter) == pytest.approx((whole.area, whole.perimeter), rel=1e-12, abs=1e-12)


@pytest.mark.thorough
@pytest.mark.parametrize("sides", [(8, 8), (7, 10)])
def test_on_a_torus(sides, monkeypatch):
    """Whole numbers make ties on the seam too."""
    rng, n_winding = np.random.default_rng(sides), 0
    monkeypatch.setattr(torus, "in_tiles", lambda gauge, tile, _: cut_at_random(gauge, tile, rng))
    for n in rng.integers(1, 11, 50):
        rows = np.column_stack([rng.integers(-9, 9, (n, 2)), rng.choice([0, 1, 1, 1.5, 2, 3], n)])
        found = torus.torus_in_tiles(Totals(), as_discs(rows), du.Torus(0, 0, *sides), 1)
        expected = measure_on_torus(rows.tolist(), *sides)
        assert tuple(found) == pytest.approx(tuple(expected), rel=1e-12, abs=1e-12)
        n_winding += found.n_components - found.n_holes - found.euler
    assert n_winding > 10


def test_a_disc_that_reaches_the_seam_of_a_torus_by_rounding_is_counted_once():
    """Floats are closer just inside ±1/2 than just outside."""
    for x, miss in [(x, k * 2.0**-57) for x in (-0.484375, 0.484375) for k in range(-12, 13)]:
        discs, radius = du.Discs([(x, x)], 2**-6 + miss), 2**-6
        found = torus.torus_in_tiles(Totals(), discs, du.Torus(0, 0, 1, 1), 1)
        expected = 1, math.pi * radius**2, math.tau * radius, 1, 1, 0, 1, 0
        assert found == pytest.approx(expected, rel=1e-12)
