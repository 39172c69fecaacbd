"""A law for the number of points, in place of Poisson's (Berthelsen and Møller 2002, §3.1.3)."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from discunion._checks import Floats
from discunion.errors import InputError

_EXAMINED = 10**4  # how many birth rates stand for them all, with one from far out
_FAR = 10**6
_ROUNDING = 1e-6  # differences of a log pmf lose this much, far out


class Counts:
    """A distribution π on 0, 1, 2, …, as the birth rates that keep it when deaths have rate 1."""

    def __init__(self, law: Any) -> None:
        try:
            low, self._high = map(float, law.support())
            log_empty = float(law.logpmf(0))
        except (AttributeError, TypeError):
            raise InputError(
                "counts must be one frozen discrete scipy distribution, "
                f"such as scipy.stats.nbinom(0.5, 0.1), not {law!r}"
            ) from None
        if math.isnan(low):
            raise InputError("the distribution of counts has invalid parameters")
        if low != 0 or not math.isfinite(log_empty):
            raise InputError(
                f"the distribution of counts must start at 0, not {low:g}; "
                "the geometric one is scipy.stats.geom(p, loc=-1)"
            )
        self._law = law
        self.mean = float(law.mean())

    def draw(self, rng: np.random.Generator) -> int:
        """One count."""
        return int(self._law.rvs(random_state=rng))

    def birth_rates(self, n: int) -> Floats:
        """(i + 1)·π(i + 1)/π(i) for each i below `n`."""
        rates = self._first_rates if n <= _EXAMINED else self._rates(0, n)
        return rates[:n].copy()

    @cached_property
    def largest_rate(self) -> float:
        """The bound on the birth rates, or infinity if they keep growing."""
        if math.isfinite(self._high):
            return float(self.birth_rates(min(int(self._high), _FAR) + 1).max())
        largest = float(self._first_rates.max())
        return largest if self._rates(_FAR, _FAR + 1)[0] <= largest * (1 + _ROUNDING) else math.inf

    @cached_property
    def _first_rates(self) -> Floats:
        return self._rates(0, _EXAMINED)

    def _rates(self, start: int, stop: int) -> Floats:
        counts = np.arange(start, stop + 1)
        with np.errstate(all="ignore"):
            log_pmf = self._law.logpmf(counts)
            rates = counts[1:] * np.exp(np.diff(log_pmf))
        if np.isposinf(rates).any():
            gap = counts[np.argmax(np.isposinf(rates))]
            raise InputError(f"the distribution of counts has a gap at {gap}")
        return np.nan_to_num(rates, nan=0.0)
