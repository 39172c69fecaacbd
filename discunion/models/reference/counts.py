"""A law for the number of points, in place of Poisson's (Berthelsen and Møller 2002, §3.1.3)."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from discunion._checks import Floats, Integers
from discunion.errors import InputError, named
from discunion.models.reference.random_variables import is_discrete, is_random_variable

_EXAMINED = 10**4  # how many birth rates stand for them all, with some from farther out
_FAR = 10**6
_COUNTS_EXAMINED: Floats = np.r_[:_EXAMINED, np.geomspace(_EXAMINED, _FAR, 41).round()]
_ROUNDING = 1e-6  # differences of a log pmf lose this much, far out


class Counts:
    """A distribution π on 0, 1, 2, …, as the birth rates that keep it when deaths have rate 1."""

    def __init__(self, law: Any) -> None:
        try:
            if not is_discrete(law):
                raise TypeError
            low, self._high = map(float, law.support())
            with np.errstate(all="ignore"):
                log_empty = float(law.logpmf(0))
        except (AttributeError, TypeError):
            raise InputError(
                f"{named('counts')} must be one frozen discrete scipy distribution, such as "
                f"scipy.stats.nbinom(0.5, 0.1) or scipy.stats.Binomial(n=9, p=0.5), not {law!r}"
            ) from None
        if math.isnan(low):
            raise InputError(f"the distribution of {named('counts')} has invalid parameters")
        if low != 0 or not math.isfinite(log_empty):
            raise InputError(
                f"the distribution of {named('counts')} must start at 0, not {low:g}; the "
                "geometric one is scipy.stats.geom(p, loc=-1)"
            )
        self._law = law
        self.mean = float(law.mean())

    def draw(self, rng: np.random.Generator) -> int:
        """One count."""
        if is_random_variable(self._law):
            return int(self._law.sample(rng=rng))
        return int(self._law.rvs(random_state=rng))

    def birth_rates(self, n: int) -> Floats:
        """(i + 1)·π(i + 1)/π(i) for each i below `n`."""
        rates = self._examined_rates if n <= _EXAMINED else self._rates(np.arange(n))
        return rates[:n].copy()

    @cached_property
    def largest_rate(self) -> float:
        """The bound on the birth rates, or infinity if they keep growing."""
        if math.isfinite(self._high):
            return float(self.birth_rates(min(int(self._high), _FAR) + 1).max())
        largest, far = float(self._examined_rates[:_EXAMINED].max()), self._examined_rates[-1]
        return largest if far <= largest * (1 + _ROUNDING) else math.inf

    @property
    def is_poisson(self) -> bool:
        """Whether the birth rates are all the same."""
        return bool(np.ptp(self._examined_rates) <= _ROUNDING * self._examined_rates[0])

    def coupling_obstacle(self, log_bound: float) -> str:
        """Why no birth–death process dominates a model with these counts, as a clause, or "".

        This is condition (21). `log_bound` bounds the log of the model's interaction.
        """
        rates = self._examined_rates
        if fall := _first_fall(rates):
            return (
                "the birth rates (n + 1)·π(n + 1)/π(n) of its counts must never fall, "
                f"but they do at n = {fall}"
            )
        slope = np.diff(rates[-2:]) / np.diff(_COUNTS_EXAMINED[-2:])
        return _runaway(float(slope[0]), log_bound)

    def catastrophe_obstacle(self, log_bound: float) -> str:
        """The same for a dominating birth-and-catastrophe process, whose jumps have rate 1."""
        ratios = self._examined_rates / (_COUNTS_EXAMINED + 1)
        if fall := _first_fall(ratios):
            return (
                f"the ratios π(n + 1)/π(n) of its counts must never fall, but they do at n = {fall}"
                " (a negative binomial needs a shape of at most 1)"
            )
        return _runaway(float(ratios[-1]), log_bound)

    @cached_property
    def _examined_rates(self) -> Floats:
        return self._rates(_COUNTS_EXAMINED)

    def _rates(self, counts: Floats | Integers) -> Floats:
        with np.errstate(all="ignore"):
            rates = (counts + 1) * np.exp(self._law.logpmf(counts + 1) - self._law.logpmf(counts))
        if np.isposinf(rates).any():
            gap = counts[np.argmax(np.isposinf(rates))]
            raise InputError(f"the distribution of {named('counts')} has a gap at {gap:.0f}")
        return np.nan_to_num(rates, nan=0.0)


def _first_fall(values: Floats) -> int:
    """The first examined count whose value is below an earlier one, or 0 if there is none."""
    fallen = values < np.maximum.accumulate(values) * (1 - _ROUNDING)
    return int(_COUNTS_EXAMINED[np.argmax(fallen)])


def _runaway(tail_ratio: float, log_bound: float) -> str:
    """The obstacle if π(n)·Kⁿ has no finite sum, where π(n + 1)/π(n) tends to `tail_ratio`."""
    if log_bound <= 0 or tail_ratio < math.exp(-log_bound) * (1 - _ROUNDING):
        return ""
    return (
        f"its interaction can reach exp({log_bound:.4g}), which outweighs the tail of its counts, "
        "so the dominating process would grow for ever"
    )
