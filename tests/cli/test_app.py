import os
import subprocess
import sys
from pathlib import Path

import pytest

import discunion as du

MODEL = "simulate --window 0 0 3 3 --intensity 1"
SIMULATE = f"{MODEL} --radius 1"
ENDLESS = f"{SIMULATE} --steps 1e15 --thin 1e14"
POINTS = "simulate --window 0 0 1 1 --beta 9 --model"
STRAUSS = f"{POINTS} strauss --gamma 0.5 --distance 0.1"
FIT = "fit ring.csv --window -1 -1 5 5 --model"


def python(*arguments, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    root = Path(du.__file__).parents[1]
    return subprocess.run([sys.executable, *arguments], cwd=root, text=True, **streams)


def test_version_and_help(run):
    assert run("--version") == (0, f"discunion {du.__version__}\n", "")
    assert run("") == run("--help")
    assert all(f"\n  {name} " in run("").out for name in ["fit", "measure", "simulate"])
    assert "--x-column" in run("measure -h").out


@pytest.mark.parametrize("arguments", [["--help"], ["measure", "--help"]])
def test_help_loads_no_numerical_library(arguments):
    code = f"from discunion.cli import main; main({arguments}); import sys; "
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
        (f"{MODEL} --radius exponential:1 --theta area=1", "giving the law a MAX"),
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
        (f"{SIMULATE} --beta 1 --clip", "t-interaction model does not take --beta, --clip"),
        (f"{SIMULATE} --planar", "--planar needs --start FILE"),
        (f"{SIMULATE} --start ring.csv --type-column 4", "discs does not take --type-column"),
        (f"{SIMULATE} --given border", "--given needs --observed FILE"),
        (f"{SIMULATE} --size 2", "--size needs --exact"),
        (f"{SIMULATE} --exact --steps 5", "--exact does not take --steps"),
        (f"{SIMULATE} --exact --jobs 2", "--jobs needs --size"),
        (f"{SIMULATE} --exact --size 0", "--size must be at least 1"),
        (f"{SIMULATE} --exact --size 2 -o out.csv", "put {} in --output"),
        (f"{SIMULATE} --exact --size 2 -o {{}}.csv --trace 2.csv", "is also where"),
        (f"{SIMULATE} --exact --theta euler=-1", "use --sampler metropolis-hastings"),
        (f"{SIMULATE} --sampler ripley", "the sampler 'ripley' needs --n-points"),
        (f"{SIMULATE} --sampler birth-death --moves 0.5", "does not take --moves"),
        (f"{POINTS} area-interaction --radius 1", "needs --log-gamma or --eta"),
        (f"{POINTS} area-interaction --eta 2 --radius uniform:0,1", "takes no law for --radius"),
        (f"{POINTS} multitype-pairwise --gamma 1 1 --distance 1", "'--gamma': give one number"),
        (f"{POINTS} widom-rowlinson --distance 1", "--beta must have from 2"),
        (f"{STRAUSS} --counts poisson:9", "only one of --beta and --counts"),
        (f"{STRAUSS} --gamma 0,5", "'--gamma': '0,5' is not a finite number"),
        (f"{STRAUSS} --observed ring.csv", "--observed needs a model of discs"),
        (f"{STRAUSS} --start ring.csv --start-radius 1", "points does not take --start-radius"),
        (f"{STRAUSS} --exact --max-jumps 1", "error: no exact draw within --max-jumps"),
        (f"{STRAUSS} --exact --method gibbs", "use --method dominated"),
        (f"{STRAUSS} --exact --method plain --method-option rng=1", "has no option 'rng'"),
        (f"{STRAUSS} --exact --method-option first=1", "--method-option needs --method"),
        (f"{STRAUSS} --sampler birth-catastrophe", "it needs --counts with"),
        (f"{POINTS} area-interaction --eta 0 --radius 1", "--model strauss with --gamma 0 and"),
        (f"{POINTS} general-area-interaction --radius 1 --step-values 1 2", "and --step-values"),
        ("simulate ring.csv", "ring.csv: it is not a model file"),
        ("fit ring.csv --model poisson", "needs --window"),
        (f"{FIT} strauss", "needs --distance or --profile"),
        (f"{FIT} strauss --distance 1 --clip", "does not take --clip"),
        (f"{FIT} strauss --distance 9", "a border of 9 leaves none"),
        (f"{FIT} strauss --profile 1 2 --method likelihood", "method does not take --profile"),
        (f"{FIT} poisson --border 1 --complete", "only one of --border and --complete"),
        (f"{FIT} poisson --simulations 99", "--simulations needs --check or --plot"),
        (f"{FIT} poisson --check --simulations 1e9", "more than the limit of 100,000,000"),
        (f"{FIT} poisson --uncertainty none --jobs 2", "--jobs needs"),
        (f"{FIT} poisson --refits 3", "--refits must be"),
        (f"{FIT} poisson --check --summary Q", "--summary"),
        (f"{FIT} poisson --save-model ring.csv", "is also an input"),
        (f"{FIT} poisson --window 0 0 1 1", "lie outside the window"),
        (f"{FIT} quermass --empirical-radii --terms n_holes", "--terms has the unknown"),
        (f"{FIT} widom-rowlinson --distance 1", "no column is called type"),
    ],
)
def test_an_error_is_one_line_that_names_its_cause_and_writes_nothing(run, line, cause):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, out, err = run(line)
    assert (status in (1, 2), out, err.count("\n")) == (True, "", 1)
    assert err.startswith("discunion: error: ")
    assert cause in err
    assert err[:-1].isprintable()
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
