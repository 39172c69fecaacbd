"""What it takes to fill the cache on purpose. An ordinary call shrugs off all that fails here."""

from pathlib import Path

import numba

from discunion._jit import public
from discunion._jit.decorators import backend, is_plain_asked_for
from discunion._jit.folders import cache_folders, obstacle_to_writing
from discunion.errors import InputError


def folder_to_fill() -> Path:
    """Where compiled code will go. It is an error if none can be kept, or not where it should."""
    if numba.config.DISABLE_JIT:
        raise InputError("NUMBA_DISABLE_JIT is set, so nothing is compiled; unset it")
    if is_plain_asked_for():
        raise InputError("DISCUNION_PLAIN_NUMBA is set, so no compiled code is kept; unset it")
    if backend is public:
        raise InputError(f"no compiled code can be kept with numba {numba.__version__}")
    folders = list(cache_folders())
    folder = folders[0 if numba.config.CACHE_DIR else -1]
    if obstacle := obstacle_to_writing(folder):
        raise _cannot_write(folder, obstacle)
    return folder


def check_all_was_kept() -> None:
    """Raise an error if this process has lost some compiled code, as to a full disk."""
    from discunion._jit.tuned.cache import unsaved

    if unsaved:
        obstacle = unsaved[-1]
        unsaved.clear()
        raise _cannot_write(list(cache_folders())[-1], obstacle)


def processor() -> str:
    """The kind of processor that code is compiled for."""
    from llvmlite.binding import get_host_cpu_name

    return numba.config.CPU_NAME or get_host_cpu_name()


def _cannot_write(folder: Path, obstacle: str) -> InputError:
    return InputError(
        f"cannot keep compiled code in {folder}: {obstacle}; set NUMBA_CACHE_DIR to a folder that "
        "can be written"
    )
