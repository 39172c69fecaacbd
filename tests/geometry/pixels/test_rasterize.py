"""Images of discs against the distance from every pixel to every disc."""

import pickle

import numpy as np
import pytest
import shapely

import discunion as du

BOUNDS, SHAPE = (-3, 10, 4, 15), (37, 83)
X, Y = np.meshgrid(-3 + 7 * (np.arange(83) + 0.5) / 83, 15 - 5 * (np.arange(37) + 0.5) / 37)
DISCS = np.random.default_rng(0).uniform((-5, 8, 0), (6, 17, 1), (30, 3))


def offsets(discs):
    x, y, radii = np.transpose(discs)
    return X[..., None] - x, Y[..., None] - y, radii


def test_a_pixel_is_set_if_its_centre_is_covered():
    dx, dy, radii = offsets(DISCS)
    image = du.rasterize(DISCS, du.Rectangle(*BOUNDS), SHAPE)
    assert np.array_equal(image.mask, (np.hypot(dx, dy) <= radii).any(axis=2))


@pytest.mark.parametrize("discs", [DISCS, [(100.3, -47.1, 3.9)], [(0, 0, 1e9)]])
def test_discs_wrap_around_a_torus(discs):
    dx, dy, radii = offsets(discs)
    distance = np.hypot((dx + 3.5) % 7 - 3.5, (dy + 2.5) % 5 - 2.5)
    image = du.rasterize(discs, du.Torus(*BOUNDS), SHAPE)
    assert np.array_equal(image.mask, (distance <= radii).any(axis=2))
    assert image.window == du.Rectangle(*BOUNDS)


def test_pixels_outside_a_polygon_are_unobserved():
    image = du.rasterize(DISCS, shapely.Polygon([(-3, 10), (4, 10), (-3, 15.0)]), SHAPE)
    slack = 1 - (X + 3) / 7 - (Y - 10) / 5
    assert np.array_equal(image.observed[abs(slack) > 1e-9], slack[abs(slack) > 1e-9] > 0)
    whole = du.rasterize(DISCS, du.Rectangle(*BOUNDS), SHAPE)
    assert np.array_equal(image.mask, whole.mask & image.observed)
    assert pickle.loads(pickle.dumps(image)) == image != whole


@pytest.mark.parametrize("discs", [[], [(0.5, 0.5, 0)], [(1e30, -1e30, 1)]])
def test_discs_that_cover_nothing(discs):
    assert not du.rasterize(discs, du.Rectangle(0, 0, 1, 1), (1, 1)).mask.any()


@pytest.mark.parametrize(
    ("shape", "message"), [(5, "rows and columns"), ((0, 5), "at least 1"), ((1e5, 1e5), "limit")]
)
def test_bad_shapes_are_refused(shape, message):
    with pytest.raises(du.InputError, match=message):
        du.rasterize(DISCS, du.Rectangle(*BOUNDS), shape)
