"""The Metropolis–Hastings chain of births, deaths and changes (Geyer and Møller 1994)."""

import math
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion._jit import Records, entry, inlined, kernel
from discunion.errors import InputError, named
from discunion.models.base.model import Model
from discunion.models.compiled.state import write_statistics
from discunion.models.reference.items import copy_location, copy_marks
from discunion.samplers.chain import Chain, run_chain
from discunion.samplers.core.population import (
    Population,
    add_item,
    last_removed,
    n_alive,
    n_free,
    propose_birth,
    propose_death,
    remove_item,
    settle_birth,
    settle_death,
)
from discunion.samplers.core.proposals import newcomer, random_rank
from discunion.samplers.core.starts import checked_model, starting_items
from discunion.samplers.core.variates import Variates, has_left, take_exponential, take_uniform
from discunion.samplers.core.walk import Steps, Walk, note
from discunion.samplers.mcmc.fixed_count import FixedCount

_KINDS = ("birth", "death", "move", "mark_change")
_BIRTH, _DEATH, _MOVE, _MARK_CHANGE = range(len(_KINDS))
_ROUNDING = 1e-12


def metropolis_hastings(
    model: Model,
    steps: int,
    *,
    moves: float | None = None,
    mark_changes: float = 0.0,
    n_points: int | None = None,
    thin: int = 100,
    burn_in: int | None = None,
    start: Any = "empty",
    rng: Any = None,
    progress: bool | None = None,
) -> Chain:
    """Run a Metropolis–Hastings chain. It suits every model.

    Parameters
    ----------
    model : Model
    steps : int
        The number of proposals.
    moves : float, optional
        The share of proposals that move a point to a uniformly drawn place. By default none,
        or with `n_points` all that are not mark changes.
    mark_changes : float
        The share that draw a point's radius, type, or length and angle anew.
        What is left goes half to births and half to deaths.
    n_points : int, optional
        Hold the number of points at this. `start` is filled up at random.
    thin : int
        The trace has an entry after every `thin` steps.
    burn_in : int, optional
        How many of the steps the means leave out. By default, the first tenth.
    start : "empty", "poisson", "dense" or a pattern
        "poisson" is a draw of the model's reference process, less any points that it forbids.
        "dense" is several such draws together, if the interaction can favour more points.
    rng : seed or numpy.random.Generator, optional
        The same seed gives the same chain.
    progress : bool, optional
        Whether to show a progress bar. By default long runs on a terminal have one.

    Returns
    -------
    Chain

    Notes
    -----
    With `n_points` and a model that has marks, `mark_changes` must be positive, or the marks
    would stay as they started. If the marks are types, whole clusters change their type too.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.TInteraction(du.Rectangle(0, 0, 3, 3), 1, 0.5, {"area": 0.5})
    >>> chain = du.metropolis_hastings(model, steps=10**6, rng=1)
    >>> round(chain.means["n_discs"].mean)
    11
    """
    shares = _shares(checked_model(model), moves, mark_changes, fixed=n_points is not None)
    generator = _checks.generator(rng)
    items = starting_items(model, start, generator, n_points)
    walk = _Metropolis(model, items, generator, shares)
    process = walk if n_points is None else FixedCount(walk, generator)
    return run_chain(process, steps, thin, burn_in, progress)


def _shares(model: Model, moves: float | None, mark_changes: float, fixed: bool) -> Floats:
    """The share of each kind of proposal."""
    mark_changes = _checks.share("mark_changes", mark_changes)
    moves = fixed * (1 - mark_changes) if moves is None else _checks.share("moves", moves)
    rest = 1 - moves - mark_changes
    if mark_changes and not model.reference.has_marks:
        raise InputError(
            f"{named('mark_changes')} must be 0: this {type(model).__name__} has no random marks"
        )
    if not fixed and rest < _ROUNDING:
        raise InputError(
            f"{named('moves')} and {named('mark_changes')} must add up to less than 1, to leave "
            f"births and deaths; to fix the number of points, pass {named('n_points')}"
        )
    if fixed and (abs(rest) > _ROUNDING or moves == 0):
        raise InputError(
            f"with {named('n_points')}, {named('moves')} must be positive and add up to 1 with "
            f"{named('mark_changes')}"
        )
    if fixed and model.reference.has_marks and not mark_changes:
        raise InputError(
            f"with {named('n_points')} the marks would never change; pass {named('mark_changes')}, "
            "say 0.5"
        )
    rest = 0.0 if fixed else rest
    return np.array([rest / 2, rest / 2, moves, mark_changes])


class _Metropolis(Walk):
    def __init__(
        self, model: Model, items: Records, rng: np.random.Generator, shares: Floats
    ) -> None:
        kinds = [kind if share else "" for kind, share in zip(_KINDS, shares, strict=True)]
        super().__init__(model, items, rng, kinds)
        self._ends = np.cumsum(shares) / np.cumsum(shares)[-1]

    def run(self, variates: Variates, steps: Steps) -> int:
        is_whole = self.model.reference.marks_follow_places
        return _run(self.population, variates, self._ends, is_whole, self.tally, steps)


@entry
def _run(
    population: Population,
    variates: Variates,
    ends: Floats,
    is_whole: bool,
    tally: Records,
    steps: Steps,
) -> int:
    """`ends` holds the cumulative shares of the kinds of proposal. See `_try_change`."""
    row = steps.start // steps.thin
    for step in range(steps.start, steps.stop):
        if n_free(population) == 0 or not has_left(variates, n_items=1, n_uniforms=2):
            return step
        choice = take_uniform(variates)
        if choice < ends[_BIRTH]:
            note(tally, _BIRTH, _try_birth(population, variates))
        elif choice < ends[_DEATH]:
            note(tally, _DEATH, _try_death(population, variates))
        else:
            kind = _MOVE if choice < ends[_MOVE] else _MARK_CHANGE
            note(tally, kind, _try_change(population, variates, kind, is_whole))
        if step + 1 == (row + 1) * steps.thin:
            write_statistics(population.state, steps.trace[row])
            row += 1
    return steps.stop


@inlined
def _try_birth(population: Population, variates: Variates) -> bool:
    # The ratio is λ·|W|/(n + 1). Formula (34) of Møller and Helisová has a stray ρ(z) in it.
    item, n = newcomer(population, variates), n_alive(population)
    needed = math.log((1 - take_uniform(variates)) * (n + 1) / population.birth_rates[n])
    return settle_birth(population, item, propose_birth(population, item) >= needed)


@inlined
def _try_death(population: Population, variates: Variates) -> bool:
    n = n_alive(population)
    if n == 0:
        return False
    rank = random_rank(population, variates)
    allowed = math.log(n / (population.birth_rates[n - 1] * (1 - take_uniform(variates))))
    return settle_death(population, rank, propose_death(population, rank) <= allowed)


@kernel
def _try_change(population: Population, variates: Variates, kind: int, is_whole: bool) -> bool:
    """Put a new item in the place of an old one, whose marks or whose location it keeps.

    If the law of the marks depends on the location, neither can be kept and the change `is_whole`.
    """
    n = n_alive(population)
    if n == 0:
        return False
    needed = remove_item(population, random_rank(population, variates)) - take_exponential(variates)
    old, new = last_removed(population), newcomer(population, variates)
    if kind == _MOVE and not is_whole:
        copy_marks(old, new)
    elif not is_whole:
        copy_location(old, new)
    if settle_birth(population, new, propose_birth(population, new) >= needed):
        return True
    add_item(population, old)
    return False
