"""The law that an image is tested against, with simulations drawn on the image's own pixels."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from discunion._checks import Floats
from discunion.errors import InputError, named
from discunion.inference.camera import Camera
from discunion.inference.curves import Curves
from discunion.inference.fitting.fit import Fit
from discunion.inference.margin import check_suits, radius_sizes, with_margin
from discunion.inference.summaries.image_curves import IMAGE_CURVES, image_curves
from discunion.models.base.model import Model
from discunion.patterns.binary_image import BinaryImage
from discunion.samplers.independent import Source

_USUAL_CURVES = ("fraction", "perimeter", "euler", "covariance")
_USUAL_DISTANCES = np.linspace(-1, 2, 13)  # in typical radii


class ImageHypothesis:
    """That `data` show the middle of a pattern from `law`. It is used as `Hypothesis` is."""

    takes_negative_distances = True

    def __init__(self, model: Model | Fit, image: BinaryImage) -> None:
        self._camera = Camera(image, getattr(model, "smooth", 0.0))
        model = model.model if isinstance(model, Fit) else model
        check_suits(model, image)
        self._sizes = radius_sizes(model)
        self.law = with_margin(model, image.window, self._sizes.margin)
        self.data = self._camera.as_image(self._camera.smoothed(image.mask))

    def draw(self, source: Source, rng: np.random.Generator) -> BinaryImage:
        """An image like `data`, from a source of the law."""
        items = self.law.reference.unpack(source.draw(rng))
        return self._camera.as_image(self._camera.picture(self.law, items))

    def terms(self, names: Any) -> list[str]:
        """The curves that `names` stand for."""
        return image_curve_names(names)

    def summariser(
        self, terms: list[str], distances: Floats | None, draw: Callable[[], Any]
    ) -> Callable[[Any], Curves]:
        """A function from an image to its curves."""
        usual = float(f"{self._sizes.typical:.2g}") * _USUAL_DISTANCES
        return partial(
            image_curves, distances=usual if distances is None else distances, names=terms
        )

    def sizes(self, image: BinaryImage) -> dict[str, float]:
        """The share of an image that is covered."""
        return {"cover": np.count_nonzero(image.mask) / np.count_nonzero(image.observed)}


def image_curve_names(names: Any) -> list[str]:
    """The checked `summary` of an image; with None, the default."""
    listed = [names] if isinstance(names, str) or not np.iterable(names) else list(names)
    if names is not None and not (listed and all(name in IMAGE_CURVES for name in listed)):
        raise InputError(
            f"{named('summary')} of an image must be among {', '.join(IMAGE_CURVES)}, not {names!r}"
        )
    return list(dict.fromkeys(_USUAL_CURVES if names is None else listed))
