"""A chain whose step is a sweep."""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from discunion._checks import Floats
from discunion._jit import Records
from discunion.samplers.chain import Process
from discunion.samplers.supply import Supplier, Supply
from discunion.samplers.sweeps.batches import (
    Batches,
    Source,
    check_size,
    draw_batches,
    sweeps_per_block,
)
from discunion.samplers.sweeps.board import new_board, present, with_room
from discunion.samplers.sweeps.components import try_to_paint
from discunion.samplers.sweeps.mixtures import Mixture


class Sweeper(Process):
    """A board, batches for a block of sweeps, and a supply of uniform numbers."""

    def __init__(self, mixture: Mixture, items: Records, rng: np.random.Generator) -> None:
        self.model, self.mixture = mixture.model, mixture
        check_size(self.sources())
        self._supplier, (self._rng,) = Supplier(self.model, rng), rng.spawn(1)
        self._block = sweeps_per_block(self.sources())
        self._batches = draw_batches(self.sources(), self._rng, 0)
        self.board = new_board(mixture.sources[0].window, mixture.discs(items))
        is_painted = not (mixture.hides_types and len(items))
        while not is_painted:
            supply = self._supplier.restocked()
            is_painted = try_to_paint(self.board, supply, mixture.first_share, len(mixture.sources))

    def sources(self) -> Sequence[Source]:
        """Those that a sweep draws from."""
        return self.mixture.sources

    @abstractmethod
    def run(self, batches: Batches, supply: Supply, start: int, stop: int) -> int:
        """Take sweeps of the block until the supply or the room runs out. Returns that reached."""

    def advance(self, start: int, stop: int, thin: int, trace: Floats) -> None:
        """Sweep in compiled code from one entry of the trace to the next."""
        while start < stop:
            first = start % self._block
            if first == 0:
                self._batches = draw_batches(self.sources(), self._rng, self._block)
            n_sweeps = min(stop - start, thin - start % thin, self._block - first)
            self._sweep(first, first + n_sweeps)
            start += n_sweeps
            if start % thin == 0:
                trace[start // thin - 1] = self.mixture.statistics(present(self.board))

    def items(self) -> Records:
        """The pattern as it stands."""
        return self.model._located(self.mixture.items(present(self.board)))

    def _sweep(self, start: int, stop: int) -> None:
        while (start := self.run(self._batches, self._supplier.restocked(), start, stop)) < stop:
            self.board = with_room(self.board, self.sources()[0].window, self._batches, start)
