"""What the exact methods have in common.

A method is a module with two functions:

- `obstacle(model)` says why the method cannot draw from `model`, as a clause, or returns None.
- `draw(model, rng, budget, *, <its options>)` returns one `Draw`. All its randomness comes from
  `rng`, and does not depend on how far back it has to go.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple, NoReturn

from discunion._jit import Records, running_time
from discunion.errors import BudgetError, named
from discunion.models.base.model import Model

_FIRST_PIECE = 2**12
_PIECE_SECONDS = 0.05


class Draw(NamedTuple):
    """A pattern, how far back the method had to start, and how many jumps that took."""

    items: Records
    time: float
    n_jumps: int


class Budget:
    """What one draw may spend. The method keeps `gap` up to date, for the error.

    `count` is told of the jumps as they are made, so that it can show progress.
    """

    def __init__(
        self, max_jumps: int, max_seconds: float, count: Callable[[int], object] = lambda _: None
    ) -> None:
        self.max_jumps, self._max_seconds, self.count = max_jumps, max_seconds, count
        self._deadline = running_time() + max_seconds
        self.gap = "no run had reached the present yet"

    def pieces(self, n: int) -> Iterator[tuple[int, int]]:
        """Cut `range(n)` into ranges for compiled calls, between which Ctrl-C and time are seen."""
        start, size = 0, _FIRST_PIECE
        while start < n:
            stop, began = min(start + size, n), running_time()
            if began > self._deadline:
                self._give_up(f"{named('max_seconds')} = {self._max_seconds:g}")
            yield start, stop
            took = running_time() - began
            self.count(stop - start)
            start, size = stop, max(int(size * min(_PIECE_SECONDS / max(took, 1e-9), 4)), 1)

    def check(self, n_jumps: float) -> None:
        """Give up if the draw needs this many jumps."""
        if n_jumps > self.max_jumps:
            self._give_up(f"{named('max_jumps')} = {self.max_jumps:,}")

    def _give_up(self, limit: str) -> NoReturn:
        raise BudgetError(
            f"no exact draw within {limit}: {self.gap}. Raise the limit and keep the seed, since "
            f"trying other seeds would bias the law; or use {named('metropolis_hastings')}"
        )


def instability(model: Model) -> str | None:
    """The obstacle, if no Poisson process or process of `counts` dominates `model`."""
    if math.isinf(model.potential.stability.log_bound):
        return f"the model is not locally stable: {model.potential.stability.obstacle}"
    return None
