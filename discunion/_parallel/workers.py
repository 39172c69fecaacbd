"""Calls of one function shared among joblib's workers: processes, threads or a cluster."""

import pickle
import warnings
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from functools import cache, partial
from numbers import Integral
from typing import Any, TypeVar

import numpy as np

from discunion._checks import refusal
from discunion._parallel import cluster, remote_warnings
from discunion._parallel.progress import progress_bar
from discunion.errors import InputError, Naming, named

Result = TypeVar("Result")

_BATCHES_PER_WORKER = 16
MOST_WORKERS_PER_CORE = 2
_REUSED_BYTES = 2**24


def checked_jobs(n_jobs: Any) -> int:
    """A user's argument `n_jobs`."""
    if not isinstance(n_jobs, Integral) or isinstance(n_jobs, bool) or n_jobs == 0:
        raise refusal("n_jobs", f"must be a positive whole number or −1, not {n_jobs!r}")
    return int(n_jobs)


def map_jobs(
    function: Callable[[Any], Result],
    arguments: Sequence[Any],
    n_jobs: int,
    unit: str,
    progress: bool | None,
) -> list[Result]:
    """`function` of each of `arguments`, in their order."""
    if checked_jobs(n_jobs) == 1 or len(arguments) <= 1:
        batches = ([function(argument)] for argument in arguments)
    else:
        batches = _in_parallel(function, arguments, int(n_jobs))
    results: list[Result] = []
    with closing(batches), progress_bar(len(arguments), unit, progress) as bar:
        for batch in batches:
            results += batch
            bar.update(len(batch))
    return results


def _in_parallel(
    function: Callable[[Any], Result], arguments: Sequence[Any], n_jobs: int
) -> Generator[list[Result], None, None]:
    import joblib

    n, n_workers = len(arguments), joblib.effective_n_jobs(n_jobs)
    size = -(-n // (_BATCHES_PER_WORKER * n_workers))
    packed, caller = _packed(function), remote_warnings.this_process()
    batches = [(packed, _packed(arguments[i : i + size]), caller) for i in range(0, n, size)]
    backend, _ = joblib.parallel.get_active_backend()
    if client := getattr(backend, "client", None):  # joblib would not notice if Dask gave up
        submit = partial(client.submit, _run_batch, pure=False, **backend.submit_kwargs)
        outputs = cluster.results_of([submit(*batch) for batch in batches], client)
    else:
        n_started = min(n_workers, n, MOST_WORKERS_PER_CORE * joblib.cpu_count())
        calls = [joblib.delayed(_run_batch)(*batch) for batch in batches]
        outputs = joblib.Parallel(n_started, batch_size=1, return_as="generator")(calls)
    shown: dict[Any, Any] = {}
    try:
        for results, notes in outputs:
            for message, category, file, line in notes:
                warning = category(message) if issubclass(category, Naming) else message
                warnings.warn_explicit(warning, category, file, line, registry=shown)
            yield results
    except BaseException as error:
        outputs.throw(error)  # which stops the work, and raises it again


def _packed(work: Any) -> bytes:
    """Pickled here rather than by joblib, so that every back end behaves alike.

    Threads then share nothing of the user's; large arrays do not arrive read-only; and Dask does
    not wait for ever on what it could not send.
    """
    import cloudpickle

    try:
        return cloudpickle.dumps(work)
    except Exception as error:  # an object may raise anything to refuse
        raise InputError(
            f"the work cannot be sent to other workers: {error}. Use {named('n_jobs=1')}, or let "
            "your functions refer to no open file, lock or connection"
        ) from error


def _run_batch(
    function: bytes, arguments: bytes, caller: remote_warnings.Process
) -> tuple[list[Any], list[remote_warnings.Note]]:
    if remote_warnings.this_process() != caller:
        _keep_freed_memory()
    with remote_warnings.kept_for(caller) as notes:
        results = list(map(pickle.loads(function), pickle.loads(arguments)))
    return results, list(notes)


@cache
def _keep_freed_memory() -> None:
    """Let each call reuse the pages of the last, which saves a third of a middling draw's time.

    glibc gives freed memory back to the system until it has seen a block this large freed. That
    lasts for the life of a process, so it is done to workers and never to the caller's own.
    """
    np.empty(_REUSED_BYTES, np.uint8)
