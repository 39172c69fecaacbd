"""What a chain has read of its statistics since the burn-in."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from discunion._checks import Floats
from discunion.samplers.estimates import Estimate, estimate, limited, time_average


class Activity(NamedTuple):
    """What a sampler knows of its run. One that renews the whole pattern counts no moves."""

    n_moves: float = math.inf
    holds_count: bool = False
    points_per_move: float = 1.0
    remedy: str | None = None  # what would help more than a longer run
    rut: str | None = None  # how its proposals have kept it from part of its law, with the remedy


class Readings:
    """Rows of a trace. In continuous time they are those of `clock.end_step`."""

    def __init__(self, names: list[str], rows: Floats, activity: Activity) -> None:
        self.names, self.activity, self._rows = names, activity, rows
        self.timed = rows.shape[1] > len(names)

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def most_draws(self) -> float:
        """Each independent draw after the first takes a move."""
        return self.activity.n_moves + 1

    @cached_property
    def means(self) -> dict[str, Estimate]:
        """The mean of each statistic."""
        return {name: limited(self.mean(name), self.most_draws) for name in self.names}

    def mean(self, name: str, part: slice = slice(None)) -> Estimate:
        """The mean of a statistic over a part of the rows."""
        if not self.timed:
            return estimate(self.values(name)[part])
        return time_average(*(column[part] for column in self._integrals(name)))

    def values(self, name: str) -> Floats:
        """The statistic at the end of each row."""
        return self._rows[:, self.names.index(name)]

    def draws(self, name: str) -> Floats:
        """Values that need no weights: in continuous time, averages over equal stretches of it."""
        if not self.timed or len(self) == 0:
            return self.values(name)
        totals, _, times = (np.append(0, np.cumsum(column)) for column in self._integrals(name))
        edges, width = np.linspace(0, times[-1], len(times), retstep=True)
        averages = np.diff(np.interp(edges, times, totals)) / width
        # Otherwise rounding errors would break ties, and make a constant seem to vary.
        return averages.astype(np.float32).astype(float)

    def spread_about(self, center: float, name: str) -> float:
        """The mean square of a statistic's distance from `center`, in continuous time."""
        integral, square, time = (float(column.sum()) for column in self._integrals(name))
        return max((square - 2 * center * integral) / time + center**2, 0.0)

    @property
    def n_weighty_rows(self) -> float:
        """As many rows of equal weight would be worth as much (Kish's effective size)."""
        if not self.timed or len(self) == 0:
            return len(self)
        shares = self._rows[:, -1] / self._rows[:, -1].sum()
        return 1 / float(shares @ shares)

    def _integrals(self, name: str) -> tuple[Floats, Floats, Floats]:
        """For each row, the integrals over time of a statistic, of its square and of 1."""
        i, n = self.names.index(name), len(self.names)
        return self._rows[:, n + i], self._rows[:, 2 * n + i], self._rows[:, -1]
