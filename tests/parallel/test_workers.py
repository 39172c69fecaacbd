"""Work on other processes and threads: results, errors, warnings and Ctrl-C."""

import os
import signal
import subprocess
import sys
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import joblib
import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import discunion as du
from discunion._parallel import remote_warnings
from discunion._parallel.workers import map_jobs
from tests.parallel.parallel_calls import CALLS, STRAUSS, bootstrap

ENDLESS_RUN = """
import os
import discunion as du

def announced(model, steps, **options):
    print(os.getpid(), flush=True)
    return du.metropolis_hastings(model, steps, **options)

model = du.Strauss(du.Rectangle(0, 0, 1, 1), beta=100, gamma=0.5, distance=0.05)
du.run_chains(announced, model, 10**10, thin=10**6, n_jobs=2)
"""


@pytest.fixture(params=["loky", "threading"])
def backend(request):
    with joblib.parallel_config(backend=request.param):
        yield


def complain(job):
    warnings.warn(f"job {job}", du.InputWarning, stacklevel=1)


def in_two_jobs(function, arguments):
    return map_jobs(function, arguments, 2, "job", False)


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=() if name == "chains" else pytest.mark.thorough) for name in CALLS],
)
def test_results_do_not_depend_on_the_workers(name, backend):
    np.testing.assert_equal(CALLS[name](2), CALLS[name](1))


@pytest.mark.thorough
def test_the_bootstrap_does_not_depend_on_the_threads_of_blas(backend):
    with threadpool_limits(2):
        assert bootstrap(2, n_nodes=300_000) == bootstrap(1, n_nodes=300_000)


def test_the_work_is_done_elsewhere_and_comes_back_in_order(backend):
    def worker():
        return os.getpid(), threading.get_ident()

    indices, workers = zip(*in_two_jobs(lambda i: (i, worker()), range(101)), strict=True)
    assert indices == tuple(range(101))
    assert worker() not in workers


def test_a_large_array_arrives_as_a_copy_that_can_be_written(backend):
    large = np.zeros(10**6)
    assert in_two_jobs(lambda array: np.add(array, 1, out=array)[0], [large, large]) == [1, 1]
    assert not large.any()


def test_warnings_reach_the_caller(backend):
    with pytest.warns(du.InputWarning) as caught:
        in_two_jobs(complain, range(3))
    assert sorted(str(note.message) for note in caught) == ["job 0", "job 1", "job 2"]
    assert {note.filename for note in caught} == {__file__}


def test_threads_of_one_worker_keep_their_own_warnings():
    both_inside, before = threading.Barrier(2, timeout=60), warnings.showwarning

    def work(message):
        with remote_warnings.kept_for("another process") as notes:
            both_inside.wait()
            warnings.warn(message, stacklevel=1)
            both_inside.wait()
        return [note[0] for note in notes]

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(work, "ab")) == [["a"], ["b"]]
    assert warnings.showwarning is before


def test_work_that_cannot_be_sent_is_refused():
    lock = threading.Lock()
    with pytest.raises(du.InputError, match=r"cannot be sent to other workers: .*lock"):
        in_two_jobs(lambda _: lock.locked(), range(2))


@pytest.mark.thorough  # a failure ends the workers, and new ones take seconds to start
class TestFailures:
    def test_errors_arrive_intact(self, backend):
        with pytest.raises(du.BudgetError, match=r"^no exact draw within max_jumps = 10: "):
            du.sample_exact(STRAUSS, 4, max_jumps=10, n_jobs=2)
        with pytest.raises(du.InputError, match=r"^thin must be a whole number"):
            du.run_chains(du.metropolis_hastings, STRAUSS, 10, thin=0, n_jobs=2)

    def test_the_fault_of_a_custom_function_arrives_in_words(self, backend):
        model = du.CustomModel(STRAUSS.window, 9, 0, lambda p, n: 1.0, log_bound=0, check=False)
        with pytest.raises(du.InputError, match=r"^log_interaction returned 1\.0 for a point"):
            du.run_chains(du.metropolis_hastings, model, 100, n_jobs=2)

    def test_the_caller_may_make_a_warning_an_error(self, backend):
        with warnings.catch_warnings(action="error"), pytest.raises(du.InputWarning):
            in_two_jobs(complain, range(50))

    @pytest.mark.skipif(sys.platform == "win32", reason="it needs signals")
    def test_ctrl_c_stops_the_caller_and_its_workers(self):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        handled = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
        command = [sys.executable, "-c", handled + ENDLESS_RUN]
        with subprocess.Popen(command, cwd=Path(du.__file__).parents[1], **pipes) as caller:
            workers = [int(caller.stdout.readline()) for _ in range(2)]
            time.sleep(2)
            caller.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in caller.communicate(timeout=60)[1]
        for worker in workers:
            with pytest.raises(ProcessLookupError):
                os.kill(worker, 0)


def test_only_workers_in_other_processes_have_their_allocator_tuned(backend):
    def tuned_here(_):
        from discunion._parallel import workers

        return os.getpid(), workers._keep_freed_memory.cache_info().currsize

    found = in_two_jobs(tuned_here, range(2)) + map_jobs(tuned_here, [0], 1, "job", False)
    for pid, tuned in found:
        assert tuned == (pid != os.getpid())
