import json
from pathlib import Path

import pytest

import discunion as du

SIMULATE = "simulate --window 0 0 3 3 --intensity 1 --radius 1"
STRAUSS = {"window": {"rectangle": [0, 0, 1, 1]}, "beta": 9, "gamma": 0.5, "distance": 0.1}


def write_strauss(**changes):
    head = {"format": "discunion-model", "version": 1, "model": "Strauss"}
    Path("model.json").write_text(json.dumps(head | {"parameters": STRAUSS | changes}))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"gamma": 2}, "gamma must be from 0 to 1, not 2.0"),
        ({"beta": "x"}, "beta must be a number, not 'x'"),
        ({"counts": 1}, "give either beta or counts, which takes its place"),
        ({"sample_exact": 1}, "parameters has the unknown field 'sample_exact'; it takes window"),
    ],
)
def test_an_error_in_a_model_file_names_its_fields(run, changes, message):
    write_strauss(**changes)
    error = run("simulate model.json").err
    assert error.startswith(f"discunion: error: model.json: {message}")
    assert "--" not in error


def test_advice_on_a_model_from_a_file_names_its_fields_but_the_samplers_flags(run):
    write_strauss()
    error = run("simulate model.json --sampler birth-catastrophe").err
    assert "it needs counts with" in error
    assert error.endswith("use --sampler metropolis-hastings\n")


@pytest.mark.parametrize("word", ["ripley", "sample_exact", "use Strauss", "clip=True", "steps"])
def test_a_users_words_stay_as_they_are(run, word):
    Path(f"a {word} b").write_text(f"x,y,a {word} b\n0,0,1\n")
    assert run(f"{SIMULATE} --start 'a {word} b'").err == (
        f"discunion: error: a {word} b: no column for radius among 'x', 'y', 'a {word} b'; pass "
        "--radius-column or --diameter-column or --area-column, or for bare points --start-radius\n"
    )


def test_a_note_names_flags(run):
    Path("cm.csv").write_text("x,y,radius_cm\n0,0,1\n")
    assert "pass --xy-unit with their unit" in run("measure cm.csv").err


def test_advice_on_a_covariate_names_no_flag_that_cannot_reach_it(run):
    du.write_image(du.BinaryImage([[True, False]], du.Rectangle(0, 0, 2, 1)), "soil.png")
    line = "fit ring.csv --window -1 -1 5 5 --model poisson --covariate soil=soil.png"
    assert "give it a world file" in run(line).err
    Path("soil.pgw").write_text("3\n0\n0\n-6\n0.5\n2\n")
    assert run(line).status == 0
