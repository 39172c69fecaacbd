"""Writing a file so that it is either complete or left as it was."""

import errno
import os
import secrets
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TypeAlias

from discunion.errors import InputError
from discunion.io.source import name_of

PathLike: TypeAlias = str | os.PathLike[str]


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path with the suffix of `path`, which it replaces if the block succeeds.

    A link stays a link, and a file keeps its permissions. A device or a pipe cannot be replaced,
    so it is sent the finished contents.
    """
    with reporting_failures(path):
        target = _replaceable_target(path)
        temporary = _create_temporary(target, Path(path).suffix)
        try:
            yield temporary
            if target is None:
                with open(temporary, "rb") as contents, _open_device(path) as device:
                    shutil.copyfileobj(contents, device)
            else:
                if target.exists():
                    shutil.copymode(target, temporary)
                os.replace(temporary, target)
        finally:
            temporary.unlink(missing_ok=True)


def check_writable(path: PathLike) -> None:
    """Raise the InputError that writing to `path` would, and change nothing. "-" passes."""
    if path != "-":
        with reporting_failures(path):
            _create_temporary(_replaceable_target(path), Path(path).suffix).unlink()


@contextmanager
def reporting_failures(path: PathLike) -> Iterator[None]:
    """Make an InputError that names `path` of each failure to write."""
    try:
        yield
    except BrokenPipeError:
        raise  # the reader has seen enough, which is no fault of the input
    except OSError as error:
        raise InputError(f"cannot write {name_of(path)}: {error.strerror or error}") from None


def _replaceable_target(path: PathLike) -> Path | None:
    """The regular file that `path` leads to or would create; None for a device or a pipe."""
    name = os.fspath(path)
    if not name or "\0" in name:
        raise OSError("this is not a file name")
    if os.path.isdir(name) or name.endswith(("/", os.sep)):
        raise OSError("it is a directory")
    try:
        mode = os.stat(name).st_mode
    except FileNotFoundError:
        target = Path(os.path.realpath(name))
        if not target.parent.is_dir():
            raise OSError("its directory does not exist") from None
        return target
    if not os.access(name, os.W_OK):
        raise OSError(os.strerror(errno.EACCES))
    is_file = stat.S_ISREG(mode) and _descriptor(name) is None
    return Path(os.path.realpath(name)) if is_file else None


def _descriptor(name: str) -> int | None:
    """The open descriptor that `name` stands for, as /dev/stdout does for 1."""
    while True:
        folder, base = os.path.realpath(os.path.dirname(name)), os.path.basename(name)
        if folder == os.path.realpath("/dev/fd"):
            return int(base)
        if not os.path.islink(name):
            return None
        name = os.path.join(folder, os.readlink(name))


def _open_device(path: PathLike) -> BinaryIO:
    # Opened anew, a redirected /dev/stdout would lose its place in the file.
    descriptor = _descriptor(os.fspath(path))
    sys.stdout.flush()
    return open(path, "wb") if descriptor is None else open(descriptor, "wb", closefd=False)


def _create_temporary(target: Path | None, suffix: str) -> Path:
    folder = Path(tempfile.gettempdir()) if target is None else target.parent
    temporary = folder / f".discunion-{secrets.token_hex(6)}{suffix}"
    # mkstemp would make a new file private, whatever the umask says.
    is_new = target is not None and not target.exists()
    temporary.touch(0o666 if is_new else 0o600, exist_ok=False)
    return temporary
