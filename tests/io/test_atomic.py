import errno
import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import discunion as du
from discunion.errors import InputError
from discunion.io.atomic import check_writable, replacing

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links, modes and pipes")


def write(path, failure=None):
    with replacing(path) as temporary:
        temporary.write_text("new")
        if failure:
            raise failure
    return temporary


def test_success_leaves_only_the_target(tmp_path):
    temporary = write(tmp_path / "plot.svg")
    assert (temporary.parent, temporary.suffix) == (tmp_path.resolve(), ".svg")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"plot.svg": "new"}


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "full"), InputError)],
)
def test_failure_leaves_the_old_file(tmp_path, failure, raised):
    (tmp_path / "a.csv").write_text("old")
    with pytest.raises(raised):
        write(tmp_path / "a.csv", failure)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a.csv": "old"}


@posix_only
def test_new_files_have_ordinary_permissions_and_old_ones_keep_theirs(tmp_path):
    plain, path = tmp_path / "plain", tmp_path / "a.csv"
    plain.touch()
    write(path)
    assert path.stat().st_mode == plain.stat().st_mode
    path.chmod(0o640)
    write(path)
    assert path.stat().st_mode & 0o777 == 0o640


@posix_only
def test_a_link_is_written_through(tmp_path):
    (tmp_path / "link").symlink_to("real")
    write(tmp_path / "link")
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "real").read_text() == "new"


@posix_only
def test_a_pipe_is_sent_the_contents(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)) as reader:
        write(tmp_path / "pipe")
        assert reader.read() == "new"


@posix_only
def test_a_redirected_descriptor_keeps_its_file_and_its_place(tmp_path):
    with open(tmp_path / "log", "wb", buffering=0) as log:
        log.write(b"before ")
        write(f"/dev/fd/{log.fileno()}")
        log.write(b" after")
    assert (tmp_path / "log").read_text() == "before new after"


@pytest.mark.parametrize("action", [write, check_writable])
@pytest.mark.parametrize(
    ("name", "message"), [("none/a.csv", "a.csv: its directory does not"), ("", "is a directory")]
)
def test_bad_paths_are_refused(tmp_path, action, name, message):
    with pytest.raises(InputError, match=message):
        action(tmp_path / name)


@pytest.fixture
def own_handler():
    """A program's own way with SIGTERM, which is to exit."""
    before = signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    yield
    signal.signal(signal.SIGTERM, before)


@pytest.mark.usefixtures("own_handler")
def test_a_signal_waits_until_all_parts_of_a_shapefile_are_replaced(tmp_path, monkeypatch):
    du.write_layer([(0, 0, 1)], path := tmp_path / "a.shp", layer="discs", crs=32617)
    replace = os.replace
    monkeypatch.setattr(
        os, "replace", lambda *a: (replace(*a), signal.raise_signal(signal.SIGTERM))
    )
    with pytest.raises(SystemExit):
        du.write_layer([(500, 0, 2), (900, 0, 3)], path, layer="discs")
    assert du.read_discs(path) == du.Discs([(500, 0), (900, 0)], [2, 3])
    assert {part.name for part in tmp_path.iterdir()} == {"a.shp", "a.shx", "a.dbf", "a.cpg"}


def test_a_write_leaves_the_handlers_as_they_were(tmp_path):
    before = signal.getsignal(signal.SIGTERM)
    write(tmp_path / "a.csv")
    assert signal.getsignal(signal.SIGTERM) == before
    with ThreadPoolExecutor() as threads:  # which may set none
        threads.submit(write, tmp_path / "a.csv").result()


def test_checking_leaves_nothing(tmp_path):
    check_writable(tmp_path / "a.csv")
    assert not list(tmp_path.iterdir())
