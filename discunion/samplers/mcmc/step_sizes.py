"""The sizes of local proposals, and their tuning.

Sizes are revised at steps that do not depend on the length of the run, so a chain that is resumed
is tuned as an unbroken one is.
"""

import math
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion._jit import Records
from discunion.errors import InputError, named
from discunion.models.reference.process import Reference
from discunion.samplers.chain import Tuning
from discunion.samplers.mcmc.uniform_walk import KINDS, MARK_CHANGE, MOVE

_TARGET, _GAIN = 0.35, 1.5  # the share to accept, and how hard a miss pushes the log of a size
_SHORTEST_GAP, _GAP_DIVISOR = 100, 20  # revisions grow rarer, and so less noisy
_FEWEST_PROPOSALS = 40  # for a revision
_FEWEST_STEPS, _STEPS_PER_POINT = 5000, 50  # of tuning, if no burn-in is given
_LEAST_MARK_STEP, _FIRST_MARK_STEP = 0.001, 0.25
_LEAST_STEP, _FIRST_STEP = 1e-9, 0.05  # as shares of the window's diagonal


class StepSizes:
    """`sizes` is by kind of proposal, and 0 for a kind that is not local."""

    def __init__(
        self, reference: Reference, shares: Floats, step_size: Any, mark_step: Any, burn_in: Any
    ) -> None:
        xmin, ymin, xmax, ymax = reference.window.bounds
        diagonal = math.hypot(xmax - xmin, ymax - ymin)
        self.sizes = np.zeros(len(KINDS))
        self._limits: dict[int, tuple[float, float]] = {}  # of the sizes that are tuned
        if step_size is not None:
            _check_share("step_size", "moves", shares[MOVE])
            if _is_auto("step_size", step_size):
                step_size = _FIRST_STEP * diagonal
                self._limits[MOVE] = _LEAST_STEP * diagonal, diagonal / 2
            self.sizes[MOVE] = _checked_step(step_size, diagonal)
        if mark_step is not None:
            if reference.marks is None or not reference.has_marks:
                raise InputError(f"{named('mark_step')} needs random radii, or segments")
            _check_share("mark_step", "mark_changes", shares[MARK_CHANGE])
            if _is_auto("mark_step", mark_step):
                mark_step, self._limits[MARK_CHANGE] = _FIRST_MARK_STEP, (_LEAST_MARK_STEP, 1.0)
            self.sizes[MARK_CHANGE] = _checked_mark_step(mark_step)
        self._burn_in = None if burn_in is None else _checks.count("burn_in", burn_in)
        if self._limits and self._burn_in is not None and self._burn_in < _SHORTEST_GAP:
            raise _checks.refusal("burn_in", f"must be at least {_SHORTEST_GAP}, for auto to tune")
        self._seen = dict.fromkeys(self._limits, (0, 0))
        self._last_revision = 0
        self.next_revision: float = _SHORTEST_GAP if self._limits else math.inf

    def revise(self, step: int, tally: Records, n_points: int) -> None:
        """Call this when `step` is the `next_revision`."""
        for kind, (least, most) in self._limits.items():
            proposed, accepted = np.subtract(tally[kind].tolist(), self._seen[kind])
            if proposed >= _FEWEST_PROPOSALS:
                size = self.sizes[kind] * math.exp(_GAIN * (accepted / proposed - _TARGET))
                self.sizes[kind] = min(max(size, least), most)
                self._seen[kind] = tally[kind].tolist()
        following = step + max(_SHORTEST_GAP, step // _GAP_DIVISOR)
        if self._burn_in is None:
            goes_on = step < max(_FEWEST_STEPS, _STEPS_PER_POINT * n_points)
        else:
            goes_on = following <= self._burn_in
        self._last_revision, self.next_revision = step, following if goes_on else math.inf

    def tuning(self) -> Tuning:
        """The sizes as they stand, and the last revision that is done or planned."""
        step_size, mark_step = (float(self.sizes[kind]) or None for kind in (MOVE, MARK_CHANGE))
        is_over = self.next_revision == math.inf
        return Tuning(
            step_size, mark_step, int(self._last_revision if is_over else self.next_revision)
        )


def _is_auto(name: str, size: Any) -> bool:
    if isinstance(size, str) and size != "auto":
        raise _checks.refusal(name, f"must be a number or 'auto', not {size!r}")
    return isinstance(size, str)


def _check_share(name: str, share_name: str, share: float) -> None:
    if share == 0:
        raise InputError(f"{named(name)} has no effect unless {named(share_name)} is positive")


def _checked_step(step_size: Any, diagonal: float) -> float:
    size = _checks.positive("step_size", step_size)
    if size > diagonal:
        fault = f"is {size:g}, more than the window's diagonal of {diagonal:g}"
        raise _checks.refusal("step_size", fault)
    return size


def _checked_mark_step(mark_step: Any) -> float:
    share = _checks.number("mark_step", mark_step)
    if not _LEAST_MARK_STEP <= share <= 1:
        fault = (
            f"is a share of the marks' distribution, from {_LEAST_MARK_STEP} to 1, not {share!r}"
        )
        raise _checks.refusal("mark_step", fault)
    return share
