"""Statistics weighted by holding times, for processes in continuous time.

Every jump is weighed, not just the traced ones: the number of points changes parity at each jump,
so every hundredth state would be a biased sample.
"""

from typing import NamedTuple

import numpy as np

from discunion._checks import Floats
from discunion._jit import inlined
from discunion.models.state import State, write_statistics


class Clock(NamedTuple):
    """The statistics now; and since the last row, their integrals over time and then that time."""

    now: Floats
    integrals: Floats


def new_clock(n_statistics: int) -> Clock:
    """A clock at time 0."""
    return Clock(np.zeros(n_statistics), np.zeros(n_statistics + 1))


@inlined
def hold(clock: Clock, state: State, duration: float) -> None:
    """Let the state as it stands last for `duration`."""
    write_statistics(state, clock.now)
    for i in range(len(clock.now)):
        clock.integrals[i] += duration * clock.now[i]
    clock.integrals[-1] += duration


@inlined
def write_row(clock: Clock, state: State, row: Floats) -> None:
    """Fill the row of a timed process: the statistics, their integrals and the time they cover."""
    write_statistics(state, row)
    for i in range(len(clock.integrals)):
        row[len(clock.now) + i] = clock.integrals[i]
        clock.integrals[i] = 0
