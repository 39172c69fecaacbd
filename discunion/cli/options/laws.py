"""Distributions of radii, lengths and counts written as text, such as uniform:0,2."""

import math
from collections.abc import Callable
from typing import Any

from discunion.cli.options.flags import is_number, number, numbers

Laws = dict[str, tuple[str, Callable[..., Any]]]


def radius_law(text: str) -> Any:
    """A number, or a distribution that the models take as `radius` or `length`."""
    if is_number(text) or not (":" in text or text.strip()[:1].isalpha()):
        return number(text)
    return _law(text, _RADII, "neither a number nor")


def count_law(text: str) -> Any:
    """A distribution that the models take as `counts`."""
    return _law(text, _COUNTS, "not")


def _law(text: str, laws: Laws, negation: str) -> Any:
    name, _, parameters = text.strip().lower().partition(":")
    if name not in laws:
        raise ValueError(f"{text!r} is {negation} one of {_forms(laws)}")
    values = numbers(parameters) if parameters else []
    try:
        return laws[name][1](*values)
    except (TypeError, OverflowError):
        raise ValueError(f"{text!r} must have the form {name}:{laws[name][0]}") from None


def _forms(laws: Laws) -> str:
    return ", ".join(f"{name}:{parameters}" for name, (parameters, _) in laws.items())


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


def _poisson(mean: float) -> Any:
    _require_positive(MEAN=mean)
    return _stats().poisson(mean)


def _geometric(mean: float) -> Any:
    _require_positive(MEAN=mean)
    return _stats().geom(1 / (1 + mean), loc=-1)


def _negative_binomial(shape: float, mean: float) -> Any:
    _require_positive(SHAPE=shape, MEAN=mean)
    return _stats().nbinom(shape, shape / (shape + mean))


def _binomial(n: float, p: float) -> Any:
    if not (n.is_integer() and n > 0 and 0 < p < 1):
        raise ValueError("binomial:N,P needs a positive whole N, and 0 < P < 1")
    return _stats().binom(n, p)


_RADII: Laws = {
    "uniform": ("LOW,HIGH", _uniform),
    "exponential": ("MEAN[,MAX]", _exponential),
    "gamma": ("SHAPE,SCALE[,MAX]", _gamma),
    "lognormal": ("MEDIAN,SIGMA[,MAX]", _lognormal),
    "normal": ("MEAN,SD[,MAX]", _normal),
    "choice": ("R1,R2,...", _choice),
}
_COUNTS: Laws = {
    "poisson": ("MEAN", _poisson),
    "geometric": ("MEAN", _geometric),
    "negative-binomial": ("SHAPE,MEAN", _negative_binomial),
    "binomial": ("N,P", _binomial),
}
RADIUS_FORMS, COUNT_FORMS = _forms(_RADII), _forms(_COUNTS)


def _truncated(law: Any, largest: float) -> Any:
    from discunion.models.reference.radii import Truncated

    return law if math.isinf(largest) else Truncated(law, largest)


def _require_positive(**parameters: float) -> None:
    for name, value in parameters.items():
        if value <= 0:
            raise ValueError(f"{name} must be positive, not {value:g}")


def _stats() -> Any:
    from scipy import stats

    return stats
