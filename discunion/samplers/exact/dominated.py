"""Dominated coupling from the past, with upper and lower processes.

This is §3.2.2 of Berthelsen and Møller (2002), and Algorithm 1 of van Lieshout and Stoica (2006).
"""

import itertools
from collections.abc import Iterator

import numpy as np

from discunion import _checks
from discunion._checks import Integers
from discunion._jit import entry
from discunion.errors import InputError
from discunion.models.base.model import Model
from discunion.models.base.protocols import lack_of
from discunion.samplers.exact.dominating.frontier import UNBORN, Path
from discunion.samplers.exact.dominating.pair import BOTH, UNSURE, Pair, begin, go_forwards
from discunion.samplers.exact.dominating.past import Past, lack_of_domination
from discunion.samplers.exact.method import Budget, Draw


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
    _begin(pair, path, past.alive_before(n_jumps))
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
def _begin(pair: Pair, path: Path, particles: Integers) -> None:
    begin(pair, path, particles)


@entry
def advance(pair: Pair, path: Path, n_before: int, n_after: int) -> None:
    """Go forwards, from `n_before` jumps before time 0 to `n_after`."""
    go_forwards(pair, path, n_before, n_after)
