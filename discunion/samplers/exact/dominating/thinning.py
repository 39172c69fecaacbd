"""The model's own process, thinned forwards from the dominating one.

This is (23)–(25) of Berthelsen and Møller (2002).
"""

import numpy as np

from discunion._checks import Booleans, Floats
from discunion._jit import entry
from discunion.models.base.model import Model
from discunion.models.compiled.state import State, commit, rollback, stage_birth, stage_death
from discunion.samplers.exact.dominating.frontier import Path, needed
from discunion.samplers.exact.dominating.past import Past
from discunion.samplers.exact.method import Budget, Draw


def thin(model: Model, past: Past, n_jumps: int, offered: Booleans, budget: Budget) -> Draw:
    """Start empty before the last `n_jumps`, and try the births of the `offered` particles."""
    path, rates = past.path, past.log_birth_rates()
    kept = offered & (path.lives["birth"] < n_jumps) & np.isfinite(path.lives["threshold"])
    state, n = model.potential.new_state(path.items[:0], past.n_slots + 1), 0
    for start, stop in budget.pieces(n_jumps):
        n = _advance(state, path, kept, rates, n, n_jumps - start, n_jumps - stop)
        budget.gap = f"the forward pass had made {stop:,} of its {n_jumps:,} jumps"
    return Draw(path.items[: past.n_final][kept[: past.n_final]], past.age(n_jumps), n_jumps)


@entry
def _advance(
    state: State, path: Path, kept: Booleans, rates: Floats, n: int, n_before: int, n_after: int
) -> int:
    """Go forwards with `n` items, striking refused births from `kept`. Returns the new `n`."""
    for jump in range(n_before - 1, n_after - 1, -1):
        is_birth = path.jumps[jump] >= 0
        particle = path.jumps[jump] if is_birth else ~path.jumps[jump]
        if not kept[particle]:
            continue
        life = path.lives[particle]
        if is_birth:
            interaction = stage_birth(state, life.slot, path.items[particle])
            kept[particle] = interaction >= needed(life, rates, n)
        else:
            stage_death(state, life.slot)
        if kept[particle]:
            commit(state)
            n += 1 if is_birth else -1
        else:
            rollback(state)
    return n
