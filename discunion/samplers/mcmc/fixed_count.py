"""A chain that holds its number of points, and lets whole clusters change their type.

Where unlike points repel, one point can seldom change its type alone, and no birth or death helps.
A *cluster* is a connected set of points within reach of each other. It depends on the locations
alone, so shifting all its types by one random amount is a symmetric proposal.
"""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import Booleans, Floats, Integers
from discunion._jit import Records, entry, inlined, kernel
from discunion.models.compiled import grid
from discunion.models.compiled.local_state import LocalState
from discunion.models.compiled.state import commit, rollback, stage_birth, stage_death
from discunion.models.reference.typed import TypedReference
from discunion.samplers.chain import Process, Tuning
from discunion.samplers.core.walk import Walk
from discunion.samplers.diagnostics.readings import Activity

_STEPS_PER_POINT, _FEWEST_STEPS = 10, 100  # between rounds, so that these take little of the time


class Round(NamedTuple):
    """One proposal for each cluster: its random numbers, by its first slot, and work space."""

    log_activities: Floats  # by slot and type
    shifts: Integers
    exponentials: Floats
    is_seen: Booleans
    members: Integers


class FixedCount(Process):
    """A `walk` that keeps its count. If there are types, rounds of cluster changes interrupt it."""

    def __init__(self, walk: Walk, rng: np.random.Generator) -> None:
        self.model, self._walk, self._n_points = walk.model, walk, len(walk.items())
        self._period = max(_STEPS_PER_POINT * self._n_points, _FEWEST_STEPS)
        self._n_proposed = self._n_accepted = 0
        self._typed = None
        if isinstance(typed := self.model.reference, TypedReference) and typed.has_marks:
            self._typed, (self._rng,) = typed, rng.spawn(1)

    def advance(self, start: int, stop: int, thin: int, trace: Floats) -> None:
        """Take the walk's steps, with a round before the first of each period."""
        while self._typed is not None and start < stop:
            if start % self._period == 0:
                self._change_clusters(self._typed)
            end = min(start - start % self._period + self._period, stop)
            self._walk.advance(start, end, thin, trace)
            start = end
        self._walk.advance(start, stop, thin, trace)

    def items(self) -> Records:
        """The pattern as it stands."""
        return self._walk.items()

    def acceptance(self) -> dict[str, float]:
        """The walk's shares, and that of the cluster changes if there were any."""
        own = {"cluster_change": self._n_accepted / self._n_proposed} if self._n_proposed else {}
        return self._walk.acceptance() | own

    def activity(self) -> Activity:
        """The moves of both kinds."""
        own = self._walk.activity()
        n_moves = own.n_moves + self._n_accepted if self._n_points else math.inf
        return own._replace(n_moves=n_moves, holds_count=True)

    def tuning(self) -> Tuning:
        """That of the walk."""
        return self._walk.tuning()

    def _change_clusters(self, typed: TypedReference) -> None:
        # A shift may be 0, since otherwise two types would alternate in step with the trace.
        n, population = self._n_points, self._walk.population
        log_activities = np.array(typed.log_activities(population.items[:n]), order="C")
        random = self._rng.integers(len(typed.labels), size=n), self._rng.exponential(size=n)
        proposals = Round(log_activities, *random, np.zeros(n, np.bool_), np.empty(n, np.int64))
        proposed, accepted = _run_round(population.state, population.items, proposals)
        self._n_proposed += proposed
        self._n_accepted += accepted


@entry
def _run_round(state: LocalState, items: Records, proposals: Round) -> tuple[int, int]:
    """Returns how many changes were proposed and accepted. The items fill the first slots."""
    n_proposed = n_accepted = 0
    for slot in range(len(proposals.is_seen)):
        if not proposals.is_seen[slot]:
            cluster = proposals.members[: _gather(state, slot, proposals)]
            if proposals.shifts[slot]:
                n_proposed += 1
                n_accepted += _try_shift(state, items, cluster, proposals)
    return n_proposed, n_accepted


@inlined
def _gather(state: LocalState, first: int, proposals: Round) -> int:
    """List the slots of the cluster of `first` in `members`. Returns how many they are."""
    members, is_seen = proposals.members, proposals.is_seen
    members[0], is_seen[first] = first, True
    n_done, n_members = 0, 1
    while n_done < n_members:
        for other in state.cells.found[: grid.find_neighbours(state.cells, members[n_done])]:
            if other.slot < len(is_seen) and not is_seen[other.slot]:
                members[n_members], is_seen[other.slot] = other.slot, True
                n_members += 1
        n_done += 1
    return n_members


@inlined
def _try_shift(state: LocalState, items: Records, cluster: Integers, proposals: Round) -> bool:
    shift, logs = proposals.shifts[cluster[0]], proposals.log_activities
    needed = _take_out(state, items, cluster, logs) - proposals.exponentials[cluster[0]]
    _shift_types(items, cluster, shift, logs.shape[1])
    n_added, log_density = _put_in(state, items, cluster, logs)
    if log_density >= needed:
        return True
    _take_out(state, items, cluster[:n_added], logs)
    _shift_types(items, cluster, logs.shape[1] - shift, logs.shape[1])
    _put_in(state, items, cluster, logs)
    return False


@inlined
def _shift_types(items: Records, slots: Integers, shift: int, n_types: int) -> None:
    for slot in slots:
        items[slot].mark = (items[slot].mark + shift) % n_types


@kernel
def _take_out(state: LocalState, items: Records, slots: Integers, log_activities: Floats) -> float:
    """Remove these items. Returns what they gave to the log density."""
    total = 0.0
    for slot in slots:
        total += stage_death(state, slot) + log_activities[slot, int(items[slot].mark)]
        commit(state)
    return total


@kernel
def _put_in(
    state: LocalState, items: Records, slots: Integers, log_activities: Floats
) -> tuple[int, float]:
    """Add items until one is forbidden. Returns how many, and what all give to the log density."""
    total = 0.0
    for i, slot in enumerate(slots):
        total += stage_birth(state, slot, items[slot]) + log_activities[slot, int(items[slot].mark)]
        if total == -math.inf:
            rollback(state)
            return i, total
        commit(state)
    return len(slots), total
