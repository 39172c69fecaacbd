"""Dask DataFrames, on Dask's own threads and on real clusters on loopback."""

import os
import pickle

import numpy as np
import pandas as pd
import pytest

import discunion as du
from discunion.geometry.tiles import blocks, on_dask
from discunion.geometry.tiles.totals import Totals
from simulation.benchmarks.workloads import standard_discs
from tests.geometry.helpers import assert_same
from tests.geometry.tiles.scenes import NAMES, scene
from tests.geometry.tiles.test_in_memory import PLOTS, WINDOWS
from tests.parallel.clusters import cluster_of

dask = pytest.importorskip("dask", reason='run pip install ".[dask]"')
dd = pytest.importorskip("dask.dataframe")
pytestmark = pytest.mark.thorough


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_SIZE", 400)


def frame_of(discs, n_partitions=4):
    return dd.from_pandas(pd.DataFrame(discs.table()), n_partitions)


def blocks_of(frame):
    return on_dask.OnDask(on_dask.parts_of_frame(frame), 1, progress=False)


def check_everything(discs, frame):
    assert_same(du.characteristics(frame), du.characteristics(discs))
    found, expected = (du.coverage(each, WINDOWS[2]) for each in (frame, discs))
    assert tuple(found) == pytest.approx(tuple(expected), rel=1e-12, abs=0)
    table = du.coverage_table(frame, PLOTS, n_jobs=2)
    for column, values in du.coverage_table(discs, PLOTS).items():
        np.testing.assert_allclose(table[column], values, rtol=1e-12, atol=1e-15)


@pytest.mark.parametrize("name", NAMES)
def test_with_no_cluster(name):
    frame = frame_of(scene(name))
    assert len(blocks_of(frame)._layout.boxes) >= 4
    check_everything(scene(name), frame)


@pytest.mark.parametrize("n_discs", [0, 1, 50])
def test_a_single_block_and_empty_partitions(n_discs):
    discs, frame = scene("dense"), frame_of(scene("dense"))
    check_everything(discs[:n_discs], frame.map_partitions(lambda rows: rows[rows.index < n_discs]))


def test_columns_are_found_as_in_any_table():
    table = pd.DataFrame({"species": "oak", "Diameter": [2, 2], "Y": [0, 0], "X": [0, 5]})
    assert du.characteristics(dd.from_pandas(table, 2)).area == pytest.approx(2 * np.pi)


def test_a_bad_value_is_named_with_its_partition():
    table = pd.DataFrame({"x": [0, 1, 2, 3], "y": 0, "radius": [1, 1, 1, -1]})
    with pytest.raises(du.InputError, match=r"^partition 1: .*negative"):
        du.characteristics(dd.from_pandas(table, 2))


def test_a_torus_is_refused():
    frame = frame_of(scene("sparse"))
    for call in du.characteristics, du.coverage:
        with pytest.raises(du.InputError, match="on a torus the discs must be in memory"):
            call(frame, WINDOWS[-1])


def test_other_functions_take_the_frame_into_memory():
    assert du.DiscUnion(frame_of(scene("sparse"))).discs == scene("sparse")


def test_what_comes_back_grows_with_the_borders(monkeypatch):
    """As many blocks, each with 16 times the discs and so 4 times the border."""
    sizes = []
    for n in 10_000, 160_000:
        monkeypatch.setattr(blocks, "BLOCK_SIZE", n // 3)
        source = blocks_of(frame_of(standard_discs(n)))
        shares = list(source.shares(Totals()))
        assert len(shares) == 4
        sizes.append([len(pickle.dumps(each)) for each in (source.surveys, shares)])
    surveys, shares = np.divide(sizes[1], sizes[0])
    assert surveys < 1.5
    assert 3 < shares < 5


def test_on_a_cluster_that_loses_a_worker(tmp_path, monkeypatch):
    obituary, discs = tmp_path / "lost", scene("sparse")

    def dying_once(gauge, block, box, n_threads):
        """The worker that first gets the last block takes its sorted blocks with it."""
        if box[2:] == [np.inf, np.inf] and not obituary.exists():
            obituary.write_text(str(os.getpid()))
            os._exit(1)
        return on_dask._share(gauge, block, box, n_threads)  # the worker's, which is not patched

    with cluster_of(2) as client:
        workers = set(client.run(os.getpid).values())
        check_everything(discs, frame_of(discs))
        with monkeypatch.context() as patch:
            patch.setattr(on_dask, "_share", dying_once)
            assert_same(du.characteristics(frame_of(discs)), du.characteristics(discs))
        assert int(obituary.read_text()) in workers - set(client.run(os.getpid).values())


def test_a_partition_that_kills_every_worker_is_an_error():
    frame = frame_of(scene("sparse"))
    deadly = frame.map_partitions(lambda _: os._exit(1), meta=frame)
    with cluster_of(1, allowed_failures=1), pytest.raises(ChildProcessError, match="killed each"):
        du.characteristics(deadly)
