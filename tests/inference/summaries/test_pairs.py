"""K and g with each correction, against shapely's intersections and the Poisson process."""

import math
from itertools import permutations, product

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal

import discunion as du
from discunion.inference.summaries.pairs import pair_sums, ranges, search
from simulation.benchmarks import spatstat
from tests.inference.summaries.test_summaries import ELL, HEXAGON, ISLANDS, UNIT, WINDOWS, uniform
from tests.samplers.laws import assert_mean, independent_mean

CORRECTIONS = ["border", "isotropic", "translation"]
DISTANCES = np.array([0.2, 0, 0.1, 0.3, 0.2])
SHAPES = {"rectangle": WINDOWS["rectangle"], "convex": HEXAGON, "islands": ISLANDS}


def ramp(x, y):
    return np.exp(x - y / 2)


def seen(window, correction, a, b):
    """The share of pairs like a and b that the window shows."""
    shape = shapely.box(*window.bounds) if isinstance(window, du.Rectangle) else window
    if correction == "translation":
        return (shape & shapely.transform(shape, lambda xy: xy + b - a)).area / shape.area
    circle = shapely.Point(a).buffer(math.dist(a, b), 256).exterior
    return (circle & shape).length / circle.length


def brute_k_and_g(sources, targets, window, correction, intensity, half):
    n, m = len(sources), len(targets)
    pairs = permutations(range(n), 2) if sources is targets else product(range(n), range(m))
    k, g, total = 0, 0, 0
    for a, b in ((sources[i], targets[j]) for i, j in pairs):
        weight, apart = 1 / intensity(*a) / intensity(*b), math.dist(a, b)
        total += weight
        if apart < DISTANCES.max() + half:
            weight /= seen(window, correction, a, b)
            k += weight * (apart <= DISTANCES)
            g += weight * 0.75 / half * np.maximum(1 - ((apart - DISTANCES) / half) ** 2, 0)
    with np.errstate(invalid="ignore", divide="ignore"):
        return k * window.area / total, g * window.area / total / (2 * math.pi * DISTANCES)


@pytest.mark.parametrize("correction", CORRECTIONS[1:])
@pytest.mark.parametrize("window", SHAPES.values(), ids=SHAPES)
def test_weighted_pairs_against_brute_force(window, correction):
    points, types = uniform(window, 24), np.array(["a", "b", "b"] * 8)
    names = ["K", "g", "Kinhom[a,b]", "ginhom[a,b]"]
    settings = {"correction": correction, "intensity": ramp, "bandwidth": 0.05 / math.sqrt(5)}
    found = du.summary_curves(du.Points(points, types), DISTANCES, window, names=names, **settings)
    a, b = points[types == "a"], points[types == "b"]
    expected = [
        *brute_k_and_g(points, points, window, correction, lambda x, y: 1, 0.05),
        *brute_k_and_g(a, b, window, correction, ramp, 0.05),
    ]
    for name, curve in zip(names, expected, strict=True):
        assert_allclose(found[name][DISTANCES > 0], curve[DISTANCES > 0], rtol=1e-4)


@pytest.mark.slow
def test_the_swedish_pines_have_the_k_that_spatstat_finds():
    with spatstat.running() as r:
        if not r:
            pytest.skip(f"the data {spatstat.MISSING}")
        pines = r.numbers("rbind(swedishpines$x, swedishpines$y)").reshape(-1, 2)
    expected = {
        "isotropic": [30.75563, 153.72694, 624.71036],
        "translation": [28.18172, 156.74582, 643.92674],
    }
    window = du.Rectangle(0, 0, 96, 100)
    for correction, values in expected.items():
        found = du.summary_curves(pines, [4.5, 9.5, 14.5], window, names="K", correction=correction)
        assert_allclose(found["K"], values, rtol=0, atol=1e-5)


def test_circles_around_points_on_edges_and_corners():
    points = np.array(
        [(0, 0), (0.1, 0), (0.7, 0.7), (0.7, 0.8), (0.6, 0.75), (1.3, 0.7), (1.2, 0.6)]
    )
    turn = np.array([[0.6, 0.8], [-0.8, 0.6]])
    expected, _ = brute_k_and_g(points, points, ELL, "isotropic", lambda x, y: 1, 1)
    for move in (lambda xy: xy), (lambda xy: xy @ turn + (4.1e5, 5.3e6)):
        window, moved = shapely.transform(ELL, move), move(points)
        window = shapely.Polygon(shapely.snap(window.exterior, shapely.multipoints(moved), 1e-6))
        found = du.summary_curves(
            moved, DISTANCES + 1e-3, window, names="K", correction="isotropic"
        )
        assert_allclose(found["K"][[0, 3]], expected[[0, 3]], rtol=1e-5)


def test_the_border_with_a_varying_intensity_against_brute_force():
    points, r = uniform(UNIT, 40), 0.2
    weights, apart = 1 / ramp(*points.T), np.linalg.norm(points[:, None] - points, axis=2)
    used = (abs(points - 0.5) <= 0.5 - r).all(axis=1)
    around = ((apart > 0) & (apart <= r)) @ weights
    expected = np.average(around[used], weights=weights[used]) / weights.sum()
    assert_allclose(du.summary_curves(points, r, UNIT, intensity=ramp)["Kinhom"], expected)


@pytest.mark.parametrize(
    ("window", "correction"),
    [(ELL, "border"), (ELL, "isotropic"), (UNIT, "translation"), (WINDOWS["torus"], "isotropic")],
)
def test_poisson_patterns_have_the_reference_curves_on_average(window, correction):
    rng, names, draws = np.random.default_rng(0), ["K", "g", "Kinhom", "ginhom"], []
    for seed in range(50):
        points = uniform(window, 600, seed)
        thinned = points[rng.random(len(points)) < ramp(*points.T) / ramp(1.3, 0)]
        settings = {"distances": [0, 0.004, 0.15], "window": window, "correction": correction}
        flat = du.summary_curves(points[:250], names=names[:2], **settings)
        sloping = du.summary_curves(thinned, names=names[2:], intensity=ramp, **settings)
        draws.append([flat["K"][2], sloping["Kinhom"][2], *flat["g"], *sloping["ginhom"]])
    for values, expected in zip(
        np.transpose(draws), [math.pi * 0.15**2] * 2 + [1] * 6, strict=True
    ):
        assert_mean(independent_mean(values), expected)


@pytest.mark.parametrize("correction", CORRECTIONS)
def test_every_form_of_an_intensity_gives_the_same_whatever_its_scale(correction):
    points, raster = uniform(UNIT, 40), du.Raster([[1, 2], [3, 5]], UNIT)
    model = du.Strauss(UNIT, raster, 0.5, 0.1, beta_bound=5)

    def curve(name, intensity=None):
        settings = {"names": name, "correction": correction, "intensity": intensity}
        return du.summary_curves(points, DISTANCES, UNIT, **settings)[name]

    for intensity in lambda x, y: 7 * raster(x, y), 1e200 * raster(*points.T), model:
        assert_allclose(curve("Linhom", intensity), curve("Linhom", raster))
    assert_allclose(curve("Linhom", du.Poisson(UNIT, 3)), curve("L"))
    assert_allclose(curve("ginhom", np.full(40, 3)), curve("g"))


@pytest.mark.parametrize("correction", CORRECTIONS)
def test_blocks_and_counting_by_trees_do_not_change_the_result(monkeypatch, correction):
    points = du.Points(np.tile(uniform(UNIT, 30), (2, 1)), [0, 1, 1] * 20)
    settings = {"names": ["K", "g", "K[0,1]"], "correction": correction}
    expected = du.summary_curves(points, DISTANCES, UNIT, **settings).table()
    monkeypatch.setattr(search, "_PAIRS_PER_BLOCK", 300)
    monkeypatch.setattr(ranges, "_BLOCK", 50)
    monkeypatch.setattr(pair_sums, "_MOST_LISTED_NEIGHBOURS", 0)
    for name, found in du.summary_curves(points, DISTANCES, UNIT, **settings).table().items():
        assert_allclose(found, expected[name])


@pytest.mark.parametrize("window", [du.Rectangle(0, 0, 4, 3), shapely.box(0, 0, 4, 3)])
def test_a_correction_stops_where_some_pairs_cannot_be_seen(window):
    for correction, last in ("isotropic", 2.5), ("translation", 3):
        settings = {"names": "K", "correction": correction}
        found = du.summary_curves(uniform(window, 9), [last - 0.1, last], window, **settings)
        assert_array_equal(np.isnan(found["K"]), [False, True])


@pytest.mark.parametrize("correction", CORRECTIONS)
def test_without_points_there_is_no_estimate(correction):
    settings = {"names": ["K", "g", "Linhom"], "correction": correction, "intensity": ramp}
    found = du.summary_curves([], [0, 0.1], UNIT, **settings)
    assert all(np.isnan(found[name]).all() for name in found)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"correction": "ripley"}, "one of border, isotropic, translation"),
        ({"correction": "isotropic", "names": "G"}, "correction serves only"),
        ({"names": "Kinhom"}, "needs an intensity"),
        ({"names": "K", "intensity": ramp}, "intensity serves only the curves Kinhom"),
        ({"bandwidth": 0.1}, "bandwidth serves only"),
        ({"names": "g", "bandwidth": 0}, "bandwidth must be"),
        ({"intensity": [1, 2]}, "each of the 1 points"),
        ({"intensity": lambda x, y: x - y}, r"is 0 at \(0.5, 0.5\)"),
        ({"intensity": du.Raster([[np.nan, 1]], du.Rectangle(0, 0, 2, 1))}, "is missing at"),
        ({"intensity": du.Raster([["clay"]], UNIT)}, "not of classes"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(du.InputError, match=message):
        du.summary_curves([(0.5, 0.5)], window=UNIT, **arguments)
