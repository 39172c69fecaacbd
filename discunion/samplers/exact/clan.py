"""The clan of ancestors: the particles that can have had a say in the pattern at time 0.

This is §3.2.3 of Berthelsen and Møller (2002), and Algorithm 2 of van Lieshout and Stoica (2006).
"""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import Booleans, Integers
from discunion._jit import entry, inlined
from discunion.errors import InputError
from discunion.models.base.model import Model
from discunion.models.compiled import grid
from discunion.models.compiled.grid import Grid, new_grid
from discunion.models.compiled.incompatibility import Index, InReach, can_affect
from discunion.samplers.exact.dominating.frontier import Path
from discunion.samplers.exact.dominating.past import Past, lack_of_domination
from discunion.samplers.exact.dominating.thinning import thin
from discunion.samplers.exact.method import Budget, Draw

_ANCESTORS = ("range", "incompatibility")


class _Sweep(NamedTuple):
    """Who is in the clan, and in a grid the living particles that may yet join it.

    A particle that is not `viable` is refused whatever its neighbours, so it is nobody's ancestor.
    """

    members: Booleans
    viable: Booleans
    outsiders: Grid
    occupants: Integers  # the particle in each slot of the grid


def obstacle(model: Model) -> str | None:
    """Why the method cannot draw from `model`."""
    if reason := lack_of_domination(model):
        return reason
    if model.reference.counts is not None and not model.reference.counts.is_poisson:
        return "with counts other than Poisson's, every point affects every birth"
    return "its range of interaction is not finite" if math.isinf(model.potential.reach) else None


def draw(
    model: Model, rng: np.random.Generator, budget: Budget, *, ancestors: str = "incompatibility"
) -> Draw:
    """Sweep backwards to the birth of the oldest ancestor, and thin the clan forwards."""
    if not isinstance(ancestors, str) or ancestors not in _ANCESTORS:
        raise InputError(f"ancestors must be one of {', '.join(_ANCESTORS)}, not {ancestors!r}")
    index = InReach() if ancestors == "range" else model.potential.new_index()
    past = Past(model, rng, budget)
    members, n_jumps = find_clan(model, past, index, budget)
    return thin(model, past, n_jumps, members, budget)


def find_clan(model: Model, past: Past, index: Index, budget: Budget) -> tuple[Booleans, int]:
    """Which particles of the path are in the clan, and the jumps since the oldest was born."""
    members = _viable(model, past.path)
    members[past.n_final :] = False
    n_jumps, n_living = 0, int(members.sum())
    while n_living:
        path = past.reach(n_jumps + 1)
        sweep = _resume(model, past, members, n_jumps)
        members, first = sweep.members, n_jumps
        for _, stop in budget.pieces(min(len(path.jumps), budget.max_jumps) - first):
            n_jumps, n_living = _go_back(sweep, index, path, n_jumps, first + stop, n_living)
            if not n_living:
                break
            budget.gap = (
                f"{n_jumps:,} jumps back, {n_living:,} ancestors of the {past.n_final:,} "
                "final points were still to be traced"
            )
    return members, n_jumps


def _viable(model: Model, path: Path) -> Booleans:
    return path.lives["threshold"] <= model.potential.stability.log_bound


def _resume(model: Model, past: Past, members: Booleans, n_jumps: int) -> _Sweep:
    """The sweep before the last `n_jumps`, with room for a path that has grown."""
    path, capacity = past.path, past.n_slots + 1
    members = np.concatenate([members, np.zeros(len(path.lives) - len(members), np.bool_)])
    cells = new_grid(model.reference.window, model.potential.reach, capacity)
    sweep = _Sweep(members, _viable(model, path), cells, np.empty(capacity, np.int32))
    alive = past.alive_before(n_jumps)
    _enter_all(sweep, path, alive[sweep.viable[alive] & ~members[alive]])
    return sweep


@entry
def _enter_all(sweep: _Sweep, path: Path, particles: Integers) -> None:
    for particle in particles:
        _enter(sweep, path, particle)


@entry
def _go_back(
    sweep: _Sweep, index: Index, path: Path, start: int, stop: int, n_living: int
) -> tuple[int, int]:
    """Undo jumps while members live. Returns how many are undone in all, and how many live."""
    for jump in range(start, stop):
        is_birth = path.jumps[jump] >= 0
        particle = path.jumps[jump] if is_birth else ~path.jumps[jump]
        if not sweep.viable[particle]:
            continue
        if not is_birth:
            _enter(sweep, path, particle)
        elif not sweep.members[particle]:
            grid.unlink(sweep.outsiders, path.lives[particle].slot)
        else:
            n_living += _adopt_parents(sweep, index, path, particle) - 1
            if n_living == 0:
                return jump + 1, 0
    return stop, n_living


@inlined
def _enter(sweep: _Sweep, path: Path, particle: int) -> None:
    slot = path.lives[particle].slot
    grid.load(sweep.outsiders, slot, path.items[particle])
    grid.link(sweep.outsiders, slot)
    sweep.occupants[slot] = particle


@inlined
def _adopt_parents(sweep: _Sweep, index: Index, path: Path, particle: int) -> int:
    """Take into the clan the outsiders that can affect this birth. Returns how many."""
    cells, slot, n_adopted = sweep.outsiders, path.lives[particle].slot, 0
    node = grid.load(cells, slot, path.items[particle])
    for i in range(grid.find_neighbours(cells, slot)):
        other = cells.found[i]
        if can_affect(index, node, other):
            grid.unlink(cells, other.slot)
            sweep.members[sweep.occupants[other.slot]] = True
            n_adopted += 1
    return n_adopted
