"""Rectangles and polygons as windows."""

import dataclasses
import math
import pickle

import numpy as np
import pytest
import shapely
from scipy import stats

import discunion as du
from discunion.windows import as_window

RECTANGLE = du.Rectangle(-1, 2, 5, 6)
FRAME = shapely.box(0, 0, 6, 4) - shapely.box(1, 1, 3, 2)
SHAPES = {
    "rectangle": RECTANGLE,
    "triangle": shapely.Polygon([(0, 0), (0, 3), (7, 1)]),
    "with a hole": FRAME,
    "in two parts": FRAME | shapely.box(7, 0, 8, 1),
    "thin": shapely.Polygon([(0, 0), (1000, 1000), (1000, 1000.001)]),
    "with heights": shapely.Polygon([(0, 0, 5), (2, 0, 6), (2, 0, 6), (0, 2, 7)]),
}
each_shape = pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)


def polygon_of(shape):
    return shapely.box(*shape.bounds) if isinstance(shape, du.Rectangle) else shape


def test_a_rectangle_is_a_frozen_value():
    assert (RECTANGLE.bounds, RECTANGLE.area) == ((-1, 2, 5, 6), 24)
    assert {RECTANGLE} == {pickle.loads(pickle.dumps(RECTANGLE)), du.Rectangle(-1.0, 2, 5, 6)}
    with pytest.raises(dataclasses.FrozenInstanceError):
        RECTANGLE.xmin = 0


@pytest.mark.parametrize(
    ("bounds", "message"),
    [
        ((0, 30, 0, 30), "xmin .* less than its xmax .* the order is xmin, ymin, xmax, ymax"),
        ((0, 2, 1, 1), r"ymin \(2\) must be less than its ymax \(1\)"),
        ((0, math.nan, 1, 1), "ymin is NaN"),
        ((0, 0, math.inf, 1), "xmax is infinite"),
        ((0, 0, 1, 1e31), "ymax .* outside the supported range"),
        (("0", 0, 1, 1), "xmin must be a number"),
    ],
)
def test_a_bad_rectangle_is_refused(bounds, message):
    with pytest.raises(du.InputError, match=message):
        du.Rectangle(*bounds)


@pytest.mark.parametrize(
    ("shape", "message"),
    [
        ((0, 0, 1, 1), "window must be a Rectangle.* not tuple"),
        (shapely.LineString([(0, 0), (1, 1)]), "not LineString"),
        (shapely.Polygon(), "empty polygon"),
        (shapely.Polygon([(0, 0), (1, 1), (1, 0), (0, 1)]), "not a valid polygon .Self-inter"),
        (shapely.box(0, 0, 1e31, 1), "vertex .* outside the supported range"),
    ],
)
def test_a_bad_shape_is_refused(shape, message):
    with pytest.raises(du.InputError, match=message):
        as_window(shape)


def test_windows_are_closed_and_leave_out_their_holes():
    x, y = np.transpose([(-1, 2), (5, 6), (math.nextafter(5, 6), 4), (0, math.nextafter(2, 0))])
    assert RECTANGLE._contains(x, y).tolist() == [True, True, False, False]
    x, y = np.transpose([(0, 0), (2, 1), (2, 1.5), (6.1, 1)])
    assert as_window(FRAME)._contains(x, y).tolist() == [True, True, False, False]


@each_shape
def test_uniform_points_fall_in_each_cell_of_a_grid_in_proportion_to_its_area(shape):
    window, n = as_window(shape), 20_000
    x, y = window._uniform(np.random.default_rng(1), n)
    assert shapely.intersects_xy(polygon_of(shape), x, y).all()

    xmin, ymin, xmax, ymax = window.bounds
    xs, ys = np.linspace(xmin, xmax, 6), np.linspace(ymin, ymax, 5)
    cells = shapely.box(xs[:-1, None], ys[:-1], xs[1:, None], ys[1:])
    expected = n * shapely.area(shapely.intersection(cells, polygon_of(shape))) / window.area
    counts, *_ = np.histogram2d(x, y, [xs, ys])
    assert stats.chisquare(counts[expected > 0], expected[expected > 0]).pvalue > 1e-4


@each_shape
def test_rings_have_the_inside_on_their_left_and_no_vertex_twice(shape):
    window, area = as_window(shape), 0
    for ring in window._rings():
        assert len(np.unique(ring, axis=0)) == len(ring)
        x, y = ring.T
        area += (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2
    assert area == pytest.approx(window.area, rel=1e-9)
