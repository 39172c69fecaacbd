"""Warnings in a worker, kept to be raised again in the caller, under the caller's filters.

`warnings.catch_warnings` changes the whole process, and a worker may run several threads. So the
first of them to arrive sets it up for all, and the last to leave takes it down.
"""

import os
import threading
import uuid
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from functools import partial
from typing import Any, TypeAlias

from discunion.errors import marked

Process: TypeAlias = tuple[uuid.UUID, int]
Note: TypeAlias = tuple[str, type[Warning], str, int]  # message, category, file and line

_INTERPRETER = uuid.uuid4()
_lock = threading.Lock()
_catching = ExitStack()
_notes_by_thread: dict[int, dict[Note, None]] = {}


def this_process() -> Process:
    """What tells this process from its forks, and from those on other machines."""
    return _INTERPRETER, os.getpid()


def kept_for(caller: Process) -> AbstractContextManager[dict[Note, None]]:
    """As `kept`, unless this thread is in the process of `caller` anyway."""
    return nullcontext({}) if caller == this_process() else kept()


@contextmanager
def kept() -> Iterator[dict[Note, None]]:
    """Collect this thread's distinct warnings."""
    with _lock:
        if not _notes_by_thread:
            _catching.enter_context(warnings.catch_warnings(action="always"))
            warnings.showwarning = partial(_keep, warnings.showwarning)
        notes = _notes_by_thread[threading.get_ident()] = {}
    try:
        yield notes
    finally:
        with _lock:
            del _notes_by_thread[threading.get_ident()]
            if not _notes_by_thread:
                _catching.close()


def _keep(show: Any, message: Any, category: Any, file: str, line: int, *rest: Any) -> None:
    notes = _notes_by_thread.get(threading.get_ident())
    if notes is None:
        show(message, category, file, line, *rest)
    else:
        notes[marked(message), category, file, line] = None
