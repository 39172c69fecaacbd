"""Statistics weighted by holding times, for processes in continuous time.

Every jump is weighed, not just the traced ones: the number of points changes parity at each jump,
so every hundredth state would be a biased sample.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from discunion._checks import Floats
from discunion._jit import Records, inlined
from discunion.errors import InputError
from discunion.models.base.model import Model
from discunion.models.compiled.state import State, write_statistics
from discunion.samplers.core.walk import Steps, Walk

SLOWEST_RATE = 1e-250  # any slower, and sums of holding times could overflow


class Clock(NamedTuple):
    """The statistics now, and integrals over the time since the last row.

    Those are of each statistic, then of the square of each, and last of 1.
    """

    now: Floats
    integrals: Floats


class TimedWalk(Walk):
    """A walk in continuous time. Each step calls `hold`, makes its jump and calls `end_step`."""

    timed = True

    def __init__(
        self, model: Model, items: Records, rng: np.random.Generator, kinds: Sequence[str]
    ) -> None:
        if model.reference.birth_rates(1)[0] < SLOWEST_RATE:
            raise InputError("no point would ever be born: the intensity or the count is always 0")
        super().__init__(model, items, rng, kinds)
        n_statistics = len(model.potential.statistics)
        self.clock = Clock(np.zeros(n_statistics), np.zeros(2 * n_statistics + 1))


@inlined
def hold(clock: Clock, state: State, duration: float) -> None:
    """Let the state as it stands last for `duration`."""
    write_statistics(state, clock.now)
    for i in range(len(clock.now)):
        clock.integrals[i] += duration * clock.now[i]
        clock.integrals[len(clock.now) + i] += duration * clock.now[i] ** 2
    clock.integrals[-1] += duration


@inlined
def end_step(clock: Clock, state: State, step: int, steps: Steps) -> None:
    """Fill a row of the trace if one is due: the statistics, and then the clock's integrals."""
    if (step + 1) % steps.thin == 0:
        row = steps.trace[step // steps.thin]
        write_statistics(state, row)
        for i in range(len(clock.integrals)):
            row[len(clock.now) + i] = clock.integrals[i]
            clock.integrals[i] = 0
