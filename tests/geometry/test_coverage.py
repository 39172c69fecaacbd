"""The union inside rectangles, polygons and tori."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import discunion as du
from discunion.geometry.clipping import few_discs, shrinking
from discunion.geometry.clipping.outline import Outline
from discunion.geometry.periodic.period import in_one_period
from discunion.windows import as_window
from tests.geometry import strategies
from tests.geometry.oracles import oracle
from tests.geometry.oracles.window_oracle import euler_inside

PI = math.pi
SQUARE = du.Rectangle(0, 0, 10, 10)
FRAME = shapely.box(0, 0, 10, 10) - shapely.box(4, 4, 6, 6)
CHEQUER = shapely.MultiPolygon([shapely.box(-2, -2, 0, 0), shapely.box(0, 0, 2, 2)])
SEGMENT = 4 * PI / 3 - math.sqrt(3)  # of radius 2, beyond a line 1 from the centre


@pytest.mark.parametrize(
    ("discs", "window", "area", "perimeter", "euler"),
    [
        ([], SQUARE, 0, 0, 0),
        ([(5, 5, 0), (20, 5, 1)], SQUARE, 0, 0, 0),
        ([(5, 5, 5)], SQUARE, 25 * PI, 10 * PI, 1),
        ([(5, 0, 2)], SQUARE, 2 * PI, 2 * PI, 1),
        *[([(x, y, 2)], SQUARE, PI, PI, 1) for x in (0, 10) for y in (0, 10)],
        ([(5, -1, 2)], SQUARE, SEGMENT, 4 * PI / 3, 1),
        ([(5, 1, 2)], SQUARE, 4 * PI - SEGMENT, 8 * PI / 3, 1),
        ([(5, -1, 1)], SQUARE, 0, 0, 1),
        ([(5, -1, math.nextafter(1, 0))], SQUARE, 0, 0, 0),
        ([(-3, -4, 5)], SQUARE, 0, 0, 1),
        ([(x, y, 5) for x in (-3, 13) for y in (-4, 14)], SQUARE, 0, 0, 4),
        ([(5, 5, 1e30)], SQUARE, 100, 0, 1),
        ([(-1e29, 5, 1e30)], FRAME, 96, 0, 0),
        ([(5, 5, 2)], FRAME, 4 * PI - 4, 4 * PI, 0),
        ([(5, 5, 1)], FRAME, 0, 0, 4),
        ([(4, 4, 1)], FRAME, 3 * PI / 4, 3 * PI / 2, 1),
        ([(0, 0, 1)], CHEQUER, PI / 2, PI, 1),
        ([(0, 0, 1)], du.Torus(0, 0, 4, 4), PI, 2 * PI, 1),
        ([(-41, 7, 1)], du.Torus(0, 0, 2, 4), PI, 2 * PI, 0),
        ([(1, 1, 1)], du.Torus(0, 0, 2, 2), PI, 2 * PI, -1),
        ([(1, 1, 2)], du.Torus(0, 0, 2, 9), 4 * PI - 2 * SEGMENT, 4 * PI / 3, 0),
        ([(1, 1, 5)], du.Torus(0, 0, 6, 8), 48, 0, 0),
        ([(1, 1, 1e20)], du.Torus(0, 0, 6, 8), 48, 0, 0),
        ([], du.Torus(0, 0, 6, 8), 0, 0, 0),
    ],
)
def test_closed_forms(discs, window, area, perimeter, euler):
    expected = area, area / window.area, perimeter, euler
    assert du.coverage(discs, window) == pytest.approx(expected, rel=1e-13, abs=1e-14)


@st.composite
def lattice_windows(draw):
    """Half-squares of a grid, which make holes, pinches and parts that touch."""
    step, x0, y0 = draw(st.integers(1, 4)), draw(st.integers(-5, 0)), draw(st.integers(-5, 0))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    halves = []
    for cell in np.ndindex(3, 3):
        square = (x0, y0) + step * (np.roll(corners, rng.integers(2), axis=0) + cell)
        halves += [shapely.Polygon(square[:3]), shapely.Polygon(square[[2, 3, 0]])]
    chosen = rng.permutation(halves)[: rng.integers(1, 19)]
    return shapely.union_all(chosen).simplify(0) if rng.integers(2) else shapely.union_all(chosen)


_lattice_point = st.tuples(st.integers(-6, 6), st.integers(-6, 6))
hulls = st.lists(_lattice_point, min_size=3, max_size=5).map(
    lambda points: shapely.MultiPoint(points).convex_hull
)
windows = (lattice_windows() | hulls).filter(lambda shape: shape.area > 0 and shape.is_valid)


def polygonal(discs, shape, quad_segs):
    """Area, perimeter and χ with polygons for the circles."""
    x, y, radius = np.reshape(discs, (-1, 3)).T
    union = shapely.union_all(shapely.buffer(shapely.points(x, y), radius, quad_segs=quad_segs))
    inside = shapely.get_parts(union & shape)
    euler = sum(1 - len(part.interiors) for part in inside if part.area > 0)
    boundary = 0 if union.is_empty else (union.boundary & shape).length
    return np.array([shapely.area(inside).sum(), boundary, euler])


def check_against_brute_force(discs, shape):
    found = du.coverage(discs, shape)
    assert found.euler == euler_inside(discs, shape)
    # With the rest of a box around everything, the window makes up the whole union.
    rest, whole = du.coverage(discs, shapely.box(-99, -99, 99, 99) - shape), oracle.measure(discs)
    if all(max(abs(x), abs(y)) + radius < 99 for x, y, radius in discs):
        assert found.area + rest.area == pytest.approx(whole.area, rel=1e-11, abs=1e-11)
        assert found.perimeter + rest.perimeter == pytest.approx(whole.perimeter, rel=1e-11)
        assert found.area == pytest.approx(polygonal(discs, shape, 256)[0], abs=0.01)


@settings(max_examples=25)
@given(strategies.any_discs, windows)
def test_ties_against_brute_force(discs, shape):
    check_against_brute_force(discs, shape)


@pytest.mark.slow
@settings(max_examples=600)
@given(strategies.any_discs, windows)
def test_many_ties_against_brute_force(discs, shape):
    check_against_brute_force(discs, shape)


@settings(max_examples=15)
@given(strategies.lattice_discs, hulls.filter(lambda shape: shape.area > 0))
def test_ties_blurred_by_map_coordinates(discs, shape):
    origin = np.array([512345.7, 5012345.1, 0])
    discs = origin + 0.1 * np.reshape(discs, (-1, 3))
    moved = shapely.transform(shape, lambda xy: origin[:2] + 0.1 * xy)
    found = du.coverage(discs, moved)
    assert found.euler == euler_inside(discs, moved)
    # Moving back is exact, so only rounding that grows with the coordinates could show.
    back = du.coverage(discs - origin, shapely.transform(moved, lambda xy: xy - origin[:2]))
    assert found == pytest.approx(tuple(back), rel=1e-12, abs=1e-14)


@settings(max_examples=40)
@given(strategies.lattice_discs, windows, st.sampled_from([2.0**-95, 2.0**90]))
def test_extreme_scales(discs, shape, scale):
    expected = tuple(du.coverage(discs, shape))
    found = du.coverage(scale * np.array(discs), shapely.transform(shape, lambda xy: scale * xy))
    rescaled = found.area / scale**2, found.fraction, found.perimeter / scale, found.euler
    assert rescaled == pytest.approx(expected)


@settings(max_examples=30)
@given(windows)
def test_a_swallowed_window_has_its_own_measures(shape):
    euler = euler_inside([(0, 0, 50)], shape)
    assert du.coverage([(0, 0, 50)], shape) == (shape.area, 1, 0, euler)
    assert Outline(as_window(shape)).euler == euler


def scene(seed, n=60):
    """Discs in general position, and a star with a hole."""
    rng = np.random.default_rng(seed)
    angle = np.linspace(0, 2 * PI, 17, endpoint=False)
    star = shapely.Polygon((rng.uniform(2, 7, 17) * [np.cos(angle), np.sin(angle)]).T)
    return rng.uniform((-7, -7, 0.1), (7, 7, 1.6), (n, 3)), star - shapely.box(-1, -1, 1, 0.5)


@pytest.mark.parametrize("seed", range(4))
def test_finer_polygons_converge_to_it(seed):
    discs, shape = scene(seed)
    found = du.coverage(discs, shape)
    exact = found.area, found.perimeter, found.euler
    coarse, fine = (abs(polygonal(discs, shape, count) - exact) for count in (32, 512))
    assert np.all(fine <= coarse / 50)  # second order would give 256
    assert np.all(fine <= (2e-4, 5e-4, 0))


@pytest.mark.parametrize("seed", range(4))
def test_additive_when_the_window_is_cut(seed):
    discs, shape = scene(seed)
    left, right = (du.coverage(discs, shape & shapely.box(0.3, -9, x, 9)) for x in (-9, 9))
    cut = shape & shapely.LineString([(0.3, -9), (0.3, 9)])
    union = shapely.union_all([shapely.Point(x, y).buffer(r, 256) for x, y, r in discs])
    whole = du.coverage(discs, shape)
    assert left.area + right.area == pytest.approx(whole.area, rel=1e-13)
    assert left.perimeter + right.perimeter == pytest.approx(whole.perimeter, rel=1e-13)
    assert left.euler + right.euler - len(shapely.get_parts(cut & union)) == whole.euler


def by_short_cut(discs, window):
    if not isinstance(window, du.Torus):
        return few_discs.measure_few(discs, window)
    copies, period = in_one_period(discs, window)
    return few_discs.measure_few(copies.discs, period, is_period=True)


def test_a_few_discs_measure_the_same_without_their_short_cut(monkeypatch):
    cases = []
    for seed in range(60):
        discs, shape = scene(seed, n=1 + seed % 12)
        star = shapely.Polygon(shape.exterior.coords[:: 1 if seed % 8 else -1])
        window = [star, du.Rectangle(-4, -3, 5, 4), du.Torus(0, 0, 9, 7), star][seed % 4]
        cases.append((du.Discs(discs[:, :2], discs[:, 2] * (1 + seed % 5)), as_window(window)))
    quick = [by_short_cut(*case) for case in cases]
    assert quick.count(None) < len(cases) / 3
    monkeypatch.setattr(few_discs, "_MOST_DISCS", 0)
    for found, case in zip(quick, cases, strict=True):
        area, _, perimeter, euler = du.coverage(*case)
        assert found is None or found == pytest.approx((area, perimeter, euler), rel=1e-12)


def test_blocks_do_not_change_the_result(monkeypatch):
    discs, shape = scene(0)
    expected = tuple(du.coverage(discs, shape))
    monkeypatch.setattr("discunion.geometry.clipping.box_search._PAIRS_PER_BLOCK", 8)
    assert du.coverage(discs, shape) == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize("seed", range(4))
def test_shrinking_inner_discs_does_not_change_the_result(monkeypatch, seed):
    discs, shape = scene(seed, n=150)
    discs = discs.round() if seed % 2 else discs
    monkeypatch.setattr(shrinking, "_CONTACTS_PER_DISC", math.inf)
    expected = tuple(du.coverage(discs, shape))
    monkeypatch.setattr(shrinking, "_CONTACTS_PER_DISC", 0)
    assert du.coverage(discs, shape) == pytest.approx(expected, rel=1e-13)


def test_small_discs_in_a_vast_window_keep_their_digits():
    discs = [(1e6, 0, 1e-4), (-3e6, 5e6, 1e-4)]
    found = du.coverage(discs, du.Rectangle(-1e7, 0, 1e7, 1e7))
    assert (found.area, found.perimeter) == pytest.approx((1.5e-8 * PI, 3e-4 * PI), 1e-13, 0)


def test_a_vast_disc_over_a_small_window_keeps_its_digits():
    found = du.coverage([(0, -1e6, 1e6)], du.Rectangle(-1, -1, 1, 1))
    assert (found.area, found.perimeter) == pytest.approx((2 - 1e-6 / 3, 2), rel=1e-9)


@settings(max_examples=60)
@given(strategies.lattice_discs, st.integers(2, 12), st.integers(2, 12), _lattice_point)
def test_the_torus_is_what_one_more_period_adds(discs, width, height, shift):
    discs = np.reshape(discs, (-1, 3)).clip(max=(np.inf, np.inf, min(width, height)))
    discs[:, :2] %= width, height

    def tiled(columns, rows):
        steps = [(i * width, j * height, 0) for i, j in np.ndindex(columns, rows)]
        found = du.characteristics(np.concatenate([discs + step for step in steps]))
        return np.array([found.area, found.perimeter, found.euler])

    expected = tiled(5, 5) - tiled(5, 4) - tiled(4, 5) + tiled(4, 4)
    discs[:, :2] += np.divide(shift, 2)
    found = du.coverage(discs, du.Torus(3, -1, 3 + width, height - 1))
    assert (found.area, found.perimeter, found.euler) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_the_torus_is_invariant_under_shifts(seed):
    discs, torus = scene(seed)[0], du.Torus(0.1, -0.7, 13.4, 11.2)
    expected = tuple(du.coverage(discs, torus))
    for x, y in np.random.default_rng(seed).uniform(-99, 99, (5, 2)):
        assert du.coverage(discs + np.array([x, y, 0]), torus) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("window", "message"),
    [((0, 0, 1, 1), "window must be"), (du.Torus(-1e30, 0, 1e30, 1), "sides of a torus")],
)
def test_bad_windows(window, message):
    with pytest.raises(du.InputError, match=message):
        du.coverage([(0, 0, 1)], window)
