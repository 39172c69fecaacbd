"""The disk cache of compiled code."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import discunion as du

CALLEE = "from discunion._jit import kernel\n@kernel\ndef value():\n    return {}\n"
CALLER = """
from discunion import callee
from discunion._jit import entry
@entry
def answer():
    return callee.value()
"""
ASK = "from discunion.caller import answer; print(answer(), sum(answer.stats.cache_hits.values()))"

# The cache is slow to open, as on a network drive, so the second thread arrives meanwhile.
ASK_IN_THREADS = f"""
import time
from concurrent.futures import ThreadPoolExecutor
from discunion._jit import cache, decorators
from discunion.caller import answer
decorators.SourceKeyedCache = lambda function: time.sleep(0.3) or cache.SourceKeyedCache(function)
list(ThreadPoolExecutor(2).map(lambda _: answer(), range(2)))
{ASK}
"""


@pytest.fixture
def package(tmp_path):
    """A copy of the package, with two small compiled modules of its own."""
    copy = tmp_path / "discunion"
    shutil.copytree(Path(du.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
    (copy / "callee.py").write_text(CALLEE.format(1))
    (copy / "caller.py").write_text(CALLER)
    return copy


def start(package, code=ASK, **environment):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA")}
    return subprocess.Popen(
        [sys.executable, "-B", "-c", code],
        cwd=package.parent,
        env=inherited | environment,
        stdout=subprocess.PIPE,
        text=True,
    )


def answer_and_hits(process):
    return tuple(map(int, process.communicate()[0].split()))


def test_processes_share_the_cache_until_a_callee_changes(package):
    at_once = [start(package) for _ in range(2)]
    assert [answer_and_hits(process)[0] for process in at_once] == [1, 1]
    assert answer_and_hits(start(package, ASK_IN_THREADS)) == (1, 1)
    (package / "callee.py").write_text(CALLEE.format(2))
    assert answer_and_hits(start(package)) == (2, 0)
    assert len(list(package.rglob("*.nbc"))) == 1


@pytest.mark.slow
def test_a_damaged_file_is_compiled_anew_and_replaced(package):
    answer_and_hits(start(package))
    [file] = package.rglob("*.nbc")
    file.write_bytes(file.read_bytes()[:1000])
    assert [answer_and_hits(start(package)) for _ in range(2)] == [(1, 0), (1, 1)]


@pytest.mark.slow
def test_several_first_runs_at_once_fill_one_cache_for_a_read_only_install(package, tmp_path):
    (package / "__pycache__").touch()
    home = {"HOME": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path / "cache")}
    at_once = [start(package, **home) for _ in range(4)]
    assert [answer_and_hits(process)[0] for process in at_once] == [1] * 4
    assert [file.suffix for file in (tmp_path / "cache").rglob("*.*")] == [".nbc"]
    assert answer_and_hits(start(package, **home)) == (1, 1)


@pytest.mark.slow
def test_a_read_only_install_caches_in_the_home_folder_or_not_at_all(package, tmp_path):
    (package / "__pycache__").touch()  # a file in the folder's place stops the superuser too
    home = {"HOME": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path / "cache")}
    assert [answer_and_hits(start(package, **home)) for _ in range(2)] == [(1, 0), (1, 1)]
    nowhere = dict.fromkeys(home, str(package / "__pycache__"))
    assert answer_and_hits(start(package, **nowhere)) == (1, 0)
