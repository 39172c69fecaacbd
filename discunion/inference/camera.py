"""Pictures of simulated patterns, taken as the data's image was."""

import math
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Booleans
from discunion._jit import Records
from discunion.errors import InputError, named
from discunion.geometry.pixels.drawing import drawn
from discunion.inference.margin import radii_of
from discunion.patterns.binary_image import BinaryImage

_KERNEL_WIDTH = 3  # in standard deviations


class Camera:
    """The pixels and observed mask of an `image`, and a Gaussian blur of `smooth` pixels."""

    def __init__(self, image: BinaryImage, smooth: float = 0.0) -> None:
        self.image, self.smooth = image, _checks.length("smooth", smooth, signed=False)
        if self.smooth > min(image.shape) / 4:
            raise InputError(
                f"{named('smooth')} is in pixels, and {smooth:g} is over a quarter of the image"
            )
        # Near what was not observed, a pixel takes the majority of what was.
        self._half_weight = self._blurred(image.observed) / 2 if self.smooth else None

    def smoothed(self, mask: Booleans) -> Booleans:
        """The observed part of `mask`, blurred and cut at one half."""
        mask = mask & self.image.observed
        if self._half_weight is None:
            return mask
        return (self._blurred(mask) > self._half_weight) & self.image.observed

    def picture(self, model: Any, items: Records, zoom: float = 1.0) -> Booleans:
        """The smoothed mask of a pattern of `model`, magnified about the image's centre."""
        window = self.image.window
        x, y = zoomed_places(items, self.image, zoom)
        return self.smoothed(drawn(x, y, zoom * radii_of(model, items), window, self.image.shape))

    def as_image(self, mask: Booleans) -> BinaryImage:
        """`mask` in the place of the data's."""
        return BinaryImage(mask, self.image.window, self.image.observed, self.image.crs)

    def _blurred(self, mask: Booleans) -> Any:
        from scipy.ndimage import gaussian_filter

        width, height = self.image.pixel_size
        sigmas = self.smooth * math.sqrt(width / height), self.smooth * math.sqrt(height / width)
        values = mask.astype(np.float32)
        return gaussian_filter(values, sigmas, mode="constant", truncate=_KERNEL_WIDTH)


def zoomed_places(items: Records, image: BinaryImage, zoom: float) -> tuple[Any, Any]:
    """The x and y of `items`, magnified about the centre of `image`."""
    x, y = np.reshape(image.window.bounds, (2, 2)).mean(axis=0)
    return x + zoom * (items["x"] - x), y + zoom * (items["y"] - y)
