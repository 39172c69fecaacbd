"""Independent runs of a random task, on any number of cores, with the same results."""

from collections.abc import Callable, Iterable, Sequence
from numbers import Integral
from typing import Any, TypeVar

import numpy as np

from discunion import _checks
from discunion.errors import InputError
from discunion.samplers.pacing import progress_bar

Result = TypeVar("Result")

_BATCHES_PER_JOB = 16


def replicate(
    task: Callable[[np.random.Generator], Result],
    n: int,
    rng: Any,
    n_jobs: int,
    unit: str,
    progress: bool | None,
) -> list[Result]:
    """Run `task` `n` times. Run i has a generator that depends on `rng` and on i alone."""
    if not isinstance(n_jobs, Integral) or isinstance(n_jobs, bool) or n_jobs == 0:
        raise InputError(f"n_jobs must be a positive whole number or −1, not {n_jobs!r}")
    _checks.within_size_limit(n, f"{unit}s")
    seed = _checks.seed(rng)
    if n_jobs == 1 or n <= 1:
        batches: Iterable[list[Result]] = (_run(task, seed, [i]) for i in range(n))
    else:
        batches = _in_parallel(task, seed, n, n_jobs)
    results: list[Result] = []
    with progress_bar(n, unit, progress) as bar:
        for batch in batches:
            results += batch
            bar.update(len(batch))
    return results


def _in_parallel(
    task: Callable[[np.random.Generator], Result], seed: list[int], n: int, n_jobs: int
) -> Iterable[list[Result]]:
    import joblib

    size = -(-n // (_BATCHES_PER_JOB * joblib.effective_n_jobs(n_jobs)))
    calls = (joblib.delayed(_run)(task, seed, range(n)[i : i + size]) for i in range(0, n, size))
    return joblib.Parallel(n_jobs, return_as="generator")(calls)


def _run(
    task: Callable[[np.random.Generator], Result], seed: list[int], indices: Sequence[int]
) -> list[Result]:
    return [task(np.random.default_rng([*seed, i])) for i in indices]
