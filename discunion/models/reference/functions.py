"""Calling a user's function of location."""

from collections.abc import Callable
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion.errors import InputError


def values_at(function: Callable[..., Any], name: str, x: Floats, y: Floats) -> Floats:
    """A user's function of (x, y) at many places, whether it takes arrays or only numbers."""
    try:
        values = function(x.copy(), y.copy())
    except (TypeError, ValueError):
        values = None
    if np.shape(values) != x.shape:
        try:
            values = list(map(function, x.tolist(), y.tolist()))
        except TypeError as error:
            raise InputError(f"{name} must be a function of x and y: {error}") from error
    values = np.asarray(values)
    values = _checks.float_array(
        f"the values of {name}", values * 1.0 if values.dtype == bool else values
    )
    if values.shape != x.shape:
        raise InputError(f"{name} must give one number for each place, not shape {values.shape}")
    return values
