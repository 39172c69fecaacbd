"""A chain whose step is a sweep."""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from discunion._checks import Floats
from discunion._jit import Records
from discunion.models.base.mixture import Source, View
from discunion.models.base.model import Model
from discunion.samplers.chain import Process
from discunion.samplers.core.births import Births
from discunion.samplers.core.variates import Variates, VariateSource
from discunion.samplers.sweeps.batches import Batches, check_size, draw_batches, sweeps_per_block
from discunion.samplers.sweeps.component_types import try_to_paint
from discunion.samplers.sweeps.typed_discs import new_typed_discs, present, with_room
from discunion.samplers.sweeps.views import discs_of, items_of, statistics_of


class Sweeper(Process):
    """Typed discs, batches for a block of sweeps, and uniform variates."""

    def __init__(self, model: Model, items: Records, rng: np.random.Generator) -> None:
        mixture = model.mixture()
        self.model, self.mixture = model, mixture
        check_size(self.sources())
        self._source, (self._rng,) = VariateSource(Births(model), rng), rng.spawn(1)
        self._block = sweeps_per_block(self.sources())
        self._batches = draw_batches(self.sources(), self._rng, 0)
        self.typed = new_typed_discs(mixture.sources[0].window, discs_of(mixture, items))
        is_painted = not (mixture.view is View.SUPERPOSITION and len(items))
        while not is_painted:
            variates, n_types = self._source.restocked(), len(mixture.sources)
            is_painted = try_to_paint(self.typed, variates, mixture.first_share, n_types)

    def sources(self) -> Sequence[Source]:
        """Those that a sweep draws from."""
        return self.mixture.sources

    @abstractmethod
    def run(self, batches: Batches, variates: Variates, start: int, stop: int) -> int:
        """Sweep until the variates or the room run out. Returns the sweep of the block reached."""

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
                discs = present(self.typed)
                trace[start // thin - 1] = statistics_of(self.model, self.mixture, discs)

    def items(self) -> Records:
        """The pattern as it stands."""
        return self.model.reference.located(items_of(self.mixture, present(self.typed)))

    def _sweep(self, start: int, stop: int) -> None:
        while (start := self.run(self._batches, self._source.restocked(), start, stop)) < stop:
            self.typed = with_room(self.typed, self.sources()[0].window, self._batches, start)
