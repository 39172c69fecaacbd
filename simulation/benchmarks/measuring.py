"""Taking times and peak memory."""

import gc
import multiprocessing
import re
import sys
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Trial: TypeAlias = Callable[[], float]  # does the work once, and returns the seconds it took


class Timed:
    """A trial of `work(*arguments)` that keeps the last result. Seconds are divided by `per`."""

    def __init__(self, work: Callable[..., Any], *arguments: Any, per: int = 1) -> None:
        self._work, self._arguments, self._per = work, arguments, per
        self.result: Any = None

    def __call__(self) -> float:
        """Do the work, and return the seconds."""
        self.result = None
        gc.collect()
        start = time.perf_counter()
        self.result = self._work(*self._arguments)
        return (time.perf_counter() - start) / self._per


def interleave(trials: Mapping[str, Trial], rounds: int) -> dict[str, NDArray[np.float64]]:
    """The seconds of each trial in each round, after a round that only warms the caches.

    The trials take turns, so that a slow spell of the machine falls on them all.
    """
    table = np.array([[trial() for trial in trials.values()] for _ in range(1 + rounds)])
    return dict(zip(trials, table[1:].T, strict=True))


def peak_megabytes(work: Callable[..., Any], *arguments: Any) -> float:
    """The peak resident memory of a new interpreter that runs `work`, a top-level function."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as child:
        return child.submit(_peak_bytes_after, work, *arguments).result() / 1e6


def _peak_bytes_after(work: Callable[..., Any], *arguments: Any) -> int:
    work(*arguments)
    if sys.platform == "linux":  # where getrusage would count the parent's peak too
        return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # in bytes on macOS
