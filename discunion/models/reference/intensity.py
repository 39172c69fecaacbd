"""The intensity of the centres: one number, or a function of location with its bound."""

import copy
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion.errors import InputError
from discunion.models.reference.functions import values_at
from discunion.models.reference.trends.bound import check_window, upper_bound
from discunion.models.reference.trends.log_linear import LogLinear
from discunion.windows import Window


class Intensity:
    """An intensity as its `bound`, thinned by location. A trend finds one in its `window`."""

    _is_found = False

    def __init__(
        self,
        intensity: Any,
        bound: float | None,
        name: str = "intensity",
        window: Window | None = None,
    ) -> None:
        self._name = name
        if isinstance(intensity, LogLinear) and window is not None:
            check_window(intensity, window)
            if bound is None:
                bound, self._is_found = upper_bound(intensity, window, name), True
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

    @property
    def covariates(self) -> list[Any]:
        """The rasters and functions of location that it varies with. A polynomial is a function."""
        function = self._function
        while isinstance(function, Scaled):
            function = function.function
        if isinstance(function, LogLinear):
            return function._varying_parts()
        return [] if function is None else [function]

    def within(self, window: Window) -> "Intensity":
        """The same in `window`, and 0 outside it."""
        restricted = copy.copy(self)
        restricted._support = window
        return restricted

    def log_thinning(self, x: Floats, y: Floats, drawing: bool = True) -> Floats:
        """The log of the intensity at these places, as a share of the bound.

        Only `drawing` rests on a bound that was found, so only then must that one hold.
        """
        if self._support is None:
            return self._log_shares(x, y, drawing)
        logs, inside = np.full(len(x), -np.inf), self._support._contains(x, y)
        logs[inside] = self._log_shares(x[inside], y[inside], drawing)
        return logs

    def _log_shares(self, x: Floats, y: Floats, drawing: bool) -> Floats:
        if self._function is None or len(x) == 0:
            return np.zeros(len(x))
        if self._is_found and isinstance(self._function, LogLinear):
            logs = self._function._log(x, y) - math.log(self.bound)
            if drawing and logs[i := logs.argmax()] > 0:
                remedy = "" if "[" in self._name else f"give {self._name}_bound, or "
                raise InputError(
                    f"{self._name} is {self._function(x[i], y[i]):.6g} at ({x[i]:.12g}, "
                    f"{y[i]:.12g}), above the bound of {self.bound:.6g} that was found for it: a "
                    f"covariate has a peak too narrow to find; {remedy}give it as a Raster"
                )
            return logs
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
