"""The curves and estimates of an image, against the exact geometry and the Boolean model."""

import math

import numpy as np
import pytest

import discunion as du
from discunion.inference.summaries.image_curves import IMAGE_CURVES, image_curves

SIDE, RADIUS, INTENSITY = 1500, 6, 0.006
WINDOW = du.Rectangle(0, 0, SIDE, SIDE)


_N_DISCS = round(INTENSITY * (SIDE + 100) ** 2)
DISCS = du.Discs(np.random.default_rng(3).uniform(-50, SIDE + 50, (_N_DISCS, 2)), RADIUS)


def boolean_image(shape, cloudy):
    image, rng = du.rasterize(DISCS, WINDOW, shape), np.random.default_rng(4)
    clouds = du.rasterize(du.Discs(rng.uniform(0, SIDE, (500, 2)), 10), WINDOW, shape)
    return du.BinaryImage(image.mask, WINDOW, ~clouds.mask if cloudy else None)


@pytest.fixture(scope="module", params=[((1500, 1500), False), ((1500, 3000), True)])
def image(request):
    return boolean_image(*request.param)


@pytest.mark.parametrize("shape", [(900, 900), (1800, 900)])
def test_separate_discs_grow_and_shrink_by_the_distance_asked_for(shape):
    lattice = np.mgrid[0:900:75, 0:900:75].reshape(2, -1).T
    centers = 37 + lattice + np.random.default_rng(0).uniform(-2, 2, lattice.shape)
    image = du.rasterize(du.Discs(centers, 20), du.Rectangle(0, 0, 900, 900), shape)
    distances = np.array([-6, -2, -1, -0.4, 0, 0.4, 1, 1.4, 2, 3, 6])
    curves = du.dilation_curves(image, distances)
    # The discs all lie in the part of the image that is far enough from its edge.
    areas = curves["fraction"] * (900 - 2 * abs(distances)) ** 2 / 144
    assert np.sqrt(areas / math.pi) == pytest.approx(20 + distances, abs=0.04)
    lengths = curves["perimeter"] * (1 - 2 * abs(distances) / 900) ** 2 / 144
    assert lengths == pytest.approx(math.tau * (20 + distances), rel=0.01)
    assert curves["euler"].tolist() == [144] * len(distances)
    assert tuple(curves[name][4] for name in curves) == du.coverage(image)


def test_the_contact_distribution_is_that_of_the_exact_union(image):
    """The plain distances between pixels would be 0.02 to 0.11 off."""
    distances = [0, 0.5, 1, 2, 3, 5]
    vacant = 1 - du.dilation_curves(DISCS, distances, WINDOW)["fraction"]
    law = 1 - vacant / vacant[0]
    assert du.summary_curves(image, distances)["contact"] == pytest.approx(law, abs=0.008)


def test_the_covariance_is_that_of_the_boolean_model(image):
    distances = np.array([0, 0.5, 1, 2.7, 5, 9, 12, 30])
    half = np.minimum(distances / (2 * RADIUS), 1)
    lens = 2 * RADIUS**2 * (np.arccos(half) - half * np.sqrt(1 - half**2))
    vacant = math.exp(-INTENSITY * math.pi * RADIUS**2)
    variogram = vacant - vacant**2 * np.exp(INTENSITY * lens)
    found = du.summary_curves(image, distances, names="covariance")["covariance"]
    assert found[0] == pytest.approx(du.coverage(image).fraction)
    assert found[0] - found == pytest.approx(variogram, abs=0.003)


def test_what_is_unseen_does_not_bias_the_dilated_fraction():
    """Growing only what is seen through narrow slits would leave the fraction 0.025 too low."""
    whole = boolean_image((1500, 1500), False)
    slits = du.BinaryImage(whole.mask, WINDOW, np.tile(np.arange(1500) % 15 < 12, (1500, 1)))
    found, expected = (du.dilation_curves(each, [-3, 4])["fraction"] for each in (slits, whole))
    assert found == pytest.approx(expected, abs=0.004)


def test_the_boolean_estimates_are_free_of_the_bias_of_the_euler_number(image):
    """With the pixels' Euler number and perimeter the intensity would be 13% lower."""
    assert du.estimate_boolean(image) == pytest.approx(du.estimate_boolean(DISCS, WINDOW), rel=0.02)


def test_boolean_estimates_from_too_few_pixels_get_a_note_or_an_error():
    with pytest.warns(du.InputWarning, match="too coarse"):
        du.estimate_boolean(boolean_image((250, 250), False))
    for mask in np.zeros((9, 9)), np.ones((9, 9)), [[0, 1, 0]]:
        with pytest.raises(du.InputError, match="nothing can be estimated"):
            du.estimate_boolean(du.BinaryImage(mask, WINDOW))


def test_curves_are_nan_where_they_are_undefined():
    image = du.BinaryImage(np.eye(8), du.Rectangle(0, 0, 8, 8))
    curves = image_curves(image, [-1, 1, 6, 1e30], IMAGE_CURVES)
    assert list(curves) == list(IMAGE_CURVES)
    assert {name: np.isnan(curves[name]).tolist() for name in curves} == {
        **dict.fromkeys(["area", "fraction", "perimeter"], [False, False, True, True]),  # noqa: RUF024
        "euler": [False] * 4,
        "covariance": [True, False, False, True],
        "contact": [True, False, True, True],
    }


def test_default_distances_reach_where_the_curves_level_off(image):
    curves = du.summary_curves(image)
    assert list(curves) == ["covariance", "contact"]
    assert 2 * RADIUS < curves.distance[-1] < 6 * RADIUS


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"names": "K"}, "covariance, contact, not 'K'"), ({"distances": [-1]}, "negative")],
)
def test_bad_requests_are_refused(image, arguments, message):
    with pytest.raises(du.InputError, match=message):
        du.summary_curves(image, **arguments)
