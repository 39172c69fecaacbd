"""Every example in the README and the manual runs, and every link leads somewhere."""

import io
import json
import re
import shlex
import shutil
from itertools import groupby
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import discunion as du
from discunion.cli import main

ROOT = Path(__file__).parents[1]
README, TUTORIAL = ROOT / "README.md", ROOT / "docs" / "tutorial.md"
IMAGE_TUTORIAL = ROOT / "docs" / "image-tutorial.md"
PAGES = [README, *sorted((ROOT / "docs").rglob("*.md"))]
GIS_TUTORIAL = ROOT / "docs" / "gis-tutorial.md"
MARKS = {README: [], IMAGE_TUTORIAL: pytest.mark.slow}  # the other pages are thorough
LINK = re.compile(r"\]\((?!\w+://)([^)#\s]+)[^)]*\)")
PLOT = {"type": "Polygon", "coordinates": [[(-500, -500), (500, -500), (0, 500), (-500, -500)]]}


def blocks(page, language):
    """The code blocks of a page, each after enough blank lines for true line numbers."""
    text = page.read_text("utf-8")
    found = re.finditer(rf"^```{language}\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)
    return ["\n" * text.count("\n", 0, block.start(1)) + block[1] for block in found]


def shown_output(page):
    return "".join(block.lstrip("\n") for block in blocks(page, "text"))


def split(words, separator):
    return [list(run) for found, run in groupby(words, separator.__eq__) if not found]


def pipelines(page):
    """The shell pipelines on a page that start with `discunion`, as lists of commands."""
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    steps = (step for line in lines for step in split(shlex.split(line, comments=True), "&&"))
    return [split(step, "|") for step in steps if step[0] == "discunion"]


def pages_with(examples):
    pages = [
        pytest.param(page, marks=MARKS.get(page, pytest.mark.thorough))
        for page in filter(examples, PAGES)
    ]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A working folder with the files that the examples take for granted."""
    monkeypatch.chdir(tmp_path)
    example = Path(du.__file__).with_name("example.csv")
    Path("discunion").mkdir()
    shutil.copy(example, "discunion")
    shutil.copy(example.with_name("example_mask.png"), "discunion")
    shutil.copy(example, "trees.csv")
    Path("crowns").mkdir()
    shutil.copy(example, "crowns")
    Path("points.csv").write_text("x,y\n0.2,0.3\n0.25,0.4\n0.7,0.6\n")
    Path("plot.geojson").write_text(json.dumps(PLOT))


def run_python(page):
    names = {"__name__": "example"}
    for example in blocks(page, "python"):
        exec(compile(example, str(page), "exec"), names)
    plt.close("all")


@pages_with(lambda page: page not in (TUTORIAL, IMAGE_TUTORIAL) and blocks(page, "python"))
def test_the_python_examples_run(page, folder):
    run_python(page)


def test_the_tutorial_runs_with_smaller_envelopes(folder, monkeypatch):
    full, small = du.envelope_test, {"distances": [0, 1], "n_simulations": 3, "alpha": 0.25}
    monkeypatch.setattr(du, "envelope_test", lambda *given, **named: full(*given, **named | small))
    run_python(TUTORIAL)


@pytest.mark.slow
def test_the_tutorial_shows_what_it_prints(folder, capsys):
    run_python(TUTORIAL)
    assert capsys.readouterr().out == shown_output(TUTORIAL)


@pages_with(pipelines)
def test_the_commands_run(page, folder, monkeypatch, capsys):
    monkeypatch.setattr("discunion.cli.simulate.chain_runs._STEPS", 10**4)  # 1e6 takes seconds
    printed = ""
    if page == GIS_TUTORIAL:  # its code makes the files
        run_python(page)
    for pipeline in pipelines(page):
        out = ""
        for program, *arguments in pipeline:
            monkeypatch.setattr("sys.stdin", io.StringIO(out))
            status, (out, err) = main(arguments), capsys.readouterr()
            assert (program, status) == ("discunion", 0), f"{shlex.join(arguments)}\n{err}"
            printed += out
    assert page != GIS_TUTORIAL or shown_output(page) in printed


@pytest.mark.slow
def test_the_image_tutorial_shows_what_it_prints(folder, capsys):
    with pytest.warns(du.InputWarning, match="the model is rejected"):
        run_python(IMAGE_TUTORIAL)
    assert capsys.readouterr().out == shown_output(IMAGE_TUTORIAL)


def test_the_readme_shows_what_its_command_prints(capsys):
    assert main(["measure", "--example"]) == 0
    assert capsys.readouterr().out == shown_output(README)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    targets = LINK.findall(page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
