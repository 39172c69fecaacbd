"""Writing a file so that it is either complete or left as it was."""

import errno
import os
import secrets
import shutil
import signal
import stat
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO, TypeAlias

from discunion.errors import InputError
from discunion.io.source import name_of

PathLike: TypeAlias = str | os.PathLike[str]

_TERMINATING = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path with the suffix of `path`, which it replaces if the block succeeds.

    A link stays a link, and a file keeps its permissions. A device or a pipe cannot be replaced,
    so it is sent the finished contents.
    """
    with reporting_failures(path):
        target = _replaceable_target(path)
        with _temporary_file(target, Path(path).suffix) as temporary:
            yield temporary
            if target is None:
                with open(temporary, "rb") as contents, _open_device(path) as device:
                    shutil.copyfileobj(contents, device)
            else:
                if target.exists():
                    shutil.copymode(target, temporary)
                os.replace(temporary, target)


def write_bytes(contents: bytes, path: PathLike) -> None:
    """Write a file that was made in memory, for a library that would overlook a full disk."""
    with replacing(path) as temporary:
        temporary.write_bytes(contents)


def check_writable(path: PathLike) -> None:
    """Raise the InputError that writing to `path` would, and change nothing. "-" passes."""
    if path != "-":
        with reporting_failures(path), _temporary_file(_replaceable_target(path)):
            pass


def cleaning_up_if_terminated() -> AbstractContextManager[None]:
    """Let SIGTERM and SIGHUP leave the block as Ctrl-C would, and only then end the process.

    A signal that the program ignores or handles is left to it.
    """
    fatal = [number for number in _TERMINATING if signal.getsignal(number) == signal.SIG_DFL]
    return _postponing(fatal, interrupt=True)


def uninterrupted() -> AbstractContextManager[None]:
    """Make Ctrl-C, SIGTERM and SIGHUP wait for the end of a short block."""
    return _postponing([signal.SIGINT, *_TERMINATING], interrupt=False)


@contextmanager
def _postponing(numbers: list[int], interrupt: bool) -> Iterator[None]:
    """Deliver these signals after the block. With `interrupt`, the first also cuts it short."""
    received: list[int] = []

    def receive(number: int, _frame: object) -> None:
        received.append(number)
        if interrupt and len(received) == 1:  # a second one would cut short the cleaning up
            raise KeyboardInterrupt

    is_main = threading.current_thread() is threading.main_thread()  # no other may set a handler
    try:
        with ExitStack() as restoring:
            for number in numbers if is_main else []:
                if (handler := signal.getsignal(number)) is not None:
                    restoring.callback(signal.signal, number, handler)
                    signal.signal(number, receive)
            yield
    finally:
        for number in received:
            signal.raise_signal(number)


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


@contextmanager
def _temporary_file(target: Path | None, suffix: str = "") -> Iterator[Path]:
    """An empty file beside `target`, which is removed however the block ends."""
    folder = Path(tempfile.gettempdir()) if target is None else target.parent
    temporary = folder / f".discunion-{secrets.token_hex(6)}{suffix}"
    # mkstemp would make a new file private, whatever the umask says.
    is_new = target is not None and not target.exists()
    with cleaning_up_if_terminated():
        try:
            temporary.touch(0o666 if is_new else 0o600, exist_ok=False)
            yield temporary
        finally:
            try:
                temporary.unlink(missing_ok=True)
            finally:  # a signal may have come just before that
                temporary.unlink(missing_ok=True)
