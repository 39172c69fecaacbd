"""Distributions of radii written as text, such as uniform:0,2."""

import math
from collections.abc import Callable
from typing import Any

from discunion.cli.flags import is_number, number, numbers


def radius_law(text: str) -> Any:
    """A number, or a distribution that the models take as `radius`."""
    name, colon, parameters = text.strip().lower().partition(":")
    if is_number(text) or not (colon or name[:1].isalpha()):
        return number(text)
    if name not in _LAWS:
        raise ValueError(f"{text!r} is neither a number nor one of {', '.join(FORMS.values())}")
    values = numbers(parameters) if parameters else []
    try:
        return _LAWS[name][1](*values)
    except (TypeError, OverflowError):
        raise ValueError(f"{text!r} must have the form {FORMS[name]}") from None


def _uniform(low: float, high: float) -> Any:
    if not 0 <= low < high:
        raise ValueError("uniform:LOW,HIGH needs 0 <= LOW < HIGH")
    return _stats().uniform(low, high - low)


def _exponential(mean: float, largest: float = math.inf) -> Any:
    _require_positive(MEAN=mean)
    return _truncated(_stats().expon(scale=mean), largest)


def _gamma(shape: float, scale: float, largest: float = math.inf) -> Any:
    _require_positive(SHAPE=shape, SCALE=scale)
    return _truncated(_stats().gamma(shape, scale=scale), largest)


def _lognormal(median: float, sigma: float, largest: float = math.inf) -> Any:
    _require_positive(MEDIAN=median, SIGMA=sigma)
    return _truncated(_stats().lognorm(sigma, scale=median), largest)


def _normal(mean: float, sd: float, largest: float = math.inf) -> Any:
    _require_positive(SD=sd, MAX=largest)
    return _stats().truncnorm(-mean / sd, (largest - mean) / sd, mean, sd)


def _choice(first: float, *others: float) -> Any:
    radii = [first, *others]
    distinct = sorted(set(radii))
    if distinct[0] < 0:
        raise ValueError(f"the radius {distinct[0]:g} is negative")
    return _stats().rv_discrete(values=(distinct, [radii.count(r) / len(radii) for r in distinct]))


_LAWS: dict[str, tuple[str, Callable[..., Any]]] = {
    "uniform": ("LOW,HIGH", _uniform),
    "exponential": ("MEAN[,MAX]", _exponential),
    "gamma": ("SHAPE,SCALE[,MAX]", _gamma),
    "lognormal": ("MEDIAN,SIGMA[,MAX]", _lognormal),
    "normal": ("MEAN,SD[,MAX]", _normal),
    "choice": ("R1,R2,...", _choice),
}
FORMS = {name: f"{name}:{parameters}" for name, (parameters, _) in _LAWS.items()}


class _Truncated:
    """A law on the positive numbers, given that it is at most `largest`."""

    def __init__(self, law: Any, largest: float) -> None:
        self._law, self._largest, self._mass = law, largest, law.cdf(largest)
        if not self._mass > 0:
            raise ValueError(f"the distribution has no mass below MAX = {largest:g}")

    def support(self) -> tuple[float, float]:
        return 0.0, self._largest

    def sample(self, n: int, rng: Any) -> Any:
        return self._law.ppf(self._mass * rng.random(n)).clip(max=self._largest)


def _truncated(law: Any, largest: float) -> Any:
    return law if math.isinf(largest) else _Truncated(law, largest)


def _require_positive(**parameters: float) -> None:
    for name, value in parameters.items():
        if value <= 0:
            raise ValueError(f"{name} must be positive, not {value:g}")


def _stats() -> Any:
    from scipy import stats

    return stats
