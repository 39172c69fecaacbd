"""`discunion compile` leaves nothing to compile, or says why it cannot."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

import discunion as du
from discunion._jit import public
from discunion._jit.decorators import backend
from discunion.geometry.tiles.in_memory import UNTILED
from tests.cli.test_models import CASES, SEEN, SIMULATE

pytestmark = pytest.mark.skipif(backend is public, reason="plain numba has no cache")

# Prints the lines for which numba compiled anything at all, with the last function of each.
WATCH = """
import contextlib, json, sys
from numba.core import event
from discunion.cli import main

compiled = {}
for line in sys.argv[1:]:
    with event.install_recorder("numba:compile") as seen, contextlib.redirect_stdout(sys.stderr):
        assert main(line.split()) == 0, line
    if seen.buffer:
        compiled[line] = repr(seen.buffer[-1][1].data)[:300]
print(json.dumps(compiled))
"""
EXAMPLE, MANY = "measure --example", "measure many/discs.csv"
MEASURING = [
    f"{EXAMPLE} --window 0 0 30 30 --gaps --depth 2 --percolation --dilation 0 1 --grid 10",
    f"{EXAMPLE} --window 0 0 30 30 --torus --percolation --overlap ring.csv --plot union.png",
    f"{EXAMPLE} --window circle:15,15,9 --gaps --depth 2 --plots ring.csv --plots-radius 3",
    f"{EXAMPLE} --disc-table d.csv --hole-table h.csv --component-table c.geojson --svg u.svg",
    f"{EXAMPLE} --arc-table a.csv --cells-geojson cells.json --plot u.png --show dual-graph,holes",
    "measure ring.csv --window 0 0 3 3 --dilation 0 1",
    f"measure {Path(du.__file__).with_name('example_mask.png')} --window 0 0 20 10",
    f"{MANY} --window 0 0 200 200 --torus --jobs 2",
    f"{MANY} --window circle:99,99,50 --plots ring.csv --plots-radius 30",
    "measure many --window 9 9 99 99 --grid 40 --component-table c.csv",
]
STRAUSS = "--model strauss --distance 0.05"
DRAW = f"{SIMULATE} {STRAUSS} --beta 100 --gamma 0.5 --seed 1"
STRAUSS_WORK = [
    f"{DRAW} --steps 1000 --chains 2",
    f"{DRAW} --exact --size 3 --torus",
    f"{DRAW} --exact --window 0 0 9 9",
    f"{DRAW} --exact --window circle:0,0,0.5",
    f"{DRAW} --exact --output points.csv",
    f"fit points.csv --window 0 0 1 1 {STRAUSS} --trend x --check --simulations 19",
    f"fit points.csv --window 0 0 1 1 {STRAUSS} --torus --method takacs-fiksel --refits 10",
    f"fit points.csv --window 0 0 1 1 {STRAUSS} --method likelihood --ess 100",
]
DISCS = "--window 0 0 30 30 --model quermass --radius uniform:0,2"
OTHER_WORK = [
    *(f"{SIMULATE} {flags} --steps 1000 --seed 1" for flags in CASES),
    f"simulate {DISCS} --intensity 0.1 --theta area=0.1 --torus --steps 1000 --chains 2",
    f"simulate {DISCS} --intensity 0.1 --theta area=0.1 --exact --seed 1 --output discs.csv",
    f"fit discs.csv {DISCS} --terms area --check --simulations 19",
    f"fit discs.csv {DISCS} --terms area,euler --torus",
    f"{SIMULATE} --model area-interaction --beta 50 --eta 2 --radius 0.04 --exact --seed 1",
    "fit points.csv --window 0 0 1 1 --model area-interaction --profile 0.02 0.03",
    "fit points.csv --window 0 0 1 1 --model geyer --distance 0.05 --saturation 2",
    "fit points.csv --window 0 0 1 1 --model hard-core --distance auto",
]


@pytest.fixture
def python(run, tmp_path):
    """Run a new interpreter on a cache that starts empty, beside the files that the lines read."""
    du.write_discs(SEEN, "seen.csv")
    Path("many").mkdir()
    centers = np.random.default_rng(1).uniform(0, 200, (2 * UNTILED, 2))
    du.write_discs(du.Discs(centers, 0.4), "many/discs.csv")
    settings = {"NUMBA_CACHE_DIR": str(tmp_path), "PYTHONPATH": str(Path(du.__file__).parents[1])}
    return lambda *words: subprocess.run(
        [sys.executable, *words], env=os.environ | settings, capture_output=True, text=True
    )


@pytest.mark.parametrize(
    ("arguments", "lines"),
    [
        pytest.param(
            "--model strauss", MEASURING + STRAUSS_WORK, marks=pytest.mark.thorough, id="strauss"
        ),
        pytest.param("--jobs 2", STRAUSS_WORK + OTHER_WORK, marks=pytest.mark.slow, id="all"),
    ],
)
def test_afterwards_the_commands_compile_nothing(python, tmp_path, arguments, lines):
    first = python("-m", "discunion", "compile", *arguments.split())
    assert first.returncode == 0, first.stderr
    assert "] measuring: compiled" in first.stderr
    [folder] = {file.parent for file in tmp_path.rglob("*.nbc")}
    assert str(folder) in first.stdout
    later = python("-c", WATCH, *lines, f"compile {arguments}")
    assert later.returncode == 0, later.stderr
    assert json.loads(later.stdout) == {}
    assert "All was compiled already" in later.stderr


@pytest.mark.thorough
@pytest.mark.skipif(sys.platform == "win32", reason="it needs a limit on the size of files")
def test_a_full_disk_is_an_error(python):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)); "
    line = "from discunion.cli import main; exit(main('compile simulate --model poisson'.split()))"
    done = python("-c", full + line)
    assert (done.returncode, done.stdout) == (1, "")
    assert "cannot keep compiled code in" in done.stderr
    assert "File too large" in done.stderr


def test_a_folder_that_cannot_be_written_is_an_error(run, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", "ring.csv")  # a file stops the superuser too
    status, out, err = run("compile")
    assert (status, out) == (1, "")
    assert "cannot keep compiled code in ring.csv" in err


def test_a_setting_that_keeps_no_code_is_an_error(run, monkeypatch):
    monkeypatch.setenv("DISCUNION_PLAIN_NUMBA", "1")
    assert "DISCUNION_PLAIN_NUMBA is set" in run("compile").err
    monkeypatch.setattr(numba.config, "DISABLE_JIT", True)
    assert "NUMBA_DISABLE_JIT is set" in run("compile").err


@pytest.mark.parametrize(
    ("line", "cause"),
    [("plot", "'plot'"), ("--model ising", "--model"), ("measure --model candy", "--model needs")],
)
def test_bad_usage_is_named(run, line, cause):
    status, _, err = run(f"compile {line}")
    assert status == 2
    assert cause in err
