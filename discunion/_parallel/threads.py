"""Calls of one function shared among threads, for work that is done in compiled code."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

from discunion._parallel.workers import MOST_WORKERS_PER_CORE, checked_jobs

Result = TypeVar("Result")

_CALLS_AHEAD = 4  # for each thread, so that one slow call does not idle the others


def thread_count(n_jobs: Any) -> int:
    """The number of threads for a user's `n_jobs`: −1 is one for each core, −2 one fewer."""
    if checked_jobs(n_jobs) == 1:
        return 1
    from joblib import cpu_count

    wanted = n_jobs if n_jobs > 0 else cpu_count() + 1 + n_jobs
    return int(max(min(wanted, MOST_WORKERS_PER_CORE * cpu_count()), 1))


def map_threads(
    function: Callable[[Any], Result], arguments: Iterable[Any], n_threads: int
) -> list[Result]:
    """`function` of each of `arguments`, in their order."""
    return list(each_on_threads(function, arguments, n_threads))


def each_on_threads(
    function: Callable[[Any], Result], arguments: Iterable[Any], n_threads: int
) -> Generator[Result, None, None]:
    """`map_threads`, a result at a time. Once it ends, fails or is closed, no thread is at work."""
    if n_threads == 1:
        yield from map(function, arguments)
        return
    pool = ThreadPoolExecutor(n_threads, "discunion")
    calls: deque[Future[Result]] = deque()
    try:
        for argument in arguments:
            calls.append(pool.submit(function, argument))
            if len(calls) > _CALLS_AHEAD * n_threads:
                yield calls.popleft().result()
        while calls:
            yield calls.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
