"""The disk cache of compiled code."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest

import discunion as du
from discunion._jit import entry, public
from discunion._jit.decorators import backend

SETTINGS = ("NUMBA", "DISCUNION")
CALLEE = "from discunion._jit import kernel\n@kernel\ndef value():\n    return {}\n"
CALLER = """
from discunion import callee
from discunion._jit import entry
@entry
def answer():
    return callee.value()
"""
ASK = "from discunion.caller import answer; print(answer(), sum(answer.stats.cache_hits.values()))"


@pytest.fixture
def package(tmp_path):
    """A copy of the package, with two small compiled modules of its own."""
    copy = tmp_path / "discunion"
    shutil.copytree(Path(du.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
    (copy / "callee.py").write_text(CALLEE.format(1))
    (copy / "caller.py").write_text(CALLER)
    return copy


def start(package, code=ASK, **environment):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(SETTINGS)}
    return subprocess.Popen(
        [sys.executable, "-B", "-c", code],
        cwd=package.parent,
        env=inherited | environment,
        stdout=subprocess.PIPE,
        text=True,
    )


def answer_and_hits(process):
    return tuple(map(int, process.communicate()[0].split()))


@pytest.mark.thorough
def test_processes_share_the_cache_until_a_callee_changes(package):
    at_once = [start(package) for _ in range(2)]
    assert [answer_and_hits(process)[0] for process in at_once] == [1, 1]
    assert answer_and_hits(start(package)) == (1, 1)
    (package / "callee.py").write_text(CALLEE.format(2))
    assert answer_and_hits(start(package)) == (2, 0)
    assert len(list(package.rglob("answer-*.nbc"))) == 1


def a_function_with_a_name_as_long_as_any_that_the_package_may_get():
    return 0x1234567890


@pytest.fixture
def answer(tmp_path, monkeypatch):
    """Calls a new entry, as a new process would. Returns whether it came from the cache."""
    if backend is public:
        pytest.skip("plain numba has no cache")
    function = a_function_with_a_name_as_long_as_any_that_the_package_may_get
    monkeypatch.setattr(function, "__module__", "discunion.errors")
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def call():
        compiled = entry(function)
        assert compiled() == function()
        return bool(compiled.stats.cache_hits)

    return call


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[:1000],
        lambda content: bytes(len(content)),
        # One bit of the answer in the machine code. The file still unpickles and loads.
        lambda content: content.replace(b"\x90\x78\x56\x34", b"\x91\x78\x56\x34"),
    ],
    ids=["emptied", "truncated", "zeroed", "flipped"],
)
def test_a_damaged_file_is_compiled_anew_and_replaced(answer, tmp_path, damage):
    answer()
    [file] = tmp_path.rglob("*.nbc")
    if (damaged := damage(file.read_bytes())) == file.read_bytes():
        pytest.skip("this processor's code holds the answer in pieces")
    file.write_bytes(damaged)
    assert [answer(), answer()] == [False, True]


def test_a_file_that_can_be_neither_read_nor_replaced_fails_no_call(answer, tmp_path):
    answer()
    [file] = tmp_path.rglob("*.nbc")
    file.unlink()
    file.mkdir()
    assert not answer()
    assert list(file.parent.iterdir()) == [file]


def test_a_folder_that_another_user_filled_is_read(answer, tmp_path, monkeypatch):
    answer()
    monkeypatch.setattr("discunion._jit.folders.obstacle_to_writing", lambda _: "not yours")
    assert answer()


def test_names_leave_room_in_a_windows_path(answer, tmp_path, monkeypatch):
    written, write = [], Path.write_bytes
    monkeypatch.setattr(Path, "write_bytes", lambda *call: written.append(call[0]) or write(*call))
    answer()
    temporary, final = *written, *tmp_path.rglob("*.nbc")
    assert max(len(temporary.name), len(final.name)) <= 40


@pytest.mark.thorough
@pytest.mark.skipif(sys.platform == "win32", reason="it needs a limit on the size of files")
def test_a_full_disk_fails_no_call_and_keeps_no_part_of_a_file(package):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)); "
    assert answer_and_hits(start(package, full + ASK)) == (1, 0)
    assert not list(package.rglob("__pycache__/*"))


@pytest.mark.slow
def test_several_first_runs_at_once_fill_one_cache_for_a_read_only_install(package, tmp_path):
    (package / "__pycache__").touch()
    home = {"HOME": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path / "cache")}
    at_once = [start(package, **home) for _ in range(4)]
    assert [answer_and_hits(process)[0] for process in at_once] == [1] * 4
    kept = sorted(file.name.partition("-")[0] for file in (tmp_path / "cache").rglob("*.*"))
    assert kept == ["_program", "answer"]
    assert answer_and_hits(start(package, **home)) == (1, 1)


@pytest.mark.slow
def test_a_read_only_install_caches_in_the_home_folder_or_not_at_all(package, tmp_path):
    (package / "__pycache__").touch()  # a file in the folder's place stops the superuser too
    home = {"HOME": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path / "cache")}
    assert [answer_and_hits(start(package, **home)) for _ in range(2)] == [(1, 0), (1, 1)]
    nowhere = dict.fromkeys(home, str(package / "__pycache__"))
    assert answer_and_hits(start(package, **nowhere)) == (1, 0)
