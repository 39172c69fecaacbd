"""The round window, wherever a window goes."""

import math

import numpy as np
import pytest
import shapely

import discunion as du

PI = math.pi
PLOT = du.Circle(3, 4, 5)
NEARLY = shapely.Point(3, 4).buffer(5, quad_segs=128)
LENS = 2 * PI / 3 - math.sqrt(3) / 2  # of two unit circles, each through the other's centre


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("discs", "area", "perimeter", "euler"),
    [
        ([], 0, 0, 0),
        ([(3, 4, 5)], 25 * PI, 0, 1),
        ([(3, 4, 5), (3, 4, 5), (8, 4, 1)], 25 * PI, 0, 1),
        ([(3, 4, math.nextafter(5, 0))], 25 * PI, 10 * PI, 1),
        ([(0, 0, 10)], 25 * PI, 0, 1),
        ([(0, 0, 1e30)], 25 * PI, 0, 1),
        ([(6, 4, 2)], 4 * PI, 4 * PI, 1),
        ([(9, 12, 5)], 0, 0, 1),
        ([(9, 12, math.nextafter(5, 0))], 0, 0, 0),
        ([(8, 4, 5)], 25 * LENS, 10 * PI / 3, 1),
        ([(0.5, 4, 2.5), (5.5, 4, 2.5)], 12.5 * PI, 10 * PI, 1),
    ],
)
def test_coverage_at_ties(discs, area, perimeter, euler):
    expected = area, area / PLOT.area, perimeter, euler
    assert du.coverage(discs, PLOT) == pytest.approx(expected, rel=1e-13, abs=1e-13)


@pytest.mark.parametrize(
    ("numbers", "fault"),
    [((0, 0, 0), "positive"), ((math.nan, 0, 1), "NaN"), ((1e20, 0, 1), "too small")],
)
def test_bad_circles(numbers, fault):
    with pytest.raises(du.InputError, match=fault):
        du.Circle(*numbers)


def test_places_are_uniform():
    x, y = PLOT._uniform(np.random.default_rng(0), 40_000)
    assert PLOT._contains(x, y).all()
    inner = np.hypot(x - 5, y - 5) < 2.5
    assert inner.mean() == pytest.approx(0.25, abs=4 * math.sqrt(0.25 * 0.75 / len(x)))


def test_model_file(tmp_path):
    du.write_model(du.Poisson(PLOT, 2), tmp_path / "model.json")
    assert du.read_model(tmp_path / "model.json").window == PLOT


def test_a_measure_needs_straight_edges():
    with pytest.raises(du.InputError, match="not a Circle"):
        du.GeneralAreaInteraction(PLOT, 1, 0.1, 0.5, measure=PLOT)


@pytest.mark.thorough
def test_summaries_and_fits_agree_with_a_fine_polygon():
    points = np.column_stack(du.Circle(3, 4, 4.99)._uniform(np.random.default_rng(1), 80))

    def results(window):
        for correction in "border", "isotropic", "translation":
            yield du.summary_curves(points, [0.5, 2], window, names="K", correction=correction)["K"]
        yield du.summary_curves(points, [0.2, 0.5], window, names="F")["F"]
        yield du.kernel_intensity(points, window, bandwidth=1, shape=(15, 15)).values
        yield du.boolean_means(0.3, 1.0, window)

    for found, expected in zip(results(PLOT), results(NEARLY), strict=True):
        np.testing.assert_allclose(found, expected, rtol=2e-4)
    fit = du.fit_pseudolikelihood(du.Poisson(PLOT, 1), points)
    # The fit integrates numerically, so it is allowed 1e-4 standard errors.
    assert fit.estimates["intensity"] * PLOT.area == pytest.approx(80, abs=1e-4 * math.sqrt(80))
