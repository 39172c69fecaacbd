"""The kernel estimate, against its formula and under a constant intensity."""

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose
from scipy.stats import norm

import discunion as du
from tests.inference.summaries.test_summaries import HEXAGON, ISLANDS, UNIT, uniform


def test_a_rectangle_against_the_formula():
    window = du.Rectangle(4.1e5, 5.3e6, 4.1e5 + 200, 5.3e6 + 100)
    points = du.Points(uniform(window, 20), crs=32633)
    found = du.kernel_intensity(points, window, bandwidth=25)
    x, y, values = (column[::97] for column in found.table().values())
    (xmin, ymin, xmax, ymax), (px, py) = window.bounds, points.locations.T[..., None]
    across, up = norm(x, 25), norm(y, 25)
    inside = (across.cdf(xmax) - across.cdf(xmin)) * (up.cdf(ymax) - up.cdf(ymin))
    assert_allclose(values, (across.pdf(px) * up.pdf(py)).sum(axis=0) / inside, rtol=1e-3)
    assert (found.shape, found.crs) == ((128, 256), points.crs)


@pytest.mark.parametrize("window", [HEXAGON, ISLANDS])
def test_even_points_give_a_flat_map_up_to_the_edge(window):
    x, y = np.mgrid[-0.2:1.6:0.01, 0:1.1:0.01].reshape(2, -1) + 0.005
    points = np.column_stack([x, y])[shapely.contains_xy(window, x, y)]
    found = du.kernel_intensity(points, window, bandwidth=0.15, shape=(30, 40))
    outline = shapely.get_coordinates(window.segmentize(0.01))
    assert_allclose(found(*np.vstack([points, outline]).T), 1e4, rtol=0.02)
    assert np.isnan(found(found.window.xmax, found.window.ymax))


@pytest.mark.parametrize("bandwidth", [1e-9, 0.1, 1.5, 1e20, None])
def test_a_torus_keeps_every_point(bandwidth):
    found = du.kernel_intensity([(0, 0.3), (1.5, 0.5)], du.Torus(0, 0, 2, 1), bandwidth=bandwidth)
    assert_allclose(found.values.mean(), 1)


def test_no_points_and_a_vast_bandwidth():
    assert not du.kernel_intensity([], UNIT).values.any()
    assert_allclose(du.kernel_intensity([(0, 0)], UNIT, bandwidth=1e20).values, 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "window must be given"),
        ({"window": du.Rectangle(2, 2, 3, 3)}, "outside the window"),
        ({"window": UNIT, "bandwidth": -1}, "bandwidth must be"),
        ({"window": UNIT, "shape": (5000, 2)}, "at most 4,096"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(du.InputError, match=message):
        du.kernel_intensity([(0.5, 0.5)], **arguments)
