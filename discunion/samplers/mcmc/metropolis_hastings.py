"""The Metropolis–Hastings chain of births, deaths and changes (Geyer and Møller 1994)."""

from collections.abc import Callable
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion.errors import InputError, named
from discunion.models.base.model import Model
from discunion.samplers.chain import Chain, run_chain
from discunion.samplers.core.observed import Observed
from discunion.samplers.core.starts import checked_model, starting_items
from discunion.samplers.mcmc.fixed_count import FixedCount
from discunion.samplers.mcmc.local_walk import LocalWalk
from discunion.samplers.mcmc.step_sizes import StepSizes
from discunion.samplers.mcmc.uniform_walk import UniformWalk

_ROUNDING = 1e-12


def metropolis_hastings(
    model: Model,
    steps: int,
    *,
    moves: float | None = None,
    mark_changes: float = 0.0,
    step_size: float | str | None = None,
    mark_step: float | str | None = None,
    n_points: int | None = None,
    thin: int = 100,
    burn_in: int | None = None,
    start: Any = "empty",
    observe: Callable[[Any], Any] | None = None,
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
        The share of proposals that move a point. By default none; with `n_points`, all that are
        not mark changes; otherwise with `step_size`, half of those.
    mark_changes : float
        The share that draw a point's radius, type, or length and angle anew.
        What is left goes half to births and half to deaths.
    step_size : float or "auto", optional
        Makes every move local: it goes at most this far, and not to a uniformly drawn place.
        "auto" tunes it during the burn-in, and then holds it fixed.
    mark_step : float or "auto", optional
        Makes every mark change small. A radius or length shifts by up to about this share of its
        distribution, from 0.001 to 1, and a segment turns by up to this share of π.
    n_points : int, optional
        Hold the number of points at this. `start` is filled up at random. Where that fails, any
        start but a pattern gives way to "lattice".
    thin : int
        The trace has an entry after every `thin` steps.
    burn_in : int, optional
        How many of the steps the means leave out. By default the first tenth, or as many as
        "auto" takes to tune if that is more: at least 5,000, and 50 for each point.
    start : "empty", "poisson", "dense", "lattice" or a pattern
        "poisson" is a draw of the model's reference process, less any points that it forbids.
        "dense" is several such draws together, if the interaction can favour more points.
        "lattice" has `n_points` in staggered rows.
    observe : function, optional
        Takes the pattern after every `thin` steps, and returns a dict or named tuple of numbers,
        as `percolation` does. They join the trace and the means.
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

    Hard discs that cover 68% of a torus start on a lattice, and need local moves:

    >>> hard = du.HardCore(du.Torus(0, 0, 1, 1), beta=1, distance=0.093)
    >>> chain = du.metropolis_hastings(hard, 10**5, n_points=100, step_size="auto", rng=1)
    >>> 0.25 < chain.acceptance["move"] < 0.45
    True
    """
    is_fixed = n_points is not None
    shares = _shares(checked_model(model), moves, mark_changes, is_fixed, step_size is not None)
    is_local = step_size is not None or mark_step is not None
    sizes = StepSizes(model.reference, shares, step_size, mark_step, burn_in) if is_local else None
    generator = _checks.generator(rng)
    items = starting_items(model, start, generator, n_points)
    arguments = model, items, generator, shares
    walk = UniformWalk(*arguments) if sizes is None else LocalWalk(*arguments, sizes)
    process = FixedCount(walk, generator) if is_fixed else walk
    observed = process if observe is None else Observed(process, observe)
    return run_chain(observed, steps, thin, burn_in, progress)


def _shares(
    model: Model, moves: float | None, mark_changes: float, fixed: bool, is_local: bool
) -> Floats:
    """The share of each kind of proposal."""
    mark_changes = _checks.share("mark_changes", mark_changes)
    usual = 1.0 if fixed else 0.5 if is_local else 0.0
    moves = usual * (1 - mark_changes) if moves is None else _checks.share("moves", moves)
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
