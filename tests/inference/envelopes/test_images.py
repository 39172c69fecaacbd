"""The envelope test of an image."""

import numpy as np
import pytest

import discunion as du
from tests.samplers.laws import assert_mean, independent_mean

WINDOW, AROUND, SHAPE = du.Rectangle(0, 0, 6, 6), du.Rectangle(-1, -1, 7, 7), (30, 24)
MODEL = du.Boolean(WINDOW, 1.5, 0.4)
OBSERVED = np.tri(*SHAPE, 8, dtype=bool)


def image(seed, intensity=1.5, radius=0.4):
    discs = du.sample_exact(du.Boolean(AROUND, intensity, radius), rng=seed)
    return du.BinaryImage(du.rasterize(discs, WINDOW, SHAPE).mask, WINDOW, OBSERVED)


def test_discs_of_another_size_are_rejected_though_they_cover_as_much():
    test = du.envelope_test(MODEL, image(1, 6, 0.2), "perimeter", n_simulations=39, rng=1)
    assert test.rejected


@pytest.mark.thorough
def test_p_values_are_uniform_on_coarse_pixels_of_which_some_are_unseen():
    # Simulations on other pixels, with another mask or without a margin would be told apart.
    options = {"distances": [0, 0.3], "n_simulations": 19}
    p = [du.envelope_test(MODEL, image(i), **options, rng=[i, 1]).p_value for i in range(150)]
    assert_mean(independent_mean(p), 21 / 40)


@pytest.mark.parametrize(
    ("model", "summary", "message"),
    [
        (MODEL, "L", "must be among area"),
        (du.Strauss(WINDOW, 1, 1, 1), None, "needs a model of discs"),
        (du.Boolean(du.Rectangle(0, 0, 1, 1), 1, 0.4), None, "same unit of length"),
    ],
)
def test_what_does_not_suit_an_image_is_refused(model, summary, message):
    with pytest.raises(du.InputError, match=message):
        du.envelope_test(model, image(1), summary)
