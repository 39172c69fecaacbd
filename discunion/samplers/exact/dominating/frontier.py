"""The dominating birth-and-death process, taken backwards one jump at a time.

It is reversible, so its past is simulated just as its future would be. Each jump takes its random
numbers in turn from one stream, so the past is the same however it is cut into calls.
Births and deaths are named as they appear going forwards. Jump 0 is the latest.
"""

from typing import NamedTuple

import numpy as np

from discunion._checks import Floats, Integers
from discunion._jit import Record, Records, inlined, record_type
from discunion.samplers.exact.dominating.stream import STREAM, next_exponential, next_uniform

UNBORN = 2**31 - 1  # the birth of a particle that is older than all jumps so far

LIFE = record_type(
    threshold=np.float64,  # the log of the interaction that it needs; see `needed`
    birth=np.int32,  # the number of that jump
    slot=np.int32,  # which no other particle has while it lives
    n_older=np.int32,  # how many others live at its birth
)
# New particles are uniform in a box, and have one mark.
NURSERY = record_type(
    **dict.fromkeys(["xmin", "ymin", "xmax", "ymax", "mark", "log_boost"], np.float64)
)


class Tally(NamedTuple):
    """The fields of a `TALLY`, with the values that they have before any particle is made."""

    stream: tuple[int, ...]
    n_final: int  # the particles at time 0
    n_particles: int = 0
    n_alive: int = 0
    n_slots: int = 0  # the most that have lived at once
    n_jumps: int = 0


TALLY = record_type(stream=STREAM, **dict.fromkeys(Tally._fields[1:], np.int64))


class Path(NamedTuple):
    """Items and lives by particle, from the latest death back; those alive at time 0 come first.

    `jumps` has the particle for a birth, and its complement `~particle` for a death. `ages` says
    how long ago each jump was.
    """

    items: Records
    lives: Records
    jumps: Integers
    ages: Floats


class Frontier(NamedTuple):
    """The particles alive before the earliest jump, and the slots: theirs, then the free ones.

    `rates` are those of the births, by the number of particles.
    """

    particles: Integers
    slots: Integers
    rates: Floats
    nursery: Records
    tally: Records


@inlined
def needed(life: Record, log_birth_rates: Floats, n: int) -> float:
    """The log of the interaction at which a pattern of `n` items keeps this birth."""
    return life.threshold + (log_birth_rates[life.n_older] - log_birth_rates[n])


@inlined
def go_back(frontier: Frontier, path: Path, n_jumps: int) -> None:
    """Fill in `path` until it has the final particles and `n_jumps`. Each may add a particle."""
    tally = frontier.tally[0]
    while tally.n_particles < tally.n_final:
        _add_particle(frontier, path)
    age = path.ages[tally.n_jumps - 1] if tally.n_jumps else 0.0
    for jump in range(tally.n_jumps, n_jumps):
        total_rate = tally.n_alive + frontier.rates[tally.n_alive]
        rank = int(next_uniform(tally.stream) * total_rate)
        path.ages[jump] = age = age + next_exponential(tally.stream) / total_rate
        if rank < tally.n_alive:
            tally.n_alive -= 1
            _swap(frontier.particles, rank, tally.n_alive)
            _swap(frontier.slots, rank, tally.n_alive)
            path.jumps[jump] = particle = frontier.particles[tally.n_alive]
            path.lives[particle].birth, path.lives[particle].n_older = jump, tally.n_alive
        else:
            path.jumps[jump] = ~_add_particle(frontier, path)
    tally.n_jumps = n_jumps


@inlined
def _add_particle(frontier: Frontier, path: Path) -> int:
    tally, nursery = frontier.tally[0], frontier.nursery[0]
    particle, rank = tally.n_particles, tally.n_alive
    tally.n_particles, tally.n_alive = particle + 1, rank + 1
    if rank == tally.n_slots:
        frontier.slots[rank], tally.n_slots = rank, rank + 1
    frontier.particles[rank] = particle
    life, item = path.lives[particle], path.items[particle]
    life.birth, life.slot = UNBORN, frontier.slots[rank]
    life.threshold = nursery.log_boost - next_exponential(tally.stream)
    item.x = nursery.xmin + (nursery.xmax - nursery.xmin) * next_uniform(tally.stream)
    item.y = nursery.ymin + (nursery.ymax - nursery.ymin) * next_uniform(tally.stream)
    item.log_thinning, item.local_radius, item.mark, item.angle = 0.0, np.inf, nursery.mark, 0.0
    return particle


@inlined
def _swap(array: Integers, i: int, j: int) -> None:
    array[i], array[j] = array[j], array[i]
