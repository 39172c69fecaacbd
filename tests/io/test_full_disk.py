"""Every format, with the room on the disk running out at several points."""

import sqlite3
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
import pyogrio
import pytest
from matplotlib.figure import Figure

import discunion as du
from discunion.cli import figures
from discunion.cli.outputs import PICTURE_SUFFIXES
from discunion.io.layers import LAYER_SUFFIXES

resource = pytest.importorskip("resource")

PLOT = du.Rectangle(5e5, 43e5, 5e5 + 100, 43e5 + 100)


def discs(n, tag=""):
    centers = np.random.default_rng(n).uniform(0, 100, (n, 2)) + PLOT.bounds[:2]
    return du.Discs(centers, 2, {"tag": [f"{tag}{i}" for i in range(n)]}, crs=32617)


def write_beside_another_layer(n, path, journal="DELETE"):
    if not Path(path).exists():
        du.write_layer(discs(3), path, name="kept")
        with closing(sqlite3.connect(path)) as database:
            database.execute(f"PRAGMA journal_mode = {journal}")
    du.write_layer(discs(n), path, name=f"new_{n}")


def write_image(n, path, crs=None):
    du.write_image(du.BinaryImage(du.rasterize(discs(n), PLOT, (99, 99)).mask, PLOT, crs=crs), path)


def write_picture(n, path):
    figure = Figure(figsize=(1, 1))
    figure.figimage(np.random.default_rng(n).random((n, n)))
    figures.save(figure, path)


WRITERS = {
    "discs.csv": lambda n, path: du.write_discs(discs(n), path),
    "points.tsv": lambda n, path: du.write_points(du.Points(discs(n).centers), path),
    "segments.txt": lambda n, path: du.write_segments(du.Segments(discs(n).centers, 1, 0), path),
    "union.svg": lambda n, path: du.write_svg(discs(n), path),
    "union.json": lambda n, path: du.write_geojson(discs(n), path),
    "model.json": lambda n, path: du.write_model(du.Poisson(PLOT, n), path),
    "layers.gpkg": write_beside_another_layer,
    "logged.gpkg": lambda n, path: write_beside_another_layer(n, path, "WAL"),
    # In turn, the largest part is the coordinate system, the table and the shapes.
    "one.shp": lambda n, path: du.write_layer(discs(n)[:1], path, layer="discs"),
    "tags.shp": lambda n, path: du.write_layer(discs(n, "a" * 200), path, layer="discs"),
    **{f"union{end}": lambda n, path: du.write_layer(discs(n), path) for end in LAYER_SUFFIXES},
    "larger_than_its_parts.zip": lambda n, path: du.write_layer(discs(n)[:1], path, layer="discs"),
    "image.png": write_image,
    "image.tif": write_image,
    "map.tif": lambda n, path: write_image(n, path, 32617),
    **{f"picture{end}": write_picture for end in PICTURE_SUFFIXES},
}


@contextmanager
def files_of_at_most(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.filterwarnings("ignore:a Shapefile's columns")
@pytest.mark.parametrize("name", WRITERS)
def test_a_failure_is_told_and_changes_nothing(tmp_path, monkeypatch, name):
    write, trial, folder = WRITERS[name], tmp_path / "trial", tmp_path / "real"
    for each in trial, folder:
        each.mkdir()
        write(2, str(each / name))
    write(40, str(trial / name))
    size, old = max(map(len, contents(trial).values())), contents(folder)
    assert contents(trial) != old
    monkeypatch.setattr("tempfile.tempdir", str(folder))  # so that litter there is found too
    for limit in 0, size // 3, 2 * size // 3, size - size // 10, size - 1:
        with pytest.raises(du.InputError, match="cannot write"), files_of_at_most(limit):
            write(40, str(folder / name))
        assert contents(folder) == old, limit


def test_a_shapefile_with_a_stretch_that_was_never_written_is_refused(tmp_path, monkeypatch):
    write_arrow = pyogrio.raw.write_arrow

    def with_a_gap(features, path, **settings):
        write_arrow(features, path, **settings)
        with open(Path(path).with_suffix(".dbf"), "r+b") as table:
            table.seek(500)
            table.write(bytes(100))

    monkeypatch.setattr(pyogrio.raw, "write_arrow", with_a_gap)
    with pytest.raises(du.InputError, match="only a part of it"):
        du.write_layer(discs(40), tmp_path / "a.shp", layer="discs")
