"""F, G, J, K and L against brute force and closed forms."""

import math
from itertools import product

import numpy as np
import pandas as pd
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal

import discunion as du
from discunion.inference.summaries.erosion import eroded
from discunion.windows import as_window
from tests.samplers.laws import assert_mean, independent_mean

UNIT = du.Rectangle(0, 0, 1, 1)
HEXAGON = shapely.Polygon([(0, 0), (0.5, 0), (1, 0), (1.3, 0.5), (1, 1), (0.1, 1.1), (-0.2, 0.4)])
ELL = shapely.box(0, 0, 1.3, 1.2).difference(shapely.box(0.7, 0.7, 2, 2))
ISLANDS = shapely.box(0, 0, 1, 1).difference(shapely.box(0.4, 0.4, 0.5, 0.6)) | shapely.box(
    1.05, 0, 1.6, 0.7
)
WINDOWS = {
    "rectangle": du.Rectangle(-0.2, 0, 1.3, 0.9),
    "torus": du.Torus(-0.2, 0.1, 1.3, 0.9),
    "convex": HEXAGON,
    "ell": ELL,
    "islands": ISLANDS,
}
DISTANCES = np.array([0.11, 0, 0.04, 0.2, 0.11, 0.07])


def uniform(window, n, seed=0):
    return np.column_stack(as_window(window)._uniform(np.random.default_rng(seed), n))


def separations(a, b, window):
    offsets = abs(a[:, None] - b)
    if isinstance(window, du.Torus):
        offsets = np.minimum(offsets, np.subtract(window.bounds[2:], window.bounds[:2]) - offsets)
    return np.linalg.norm(offsets, axis=2)


def to_edge(places, window):
    if isinstance(window, du.Torus):
        return np.full(len(places), np.inf)
    shape = shapely.box(*window.bounds) if isinstance(window, du.Rectangle) else window
    inside = shapely.intersects_xy(shape, *places.T)
    return np.where(inside, shapely.distance(shape.boundary, shapely.points(places)), -1)


def brute_g_and_k(sources, targets, window):
    apart, edge = separations(sources, targets, window), to_edge(sources, window)
    apart[apart == 0] = np.inf
    counts = [(apart[edge >= r] <= r).sum(axis=1) for r in DISTANCES]
    return np.transpose([((n > 0).mean(), n.mean() * window.area / len(targets)) for n in counts])


@pytest.mark.parametrize("window", WINDOWS.values(), ids=WINDOWS)
def test_all_functions_against_brute_force(window):
    points = uniform(window, 40)
    curves = du.summary_curves(points, DISTANCES, window)
    g, k = brute_g_and_k(points, points, window)
    assert_allclose([curves["G"], curves["K"], curves["L"]], [g, k, np.sqrt(k / np.pi)])
    assert_allclose(curves["J"], (1 - g) / np.where(curves["F"] < 1, 1 - curves["F"], np.nan))

    # A Fibonacci lattice has no rows that an edge could follow.
    i, (xmin, ymin, xmax, ymax) = np.arange(46368) + 0.5, window.bounds
    places = np.column_stack([i / len(i), i * 28657 / len(i) % 1]) * (xmax - xmin, ymax - ymin)
    places += (xmin, ymin)
    gap, edge = separations(places, points, window).min(axis=1), to_edge(places, window)
    assert_allclose(curves["F"], [(gap[edge >= r] <= r).mean() for r in DISTANCES], atol=3e-3)


GRID = np.array(list(product(np.arange(9) / 8, repeat=2)))


@pytest.mark.parametrize("name", ["rectangle", "torus", "convex"])
@pytest.mark.parametrize("kind", ["random", "grid", "line", "repeated", "single"])
def test_f_in_a_convex_window_is_the_exact_coverage(name, kind):
    window = as_window(WINDOWS[name])
    points = {
        "random": uniform(window, 50),
        "grid": GRID,
        "line": GRID[4::9],
        "repeated": np.tile(uniform(window, 5), (3, 1)),
        "single": GRID[40:41],
    }[kind]
    points = points[window._contains(*points.T)]
    distances = [0.01, 1 / 16, math.sqrt(2) / 16, 1 / 8, 0.25, 0.44]
    exact = [du.coverage(du.Discs(points, r), eroded(window, r)).fraction for r in distances]
    assert_allclose(du.summary_curves(points, distances, window)["F"], exact, rtol=0, atol=1e-12)


def test_erosion_of_a_convex_polygon_is_exact_however_many_its_corners():
    angles = np.arange(500) * math.tau / 500
    polygon = shapely.Polygon(np.column_stack([np.cos(angles), np.sin(angles)]))
    area = 500 * math.tan(math.pi / 500) * (math.cos(math.pi / 500) - 0.3) ** 2
    found = du.summary_curves([(0.1, 0)], [0.3], polygon, names="F")["F"]
    assert_allclose(found, math.pi * 0.3**2 / area, rtol=1e-12)


@pytest.mark.parametrize("shape", [ELL, ISLANDS, shapely.Point(0, 0).buffer(1) - ELL])
def test_the_border_at_inward_corners_is_as_wide_as_stated(shape):
    outline = eroded(as_window(shape), 0.15).shape.boundary
    widths = to_edge(shapely.get_coordinates(outline.segmentize(5e-4)), shape) / 0.15
    assert 1 - 3.1e-4 < widths.min() < 1 - 1e-4
    assert widths.max() < 1 + 1e-12


def test_f_around_an_inward_corner_against_its_closed_form():
    r = 0.1
    area = (1.3 - 2 * r) * (1.2 - 2 * r) - 0.6 * 0.5 + (1 - math.pi / 4) * r**2
    found = du.summary_curves([(0.3, 0.3)], [r], ELL)["F"]
    assert_allclose(found, math.pi * r**2 / area, rtol=1e-5)


def test_ties_count_as_within_reach_and_as_clear_of_the_edge():
    curves = du.summary_curves([(2, 4), (4, 4), (4, 4)], [0, 2, 3], du.Rectangle(0, 0, 8, 8))
    assert_allclose(curves["G"], [2 / 3, 1, 1])
    assert_allclose(curves["K"] * 3 / 64, [2 / 3, 2, 2])


def test_a_lattice_on_a_torus():
    lattice = list(product(range(4), repeat=2))
    curves = du.summary_curves(lattice, [0.4, 0.9, 1, 1.5, 2.5], du.Torus(0, 0, 4, 4))
    assert_allclose(curves["F"], [0.16 * math.pi, 1, 1, 1, 1])
    assert_allclose(curves["J"], [1 / (1 - 0.16 * math.pi), *[np.nan] * 4])
    assert_allclose(curves["K"], [0, 0, 4, 8, np.nan])


def test_far_from_the_origin_full_cover_is_still_exact():
    offset = np.array([4.1e5, 5.3e6])
    window = du.Rectangle(*offset, *(offset + 1))
    curves = du.summary_curves(GRID + offset, [0.03, 0.1, 0.21], window)
    assert_allclose(curves["F"], du.summary_curves(GRID, [0.03, 0.1, 0.21], UNIT)["F"], atol=1e-8)
    assert np.isnan(curves["J"][1:]).all()


def test_the_references_are_the_means_of_uniform_patterns():
    draws = [du.summary_curves(uniform(UNIT, 300, i), [0.03], UNIT) for i in range(150)]
    for name in "FGJKL":
        assert_mean(independent_mean([c[name][0] for c in draws]), draws[0].reference[name][0])


def test_undefined_values_are_nan():
    empty = du.summary_curves([], [0, 0.1, 0.5], UNIT)
    assert_array_equal(empty["F"], [0, 0, np.nan])
    assert all(np.isnan(empty[name]).all() for name in "GJKL")
    assert_array_equal(du.summary_curves([(0.5, 0.2)], [0.1, 0.3], UNIT)["G"], [0, np.nan])
    for window in du.Rectangle(0, 0.2, 3, 0.8), shapely.box(0, 0.2, 3, 0.8):
        assert np.isnan(du.summary_curves([(1, 0.5)], [0.3], window)["F"]).all()


@pytest.mark.parametrize("name", ["rectangle", "torus"])
def test_types(name):
    window = WINDOWS[name]
    locations, types = uniform(window, 60), np.array(["a", "b,c", "b,c"] * 20)
    a, b = locations[types == "a"], locations[types != "a"]
    names = ["G[a,b,c]", "K[a, b,c]", "J[a,b,c]", "K[b,c]", "K"]
    curves = du.summary_curves(du.Points(locations, types), DISTANCES, window, names=names)
    g, k = brute_g_and_k(a, b, window)
    of_b, of_all = (du.summary_curves(part, DISTANCES, window) for part in (b, locations))
    expected = [g, k, (1 - g) / (1 - of_b["F"]), of_b["K"], of_all["K"]]
    assert_allclose([curves[name] for name in names], expected)


def test_every_kind_of_pattern_counts_by_its_centres_in_the_window():
    points = uniform(UNIT, 20)
    more, expected = [*points, (1.01, 0.5)], du.summary_curves(points, window=UNIT).table()
    frame = pd.DataFrame(points, columns=["x", "y"])
    for pattern in du.Discs(more, 0.1), du.Segments(more, 0.1, 0), du.Points(points), frame:
        np.testing.assert_equal(du.summary_curves(pattern, window=UNIT).table(), expected)


def test_the_ends_of_segments():
    segments = du.Segments([(0.3, 0.5), (0.51, 0.5)], 0.2, 0)
    assert du.summary_curves(segments, [0.02], UNIT, names="G[ends]")["G[ends]"] == [0.5]


def test_default_distances_suit_the_functions_and_the_window():
    def reach(n, window, names):
        return du.summary_curves(uniform(window, n), window=window, names=names).distance[-1]

    assert [reach(400, UNIT, name) for name in "JGK"] == [0.049, 0.063, 0.13]
    assert reach(10, UNIT, "K") == reach(10, shapely.box(0, 0, 3, 1), "K") == 0.25


def test_at_default_distances_j_stops_before_it_turns_to_noise():
    curves = du.summary_curves(uniform(UNIT, 100), window=UNIT)
    assert_array_equal(np.isnan(curves["J"]), curves["F"] > 0.95)
    asked = du.summary_curves(uniform(UNIT, 100), curves.distance, UNIT)
    assert_array_equal(np.isnan(asked["J"]), curves["F"] == 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"window": None}, "window must be"),
        ({"pattern": [(0.5, 0.5), (2, 0)]}, "1 of the 2 points of the pattern lie outside"),
        ({"distances": [-1]}, "negative"),
        ({"names": "H"}, "among F, G, J, K, L, g, .*, not 'H'"),
        ({"names": 3}, "among F, G, J, K, L, g, .*, not 3"),
        ({"names": []}, "at least one"),
        ({"names": "K[a]"}, "needs points with types"),
        ({"names": "K[a,z]", "pattern": du.Points([(0, 0)], ["a"])}, "one or two of a"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(du.InputError, match=message):
        du.summary_curves(**{"pattern": [(0.5, 0.5)], "window": UNIT} | arguments)


def test_a_window_in_the_place_of_the_distances_is_told_its_keyword():
    with pytest.raises(du.InputError, match="window=window"):
        du.summary_curves([(0.5, 0.5)], du.Rectangle(0, 0, 1, 1))
