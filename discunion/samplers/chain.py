"""A run of a Markov chain, and the loop that all chain samplers share."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from discunion import _checks
from discunion._checks import Floats
from discunion._jit import Records
from discunion.errors import InputError
from discunion.models.model import Model
from discunion.samplers.estimates import Estimate, estimate
from discunion.samplers.pacing import pieces

MAX_TRACE_LENGTH = 10**8
_MAX_STEPS = 2**62
_DEFAULT_BURN_IN_DIVISOR = 10


class Process(ABC):
    """A sampler under way. A deep copy of it goes on exactly as it would."""

    model: Model

    @abstractmethod
    def advance(self, start: int, stop: int, thin: int, trace: Floats) -> None:
        """Take the steps `start` to `stop − 1`, filling a row of `trace` every `thin` steps."""

    @abstractmethod
    def items(self) -> Records:
        """The pattern as it stands."""

    def acceptance(self) -> dict[str, float]:
        """The share accepted of each kind of proposal."""
        return {}


class Chain:
    """The result of a Markov chain sampler.

    Attributes
    ----------
    model
        The model that was sampled.
    final
        The pattern after the last step.
    trace : dict of str to ndarray
        Each statistic after every `thin` steps, the burn-in included.
    means : dict of str to Estimate
        The mean of each statistic after the burn-in, with its error and effective sample size.
    acceptance : dict of str to float
        The share accepted of each kind of proposal.
    steps, thin, burn_in : int

    Examples
    --------
    >>> import discunion as du
    >>> model = du.TInteraction(du.Rectangle(0, 0, 4, 4), 0.8, 0.5, {"perimeter": -0.2})
    >>> chain = du.metropolis_hastings(model, steps=5000, thin=10, rng=1)
    >>> chain.trace["area"].shape
    (500,)
    >>> bool(chain.trace["n_discs"][-1] == len(chain.final))
    True
    """

    def __init__(
        self, process: Process, steps: int, thin: int, burn_in: int | None, rows: Floats
    ) -> None:
        self._process, self._burn_in = process, burn_in
        self.model = process.model
        self.final: Any = self.model._pattern(process.items())
        self.steps, self.thin = steps, thin
        self.burn_in = steps // _DEFAULT_BURN_IN_DIVISOR if burn_in is None else burn_in
        self.acceptance: Mapping[str, float] = process.acceptance()
        self.trace: Mapping[str, NDArray[Any]] = {
            name: column.astype(kind)
            for (name, kind), column in zip(self.model._traced.items(), rows.T, strict=True)
        }

    @cached_property
    def means(self) -> Mapping[str, Estimate]:
        """The mean of each statistic after the burn-in."""
        first = self.burn_in // self.thin
        return {name: estimate(values[first:]) for name, values in self.trace.items()}

    def resume(self, steps: int, *, progress: bool | None = None) -> "Chain":
        """Run on for more steps, and return the longer chain. This one stays as it is.

        The result equals that of one unbroken run with the same seed.

        Examples
        --------
        >>> import discunion as du
        >>> model = du.TInteraction(du.Rectangle(0, 0, 4, 4), 0.8, 0.5, {"area": 0.3})
        >>> longer = du.metropolis_hastings(model, steps=300, rng=1).resume(700)
        >>> longer.final == du.metropolis_hastings(model, steps=1000, rng=1).final
        True
        """
        total = self.steps + _checks.count("steps", steps)
        rows = _new_rows(self.model, total, self.thin)
        rows[: self.steps // self.thin] = np.column_stack(list(self.trace.values()))
        process = copy.deepcopy(self._process)
        for start, stop in pieces(self.steps, total, "step", progress):
            process.advance(start, stop, self.thin, rows)
        return Chain(process, total, self.thin, self._burn_in, rows)

    def __repr__(self) -> str:
        name = type(self.model).__name__
        return f"<Chain: {self.steps:,} steps of {name}, ending with {len(self.final):,} points>"


def run_chain(
    process: Process, steps: int, thin: int, burn_in: int | None, progress: bool | None
) -> Chain:
    """Check the arguments that all chain samplers take, and run `process`."""
    steps, thin = _checks.count("steps", steps), _checks.count("thin", thin, minimum=1)
    if burn_in is not None:
        burn_in = _checks.count("burn_in", burn_in)
        if burn_in > steps:
            raise InputError(f"burn_in ({burn_in}) is part of steps ({steps}), so cannot exceed it")
    rows = _new_rows(process.model, steps, thin)
    for start, stop in pieces(0, steps, "step", progress):
        process.advance(start, stop, thin, rows)
    return Chain(process, steps, thin, burn_in, rows)


def starting_items(model: Model, start: Any, rng: np.random.Generator) -> Records:
    """The pattern that a sampler's `start` argument stands for."""
    if not isinstance(model, Model):
        raise InputError(f"model must be a model such as TInteraction, not {type(model).__name__}")
    if isinstance(start, Chain):
        raise InputError("start takes a pattern: pass chain.final, or call chain.resume(steps)")
    if not isinstance(start, str):
        return model._items(start, "start")
    if start == "empty":
        return model._draw_items(rng, 0)
    if start == "poisson":
        return model._draw_reference(rng)
    raise InputError(f"start must be 'empty', 'poisson' or a pattern, not {start!r}")


def _new_rows(model: Model, steps: int, thin: int) -> Floats:
    if max(steps, thin) > _MAX_STEPS:
        raise InputError(f"steps and thin must be at most {_MAX_STEPS:.1e}")
    if steps // thin > MAX_TRACE_LENGTH:
        raise InputError(
            f"the trace would have {steps // thin:,} entries, more than the limit of "
            f"{MAX_TRACE_LENGTH:,}; raise thin"
        )
    return np.zeros((steps // thin, len(model._traced)))
