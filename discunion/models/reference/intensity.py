"""The intensity of the centres: one number, or a function of location with its bound."""

import copy
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion.errors import InputError
from discunion.windows import Window


class Intensity:
    """An intensity as its `bound`, thinned by location."""

    def __init__(self, intensity: Any, bound: float | None, name: str = "intensity") -> None:
        self._name = name
        self._support: Window | None = None
        self._function = intensity if callable(intensity) else None
        if self._function is None and bound is not None:
            raise InputError(f"{name}_bound goes only with a function as {name}")
        if self._function is None:
            self.bound = _checks.positive(name, intensity)
        elif bound is None:
            raise InputError(f"a function as {name} needs {name}_bound, its largest value")
        else:
            self.bound = _checks.positive(f"{name}_bound", bound)

    @property
    def is_constant(self) -> bool:
        """Whether nothing is thinned."""
        return self._function is None and self._support is None

    def within(self, window: Window) -> "Intensity":
        """The same in `window`, and 0 outside it."""
        restricted = copy.copy(self)
        restricted._support = window
        return restricted

    def log_thinning(self, x: Floats, y: Floats) -> Floats:
        """The log of the intensity at these places, as a share of the bound."""
        if self._support is None:
            return self._log_shares(x, y)
        logs, inside = np.full(len(x), -np.inf), self._support._contains(x, y)
        logs[inside] = self._log_shares(x[inside], y[inside])
        return logs

    def _log_shares(self, x: Floats, y: Floats) -> Floats:
        if self._function is None or len(x) == 0:
            return np.zeros(len(x))
        values = values_at(self._function, self._name, x, y)
        fine = (values >= 0) & (values <= self.bound)
        if not fine.all():
            i = np.argmin(fine)
            raise InputError(
                f"{self._name} is {float(values[i])!r} at ({x[i]:g}, {y[i]:g}), but must lie "
                f"between 0 and {self._name}_bound = {self.bound!r}"
            )
        with np.errstate(divide="ignore"):
            return np.log(values / self.bound)


@dataclass(frozen=True)
class Scaled:
    """A function of x and y times a factor. Unlike a closure, it can be pickled."""

    function: Callable[..., Any]
    factor: float

    def __call__(self, x: Any, y: Any) -> Any:
        """The product at these places."""
        return np.multiply(self.function(x, y), self.factor)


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
