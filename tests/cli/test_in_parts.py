"""`discunion measure` on folders and large files, against the same discs in memory."""

import errno
import os
import signal
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest

import discunion as du
from discunion.geometry.tiles import blocks, on_disk
from discunion.io.parts import folders, stretches_of_parquet, stretches_of_text
from tests.geometry.tiles.scenes import NAMES, scene
from tests.parallel.clusters import cluster_of

pytestmark = pytest.mark.thorough
ALL = "--window 2,4,96,84 --grid 20 --json"


@pytest.fixture(autouse=True)
def small_parts(run, monkeypatch):
    """Scratch files go to a folder of this test's, in which none may be left."""
    monkeypatch.setattr(blocks, "BLOCK_SIZE", 400)
    monkeypatch.setattr(stretches_of_parquet, "MOST_ROWS", 700)
    monkeypatch.setattr(stretches_of_text, "MOST_BYTES", 20_000)
    scratch = Path("temporary").resolve()
    scratch.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(scratch))
    yield
    assert not list(scratch.iterdir())


def saved(name="sparse"):
    """The scene as a frame, and in all.csv."""
    du.write_discs(scene(name), "all.csv")
    return pd.DataFrame(scene(name).table())


def in_folder(frame, suffix=".parquet"):
    """At two depths, with an empty file, and with what Spark leaves."""
    Path("parts/north").mkdir(parents=True)
    Path("parts/_SUCCESS").touch()
    for name, rows in zip(
        ["a", "b", "north/c"], [frame[:900], frame[:0], frame[900:]], strict=True
    ):
        path = f"parts/{name}{suffix}"
        rows.to_parquet(path) if suffix == ".parquet" else rows.to_csv(path, index=False)


def assert_close(found, expected):
    if isinstance(expected, dict):
        assert list(found) == list(expected)
        for name in expected:
            assert_close(found[name], expected[name])
    else:
        assert found == pytest.approx(expected, rel=1e-12, abs=1e-15)


def refusal(run, line):
    status, out, err = run(line)
    assert status != 0
    assert not out
    return " ".join(err.split())


@pytest.mark.parametrize("name", NAMES)
def test_a_folder_gives_all_that_memory_gives(run, name):
    in_folder(saved(name))
    found = run(f"measure parts {ALL} --jobs 2 --component-table found.csv").json()
    assert_close(found, run(f"measure all.csv {ALL} --component-table expected.csv").json())
    table, expected = pd.read_csv("found.csv"), pd.read_csv("expected.csv", dtype={"discs": str})
    firsts = [int(discs.split()[0]) for discs in expected.pop("discs")]
    pd.testing.assert_frame_equal(table[list(expected)], expected, rtol=1e-12, atol=0)
    assert table["first_disc"].tolist() == firsts
    np.testing.assert_allclose(table[["x", "y"]], scene(name).centers[firsts], rtol=1e-15)


def test_a_clean_folder_of_text_gets_no_note_and_its_order_is_of_no_account(run):
    frame = saved()
    in_folder(frame.sort_values("y"), ".csv")
    frame.to_parquet("all.parquet")
    outcome = run(f"measure parts {ALL}")
    assert outcome == run(f"measure all.parquet {ALL} --scratch temporary")
    assert outcome.err == ""


@pytest.mark.parametrize("row_group_size", [100, 1000, 5000])
def test_a_large_parquet_file_goes_by_parts_unasked(run, monkeypatch, row_group_size):
    saved().assign(label="oak").to_parquet("all.parquet", row_group_size=row_group_size)
    monkeypatch.setattr(folders, "LARGE_ROWS", 1000)
    found = run("measure all.parquet --grow 0.1 --json --component-table found.csv").json()
    assert_close(found, run("measure all.csv --grow 0.1 --json").json())
    assert "first_disc" in pd.read_csv("found.csv")
    assert "depth" in run("measure all.parquet --depth 2 --json").json()


@pytest.mark.parametrize(
    "style",
    [
        {"lineterminator": "\r\n", "encoding": "utf-8-sig"},
        {"sep": ";", "decimal": ","},
        {"sep": "\t", "lineterminator": "\r"},
    ],
)
def test_a_long_text_file_is_cut_between_rows(run, style):
    saved().assign(remark='leans,\n"5,5" é\n1,2,3').to_csv("long.csv", index=False, **style)
    found = run("measure long.csv --scratch temporary --json").json()
    assert_close(found, run("measure all.csv --json").json())


def test_a_bad_value_is_named_by_its_place_in_the_whole_file(run):
    frame = saved()
    frame.loc[2500, "radius"] = -1
    frame.to_csv("bad.csv", index=False)
    frame.to_parquet("bad.parquet")
    assert "line 2502" in refusal(run, "measure bad.csv --scratch temporary")
    assert "feature 2501" in refusal(run, "measure bad.parquet --scratch temporary")


def layer_of(frame, crs):
    points = geopandas.points_from_xy(frame["x"], frame["y"], crs=crs)
    return geopandas.GeoDataFrame(frame[["radius"]], geometry=points)


def test_plots_in_another_system_are_reprojected(run):
    frame = saved() + np.array([500_000, 4_000_000, 0])
    in_folder(layer := layer_of(frame, 32616))
    layer.to_parquet("all.parquet")
    layer[:5].buffer(9).to_crs(4326).to_file("plots.gpkg")
    found, expected = (
        run(f"measure {f} --plots plots.gpkg --json") for f in ("parts", "all.parquet")
    )
    assert_close(found.json(), expected.json())
    assert min(found.json()["cover"]["fraction"]) > 0.2
    assert found.err == expected.err


def test_parts_that_disagree_are_refused(run):
    frame = saved()
    in_folder(layer_of(frame, 32616))
    layer_of(frame, 32617).to_parquet("parts/d.parquet")
    assert "d.parquet, features 1 to 700 is in EPSG:32617" in refusal(run, "measure parts")
    Path("units").mkdir()
    Path("units/a.csv").write_text("x_m,y_m,radius_m\n0,0,1\n")
    Path("units/b.csv").write_text("x_ft,y_ft,radius_ft\n0,0,1\n")
    assert "x and y are in" in refusal(run, "measure units")


def test_degrees_are_refused(run):
    in_folder(
        layer_of(saved() / np.array([100, 100, 1]), 4326).rename(columns={"radius": "radius_m"})
    )
    assert "are not projected" in refusal(run, "measure parts")


def test_notes_come_once(run):
    in_folder(saved("touching"), ".csv")
    Path("parts/read me.pdf").touch()
    left_out, zeros, rounding = run("measure parts").err.splitlines()
    assert "read me.pdf" in left_out
    assert "radius 0" in zeros
    assert "likewise in" in zeros
    assert "--grow" in rounding


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--depth 2", "a folder is read in parts, but --depth would need all discs in memory"),
        ("--component-table c.gpkg", "--component-table as a layer would need"),
        ("--component-table parts/c.csv", "is among the discs"),
        ("--scratch nowhere", "cannot keep scratch files in nowhere"),
        ("--jobs 0", "--jobs"),
        ("--scheduler nonsense://here", "no Dask scheduler is at 'nonsense://here'"),
    ],
)
def test_refusals(run, flags, message):
    in_folder(saved())
    assert message in refusal(run, f"measure parts {flags}")


def test_a_folder_with_no_discs_is_refused(run):
    Path("empty").mkdir()
    assert "no Parquet, .csv or .tsv file" in refusal(run, "measure empty")


def fill_the_disk():
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


@pytest.fixture
def ctrl_c_heard():
    """A background job inherits an order to ignore it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("ctrl_c_heard")
@pytest.mark.parametrize("stage", ["part-2", "block-1", "components-0"])
@pytest.mark.parametrize(
    "mishap",
    [
        fill_the_disk,
        *(lambda s=s: os.kill(os.getpid(), s) for s in (signal.SIGINT, signal.SIGTERM)),
    ],
    ids=["full disk", "Ctrl-C", "kill"],
)
def test_a_mishap_leaves_no_litter_and_the_old_outputs(run, monkeypatch, stage, mishap):
    in_folder(saved())
    Path("c.csv").write_text("old")
    before, mishaps = set(Path().rglob("*")), [mishap]

    def opening(path, mode):
        if path.name == stage and mishaps:
            mishaps.pop()()
        return open(path, mode)

    monkeypatch.setattr(signal, "raise_signal", lambda _: None)  # which would end the tests too
    monkeypatch.setattr(on_disk, "open", opening, raising=False)
    err = refusal(run, f"measure parts {ALL} --jobs 2 --component-table c.csv --cover-table t.csv")
    assert ("No space left" in err) == (mishap is fill_the_disk)
    assert set(Path().rglob("*")) == before
    assert Path("c.csv").read_text() == "old"


def test_too_little_room_is_refused_before_any_work(run, monkeypatch):
    in_folder(saved())
    usage = on_disk.shutil.disk_usage(".")._replace(free=50_000)
    monkeypatch.setattr(on_disk.shutil, "disk_usage", lambda _: usage)
    assert "choose another folder with --scratch" in refusal(run, "measure parts")


def test_on_a_cluster(run, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", os.getcwd())  # for the cluster's own files
    in_folder(saved())
    line = f"measure parts {ALL} --scratch temporary --component-table"
    expected = run(f"{line} expected.csv")
    with cluster_of(2) as client:
        found = run(f"{line} found.csv --scheduler {client.scheduler.address}")
        n_tasks = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(n_tasks.values()) > 20, found.err
    assert found.json() == expected.json()
    assert Path("found.csv").read_text() == Path("expected.csv").read_text()
