"""Packed pixels against scipy.ndimage and plain arrays, and images against the exact geometry."""

import math

import numpy as np
import pytest
from scipy import ndimage
from scipy.spatial import ConvexHull

import discunion as du
from discunion.geometry.pixels.bits import count, neighbours, packed
from discunion.geometry.pixels.digital_discs import blend
from discunion.geometry.pixels.pixel_grid import PixelGrid

SHAPES = [(1, 1), (1, 70), (70, 1), (9, 63), (9, 64), (9, 65), (40, 200)]


def noise(shape, share=0.5, seed=0):
    return np.random.default_rng(seed).random(shape) < share


def shifted(mask, right, down):
    pad = max(abs(right), abs(down))
    return np.roll(np.pad(mask, pad), (-down, -right), (0, 1))[pad:, pad:][
        tuple(map(slice, mask.shape))
    ]


@pytest.mark.parametrize("shape", SHAPES)
def test_neighbours_and_differing_pairs_are_those_of_plain_arrays(shape):
    observed = noise(shape, 0.8, seed=1)
    mask, whole = noise(shape) & observed, packed(np.ones(shape, bool))
    grid = PixelGrid(packed(observed), (1, 1))
    assert count(packed(mask)) == mask.sum()
    for right in (-130, -64, -63, -1, 0, 1, 5, 64, 65, 199):
        for down in (-3, 0, 1, 80):
            partner = shifted(mask, right, down)
            assert np.array_equal(neighbours(packed(mask), right, down) & whole, packed(partner))
            differ = (mask != partner)[observed & shifted(observed, right, down)]
            expected = differ.mean() if differ.size else math.nan
            np.testing.assert_equal(grid.differing(packed(mask), right, down), expected)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("share", [0.3, 0.6, 0.9])
def test_the_euler_number_is_pieces_less_holes(shape, share):
    mask = noise(shape, share)
    holes = ndimage.label(~np.pad(mask, 1), np.ones((3, 3)))[1] - 1
    image = du.BinaryImage(mask, du.Rectangle(0, 0, 1, 1))
    assert du.coverage(image).euler == ndimage.label(mask)[1] - holes


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("pixel_size", [(1, 1), (0.1, 0.25), (3, 1)])
def test_growing_and_shrinking_follow_the_distance_transform(shape, pixel_size):
    observed, seeds = noise(shape, 0.9, seed=1), noise(shape, 0.002)
    observed[0, 0] = seeds[0, 0] = True
    seeds &= observed
    grid = PixelGrid(packed(observed), pixel_size)
    distance = ndimage.distance_transform_edt(~seeds, sampling=pixel_size[::-1])
    for reach in pixel_size[0] * np.array([0.5, 1, 1.5, 3, 5, 17.3, 70, 150, 1e20]):
        near = observed & (distance <= reach * (1 + 1e-12))
        assert np.array_equal(grid.grown(packed(seeds), reach), packed(near))
        assert np.array_equal(
            grid.grown(packed(observed & ~seeds), -reach), packed(observed & ~near)
        )


@pytest.mark.parametrize("pixel_size", [(1.0, 1.0), (1.0, 2.5)])
@pytest.mark.parametrize("distance", [4, 4.4, 7.77, 30])
def test_a_blend_of_digital_discs_has_the_mean_width_asked_for(distance, pixel_size):
    reach = 0
    for disc, weight in blend(distance, pixel_size):
        ends = [(x * w, y * row) for row, w in enumerate(disc) for x in (-1, 1) for y in (-1, 1)]
        reach += weight * ConvexHull(np.multiply(ends, pixel_size)).area / math.tau
        assert 0 <= weight <= 1
    assert reach == pytest.approx(distance)


@pytest.mark.parametrize("shape", [(1000, 1000), (1000, 2000), (3000, 1000)])
def test_separate_discs_of_twenty_pixels_are_measured_within_one_percent(shape):
    rng, centers = np.random.default_rng(1), []
    while len(centers) < 100:
        center = rng.uniform(21, 979, 2)
        if all(math.dist(center, other) > 42 for other in centers):
            centers.append(center)
    found = du.coverage(du.rasterize(du.Discs(centers, 20), du.Rectangle(0, 0, 1000, 1000), shape))
    assert found.area == pytest.approx(100 * math.pi * 20**2, rel=0.01)
    assert found.perimeter == pytest.approx(100 * math.tau * 20, rel=0.01)
    assert found.euler == 100


def test_the_edge_of_what_was_observed_is_no_boundary():
    observed = np.tri(80, dtype=bool)
    image = du.BinaryImage(np.ones((80, 80)), du.Rectangle(0, 0, 160, 80), observed)
    assert du.coverage(image) == (2 * observed.sum(), 1, 0, 1)


@pytest.mark.parametrize("sides", [(1e6, 1), (1, 1e6)])
def test_pixels_that_are_far_too_long_are_refused(sides):
    mask = np.random.default_rng(0).random((40, 40)) < 0.5
    image = du.BinaryImage(mask, du.Rectangle(0, 0, *(40 * side for side in sides)))
    for call in (
        lambda: du.dilation_curves(image, [1]),
        lambda: du.dilation_curves(image, [-1e9]),
        lambda: du.summary_curves(image),
        lambda: du.fit_moments(du.Boolean(image.window, 1e-9, 2), image),
        lambda: du.envelope_test(du.Boolean(image.window, 1e-9, 2), image),
    ):
        with pytest.raises(du.InputError, match="the limit is 10,000"):
            call()


def test_long_pixels_give_the_same_curves_either_way_up():
    mask = np.random.default_rng(0).random((30, 900)) < 0.001
    wide = du.BinaryImage(mask, du.Rectangle(0, 0, 900 * 5000, 30))
    tall = du.BinaryImage(mask.T, du.Rectangle(0, 0, 30, 900 * 5000))
    first, second = (du.dilation_curves(each, [2, 6e3, 4e6]) for each in (wide, tall))
    assert first["euler"].tolist() == second["euler"].tolist()
    assert first["fraction"] == pytest.approx(second["fraction"], nan_ok=True)
