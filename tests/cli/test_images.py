"""`discunion measure` on an image, and `discunion simulate --image`."""

import io
import json
import math
import sys
from pathlib import Path

import numpy as np
import pyproj
import pytest
import shapely

import discunion as du
from tests.io.images.masks import MASK, SEEN, SHADES, npy, stored, text

MODEL = "simulate --model boolean --window 0 0 6 4 --intensity 0.5 --radius 0.5 --seed 1"
WINDOW = du.Rectangle(0, 0, 6, 4)


@pytest.fixture
def png(run):
    Path("a.png").write_bytes(stored(SHADES))


def test_the_report_says_how_the_image_was_read_and_that_it_estimates(run, png):
    status, out, err = run("measure a.png --window 0 0 36 24 --plot b.png --dilation -1:1:3")
    assert (status, err) == (0, "")
    for words in "each 0.5 × 0.5", "Covered: white", "Estimates", f"{MASK.mean():.6f}", "\n-1 ":
        assert words in out
    assert Path("b.png").stat().st_size
    assert "lengths are in pixels; give --window or --pixel-size" in run("measure a.png").err


@pytest.mark.parametrize("contents", [stored(MASK, "BMP"), npy(SHADES), text(MASK, ",")], ids=len)
def test_an_image_is_told_by_its_contents(run, contents):
    Path("mask").write_bytes(contents)
    assert run("measure mask --json").json()["coverage"]["area"] == pytest.approx(MASK.sum())
    result = run("measure mask --pixel-size 2 3 --invert --threshold 0 --json").json()
    assert result["coverage"]["area"] == pytest.approx(6 * (~MASK).sum())
    assert result["image"]["phase"] == "values up to 0"


def test_an_image_may_be_piped_in(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(stored(MASK)))))
    assert run("measure - --json").json()["coverage"]["euler"] == 4


def test_a_wide_table_stays_a_table_if_its_columns_are_named(run):
    Path("wide.txt").write_bytes(text(np.arange(30).reshape(3, 10) * 3 % 11 + 1))
    assert (
        run("measure wide.txt --x-column 1 --y-column 2 --radius 1 --json").json()["n_discs"] == 3
    )


def test_a_plot_in_degrees_picks_a_part_of_a_geotiff(run):
    window = du.Rectangle(500_000, 6e6, 500_072, 6e6 + 48)
    du.write_image(du.BinaryImage(MASK, window, SEEN, 32633), "map.tif")
    to_degrees = pyproj.Transformer.from_crs(32633, 4326, always_xy=True).transform
    plot = shapely.transform(
        shapely.box(500_030, 6e6, 500_072, 6e6 + 30), to_degrees, interleaved=False
    )
    Path("plot.geojson").write_text(shapely.to_geojson(plot))
    result = run("measure map.tif --window plot.geojson --json").json()
    assert result["coverage"]["fraction"] == MASK[18:, 30:].mean()
    assert result["image"]["crs"] == "EPSG:32633"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("measure a.png --radius 0", "an image does not take --radius"),
        ("measure a.png --svg a.svg --delimiter ,", "does not take --svg, --delimiter"),
        ("measure a.png --window 0 0 1 1 --torus", "does not take --torus"),
        ("measure a.png --window 0 0 1 1 --pixel-size 1", "only one of --window and --pixel-size"),
        ("measure a.png --plot a.png", "also an input"),
        ("measure a.png --threshold half", "neither a number nor otsu"),
        ("measure a.png --page 2", "--page is 2"),
        ("measure none.png", "cannot read it"),
        ("measure ring.csv --invert", "table with x and y"),
        ("measure ring.csv --dilation -1", "negative"),
        (f"{MODEL} --start a.png", "it is an image"),
        (f"{MODEL} --margin 1", "--margin needs --image"),
        (f"{MODEL} --image b.jpg", "must end in"),
        (f"{MODEL} --image b.png --plot b.png", "choose another file"),
        (f"{MODEL} --image b.png --pixel-size 1 --image-shape 2 2", "only one of"),
        (f"{MODEL} --image b.png --pixel-size 1e-9", "limit"),
        (f"{MODEL} --image b.png --torus --margin 1", "torus"),
        (f"{MODEL} --image b.png --exact --size 2", "put {} in --image"),
        ("simulate --model poisson --window 0 0 1 1 --intensity 9 --image b.png", "model of discs"),
        ("fit a.png --model strauss --distance 1", "an image needs a --model of discs"),
        ("fit a.png --model boolean --empirical-radii", "--empirical-radii"),
        ("fit a.png --model boolean --radius 3 --method likelihood", "an image needs it"),
        ("fit a.png --model boolean --radius 3 --check --summary L", "must be among area"),
        ("fit ring.csv --model boolean --radius 1 --window 0 0 9 9 --smooth 2", "--smooth"),
    ],
)
def test_flags_that_make_no_sense_are_refused(run, png, line, message):
    status, out, err = run(line)
    assert (status > 0, out) == (True, "")
    assert message in err


def test_the_image_is_a_cut_from_a_larger_pattern(run):
    outcome = run(
        f"{MODEL} --steps 2000 --image b.tif -o b.csv --save-model m.json --pixel-size .1"
    )
    assert "margin of 1.5" in outcome.err
    discs = du.read_discs("b.csv")
    assert discs.centers.min() < -0.5
    assert du.read_image("b.tif") == du.rasterize(discs, WINDOW, (40, 60))
    assert du.read_model("m.json").window == WINDOW


@pytest.mark.parametrize(
    ("flags", "window"), [("--margin 0", WINDOW), ("--torus", du.Torus(0, 0, 6, 4))]
)
def test_without_a_margin_the_discs_are_those_of_a_run_without_an_image(run, flags, window):
    outcome = run(f"{MODEL} --exact --image b.png -o b.csv --json {flags}")
    assert (outcome.json()["image"], outcome.err) == ({"shape": [341, 512], "margin": 0}, "")
    assert (
        run(f"{MODEL} --exact {flags.removeprefix('--margin 0')}").out == Path("b.csv").read_text()
    )
    assert du.read_image("b.png") == du.rasterize(du.read_discs("b.csv"), window, (341, 512))


def test_exact_draws_are_covered_as_much_at_the_edge_as_the_stationary_model(run):
    flags = "--exact --size 60 --image-shape 40 60 --image '{}.png' --json"
    assert json.loads(run(f"{MODEL} {flags}").out)["size"] == 60
    masks = np.array([du.read_image(f"{i:02}.png").mask for i in range(1, 61)])
    # Without a margin this would be about 0.19.
    assert masks[:, [0, -1]].mean() == pytest.approx(-math.expm1(-math.pi / 8), abs=0.05)


@pytest.mark.thorough
def test_a_fit_goes_from_a_picture_to_a_figure_and_on_to_new_pictures(run):
    discs = du.sample_exact(du.Boolean(du.Rectangle(-1, -1, 13, 9), 0.8, 0.5), rng=1)
    image = du.rasterize(discs, du.Rectangle(0, 0, 12, 8), (80, 120))
    Path("a.png").write_bytes(stored(~image.mask))
    flags = "--pixel-size 0.1 --invert --model boolean --radius 0.5 --smooth 1 --simulations 39"
    result = run(f"fit a.png {flags} --plot fit.png --save-model m.json --json").json()
    fit = du.fit_moments(du.Boolean(image.window, 1, 0.5), image, smooth=1)
    assert result["parameters"]["intensity"]["estimate"] == pytest.approx(fit.model.intensity)
    assert result["misfit_p_value"] == pytest.approx(fit.misfit_p_value)
    assert result["check"]["summary"] == ["fraction", "perimeter", "euler", "covariance"]
    assert Path("fit.png").stat().st_size
    assert run("simulate m.json --exact --image new.png").status == 0
    assert du.read_image("new.png").window.bounds == pytest.approx(image.window.bounds)
