"""Independent runs of a random task, on any number of cores, with the same results."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np

from discunion import _checks
from discunion._parallel.workers import map_jobs

Result = TypeVar("Result")


def replicate(
    task: Callable[[np.random.Generator], Result],
    n: int,
    rng: Any,
    n_jobs: int,
    unit: str,
    progress: bool | None,
) -> list[Result]:
    """Run `task` `n` times. Run i has a generator that depends on `rng` and on i alone."""
    _checks.within_size_limit(n, f"{unit}s")
    return map_jobs(partial(_run, task, _checks.seed(rng)), range(n), n_jobs, unit, progress)


def generator_of_run(seed: list[int], index: int) -> np.random.Generator:
    """The source of all the randomness of one run."""
    return np.random.default_rng([*seed, index])


def _run(task: Callable[[np.random.Generator], Result], seed: list[int], index: int) -> Result:
    return task(generator_of_run(seed, index))
