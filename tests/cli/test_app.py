import os
import subprocess
import sys
from pathlib import Path

import pytest

import discunion as du

MODEL = "simulate --window 0 0 3 3 --intensity 1"
SIMULATE = f"{MODEL} --radius 1"
ENDLESS = f"{SIMULATE} --steps 1e15 --thin 1e14"


def python(*arguments, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    root = Path(du.__file__).parents[1]
    return subprocess.run([sys.executable, *arguments], cwd=root, text=True, **streams)


def test_version_and_help(run):
    assert run("--version") == (0, f"discunion {du.__version__}\n", "")
    assert run("") == run("--help")
    assert "--x-column" in run("measure -h").out


@pytest.mark.parametrize("command", ["measure", "simulate"])
def test_help_loads_no_numerical_library(command):
    code = f"from discunion.cli import main; main(['{command}', '--help']); import sys; "
    result = python("-c", code + "sys.exit('numpy' in sys.modules)")
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("mesure", "No such command"),
        ("measure", "give either a FILE"),
        ("measure ring.csv --example", "give either a FILE"),
        ("measure absent.csv", "absent.csv: cannot read it"),
        ("measure 'two\nlines.csv'", "cannot read it"),
        ("measure ring.csv --x-column z", "--x-column is 'z'"),
        ("measure ring.csv --radius 1 --radius-column 3", "one of --radius and --radius-column"),
        ("measure ring.csv --radius nan", "'--radius': 'nan' is not a finite number"),
        ("measure ring.csv --radius 1,5", "use a decimal point"),
        ("measure ring.csv --grow -1", "'--grow': -1 is negative"),
        ("measure ring.csv --grow 1e40", "--grow: "),
        ("measure ring.csv --skip-lines -1", "--skip-lines"),
        ("measure ring.csv --window 0 0 1", "--window: give four numbers"),
        ("measure ring.csv --window 0 1 0 1", "--window: the window's xmin"),
        ("measure ring.csv --window absent.wkt", "--window: absent.wkt"),
        ("measure ring.csv --torus", "--torus needs --window"),
        ("measure - --window -", "both be standard input"),
        ("measure ring.csv --show holes", "--show needs --plot"),
        ("measure ring.csv --plot p.png --show cells", "'cells' is not one of"),
        ("measure ring.csv --plot p.txt", "--plot: 'p.txt' must end in"),
        ("measure ring.csv --disc-table ring.csv", "is also an input"),
        ("measure ring.csv --disc-table t --svg ./t", "also where --disc-table goes"),
        ("measure ring.csv --json --svg -", "also where --json goes"),
        ("measure ring.csv --geojson g --tolerance 0", "--tolerance must be positive"),
        ("measure ring.csv --geojson g --crs utm", "--crs must be"),
        ("measure ring.csv --dilation 0:1", "FROM:TO:COUNT"),
        ("measure ring.csv --dilation 1 -1", "-1 is negative"),
        ("measure ring.csv --dilation-table t", "needs --dilation"),
        ("simulate --radius 1", "needs --window, --intensity"),
        (f"{SIMULATE} --model ising", "--model"),
        (f"{SIMULATE} --intensity 0", "--intensity must be positive"),
        (f"{MODEL} --radius 0", "--radius must be positive"),
        (f"{MODEL} --radius cauchy:1", "uniform:LOW,HIGH"),
        (f"{MODEL} --radius gamma:1", "must have the form gamma:SHAPE,SCALE"),
        (f"{MODEL} --radius uniform:2,1", "LOW < HIGH"),
        (f"{MODEL} --radius exponential:1,0", "no mass"),
        (f"{MODEL} --radius exponential:1 --theta area=1", "--radius, by giving it a MAX"),
        (f"{SIMULATE} --theta area", "NAME=WEIGHT"),
        (f"{SIMULATE} --theta radius=1", "--theta has the unknown statistic 'radius'"),
        (f"{SIMULATE} --theta area=1 --theta area=2", "'area' is given twice"),
        (f"{SIMULATE} --steps 1.5", "--steps"),
        (f"{SIMULATE} --seed nan", "--seed"),
        (f"{SIMULATE} --thin 0", "--thin must be"),
        (f"{SIMULATE} --steps 5 --burn-in 6", "--burn-in (6) is part of --steps (5)"),
        (f"{SIMULATE} --start ring.csv", "points of --start lie outside the window"),
        (f"{SIMULATE} --sheet 2", "--sheet needs --start FILE"),
        (f"{ENDLESS} --output absent/out.csv", "--output: cannot write absent/out.csv"),
        (f"{ENDLESS} --plot .", "--plot: cannot write"),
    ],
)
def test_an_error_is_one_line_that_names_its_cause_and_writes_nothing(run, line, cause):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, out, err = run(line)
    assert (status in (1, 2), out, err.count("\n")) == (True, "", 1)
    assert err.startswith("discunion: error: ")
    assert cause in err
    assert "in Python" not in err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [(KeyboardInterrupt, 130, "interrupted"), (MemoryError, 1, "memory"), (KeyError, 1, "a fault")],
)
def test_other_endings_are_one_line_too(run, monkeypatch, error, status, words):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(du, "metropolis_hastings", fail)
    result = run(SIMULATE)
    assert (result.status, result.err.count("\n")) == (status, 1)
    assert words in result.err


@pytest.mark.skipif(os.name != "posix", reason="Windows reports a closed pipe otherwise")
def test_a_closed_pipe_is_one_line():
    reader, writer = os.pipe()
    os.close(reader)
    result = python("-m", "discunion", "--help", stdout=writer)
    os.close(writer)
    assert (result.returncode, result.stderr.count("\n")) == (141, 1)
