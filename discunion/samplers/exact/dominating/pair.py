"""The lower and the upper process, thinned forwards from the dominating one."""

from typing import NamedTuple

from discunion._checks import Floats, Integers
from discunion._jit import Record, inlined
from discunion.models.compiled.sandwich import Sandwich, enter, leave, log_bounds
from discunion.samplers.exact.dominating.frontier import Path, needed

# Where a particle is: the number of the two patterns that have it. One that both have or both lack
# fares the same from every earlier start, so its verdict is kept.
NEITHER, UNSURE, BOTH = range(3)
LOWER, UPPER = range(2)


class Pair(NamedTuple):
    """The two processes: their sandwich, their sizes and each particle's verdict."""

    sandwich: Sandwich
    sizes: Integers
    verdicts: Integers
    log_birth_rates: Floats


@inlined
def begin(pair: Pair, path: Path, particles: Integers) -> None:
    """Start with these `particles` in the upper pattern alone. The sandwich must be empty."""
    for particle in particles:
        enter(pair.sandwich, path.lives[particle].slot, path.items[particle], False)
    pair.sizes[LOWER], pair.sizes[UPPER] = 0, len(particles)


@inlined
def go_forwards(pair: Pair, path: Path, n_before: int, n_after: int) -> None:
    """Go from `n_before` jumps before time 0 to `n_after`."""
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
        pair.sizes[UPPER] += step
        pair.sizes[LOWER] += step * (verdict == BOTH)


@inlined
def _judge(pair: Pair, life: Record, item: Record) -> int:
    least, most = log_bounds(pair.sandwich, life.slot, item)
    in_lower = least >= needed(life, pair.log_birth_rates, pair.sizes[LOWER])
    in_upper = most >= needed(life, pair.log_birth_rates, pair.sizes[UPPER])
    return int(in_lower) + int(in_upper)
