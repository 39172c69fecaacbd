"""Every route to a measure in a window gives the same answer, on lattices full of ties."""

import numpy as np
import pytest
import shapely
from hypothesis import example, given, settings
from hypothesis import strategies as st

import discunion as du
from tests.geometry.overlay.scenes import WINDOWS
from tests.geometry.tiles.test_in_memory import small_tiles

# Whole numbers keep every tie, and the other units spoil some of them by a last bit.
units = st.sampled_from([1, 0.1, 1 / 3])
on_lattice = st.tuples(st.integers(-6, 6), st.integers(-6, 6), st.sampled_from([0, 0.5, 1, 2, 2.5]))
patterns = st.lists(on_lattice, min_size=1, max_size=8) | st.lists(on_lattice, min_size=30)
TOUCHING = [(x, y, 1) for x in range(1, 10, 2) for y in range(1, 10, 2)]


def scaled(window, unit):
    if isinstance(window, tuple):
        return du.Circle(*np.multiply(window, unit))
    return shapely.transform(window, lambda points: unit * points)


def close(value):
    """A cusp's length is good only to the root of the rounding error."""
    return pytest.approx(value, abs=1e-6)


@settings(max_examples=150)
@given(patterns, st.sampled_from(WINDOWS), units)
def test_in_a_window(rows, shape, unit):
    discs, window = unit * np.array(rows, float), scaled(shape, unit)
    found, area = du.coverage(discs, window), pytest.approx(0, abs=1e-11)
    table, gaps = du.coverage_table(discs, [window]), du.DiscUnion(discs).gap_table(window)
    assert table["area"][0] - found.area == area
    assert du.coverage_by_depth(discs, window, 1)[0] - found.area == area
    assert du.overlap(discs[::2], discs[1::2], window).union - found.area == area
    assert window.area - gaps["area"].sum() - found.area == area
    assert table["perimeter"][0] == close(found.perimeter)
    with small_tiles(8):
        tiled = du.coverage(discs, window)
    assert (tiled.area - found.area, tiled.euler) == (area, found.euler)
    assert tiled.perimeter == close(found.perimeter)


@settings(max_examples=150)
@given(patterns, st.sampled_from([(0, 0, 10, 10), (-3, 1, 3, 6), (0, 0, 12, 7)]), units)
@example(TOUCHING, (0, 0, 10, 10), 0.1)
def test_on_a_torus(rows, bounds, unit):
    discs, torus = unit * np.array(rows, float), du.Torus(*np.multiply(bounds, unit))
    whole = du.characteristics(discs, torus)
    with small_tiles(8):
        tiled = [du.coverage(discs, torus), du.characteristics(discs, torus)]
    for found in du.coverage(discs, torus), du.DiscUnion(discs, torus).characteristics, *tiled:
        assert found.euler == whole.euler
        assert found.area == pytest.approx(whole.area, abs=1e-11)
        assert found.perimeter == close(whole.perimeter)
    assert tiled[1] == pytest.approx(whole, abs=1e-6)
    union = du.overlap(discs[::2], discs[1::2], torus).union
    assert union == pytest.approx(whole.area, abs=1e-11)
    if 2 * discs[:, 2].max() <= min(torus.xmax - torus.xmin, torus.ymax - torus.ymin):
        assert du.coverage_by_depth(discs, torus, 1)[0] == pytest.approx(whole.area, abs=1e-11)


def test_decimal_discs_that_all_but_touch_on_the_unit_torus():
    tenths, torus = (0.1, 0.3, 0.5, 0.7, 0.9), du.Torus(0, 0, 1, 1)
    discs = [(x, y, 0.1) for x in tenths for y in tenths]
    assert du.coverage(discs, torus).euler == du.characteristics(discs, torus).euler


@pytest.mark.parametrize("side", [1e-29, 1e-15, 0.1, 5e29])
def test_a_torus_has_one_range_of_sides(side):
    torus, discs = du.Torus(0, 0, side, side), side * np.array([(0.4, 0.5, 0.2), (0, 0, 0.3)])
    for found in du.coverage(discs, torus), du.characteristics(discs, torus):
        assert (found.area / torus.area, found.euler) == (pytest.approx(0.13 * np.pi), 2)
    assert du.coverage([(0, 0, side)], torus).fraction == 1


@pytest.mark.parametrize("measure", [du.coverage, du.characteristics])
@pytest.mark.parametrize("torus", [du.Torus(0, 0, 1e-30, 1), du.Torus(-1e30, 0, 1e30, 1)])
def test_other_sides_are_refused_alike(measure, torus):
    with pytest.raises(du.InputError, match=r"sides of a torus must be from 2e-30 to 1e\+30"):
        measure([(0, 0, 1)], torus)
