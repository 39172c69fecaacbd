"""A parametric law of the reference radii, as weights that are fitted together with the terms.

Each family here is exponential: its log density is linear in *natural* parameters, and stays so
when it is cut to a range. The weights are those parameters less the ones of a *base* law that is
near the observed radii, from which the nodes of the quadrature take theirs.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from discunion._checks import Floats
from discunion.errors import FitError, InputError, named
from discunion.models.reference.radii import Truncated

_STEP = 1e-5  # of the differences that give slopes
_TAIL = 1e-12


class _Form(NamedTuple):
    """A family of laws on radii in some unit. The `names` of lengths are in `_LENGTHS`."""

    names: tuple[str, ...]
    statistics: Callable[[Floats], list[Floats]]
    near: Callable[[Floats], list[float]]  # the natural parameters of a law like these radii
    parameters: Callable[..., list[float]]  # from the natural ones; NaN where there is no law
    law: Callable[..., Any]
    needs_positive: bool = True


def _stats() -> Any:
    from scipy import stats

    return stats


def _normal_near(values: Floats) -> list[float]:
    return [values.mean() / values.var(), 0.5 / values.var()]


def _normal_parameters(linear: float, square: float) -> list[float]:
    return [linear / (2 * square), np.sqrt(0.5 / square)]


def _truncated_normal(mean: float, sd: float, low: float, high: float) -> Any:
    start = (low - mean) / sd
    while start * sd + mean < 0:  # by rounding, which would allow a negative radius
        start = math.nextafter(start, math.inf)
    return _stats().truncnorm(start, (high - mean) / sd, mean, sd)


def _beta_near(u: Floats) -> list[float]:
    size = u.mean() * (1 - u.mean()) / u.var() - 1
    return [size * u.mean(), size * (1 - u.mean())]


_LENGTHS = {"mean", "sd", "scale", "median"}
FORMS = {
    "exponential": _Form(
        ("mean",),
        lambda r: [-r],
        lambda r: [1 / r.mean()],
        lambda rate: [1 / rate],
        lambda mean: _stats().expon(scale=mean),
        needs_positive=False,
    ),
    "gamma": _Form(
        ("shape", "scale"),
        lambda r: [np.log(r), -r],
        lambda r: [r.mean() ** 2 / r.var(), r.mean() / r.var()],
        lambda shape, rate: [shape, 1 / rate],
        lambda shape, scale: _stats().gamma(shape, scale=scale),
    ),
    "lognormal": _Form(
        ("median", "sigma"),
        lambda r: [np.log(r), -(np.log(r) ** 2)],
        lambda r: _normal_near(np.log(r)),
        lambda linear, square: [np.exp(linear / (2 * square)), np.sqrt(0.5 / square)],
        lambda median, sigma: _stats().lognorm(sigma, scale=median),
    ),
    "normal": _Form(
        ("mean", "sd"),
        lambda r: [r, -(r**2)],
        _normal_near,
        _normal_parameters,
        _truncated_normal,
        needs_positive=False,
    ),
    "beta": _Form(
        ("a", "b"),
        lambda u: [np.log(u), np.log1p(-u)],
        _beta_near,
        lambda a, b: [a, b],
        lambda a, b, low, high: _stats().beta(a, b, low, high - low),
    ),
}


class NamedLaw:
    """The laws of one of the `FORMS` from `low` to `high`, about one like the radii `used`."""

    def __init__(self, name: str, low: float, high: float, used: Floats) -> None:
        self.name, self._low, self._high = name, low, high
        self._zero, self._unit = (low, high - low) if name == "beta" else (0.0, float(used.mean()))
        if math.isinf(self._unit):
            raise InputError(f"a beta law needs the model's {named('radius')} to be bounded")
        scaled = (used - self._zero) / self._unit
        at_end = (scaled <= 0) | ((scaled >= 1) & (name == "beta"))
        if self._form.needs_positive and at_end.any():
            raise FitError(
                f"no {name} law has a radius of exactly {used[at_end][0]:g}, as the data do; "
                "choose another, or give it another range"
            )
        self._base, self._typical = np.array(self._form.near(scaled)), np.median(used)
        self.n_weights = len(self._base)

    @property
    def _form(self) -> _Form:
        return FORMS[self.name]

    def statistics(self, radii: Floats) -> Floats:
        """A row for each radius."""
        scaled = (radii - self._zero) / self._unit
        if self._form.needs_positive:  # a drawn radius may have been rounded to an end
            scaled = scaled.clip(1e-300, 1 - 1e-16 if self.name == "beta" else None)
        return np.column_stack(self._form.statistics(scaled))

    def is_observed(self, law: Any) -> bool:
        """No table of observed radii is among these laws."""
        return False

    def base_quantiles(self, levels: Floats) -> Floats:
        """The quantiles of the law whose weights are 0."""
        return self.law(0 * self._base).ppf(levels.clip(_TAIL, 1 - _TAIL))

    def law(self, weights: Floats) -> Any:
        """The distribution with these weights."""
        values, law = self.parameters(weights).values(), self._form.law
        if self.name in ("beta", "normal"):
            return law(*values, self._low, self._high)
        is_whole = self._low == 0 and math.isinf(self._high)
        return law(*values) if is_whole else Truncated(law(*values), self._high, self._low)

    def log_mass(self, weights: Floats) -> tuple[float, Floats]:
        """The log of the factor by which `weights` change the intensity, and its gradient."""
        at, base = self._typical, self.law(0 * weights).logpdf(self._typical)
        (statistics,) = self.statistics(np.array([at]))
        return self._linearised(lambda w: base + statistics @ w - self.law(w).logpdf(at), weights)

    def reported(self, weights: Floats) -> dict[str, tuple[float, Floats, bool]]:
        """Each parameter or its log, the gradient of that, and whether it is the log."""
        found = {}
        for key in self._form.names:
            is_log = not self._is_signed(key)

            def value(w: Floats, key: str = key, is_log: bool = is_log) -> float:
                return math.log(self.parameters(w)[key]) if is_log else self.parameters(w)[key]

            found[f"radius_{key}"] = *self._linearised(value, weights), is_log
        return found

    def _is_signed(self, key: str) -> bool:
        return (self.name, key) == ("normal", "mean")

    def parameters(self, weights: Floats) -> dict[str, float]:
        """The parameters of the `law` with these weights, by name."""
        with np.errstate(all="ignore"):
            values = dict(
                zip(self._form.names, self._form.parameters(*self._base + weights), strict=True)
            )
        if not all(np.isfinite(v) and (v > 0 or self._is_signed(key)) for key, v in values.items()):
            raise FitError(
                f"no estimate exists: once the interaction is allowed for, the radii do not thin "
                f"out as those of a {self.name} law do; try another {named('radius_law')}, or "
                f"{named('empirical_radii')}"
            )
        return {key: float(v * self._unit if key in _LENGTHS else v) for key, v in values.items()}

    def _linearised(self, f: Callable[[Floats], float], weights: Floats) -> tuple[float, Floats]:
        steps = _STEP * np.maximum(np.abs(self._base + weights), 0.01)
        changes = [f(weights + step) - f(weights - step) for step in np.diag(steps)]
        return float(f(weights)), np.array(changes) / (2 * steps)
