"""What the commands refuse to write, and what they leave when they are ended."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import discunion as du

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs links and signals")

SIMULATE = "simulate --model poisson --window 0 0 9 9 --intensity 0.1 --steps 10"
FIT = "fit ring.csv --model poisson --window -1 -1 5 5"


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def refusal(run, line):
    before, (status, _, err) = contents(), run(line)
    assert (status, contents()) == (1, before)
    return err


@pytest.fixture
def inputs(run):
    du.write_layer(du.read_discs("ring.csv"), "trees.shp", layer="discs", crs=32617)
    du.write_model(du.Poisson(du.Rectangle(0, 0, 1, 1), 5), "model.json")
    du.write_image(du.BinaryImage([[True, False]], du.Rectangle(0, 0, 2, 1)), "mask.png")
    Path("height.asc").write_text("ncols 2\nnrows 1\nxllcorner -1\nyllcorner -1\ncellsize 6\n1 2")
    for name in "mask.pgw", "mask.png.aux.xml", "mask.prj", "height.prj":
        Path(name).write_text("never read, since the outputs are checked first")
    Path("parts").mkdir()
    Path("parts/a.csv").symlink_to("../ring.csv")
    Path("far").mkdir()
    Path("far/b.csv").write_text("x,y,radius\n9,9,1\n")
    Path("parts/linked").symlink_to("../far")
    Path("far/latest.shp").symlink_to("../trees.shp")
    return run


@pytest.mark.parametrize(
    ("line", "file"),
    [
        *(
            ("measure trees.shp --disc-table", f"trees.{end}")
            for end in ["dbf", "shx", "prj", "cpg"]
        ),
        ("measure far/latest.shp --svg", "trees.dbf"),
        *(
            (f"measure ring.csv --{flag} trees.shp --svg", "trees.dbf")
            for flag in ["window", "plots"]
        ),
        ("measure ring.csv --overlap trees.shp --svg", "trees.dbf"),
        *(
            ("measure mask.png --dilation 1 --dilation-table", f"mask.{end}")
            for end in ["pgw", "png.aux.xml", "prj"]
        ),
        ("measure parts --component-table", "ring.csv"),
        ("measure parts --component-table", "far/b.csv"),
        (f"{FIT} --covariate h=height.asc --save-model", "height.asc"),
        (f"{FIT} --class-covariate h=height.asc --save-model", "height.prj"),
        ("simulate model.json --output", "model.json"),
        (f"{SIMULATE} --start trees.shp --output", "trees.dbf"),
        (f"{SIMULATE} --start ring.csv --trace", "ring.csv"),
        (f"{SIMULATE} --observed trees.shp --output", "trees.dbf"),
    ],
)
def test_no_output_replaces_a_file_that_is_read(inputs, line, file):
    Path("link").symlink_to(file)
    for name in file, "link":
        assert f"{name!r} is also an input" in refusal(inputs, f"{line} {name}")


def test_every_file_that_is_written_counts(inputs):
    Path("cells.dbf").symlink_to("ring.csv")
    Path("arcs").symlink_to("holes.shx")
    Path("draw-2.csv").symlink_to("model.json")
    Path("table").symlink_to("new.gpkg")
    for line, cause in [
        ("measure ring.csv --disc-table cells.shp", "'cells.dbf' is also an input"),
        ("measure ring.csv --hole-table holes.shp --arc-table arcs", "where --hole-table goes"),
        ("measure ring.csv --disc-table table --hole-table new.gpkg", "where --disc-table goes"),
        ("simulate model.json --exact --size 2 -o draw-{}.csv", "'draw-2.csv' is also an input"),
        ("measure ring.csv --disc-table far/.zip", "needs a name before .zip"),
        ("measure parts --component-table far/new.csv", "is among the discs"),
    ]:
        assert cause in refusal(inputs, line)


def test_a_file_beside_an_input_that_is_not_read_may_be_replaced(run):
    for _ in range(2):
        assert run("measure ring.csv --crs 32617 --component-table ring.shp").status == 0


def test_a_shapefile_is_written_whole_where_its_link_leads(inputs):
    du.write_layer([(0, 0, 7)], "far/latest.shp", layer="discs")
    assert du.read_discs("trees.shp").radii.tolist() == [7]
    assert sorted(os.listdir("far")) == ["b.csv", "latest.shp"]


@pytest.mark.thorough
def test_redirected_standard_input_is_an_input(run):
    with open("ring.csv") as file:
        command = [sys.executable, "-m", "discunion", "measure", "-", "--disc-table", "ring.csv"]
        done = subprocess.run(command, stdin=file, capture_output=True, text=True)
    assert "'ring.csv' is also an input" in done.stderr


@pytest.mark.parametrize(
    ("line", "name", "advised"),
    [
        *(
            ("measure ring.csv --disc-table", f"o.{end}", "o.csv")
            for end in ["xlsx", "XLS", "ods", "npy", "csv.gz", "kml", "png", "json", "shp:a"]
        ),
        ("measure ring.csv --disc-table", "o.csv.zip", "o.shp.zip"),
        ("measure ring.csv --arc-table", "o.gpkg:arcs", "o.csv"),
        ("measure ring.csv --holes-geojson", "o.shp", "o.geojson"),
        ("measure ring.csv --svg", "o.v2.pdf", "o.v2.svg"),
        (f"{SIMULATE} --output", "o.parquet", "o.csv"),
        (f"{SIMULATE} --trace", "o.xlsx", "o.csv"),
        (f"{FIT} --save-model", "o.pkl", "o.json"),
    ],
)
def test_a_name_of_another_format_is_refused_before_any_work(run, line, name, advised):
    failing = line.replace("ring.csv", "absent.csv").replace("0.1", "-1")
    assert refusal(run, f"{failing} {name}").endswith(f"; name it {advised}\n")
    assert run(f"{line} {advised}").status == 0


@pytest.mark.parametrize(
    ("name", "delimiter"),
    [("o", ","), ("o.txt", ","), ("o.dat", ","), ("o.0.5", ","), ("o.TSV", "\t")],
)
def test_other_names_are_written_and_read_back(run, name, delimiter):
    area = run(f"measure ring.csv --disc-table {name} --json").json()["area"]
    assert run(f"measure {name} --json").json()["area"] == area
    assert pd.read_csv(name, sep=delimiter)["radius"].tolist() == [2, 2.1, 2.1]


def test_the_last_of_a_repeated_flag_wins_with_a_note(run):
    once = run("measure ring.csv --grow 2 --window 0 0 3 3 --json")
    again = run("measure ring.csv --grow=1 --window 0 0 1 1 --grow 2 --window 0 0 3 3 --json")
    assert (again.out, once.err) == (once.out, "")
    assert again.err.splitlines() == [
        "discunion: note: --grow is given twice; only '2' is used",
        "discunion: note: --window is given twice; only '0 0 3 3' is used",
    ]
    assert "--output is given 3 times; only 'c' is" in run(f"{SIMULATE} -o a --output b -oc").err
    assert "--json is given twice" in run(f"{FIT} --json --json").err
    assert run("measure ring.csv --plot a.png --show holes --show components").err == ""


# The command, which signals itself as soon as it has called a function.
SIGNALLED = """
import os, pkgutil, signal, sys
from discunion.cli import main

owner, name, number, *arguments = sys.argv[1:]
owner, number = pkgutil.resolve_name(owner), int(number)
function = getattr(owner, name)

def signalling(*args, **settings):
    result = function(*args, **settings)
    os.kill(os.getpid(), number)
    return result

signal.signal(number, signal.SIG_DFL)
setattr(owner, name, signalling)
main(arguments)
"""


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("function", "name", "flags"),
    [
        ("pyogrio.raw write_arrow", "SIGTERM", "--disc-table old.gpkg"),
        ("pyogrio.raw write_arrow", "SIGHUP", "--disc-table old.shp"),
        ("discunion.io.write _cells", "SIGHUP", "--disc-table new.csv"),
        ("discunion.geometry.tiles.on_disk:Scratch append", "SIGTERM", "--scratch ."),
    ],
)
def test_a_signal_ends_the_command_and_leaves_no_litter(run, function, name, flags):
    assert run("measure ring.csv --hole-table old.gpkg --component-table old.shp").status == 0
    before, entries, number = contents(), set(os.listdir()), getattr(signal, name)
    arguments = f"{function} {number:d} measure ring.csv {flags}".split()
    environment = os.environ | {"TMPDIR": os.getcwd()}
    done = subprocess.run([sys.executable, "-c", SIGNALLED, *arguments], env=environment)
    assert (done.returncode, contents(), set(os.listdir())) == (-number, before, entries)
