"""What the samplers share that change a pattern one item at a time in a compiled loop."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from discunion._checks import Floats
from discunion._jit import Records, inlined, record_type
from discunion.models.base.model import Model
from discunion.samplers.chain import Process
from discunion.samplers.core.births import Births
from discunion.samplers.core.population import living, n_alive, n_free, new_population
from discunion.samplers.core.variates import Variates, VariateSource
from discunion.samplers.diagnostics.readings import Activity

_TALLY = record_type(proposed=np.int64, accepted=np.int64)


class Steps(NamedTuple):
    """The steps `start` to `stop − 1`, which fill a row of `trace` every `thin` steps."""

    start: int
    stop: int
    thin: int
    trace: Floats


class Walk(Process):
    """A population, its random variates, and a tally for each of the `kinds` of proposal."""

    births_follow_trend = False

    def __init__(
        self, model: Model, items: Records, rng: np.random.Generator, kinds: Sequence[str] = ()
    ) -> None:
        self.model, self._kinds = model, kinds
        self.tally = np.zeros(len(kinds), _TALLY)
        self.births = Births(model, self.births_follow_trend)
        self._source = VariateSource(self.births, rng)
        self.settle(self.births.corrected(items))

    @abstractmethod
    def run(self, variates: Variates, steps: Steps) -> int:
        """`advance` until the variates or the room run out. Returns the step reached."""

    def settle(self, items: Records) -> None:
        """Make a population of `items`, with room to grow."""
        self.population = new_population(self.model, items)

    def is_cramped(self) -> bool:
        """Whether the next step may need more room than there is."""
        return n_free(self.population) == 0

    def advance(self, start: int, stop: int, thin: int, trace: Floats) -> None:
        """Run, and make room and draw more randomness as needed."""
        while start < stop:
            if self.is_cramped():
                self.settle(self.items())
            start = self.run(self._source.restocked(), Steps(start, stop, thin, trace))

    def items(self) -> Records:
        """The pattern as it stands."""
        return living(self.population)

    def acceptance(self) -> dict[str, float]:
        """The share accepted of each kind of proposal that has a name."""
        return {
            kind: accepted / proposed if proposed else math.nan
            for kind, (proposed, accepted) in zip(self._kinds, self.tally.tolist(), strict=True)
            if kind
        }

    def activity(self) -> Activity:
        """Each accepted proposal is a move."""
        n_moves = int(self.tally["accepted"].sum())
        return Activity(n_moves, remedy=self.remedy(), rut=self.missed_peak())

    def missed_peak(self) -> str | None:
        """The sign, if too few places were proposed for the peaks of a trend."""
        return self.births.missed_peak(self.n_places_proposed(), n_alive(self.population))

    def n_places_proposed(self) -> int:
        """How many proposals took their place from `births`: by default, the first kind."""
        return int(self.tally["proposed"][:1].sum())

    def remedy(self) -> str | None:
        """What would help more than a longer run, as a sentence without its full stop."""
        return None


@inlined
def note(tally: Records, kind: int, accepted: bool) -> None:
    """Count one proposal."""
    tally[kind].proposed += 1
    tally[kind].accepted += accepted
