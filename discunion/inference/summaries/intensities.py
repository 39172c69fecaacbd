"""The intensity at each point of a pattern, from whatever the user gave for it."""

from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion.errors import InputError, named
from discunion.inference.fitting.fit import Fit
from discunion.inference.summaries.named_parts import is_inside, locations_of
from discunion.models.base.conditional import Conditional
from discunion.models.base.model import Model
from discunion.models.reference.intensity import values_at
from discunion.patterns.crs import crs_name, is_same
from discunion.patterns.raster import Raster
from discunion.windows import Window

_WIDEST_RANGE = 1e100  # products of two weights stay far from underflow


def is_map(intensity: Any) -> bool:
    """Whether `intensity` has a value everywhere, and not just at the points of one pattern."""
    return callable(intensity) or isinstance(intensity, Model | Fit)


def inverse_intensities(intensity: Any, pattern: Any, window: Window) -> Floats:
    """Weights that go as 1 over the intensity, for the points or centres in the window."""
    inside = is_inside(locations_of(pattern), window)
    x, y = locations_of(pattern)[inside].T
    if isinstance(intensity, Model | Fit):
        values = _trend(intensity, pattern[inside])
    elif callable(intensity):
        _check_raster(intensity, pattern)
        values = values_at(intensity, "intensity", x, y)
    else:
        values = _checks.float_array("intensity", intensity)
        if values.shape != inside.shape:
            raise InputError(
                f"{named('intensity')} must be a function of x and y, a Raster, a model, a fit, or "
                f"a value for each of the {len(inside):,} points, but has shape {values.shape}"
            )
        values = values[inside]
    if not (fine := np.isfinite(values) & (values > 0)).all():
        i = np.argmin(fine)
        raise InputError(
            f"{named('intensity')} must be positive at every point, but is "
            f"{'missing' if np.isnan(values[i]) else f'{values[i]:g}'} at ({x[i]:.9g}, {y[i]:.9g})"
        )
    return (values.min(initial=np.inf) / values).clip(1 / _WIDEST_RANGE)


def _trend(model: Any, pattern: Any) -> Floats:
    while isinstance(model, Fit | Conditional):
        model = model.model
    return np.exp(model.reference.log_activity(model.reference.items(pattern, "the pattern")))


def _check_raster(raster: Any, pattern: Any) -> None:
    if not isinstance(raster, Raster):
        return
    if raster.classes is not None:
        raise InputError(f"{named('intensity')} must be a raster of numbers, not of classes")
    if raster.crs and pattern.crs and not is_same(raster.crs, pattern.crs):
        raise InputError(
            f"the pattern is in {crs_name(pattern.crs)}, but {named('intensity')} is in "
            f"{crs_name(raster.crs)}; reproject one of the two"
        )
