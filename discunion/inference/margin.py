"""A model of discs on a rectangle with a margin, so that an image of it shows no edge effects."""

import dataclasses
import math
from typing import Any, NamedTuple

import numpy as np

from discunion._checks import Floats
from discunion._jit import Records
from discunion.errors import InputError
from discunion.geometry.pixels.digital_discs import check_pixel_ratio
from discunion.models.area_interaction import AreaInteraction
from discunion.models.base.disc_model import DiscModel
from discunion.models.reference.radii import Radii
from discunion.patterns.binary_image import BinaryImage
from discunion.samplers.core.starts import checked_model
from discunion.windows import Rectangle

_N_RADII = 2**12


class RadiusSizes(NamedTuple):
    """The reference radii: their mean, the root of their mean square, and about the largest."""

    mean: float
    typical: float
    largest: float

    @property
    def margin(self) -> float:
        """Wide enough for every disc that reaches in, and for those to have usual neighbours."""
        return self.largest + 2 * self.typical


def radius_sizes(model: Any) -> RadiusSizes:
    """The sizes for a model whose patterns are unions of discs. Any other is refused."""
    if not isinstance(model, DiscModel | AreaInteraction):
        raise InputError(
            "an image needs a model of discs: Boolean, Quermass, TInteraction, RandomCluster or "
            f"AreaInteraction, not {type(model).__name__}"
        )
    radii = Radii(model.radius).draw(np.random.default_rng(0), _N_RADII)
    return RadiusSizes(float(radii.mean()), math.sqrt(np.mean(radii**2)), float(radii.max()))


def check_suits(model: Any, image: BinaryImage) -> None:
    """Refuse a model that cannot be simulated about the image."""
    check_pixel_ratio(image.pixel_size)
    radius_sizes(checked_model(model))
    if not model.reference.intensity.is_constant:
        raise InputError(
            "the model of an image needs one number as its intensity, not a function or a trend"
        )
    # Windows that differ are most often in different units, and then so are the radii.
    outer, inner = np.array(model.reference.window.bounds), np.array(image.window.bounds)
    if ((outer - inner) * [1, 1, -1, -1] > min(image.pixel_size)).any():
        raise InputError(
            f"the model's window, {tuple(outer.tolist())}, must hold the image's, "
            f"{image.window.bounds}; are both in the same unit of length?"
        )


def with_margin(model: Any, window: Rectangle, margin: float) -> Any:
    """`model` on `window` and a margin about it."""
    grown = np.add(window.bounds, [-margin, -margin, margin, margin])
    return dataclasses.replace(model, window=Rectangle(*grown))


def radii_of(model: Any, items: Records) -> Floats:
    """The radius of the disc that each item stands for."""
    return items["mark"] if isinstance(model, DiscModel) else np.full(len(items), model.radius)
