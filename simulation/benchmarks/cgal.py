"""CGAL's regular triangulation as a peer, in a process that has the discs in memory already."""

import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

import discunion as du
from simulation.benchmarks.measuring import Trial

MISSING = "needs g++ and CGAL (Debian's libcgal-dev)"

_SOURCE = Path(__file__).with_suffix(".cpp")
_COMPILE = ["g++", "-O3", "-DNDEBUG", "-std=c++17", str(_SOURCE), "-lgmp", "-lmpfr"]


@contextmanager
def triangulating(discs: du.Discs) -> Iterator[Trial | None]:
    """A trial of triangulating the discs, if the program compiles here."""
    with tempfile.TemporaryDirectory() as folder:
        program, data = Path(folder, "triangulate"), Path(folder, "discs")
        try:
            subprocess.run([*_COMPILE, "-o", program], check=True, capture_output=True)
        except (OSError, subprocess.CalledProcessError):
            yield None
            return
        np.column_stack([discs.centers, discs.radii]).tofile(data)
        pipe = subprocess.PIPE
        with subprocess.Popen([program, data], stdin=pipe, stdout=pipe, text=True) as process:

            def trial() -> float:
                print(file=process.stdin, flush=True)
                return float(process.stdout.readline().split()[0])

            yield trial
