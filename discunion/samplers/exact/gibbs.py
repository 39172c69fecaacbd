"""Coupling from the past with the two-component Gibbs sampler.

This is §4 of Häggström, van Lieshout and Møller (1999). More of one type leaves less room for the
other, so two chains enclose all others: one that starts with the window free of type 1, and one
that starts with it covered by type 1.
"""

from collections.abc import Iterator

import numpy as np

from discunion import _checks
from discunion._checks import Integers
from discunion.models.base.mixture import Mixture, View
from discunion.models.base.model import Model
from discunion.models.base.protocols import lack_of
from discunion.samplers.exact.method import Budget, Draw
from discunion.samplers.sweeps.batches import Batches, check_size, draw_batches
from discunion.samplers.sweeps.cell_lists import DISC
from discunion.samplers.sweeps.two_component_gibbs import run_sweeps
from discunion.samplers.sweeps.typed_discs import TypedDiscs, new_typed_discs, present, with_room
from discunion.samplers.sweeps.views import items_of, lack_of_poisson_types

# The first block is about as dear as the Python around it.
_FIRST_DISCS, _MOST_FIRST_SWEEPS = 2**11, 16
_MOST_AUXILIARY = 5  # for each real point


def obstacle(model: Model) -> str | None:
    """Why the method cannot draw from `model`."""
    if not lack_of(model.mixture) and len(model.mixture().sources) > 2:
        return "with more than two types the Gibbs sampler keeps no order between patterns"
    return lack_of_poisson_types(model)


def is_slow(model: Model) -> bool:
    """Whether auxiliary points so outnumber the pattern that dominated CFTP is faster."""
    if lack_of(model.mixture) or model.mixture().view is not View.MARGINAL:
        return False
    auxiliary, shown = model.mixture().sources
    return auxiliary.mass > _MOST_AUXILIARY * shown.mass


def draw(
    model: Model, rng: np.random.Generator, budget: Budget, *, first: int | None = None
) -> Draw:
    """Start `first` sweeps back, and then twice as far each time, until the two chains meet."""
    past = Past(model.mixture(), rng, budget)
    n_sweeps = past.first_block if first is None else _checks.count("first", first, minimum=1)
    while True:
        pair, n_offered = Pair(past), 0
        for batches, start, stop in past.since(n_sweeps):
            pair.advance(batches, start, stop)
            n_offered += (batches.starts[:, stop] - batches.starts[:, start]).sum()
        if pair.have_met:
            return Draw(items_of(past.mixture, present(pair.upper)), n_sweeps, n_offered)
        budget.gap = (
            f"from {n_sweeps:,} sweeps back, the two chains end with "
            f"{_counts(pair.lower).tolist()} and {_counts(pair.upper).tolist()} points by type"
        )
        n_sweeps *= 2


class Past:
    """The batches before time 0, in blocks that are drawn once and depend on the seed alone."""

    def __init__(self, mixture: Mixture, rng: np.random.Generator, budget: Budget) -> None:
        check_size(mixture.sources)
        self.mixture, self._rng, self._budget = mixture, rng, budget
        self.sweep_size = int(sum(source.mass for source in mixture.sources)) + 1
        self.first_block = min(_FIRST_DISCS // self.sweep_size + 1, _MOST_FIRST_SWEEPS)
        self._blocks: list[Batches] = []  # the latest first
        self._n_sweeps = 0

    def since(self, n_sweeps: int) -> Iterator[tuple[Batches, int, int]]:
        """The last `n_sweeps` in order, in short pieces: a block, a start and a stop in it."""
        self._reach(n_sweeps)
        n_skipped, size = self._n_sweeps - n_sweeps, self.sweep_size
        for batches in reversed(self._blocks):
            length = batches.starts.shape[1] - 1
            first = min(n_skipped, length)
            n_skipped -= first
            for start, stop in self._budget.pieces((length - first) * size):
                if start // size < stop // size:
                    yield batches, first + start // size, first + stop // size

    def _reach(self, n_sweeps: int) -> None:
        self._budget.check(n_sweeps * self.sweep_size)
        while self._n_sweeps < n_sweeps:
            length = self._n_sweeps or self.first_block
            self._blocks.append(draw_batches(self.mixture.sources, self._rng, length))
            self._n_sweeps += length


class Pair:
    """Two chains. `upper` has the most of type 0 and the least of type 1; `lower` the reverse."""

    def __init__(self, past: Past) -> None:
        self._window, nothing = past.mixture.sources[-1].window, np.empty(0, DISC)
        self.lower = new_typed_discs(self._window, nothing, 2 * past.sweep_size)
        self.upper = new_typed_discs(self._window, nothing, 2 * past.sweep_size)
        self.have_met = self._have_begun = False

    def advance(self, batches: Batches, start: int, stop: int) -> None:
        """Take both chains through some sweeps of a block."""
        self.upper = self._swept(self.upper, batches, start, stop)
        if self.have_met:
            self.lower = self.upper
            return
        if not self._have_begun:
            # A window covered by type 1 admits none of type 0, so that half sweep is left out.
            self.lower = self._swept(self.lower, batches, start, start + 1, first_type=1)
            start, self._have_begun = start + 1, True
        self.lower = self._swept(self.lower, batches, start, stop)
        # For each type, one chain's points are among the other's.
        self.have_met = bool((_counts(self.lower) == _counts(self.upper)).all())

    def _swept(
        self, typed: TypedDiscs, batches: Batches, start: int, stop: int, first_type: int = 0
    ) -> TypedDiscs:
        while (start := run_sweeps(typed, batches, start, stop, first_type)) < stop:
            typed = with_room(typed, self._window, batches, start)
        return typed


def _counts(typed: TypedDiscs) -> Integers:
    return np.bincount(present(typed)["type"], minlength=2)
