"""The law of the radii: one number, or a scipy distribution."""

import math
import sys
from numbers import Real
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion.errors import InputError, named
from discunion.models.reference.random_variables import described, is_random_variable

_ROUNDING = 1e-13  # of the median


class Truncated:
    """A continuous `law` on the positive numbers, given that it is from `smallest` to `largest`."""

    smallest = _below = 0.0

    def __init__(self, law: Any, largest: float, smallest: float = 0.0) -> None:
        self.law, self.largest, self.smallest = law, largest, smallest
        self._below = law.cdf(smallest) if smallest else 0.0
        self._mass = law.cdf(largest) - self._below
        if not self._mass > 0:
            above = f" and above {smallest:g}" if smallest else ""
            raise InputError(f"the distribution has no mass below {largest:g}{above}")

    def support(self) -> tuple[float, float]:
        """The least and the greatest value."""
        low, high = self.law.support()
        return max(low, self.smallest) if self.smallest else low, min(high, self.largest)

    def sample(self, n: int, rng: Any) -> Any:
        """`n` independent values."""
        return self.ppf(rng.random(n))

    def ppf(self, levels: Any) -> Any:
        """The quantiles."""
        return self.law.ppf(self._below + self._mass * np.asarray(levels)).clip(*self.support())

    def logpdf(self, values: Any) -> Any:
        """The log of the density."""
        inside = (self.smallest <= values) & (values <= self.largest)
        return np.where(inside, self.law.logpdf(values) - math.log(self._mass), -np.inf)[()]

    def mean(self) -> float:
        """The mean."""
        return float(self.law.expect(lb=self.smallest, ub=self.largest) / self._mass)

    def __repr__(self) -> str:
        return f"<{described(self.law)} from {self.smallest:g} to {self.largest:g}>"


class Radii:
    """Draws radii, and knows the ends `low` and `high` of their support."""

    def __init__(self, law: Any, name: str = "radius") -> None:
        self.law, self._name = law, name
        self.fixed = isinstance(law, Real)
        if self.fixed:
            self.low = self.high = _checks.distance(name, law)
        else:
            self.low, self.high = _support(law, name)

    def draw(self, rng: np.random.Generator, n: int) -> Floats:
        """`n` independent radii."""
        if self.fixed:
            return np.full(n, self.low)
        if hasattr(self.law, "xk"):  # a table, whose own rvs is quadratic
            radii = rng.choice(self.law.xk, n, p=self.law.pk)
        elif not hasattr(self.law, "rvs"):
            radii = self.law.sample(n, rng=rng)
        elif hasattr(self.law, "pmf") and not self.low.is_integer():
            radii = self.law.ppf(1 - rng.random(n))  # its rvs would round to whole numbers
        else:
            radii = self.law.rvs(size=n, random_state=rng)
        radii = np.where(radii < _checks.SMALLEST_LENGTH, 0.0, radii)
        _checks.lengths(f"a drawn {self._name}", radii, signed=False)
        return radii

    def scaled(self, factor: float) -> Any:
        """The law of `factor` times these radii, in a form that a model file can hold."""
        law = self.law
        if self.fixed or is_random_variable(law):
            return law * factor
        if isinstance(law, Truncated):
            return Truncated(
                Radii(law.law).scaled(factor), law.largest * factor, law.smallest * factor
            )
        from scipy import stats

        if hasattr(law, "xk"):
            return stats.rv_discrete(values=(law.xk * factor, law.pk))
        if not isinstance(getattr(law, "dist", None), stats.rv_continuous):
            raise InputError("these radii cannot be scaled; give a continuous law, or a table")
        names = [*(law.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
        given = {"loc": 0.0, "scale": 1.0} | dict(zip(names, law.args, strict=False)) | law.kwds
        return law.dist(**given | {name: given[name] * factor for name in ("loc", "scale")})


def _support(law: Any, name: str) -> tuple[float, float]:
    try:
        low, high = map(float, law.support())
    except (AttributeError, TypeError):
        raise InputError(
            f"{named(name)} must be a number or one frozen scipy distribution, such as "
            f"scipy.stats.uniform(0, 2), not {law!r}"
        ) from None
    family = str(getattr(law, "name", ""))
    if getattr(sys.modules.get("scipy.stats"), family, None) is law:
        raise InputError(f"{named(name)} needs its parameters: call scipy.stats.{family}(...)")
    if math.isnan(low) or math.isnan(high):
        raise InputError(f"the distribution of {named(name)} has invalid parameters")
    if low < 0 and -low < _ROUNDING * abs(law.median()):  # as for a normal law that is cut at 0
        low = 0.0
    if low < 0:
        raise InputError(
            f"the distribution of {named(name)} reaches down to {low:g}; truncate it at 0, as "
            "scipy.stats.truncnorm and scipy.stats.truncate do"
        )
    if high == 0:
        raise InputError(f"the distribution of {named(name)} is 0 throughout")
    return low, high
