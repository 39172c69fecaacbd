"""Work that kills every worker of a Dask cluster ends in an error."""

import os
import subprocess
import sys

import joblib
import pytest

import discunion as du
from discunion._parallel.cluster import computed, results_of
from tests.parallel.clusters import cluster_of
from tests.parallel.parallel_calls import STRAUSS

dask = pytest.importorskip("dask", reason='run pip install ".[dask]"')
pytestmark = pytest.mark.thorough


def run_deadly_chains():
    def deadly(model, steps, **options):
        os._exit(1)

    with joblib.parallel_config(backend="dask"):
        du.run_chains(deadly, STRAUSS, 100, n_jobs=-1)


def test_if_workers_are_restarted():
    with cluster_of(1, allowed_failures=1) as client:
        with pytest.raises(ChildProcessError, match="killed each of the 2 Dask workers"):
            run_deadly_chains()
        assert client.submit(abs, -1).result(120) == 1


def test_if_the_news_comes_just_as_a_wait_ends():
    with cluster_of(1, allowed_failures=1) as client:
        future = client.submit(os._exit, 1)

        def run_out(timeout):
            del future.result
            future.exception(120)
            raise TimeoutError

        future.result = run_out
        with pytest.raises(ChildProcessError, match="killed each of the 2 Dask workers"):
            list(results_of([future], client))


@pytest.mark.parametrize(
    "work", [run_deadly_chains, lambda: list(computed([dask.delayed(os._exit)(1)]))]
)
def test_if_they_are_not(work):
    with cluster_of(0) as client:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", client.scheduler.address]
        flags = ["--no-nanny", "--no-dashboard", "--host", "127.0.0.1", "--death-timeout", "60"]
        worker = subprocess.Popen([*command, *flags], stderr=subprocess.DEVNULL)
        try:
            client.wait_for_workers(1, timeout=120)
            with (
                dask.config.set({"distributed.scheduler.no-workers-timeout": "1s"}),
                pytest.raises(ChildProcessError, match="has had no worker for 1 s"),
            ):
                work()
        finally:
            worker.kill()
            worker.wait()


def test_a_task_s_own_timeout_is_no_reason_to_wait():
    def late():
        raise TimeoutError("the file server is slow")

    with cluster_of(1), pytest.raises(TimeoutError, match="file server"):
        list(computed([dask.delayed(late)()]))
