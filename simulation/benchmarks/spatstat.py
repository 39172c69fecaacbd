"""spatstat as a peer, in an R process that stays up so that its start is never timed."""

import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np
from numpy.typing import NDArray

MISSING = "needs Rscript and the R package spatstat.random"
# Births and deaths alone, for the law on the window itself.
RMH_CONTROL = "p=0, q=0.5, expand=1, periodic=FALSE"

_LOAD = "suppressMessages(library(spatstat.random))"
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


@cache
def is_installed() -> bool:
    """Whether R can load spatstat."""
    if shutil.which("Rscript") is None:
        return False
    return subprocess.run(["Rscript", "-e", _LOAD], capture_output=True).returncode == 0


@contextmanager
def running() -> Iterator[Spatstat]:
    """An R process with spatstat loaded. It ends with the block."""
    command = ["Rscript", "-e", _LOAD, "-e", _SERVE]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as r:
        yield Spatstat(r)
