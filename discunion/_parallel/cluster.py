"""Reaching a Dask cluster, and waiting for its results without waiting for ever."""

import time
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

import discunion
from discunion._checks import from_extra
from discunion.errors import InputError, named

_PATIENCE = "distributed.scheduler.no-workers-timeout"
_DEFAULT_PATIENCE = "30s"  # time enough for a nanny to restart its worker
_SECONDS_BETWEEN_LOOKS = 0.5
_SECONDS_TO_CONNECT = 15


@contextmanager
def connected(address: str) -> Iterator[None]:
    """Compute on the cluster at `address`, if all of it has this version of the package."""
    scheduler = named("scheduler")
    from_extra("dask.dataframe", scheduler, extra="dask")
    connect = from_extra("distributed", scheduler, extra="dask").Client
    try:
        client = connect(address, timeout=_SECONDS_TO_CONNECT)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"{scheduler}: no Dask scheduler is at {address!r}: {error}") from None
    with client:
        found, own = client.get_versions(packages=["discunion"]), discunion.__version__
        for name, about in {"the scheduler": found["scheduler"], **found["workers"]}.items():
            if (version := about["packages"]["discunion"]) != own:
                has = f"discunion {version}" if version else "no discunion"
                raise InputError(f"{scheduler}: {name} has {has}; install {own} there")
        yield


def client_in_use() -> Any:
    """The client of the cluster on which Dask would compute; None for a local scheduler."""
    from dask.base import get_scheduler

    return getattr(get_scheduler(), "__self__", None)


def computed(tasks: Sequence[Any]) -> Generator[Any, None, None]:
    """The value of each of Dask's delayed `tasks`, in order."""
    import dask

    if client := client_in_use():
        yield from results_of(client.compute(list(tasks)), client)
    else:
        yield from dask.compute(*tasks)


def results_of(futures: list[Any], client: Any) -> Generator[Any, None, None]:
    """The result of each future, in order. This takes over the list, and cancels what it leaves."""
    waiting = deque(futures)
    futures.clear()  # a worker keeps each result as long as its future lives
    try:
        while waiting:
            yield _result(waiting[0], client)
            waiting.popleft()
    finally:
        for future in waiting:
            future.release()


def _result(future: Any, client: Any) -> Any:
    import dask
    from distributed import KilledWorker

    patience = dask.utils.parse_timedelta(dask.config.get(_PATIENCE, None) or _DEFAULT_PATIENCE)
    last_seen, timeout = time.monotonic(), _SECONDS_BETWEEN_LOOKS
    while True:
        failed = future.status == "error"
        try:
            return future.result(None if failed else timeout)
        except KilledWorker as error:
            raise ChildProcessError(
                f"a task killed each of the {error.allowed_failures + 1} Dask workers that ran it, "
                "perhaps for lack of memory; their logs may name the cause"
            ) from error
        except CancelledError as error:
            raise ConnectionError(f"the Dask cluster gave up the work: {error}") from error
        except TimeoutError:
            if failed:  # the task's own
                raise
        if future.done():
            timeout *= 2  # the result is large, and needs longer to arrive
        if client.status == "running" and client.nthreads():
            last_seen = time.monotonic()
        elif time.monotonic() - last_seen > patience:
            raise ChildProcessError(
                f"the Dask cluster has had no worker for {patience:g} s; if the work killed them, "
                f"their logs may name the cause; to wait longer, set Dask's {_PATIENCE}"
            )
