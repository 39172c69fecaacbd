"""Many small draws by dominated coupling from the past, with no Python between them.

The steps are those of `dominated`, with its default starts, and so are the draws. But the arrays
are made once, and serve one draw after another. A draw that outgrows them is begun again in larger
ones from the same tally, so it meets the same random numbers.
"""

import itertools
import sys
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from discunion._jit import Records, entry, inlined, record_type
from discunion.models.base.model import Model
from discunion.models.compiled.sandwich import leave
from discunion.models.reference.items import ITEM
from discunion.samplers.exact.dominating.frontier import TALLY, Frontier, Path, go_back
from discunion.samplers.exact.dominating.pair import (
    BOTH,
    LOWER,
    NEITHER,
    UNSURE,
    UPPER,
    Pair,
    begin,
    go_forwards,
)
from discunion.samplers.exact.dominating.past import Dominating, new_path
from discunion.samplers.exact.method import Budget, Draw

SIZE = 64
_MOST_POINTS = 1000  # on average in the dominating process; beyond that, Python's share is small
_GROWTH, _MOST_JUMPS = 4, 2**19
_SLOTS_PER_POINT, _SPARE_SLOTS = 2, 64
_TASK = record_type(
    at_time_0=TALLY,
    n_jumps=np.int64,  # before time 0, at which its next run starts, or its last did
    age=np.float64,  # of that start
    first_item=np.int64,  # of its pattern in `drawn`
    n_items=np.int64,
)
_CURSOR = record_type(
    task=np.int64,
    jumps_left=np.int64,  # in the run under way, if there is one
    n_drawn=np.int64,
)


class _Batch(NamedTuple):
    """The draws to be made, the items of those that are done, and the arrays of the one in hand."""

    tasks: Records
    drawn: Records
    cursor: Records
    frontier: Frontier
    path: Path
    pair: Pair


def suits(model: Model, budget: Budget) -> bool:
    """Whether the draws of `model` are small, and compiled code can make their items."""
    reference = model.reference
    is_plain = reference.is_plain and reference.counts is None
    return is_plain and Dominating(model, budget).mean <= _MOST_POINTS


def draw_all(
    model: Model, rngs: Iterator[np.random.Generator], budget: Budget
) -> Iterator[Draw | None]:
    """The draw for each generator, or None for one that is too long and must be made on its own."""
    law = Dominating(model, budget)
    most_room = min(_MOST_JUMPS, budget.max_jumps)
    room = min(_GROWTH * law.usual_jumps(0), most_room)
    while tallies := [law.draw_tally(rng) for rng in itertools.islice(rngs, SIZE)]:
        tasks = np.array([(t, law.usual_jumps(t.n_final), 0, 0, 0) for t in tallies], _TASK)
        while len(tasks):
            n_done = yield from _draw_in_room(_new_batch(model, law, tasks, room), budget)
            tasks = tasks[n_done:]
            if len(tasks) and room == most_room:
                yield None
                tasks = tasks[1:]
            elif len(tasks):
                room = min(_GROWTH * room, most_room)


def _new_batch(model: Model, law: Dominating, tasks: Records, n_jumps: int) -> _Batch:
    """A batch with room for `n_jumps` in a draw. It works on a copy of `tasks`."""
    n_final = tasks["at_time_0"]["n_final"].tolist()
    n_particles, n_slots = max(n_final) + n_jumps, int(_SLOTS_PER_POINT * law.mean) + _SPARE_SLOTS
    sandwich, verdicts = model.coupling().new_sandwich(n_slots + 1), np.empty(n_particles, np.int8)
    return _Batch(
        tasks.copy(),
        np.empty(sum(n_final), ITEM),
        np.zeros(1, _CURSOR),
        law.new_frontier(n_particles),
        new_path(n_particles, n_jumps),
        Pair(sandwich, np.zeros(2, np.int64), verdicts, law.log_birth_rates(n_slots)),
    )


def _draw_in_room(batch: _Batch, budget: Budget) -> Generator[Draw, None, int]:
    """The draws, up to the first that outgrows the batch. Returns how many they were."""
    n_done = 0
    for start, stop in budget.pieces(sys.maxsize):
        has_room = _work(batch, stop - start)
        for _, n_jumps, age, first, n in batch.tasks[n_done : batch.cursor[0].task].tolist():
            n_done += 1
            yield Draw(batch.drawn[first : first + n], age, n_jumps)
        if not has_room or n_done == len(batch.tasks):
            break
    return n_done


@entry
def _work(batch: _Batch, n_jumps: int) -> bool:
    """Go on for `n_jumps` forwards, or to the end. Returns False if a draw needs more room."""
    at = batch.cursor[0]
    while n_jumps and at.task < len(batch.tasks):
        if not at.jumps_left and not _start_run(batch):
            return False
        step = min(at.jumps_left, n_jumps)
        go_forwards(batch.pair, batch.path, at.jumps_left, at.jumps_left - step)
        at.jumps_left, n_jumps = at.jumps_left - step, n_jumps - step
        if not at.jumps_left:
            _end_run(batch)
    return True


@inlined
def _start_run(batch: _Batch) -> bool:
    """Go back to the next start of the draw in hand. Returns whether there was room for that."""
    frontier, path, pair, at = batch.frontier, batch.path, batch.pair, batch.cursor[0]
    task, tally = batch.tasks[at.task], frontier.tally[0]
    if task.n_jumps > len(path.jumps):
        return False
    if tally.n_jumps == 0:
        frontier.tally[0] = task.at_time_0
    n_old = tally.n_particles
    go_back(frontier, path, task.n_jumps)
    if tally.n_slots >= len(pair.log_birth_rates):
        return False
    for particle in range(n_old, tally.n_particles):
        pair.verdicts[particle] = UNSURE
    begin(pair, path, frontier.particles[: tally.n_alive])
    at.jumps_left = task.n_jumps
    return True


@inlined
def _end_run(batch: _Batch) -> None:
    """Empty the sandwich. If the two processes have met, keep their pattern for the draw."""
    path, pair, at = batch.path, batch.pair, batch.cursor[0]
    task, tally = batch.tasks[at.task], batch.frontier.tally[0]
    have_met = pair.sizes[LOWER] == pair.sizes[UPPER]
    task.age, task.first_item, task.n_items = path.ages[task.n_jumps - 1], at.n_drawn, 0
    for particle in range(tally.n_final):
        if pair.verdicts[particle] != NEITHER:
            leave(pair.sandwich, path.lives[particle].slot)
        if have_met and pair.verdicts[particle] == BOTH:
            batch.drawn[at.n_drawn] = path.items[particle]
            at.n_drawn, task.n_items = at.n_drawn + 1, task.n_items + 1
    if have_met:
        at.task, tally.n_jumps = at.task + 1, 0
    else:
        task.n_jumps *= 2
