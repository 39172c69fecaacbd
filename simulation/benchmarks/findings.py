"""What a row of the benchmark reports, a line each."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

_TIME_UNITS = (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9))


class Finding(Protocol):
    """One line of the report."""

    @property
    def label(self) -> str:
        """What was measured."""

    def describe(self) -> str:
        """The result, as text."""


Row: TypeAlias = Callable[[bool], Iterator[Finding]]  # takes `quick`; its docstring is its title


@dataclass(frozen=True)
class Times:
    """Seconds taken in each round."""

    label: str
    seconds: ArrayLike

    def describe(self) -> str:
        """The median and the range, in a fitting unit."""
        median = np.median(self.seconds)
        unit, size = next((pair for pair in _TIME_UNITS if median >= pair[1]), _TIME_UNITS[-1])
        return _spread(np.divide(self.seconds, size), f" {unit}")


@dataclass(frozen=True)
class Figure:
    """A ratio or another figure from each round."""

    label: str
    values: ArrayLike
    unit: str = "×"

    def describe(self) -> str:
        """The median and the range."""
        return _spread(self.values, self.unit)


@dataclass(frozen=True)
class Note:
    """A fact in words, such as a peer's error."""

    label: str
    text: str

    def describe(self) -> str:
        """The text."""
        return self.text


@dataclass(frozen=True)
class Skipped:
    """Something that could not be measured here."""

    label: str
    reason: str

    def describe(self) -> str:
        """The reason."""
        return f"skipped: {self.reason}"


def _spread(values: ArrayLike, unit: str) -> str:
    text = _digits(np.median(values)) + unit
    if np.size(values) == 1:
        return text
    return f"{text} [{_digits(np.min(values))} to {_digits(np.max(values))}]"


def _digits(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}"
