"""How long the command keeps its user waiting, from the start of a new process to its end."""

import os
import subprocess
import sys
from collections.abc import Iterator
from tempfile import TemporaryDirectory

from simulation.benchmarks.findings import Figure, Finding, Skipped
from simulation.benchmarks.measuring import Timed, interleave

HELP, MEASURE = "--help", "measure --example"
SIMULATE = (
    "simulate --window 0 0 30 30 --intensity 0.2 --radius uniform:0,2 --theta area=0.1 "
    "--steps 10000 --seed 1"
)


def compiled(quick: bool) -> Iterator[Finding]:
    """The command line, once its code is compiled."""
    lines = HELP, MEASURE
    seconds = interleave({line: Timed(_run, line) for line in lines}, rounds=1 if quick else 7)
    for line in lines:
        yield Figure(f"discunion {line}", seconds[line], " s")


def first_run(quick: bool) -> Iterator[Finding]:
    """The very first `measure` and `simulate`, each with an empty cache, and `compile`."""
    if quick:
        yield Skipped("discunion, with an empty cache", "compiling has no quick form")
        return
    for line in MEASURE, SIMULATE:
        name = line.split()[0]
        trials = {"first": Timed(_run_afresh, line), "later": Timed(_run, line)}
        seconds = interleave(trials, rounds=3)
        yield Figure(f"the first {name}", seconds["first"], " s")
        yield Figure(f"the first {name}, against a later one", seconds["first"] / seconds["later"])
    yield Figure("discunion compile", Timed(_run_afresh, "compile")(), " s")


def _run_afresh(line: str) -> None:
    with TemporaryDirectory() as cache:
        _run(line, cache)


def _run(line: str, cache: str | None = None) -> None:
    environment = os.environ | ({"NUMBA_CACHE_DIR": cache} if cache else {})
    command = [sys.executable, "-m", "discunion", *line.split()]
    subprocess.run(command, env=environment, capture_output=True, check=True)


ROWS = {"start-up": compiled, "first-run": first_run}
