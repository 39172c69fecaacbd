"""Exact Metropolis–Hastings: Algorithm 3 of van Lieshout and Stoica (2006).

The cells are so small that every proposed death is accepted. A death takes from each pattern the
point of the cell that comes first in one random order, which keeps the patterns nested.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from discunion import _checks
from discunion._checks import Integers
from discunion._jit import NONE, Records, entry, inlined, kernel, record_type
from discunion.errors import InputError
from discunion.models.base.model import Model
from discunion.models.compiled.sandwich import Sandwich, enter, leave, log_bounds
from discunion.samplers.exact.cells.cell_mesh import Mesh, as_mesh, log_box_mass, obstacle_to_cells
from discunion.samplers.exact.dominating.cell_past import CellPast
from discunion.samplers.exact.dominating.frontier import Path
from discunion.samplers.exact.method import Budget, Draw

_USUAL_PROBABILITY = 0.1
# At one half the dominating chain has no equilibrium. At 0.499 a cell has 250 points on average.
_LEAST_PROBABILITY, _MOST_PROBABILITY = 1e-6, 0.499
_MOST_CELLS = 2**25
# A slot is in the list of a cell, or else in the list of free slots, with no particle.
_MEMBER = record_type(particle=np.int32, next=np.int32, in_lower=np.bool_)
_TALLY = record_type(n_lower=np.int64, n_upper=np.int64, free=np.int64)
_WORD = 2**32 - 1

obstacle = obstacle_to_cells


class Pair(NamedTuple):
    """The lower and the upper chain: the upper's members by slot, and each cell's first slot."""

    sandwich: Sandwich
    members: Records
    heads: Integers
    tally: Records


def draw(
    model: Model,
    rng: np.random.Generator,
    budget: Budget,
    *,
    birth_probability: float | None = None,
    mesh: Any = None,
    first: int = 1,
) -> Draw:
    """Start `first` steps back, then twice as many, until the two chains agree at time 0."""
    n_steps = _checks.count("first", first, minimum=1)
    past = CellPast(model, *tuned(model, mesh, birth_probability, budget), rng, budget)
    while True:
        n_jumps = past.reach(n_steps)
        pair = start_pair(model, past, n_jumps)
        for start, stop in budget.pieces(n_jumps):
            advance(pair, past.path, n_jumps - start, n_jumps - stop)
        tally, particles = pair.tally[0], pair.members["particle"]
        if tally.n_lower == tally.n_upper:
            return Draw(past.path.items[np.sort(particles[particles != NONE])], n_steps, n_jumps)
        budget.gap = (
            f"from {n_steps:,} steps back, the lower pattern ends with {tally.n_lower:,} points "
            f"and the upper with {tally.n_upper:,}"
        )
        n_steps *= 2


def tuned(model: Model, mesh: Any, probability: Any, budget: Budget) -> tuple[Mesh, float]:
    """A mesh and a birth probability whose odds are at least Λ times the area of a cell."""
    given = probability is not None
    probability = _checks.number("birth_probability", probability) if given else _USUAL_PROBABILITY
    if not _LEAST_PROBABILITY <= probability <= _MOST_PROBABILITY:
        raise InputError(
            f"birth_probability must be from {_LEAST_PROBABILITY:g} to {_MOST_PROBABILITY:g}, "
            f"not {probability!r}: the dominating chain needs fewer births than deaths"
        )
    log_load = log_box_mass(model) + model.potential.stability.log_bound
    budget.gap = f"the dominating chain has at least 10^{log_load / math.log(10):.1f} points"
    load = math.exp(min(log_load, math.log(_checks.LARGEST_LENGTH)))
    budget.check(load)
    least_cells = max(math.ceil(load * (1 - probability) / probability), 1)
    least_side = math.isqrt(least_cells - 1) + 1
    mesh = as_mesh(least_side if mesh is None else mesh, _MOST_CELLS)
    if mesh.n_cells >= least_cells:
        return mesh, probability
    enough = load / (load + mesh.n_cells)
    if given or enough > _MOST_PROBABILITY:
        raise InputError(
            f"a mesh of {mesh.columns} × {mesh.rows} is too coarse for every death to be accepted; "
            f"with birth_probability={probability:g} use mesh={least_side} or more"
        )
    return mesh, enough


def start_pair(model: Model, past: CellPast, n_jumps: int) -> Pair:
    """The empty pattern and the dominating one, before the last `n_jumps`."""
    members = np.zeros(past.most_alive + 1, _MEMBER)
    members["particle"], members["next"] = NONE, np.arange(1, len(members) + 1)
    heads = np.full(past.mesh.n_cells, NONE, np.int32)
    pair = Pair(model.coupling().new_sandwich(len(members)), members, heads, np.zeros(1, _TALLY))
    _add_all(pair, past.path, past.alive_before(n_jumps))
    return pair


@entry
def _add_all(pair: Pair, path: Path, particles: Integers) -> None:
    for particle in particles:
        _add(pair, path, particle, False)


@entry
def advance(pair: Pair, path: Path, n_before: int, n_after: int) -> None:
    """Go forwards, from `n_before` jumps before time 0 to `n_after`."""
    for jump in range(n_before - 1, n_after - 1, -1):
        if path.jumps[jump] >= 0:
            _birth(pair, path, path.jumps[jump])
        else:
            _death(pair, path, ~path.jumps[jump])


@inlined
def _birth(pair: Pair, path: Path, particle: int) -> None:
    """Each pattern takes the particle by its own bound (7) on the Hastings ratio."""
    life = path.lives[particle]
    if life.threshold == math.inf:
        return
    n_lower, n_upper, slot = 0, 0, pair.heads[life.cell]
    while slot != NONE:
        n_lower, n_upper = n_lower + int(pair.members[slot].in_lower), n_upper + 1
        slot = pair.members[slot].next
    least, most = log_bounds(pair.sandwich, pair.tally[0].free, path.items[particle])
    if most - math.log(1 + n_lower) >= life.threshold:
        _add(pair, path, particle, least - math.log(1 + n_upper) >= life.threshold)


@inlined
def _death(pair: Pair, path: Path, dying: int) -> None:
    """Each pattern loses its first point in the cell, in an order that starts with `dying`."""
    cell = path.lives[dying].cell
    from_upper = _first(pair, path, dying, False)
    if from_upper == NONE:
        return
    from_lower = _first(pair, path, dying, True)
    if from_lower != NONE and from_lower != from_upper:
        particle = pair.members[from_lower].particle
        _remove(pair, cell, from_lower)
        _add(pair, path, particle, False)
    _remove(pair, cell, from_upper)


@inlined
def _first(pair: Pair, path: Path, dying: int, in_lower: bool) -> int:
    life = path.lives[dying]
    first, least, slot = NONE, _WORD + 1, pair.heads[life.cell]
    while slot != NONE:
        member = pair.members[slot]
        key = -1 if member.particle == dying else sort_key(life.shuffle, member.particle)
        if key < least and (member.in_lower or not in_lower):
            first, least = slot, key
        slot = member.next
    return first


@inlined
def sort_key(shuffle: int, particle: int) -> int:
    """A particle's place in the random order that `shuffle` seeds, which is thus never stored."""
    return _scrambled(_scrambled(particle ^ (shuffle & _WORD)) ^ (shuffle >> 32))


@inlined
def _scrambled(word: int) -> int:
    """A one-to-one hash of 32 bits, so that keys never tie."""
    word = ((word ^ (word >> 16)) * 0x21F0AAAD) & _WORD
    word = ((word ^ (word >> 15)) * 0x735A2D97) & _WORD
    return word ^ (word >> 15)


@kernel
def _add(pair: Pair, path: Path, particle: int, in_lower: bool) -> None:
    tally, cell = pair.tally[0], path.lives[particle].cell
    slot = tally.free
    member = pair.members[slot]
    tally.free = member.next
    member.particle, member.next, member.in_lower = particle, pair.heads[cell], in_lower
    pair.heads[cell] = slot
    enter(pair.sandwich, slot, path.items[particle], in_lower)
    tally.n_lower += int(in_lower)
    tally.n_upper += 1


@kernel
def _remove(pair: Pair, cell: int, slot: int) -> None:
    tally, member, previous = pair.tally[0], pair.members[slot], pair.heads[cell]
    if previous == slot:
        pair.heads[cell] = member.next
    else:
        while pair.members[previous].next != slot:
            previous = pair.members[previous].next
        pair.members[previous].next = member.next
    member.particle, member.next, tally.free = NONE, tally.free, slot
    leave(pair.sandwich, slot)
    tally.n_lower -= int(member.in_lower)
    tally.n_upper -= 1
