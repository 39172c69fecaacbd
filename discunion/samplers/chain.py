"""A run of a Markov chain, and the loop that all chain samplers share."""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from discunion import __version__, _checks, _notebook
from discunion._checks import Columns, Floats
from discunion._jit import Records
from discunion._parallel.progress import pieces
from discunion.errors import InputError, named
from discunion.models.base.model import Model
from discunion.patterns.tabular import framed_by_table
from discunion.samplers.diagnostics.convergence import doubt_of_chain, warn_of
from discunion.samplers.diagnostics.readings import Activity, Readings
from discunion.samplers.estimates import Estimate

MAX_TRACE_LENGTH = 10**8
_MAX_STEPS = 2**62
_DEFAULT_BURN_IN_DIVISOR = 10


class Tuning(NamedTuple):
    """The sizes of a sampler's local proposals, and the step from which they have been fixed."""

    step_size: float | None = None
    mark_step: float | None = None
    end: int = 0


class Process(ABC):
    """A sampler under way. A deep copy of it goes on exactly as it would."""

    model: Model
    timed = False  # in continuous time, its rows are those of `clock.end_step`

    @abstractmethod
    def advance(self, start: int, stop: int, thin: int, trace: Floats) -> None:
        """Take the steps `start` to `stop − 1`, filling a row of `trace` every `thin` steps."""

    @abstractmethod
    def items(self) -> Records:
        """The pattern as it stands."""

    def acceptance(self) -> dict[str, float]:
        """The share accepted of each kind of proposal."""
        return {}

    def activity(self) -> Activity:
        """What the trace does not show of how the run has gone."""
        return Activity()

    def statistics(self) -> Mapping[str, type]:
        """The columns of the trace, each with its type."""
        return self.model.potential.statistics

    def tuning(self) -> Tuning:
        """The sizes of its local proposals."""
        return Tuning()


@framed_by_table
class Chain:
    """The result of a Markov chain sampler.

    Attributes
    ----------
    model
        The model that was sampled.
    final
        The pattern after the last step.
    trace : dict of str to ndarray
        Each statistic after every `thin` steps, the burn-in included. A process in continuous
        time also has "time".
    means : dict of str to Estimate
        The mean of each statistic after the burn-in, with its error and effective sample size.
        In continuous time each state is weighted by how long it lasts. Reading them gives a
        `ConvergenceWarning` if the run cannot support them.
    acceptance : dict of str to float
        The share accepted of each kind of proposal.
    step_size, mark_step : float or None
        The sizes of local proposals, as given or as tuned.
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

    step_size: float | None = None
    mark_step: float | None = None

    def __init__(
        self, process: Process, steps: int, thin: int, burn_in: int | None, rows: Floats
    ) -> None:
        self._process, self._burn_in, self._rows = process, burn_in, rows
        self._version, self._activity = __version__, process.activity()
        self.model = process.model
        self.final: Any = self.model.reference.pattern(process.items())
        self.steps, self.thin = steps, thin
        self.step_size, self.mark_step, tuned_at = process.tuning()
        usual = max(steps // _DEFAULT_BURN_IN_DIVISOR, min(tuned_at, steps))
        self.burn_in = usual if burn_in is None else burn_in
        self.acceptance: Mapping[str, float] = process.acceptance()
        self.trace: Columns = {
            name: rows[:, i].astype(kind)
            for i, (name, kind) in enumerate(process.statistics().items())
        }
        if process.timed:
            self.trace["time"] = np.cumsum(rows[:, -1])

    @property
    def means(self) -> Mapping[str, Estimate]:
        """The mean of each statistic after the burn-in. It warns if they cannot be trusted."""
        warn_of(self._doubt)
        return self._readings.means

    def table(self) -> Columns:
        """Columns for `pandas.DataFrame`: the step, and the trace with its burn-in."""
        return {"step": np.arange(self.thin, self.steps + 1, self.thin), **self.trace}

    @cached_property
    def _readings(self) -> Readings:
        kept = self._rows[self.burn_in // self.thin :]
        return Readings([name for name in self.trace if name != "time"], kept, self._activity)

    @cached_property
    def _doubt(self) -> str | None:
        return doubt_of_chain(self._readings, self.model, self.final)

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
        if self._version != __version__:
            raise InputError(
                f"this chain is from discunion {self._version}, and only that version can resume "
                "it; run a new one with start=chain.final"
            )
        total = self.steps + _checks.count("steps", steps)
        rows = _new_rows(self._process, total, self.thin)
        rows[: len(self._rows)] = self._rows
        process = copy.deepcopy(self._process)
        for start, stop in pieces(self.steps, total, "step", progress):
            process.advance(start, stop, self.thin, rows)
        return Chain(process, total, self.thin, self._burn_in, rows)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_version" not in state:
            state = _from_first_release(state)
        self.__dict__.update(state)

    def __repr__(self) -> str:
        name = type(self.model).__name__
        return f"<Chain: {self.steps:,} steps of {name}, ending with {len(self.final):,} points>"

    def _repr_html_(self) -> str:
        means = _notebook.table(means_table(self._readings.means))
        trace = _notebook.sketch("trace", "plot_trace", self)
        return _notebook.page(repr(self)[1:-1], means, _notebook.text(self._doubt), trace)


def means_table(means: Mapping[str, Estimate]) -> dict[str, Any]:
    """Columns with a row for each statistic."""
    columns = {field: [getattr(m, field) for m in means.values()] for field in Estimate._fields}
    return {"statistic": list(means), **columns}


def _from_first_release(state: dict[str, Any]) -> dict[str, Any]:
    """Its rows lack the integrals of squares, for which the traced values must stand."""
    rows, tally = state["_rows"], getattr(state["_process"], "tally", None)
    if "time" in state["trace"]:
        squares = rows[:, : rows.shape[1] // 2] ** 2 * rows[:, -1:]
        rows = np.hstack([rows[:, :-1], squares, rows[:, -1:]])
    n_moves = math.inf if tally is None else int(tally["accepted"].sum())
    activity = Activity(n_moves, holds_count=np.unique(rows[:, 0]).size == 1)
    return state | {"_version": "0.1.0", "_process": None, "_rows": rows, "_activity": activity}


def run_chain(
    process: Process, steps: int, thin: int, burn_in: int | None, progress: bool | None
) -> Chain:
    """Check the arguments that all chain samplers take, and run `process`."""
    steps, thin = _checks.count("steps", steps), _checks.count("thin", thin, minimum=1)
    if burn_in is not None:
        burn_in = _checks.count("burn_in", burn_in)
        if burn_in > steps:
            raise InputError(
                f"{named('burn_in')} ({burn_in}) is part of {named('steps')} ({steps}), so cannot "
                "exceed it"
            )
    rows = _new_rows(process, steps, thin)
    for start, stop in pieces(0, steps, "step", progress):
        process.advance(start, stop, thin, rows)
    return Chain(process, steps, thin, burn_in, rows)


def _new_rows(process: Process, steps: int, thin: int) -> Floats:
    if max(steps, thin) > _MAX_STEPS:
        raise InputError(f"{named('steps')} and {named('thin')} must be at most {_MAX_STEPS:.1e}")
    if steps // thin > MAX_TRACE_LENGTH:
        raise InputError(
            f"the trace would have {steps // thin:,} entries, more than the limit of "
            f"{MAX_TRACE_LENGTH:,}; raise {named('thin')}"
        )
    width = len(process.statistics())
    return np.zeros((steps // thin, 3 * width + 1 if process.timed else width))
