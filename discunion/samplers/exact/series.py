"""The numbered draws of one seed, made here or shared among workers."""

import math
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import repeat
from typing import Any, TypeAlias

from discunion._parallel.progress import Meter
from discunion._parallel.replicates import generator_of_run
from discunion._parallel.workers import map_jobs
from discunion.models.base.model import Model
from discunion.samplers.exact.choice import load
from discunion.samplers.exact.dominating import batch
from discunion.samplers.exact.method import Budget, Draw

_Result: TypeAlias = tuple[Any, float, int]  # a `Draw`, with a pattern for its items

_FEWEST_BATCHES = 32  # so that all workers have a share


@dataclass(frozen=True)
class Series:
    """Draw i depends on the model, the method, its options, the seed and i, and on nothing else."""

    model: Model
    method: str
    options: dict[str, Any]
    max_jumps: int
    max_seconds: float
    seed: list[int]

    def first(self, n: int, n_jobs: int, progress: bool | None) -> list[_Result]:
        """Draws 0 to n − 1."""
        if n_jobs == 1 or n <= 1:  # one share, which runs here and shows its own progress
            draw = partial(self._draw, progress=progress)
            return map_jobs(draw, [range(n)], n_jobs, "draw", progress=False)[0]
        size = min(max(n // _FEWEST_BATCHES, 1), batch.SIZE) if self._is_batched() else 1
        shares = [range(i, min(i + size, n)) for i in range(0, n, size)]
        done = map_jobs(self._draw, shares, n_jobs, "batch" if size > 1 else "draw", progress)
        return [result for share in done for result in share]

    def _draw(self, indices: range, progress: bool | None = False) -> list[_Result]:
        results = []
        with closing(Meter(len(indices), "draw", "jumps", progress)) as meter:
            for index, draw in zip(indices, self._in_batches(indices, meter), strict=False):
                items, time, n_jumps = draw or self._alone(index, meter)
                results.append((self.model.reference.pattern(items), float(time), int(n_jumps)))
                meter.count_task()
        return results

    def _is_batched(self) -> bool:
        # A batch has no clock for each of its draws.
        is_usual = self.method == "dominated" and not self.options and math.isinf(self.max_seconds)
        return is_usual and batch.suits(self.model, Budget(self.max_jumps, math.inf))

    def _in_batches(self, indices: range, meter: Meter) -> Iterator[Draw | None]:
        """Each draw that a batch can make, and None for the others."""
        if not (indices and self._is_batched()):
            return repeat(None)
        rngs = (generator_of_run(self.seed, index) for index in indices)
        return batch.draw_all(self.model, rngs, Budget(self.max_jumps, math.inf, meter.count_steps))

    def _alone(self, index: int, meter: Meter) -> Draw:
        rng = generator_of_run(self.seed, index)
        budget = Budget(self.max_jumps, self.max_seconds, meter.count_steps)
        return load(self.method).draw(self.model, rng, budget, **self.options)
