"""Dominated coupling from the past, with upper and lower processes.

This is §3.2.2 of Berthelsen and Møller (2002), and Algorithm 1 of van Lieshout and Stoica (2006).
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from discunion import _checks
from discunion._checks import Floats, Integers
from discunion._jit import Record, entry, inlined
from discunion.errors import InputError
from discunion.models.base.model import Model
from discunion.models.base.protocols import lack_of
from discunion.models.compiled.sandwich import Sandwich, enter, leave, log_bounds
from discunion.samplers.exact.dominating.past import UNBORN, Past, Path, lack_of_domination, needed
from discunion.samplers.exact.method import Budget, Draw

# Where a particle is: the number of the two patterns that have it. One that both have or both lack
# fares the same from every earlier start, so its verdict is kept.
NEITHER, UNSURE, BOTH = range(3)
_LOWER, _UPPER = range(2)


class Pair(NamedTuple):
    """The lower and the upper process: their sandwich, their sizes and each particle's verdict."""

    sandwich: Sandwich
    sizes: Integers
    verdicts: Integers
    log_birth_rates: Floats


def obstacle(model: Model) -> str | None:
    """Why the method cannot draw from `model`."""
    return lack_of_domination(model) or lack_of(model.coupling)


def draw(
    model: Model,
    rng: np.random.Generator,
    budget: Budget,
    *,
    scheme: str = "doubling",
    first: int | None = None,
) -> Draw:
    """Start ever earlier until the two processes agree at time 0."""
    if scheme not in _SCHEMES:
        raise InputError(f"scheme must be one of {', '.join(_SCHEMES)}, not {scheme!r}")
    first = None if first is None else _checks.count("first", first, minimum=1)
    past = Past(model, rng, budget)
    verdicts: Integers = np.empty(0, np.int8)
    for wanted in _SCHEMES[scheme](past, first):
        n_jumps = min(wanted, budget.max_jumps)
        pair = start_pair(model, past, n_jumps, verdicts)
        for start, stop in budget.pieces(n_jumps):
            advance(pair, past.path, n_jumps - start, n_jumps - stop)
        verdicts, (n_lower, n_upper) = pair.verdicts, pair.sizes
        if n_lower == n_upper:
            break
        budget.gap = (
            f"from {n_jumps:,} jumps back, the lower pattern ends with {n_lower:,} points "
            f"and the upper with {n_upper:,}"
        )
        budget.check(n_jumps + 1)
    items = past.path.items[: past.n_final][verdicts[: past.n_final] == BOTH]
    return Draw(items, past.age(n_jumps), n_jumps)


def start_pair(model: Model, past: Past, n_jumps: int, verdicts: Integers) -> Pair:
    """The empty pattern and the dominating one, before the last `n_jumps`."""
    path = past.reach(n_jumps)
    verdicts = np.concatenate([verdicts, np.full(len(path.lives) - len(verdicts), UNSURE, np.int8)])
    sandwich = model.coupling().new_sandwich(past.n_slots + 1)
    pair = Pair(sandwich, np.zeros(2, np.int64), verdicts, past.log_birth_rates())
    _enter_all(pair, path, past.alive_before(n_jumps))
    return pair


def _doubling(past: Past, first: int | None) -> Iterator[int]:
    """Scheme (42): n, 2n, 4n, … jumps."""
    return ((first or past.usual_jumps) * 2**k for k in itertools.count())


def _refined(past: Past, first: int | None) -> Iterator[int]:
    """Scheme (43): the jumps back to the birth of the oldest final particle, plus 0, n, 2n, …."""
    while (oldest := past.path.lives["birth"][: past.n_final].max(initial=-1)) == UNBORN:
        past.reach_further()
    yield int(oldest) + 1
    yield from (int(oldest) + 1 + more for more in _doubling(past, first or past.n_final + 1))


def _doubling_time(past: Past, first: int | None) -> Iterator[int]:
    """The jumps of the last 1, 2, 4, … mean lifetimes."""
    for age in _doubling(past, first or 1):
        while past.age(len(past.path.jumps)) <= age:
            past.reach_further()
        yield int(np.searchsorted(past.path.ages, age))


_SCHEMES = {"doubling": _doubling, "refined": _refined, "time": _doubling_time}


@entry
def _enter_all(pair: Pair, path: Path, particles: Integers) -> None:
    for particle in particles:
        enter(pair.sandwich, path.lives[particle].slot, path.items[particle], False)
    pair.sizes[_UPPER] = len(particles)


@entry
def advance(pair: Pair, path: Path, n_before: int, n_after: int) -> None:
    """Go forwards, from `n_before` jumps before time 0 to `n_after`."""
    for jump in range(n_before - 1, n_after - 1, -1):
        is_birth = path.jumps[jump] >= 0
        particle = path.jumps[jump] if is_birth else ~path.jumps[jump]
        life, item = path.lives[particle], path.items[particle]
        if is_birth and pair.verdicts[particle] == UNSURE:
            pair.verdicts[particle] = _judge(pair, life, item)
        verdict = pair.verdicts[particle]
        if verdict == NEITHER:
            continue
        if is_birth:
            enter(pair.sandwich, life.slot, item, verdict == BOTH)
        else:
            leave(pair.sandwich, life.slot)
        step = 1 if is_birth else -1
        pair.sizes[_UPPER] += step
        pair.sizes[_LOWER] += step * (verdict == BOTH)


@inlined
def _judge(pair: Pair, life: Record, item: Record) -> int:
    least, most = log_bounds(pair.sandwich, life.slot, item)
    in_lower = least >= needed(life, pair.log_birth_rates, pair.sizes[_LOWER])
    in_upper = most >= needed(life, pair.log_birth_rates, pair.sizes[_UPPER])
    return int(in_lower) + int(in_upper)
