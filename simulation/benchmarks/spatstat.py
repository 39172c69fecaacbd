"""spatstat as a peer, in an R process that stays up so that its start is never timed."""

import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np
from numpy.typing import NDArray

from simulation.benchmarks.measuring import Trial

MISSING = "needs Rscript and the R package spatstat"

_LOAD = "suppressMessages(library(spatstat))"
_SERVE = (
    'set.seed(1); input <- file("stdin", "r"); '
    "while (length(line <- readLines(input, 1))) "
    '{ writeLines(paste(eval(parse(text=line)), collapse=" ")); flush(stdout()) }'
)


class Spatstat:
    """Evaluates R expressions of one line."""

    def __init__(self, process: subprocess.Popen[str]) -> None:
        self._process = process

    def numbers(self, expression: str) -> NDArray[np.float64]:
        """The value of a numeric expression."""
        print(expression, file=self._process.stdin, flush=True)
        if not (line := self._process.stdout.readline()):
            raise RuntimeError(f"R stopped at: {expression}")
        return np.array(line.split(), dtype=float)

    def seconds(self, expression: str) -> float:
        """The time that R takes over an expression."""
        return float(self.numbers(f'system.time({expression})[["elapsed"]]')[0])

    def trial(self, expression: str, overhead: str = "NULL", per: int = 1) -> Trial:
        """The seconds of an expression, less those of its `overhead`, divided by `per`."""
        return lambda: (self.seconds(expression) - self.seconds(overhead)) / per


@cache
def is_installed() -> bool:
    """Whether R can load spatstat."""
    if shutil.which("Rscript") is None:
        return False
    return subprocess.run(["Rscript", "-e", _LOAD], capture_output=True).returncode == 0


@contextmanager
def running() -> Iterator[Spatstat | None]:
    """An R process with spatstat loaded, if there is one to be had. It ends with the block."""
    if not is_installed():
        yield None
        return
    command = ["Rscript", "-e", _LOAD, "-e", _SERVE]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as r:
        yield Spatstat(r)
