"""The calls that take `n_jobs`, on a real Dask cluster on loopback. It needs the extra `dask`."""

import os
import shutil
import subprocess
import sys
import threading

import joblib
import numpy as np
import pytest

import discunion as du
from tests.parallel.clusters import cluster_of
from tests.parallel.parallel_calls import CALLS, STRAUSS
from tests.parallel.test_workers import complain, in_two_jobs
from tests.test_docs import ROOT, blocks

pytestmark = pytest.mark.thorough


@pytest.fixture(scope="module")
def client():
    with cluster_of(2, threads_per_worker=2) as client:
        yield client


@pytest.fixture(autouse=True)
def on_the_cluster(client):
    client.wait_for_workers(2, timeout=120)
    with joblib.parallel_config(backend="dask"):
        yield


def test_the_work_is_done_on_the_cluster(client):
    assert set(in_two_jobs(lambda _: os.getpid(), range(20))) <= set(client.run(os.getpid).values())


@pytest.mark.parametrize("name", CALLS)
def test_results_are_those_of_one_process(name):
    np.testing.assert_equal(CALLS[name](-1), CALLS[name](1))


def test_errors_and_warnings_arrive():
    with pytest.raises(du.BudgetError, match=r"^no exact draw within max_jumps = 10: "):
        du.sample_exact(STRAUSS, 4, max_jumps=10, n_jobs=-1)
    with pytest.warns(du.InputWarning) as caught:
        in_two_jobs(complain, range(9))
    assert [str(note.message) for note in caught] == [f"job {i}" for i in range(9)]
    lock = threading.Lock()
    with pytest.raises(du.InputError, match="cannot be sent"):
        in_two_jobs(lambda _: lock.locked(), range(2))


def test_the_loss_of_a_worker_changes_nothing(client, tmp_path):
    obituary, workers = tmp_path / "lost", set(client.run(os.getpid).values())

    def dying_once(model, steps, start, **options):
        """The worker that first gets halfway through the marked chain ends there and then."""
        half = du.metropolis_hastings(model, steps // 2, start=start, **options)
        if start == "poisson" and not obituary.exists():
            obituary.write_text(str(os.getpid()))
            os._exit(1)
        return half.resume(steps // 2)

    options = {"starts": 6 * ["empty"] + ["poisson"] + 5 * ["empty"], "rng": 1}
    found = du.run_chains(dying_once, STRAUSS, 10**5, n_jobs=-1, **options)
    expected = du.run_chains(du.metropolis_hastings, STRAUSS, 10**5, **options)
    assert int(obituary.read_text()) in workers - set(client.run(os.getpid).values())
    assert [chain.final for chain in found] == [chain.final for chain in expected]
    np.testing.assert_equal(found.draws, expected.draws)


@pytest.mark.parametrize("page", ["parallel.md", "many-discs.md"])
def test_the_script_in_the_manual_runs(tmp_path, page):
    (script,) = (code for code in blocks(ROOT / "docs" / page, "py") if "Client" in code)
    (tmp_path / "crowns").mkdir()
    shutil.copy(ROOT / "discunion/example.csv", tmp_path / "crowns")
    (tmp_path / "script.py").write_text(script)
    subprocess.run([sys.executable, tmp_path / "script.py"], check=True, cwd=tmp_path, timeout=600)
