"""Blocks in a scratch folder, for one machine."""

import shutil
import tempfile
import threading
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from discunion._jit import Records
from discunion._parallel.threads import each_on_threads
from discunion.errors import InputError, named
from discunion.geometry.tiles.blocks import Blocks
from discunion.geometry.tiles.in_memory import in_tiles
from discunion.geometry.tiles.layout import dealt
from discunion.geometry.tiles.parts import Part, Survey, surveyed
from discunion.geometry.tiles.tile import ROW, Gauge, Share, Tile

_MOST_PARTS_AT_ONCE = 4  # so that memory does not grow with the threads


class Scratch:
    """A private folder for files of records, in `parent` or among the temporary files.

    It is made on entering a `with` block, and goes on leaving it.
    """

    def __init__(self, parent: str | None = None) -> None:
        self._parent = parent or tempfile.gettempdir()
        self._lock = threading.Lock()

    def __enter__(self) -> "Scratch":
        with self._reporting():
            self._folder = Path(tempfile.mkdtemp(prefix="discunion-", dir=self._parent))
        return self

    def __exit__(self, *_: object) -> None:
        try:
            with self._lock:  # or a thread might still add a file
                shutil.rmtree(self._folder, ignore_errors=True)
        finally:  # a second Ctrl-C may have cut that short
            shutil.rmtree(self._folder, ignore_errors=True)

    def check_room(self, n_discs: int) -> None:
        """Refuse so many discs at once, if they cannot fit."""
        needed, free = n_discs * ROW.itemsize, shutil.disk_usage(self._folder).free
        with self._reporting():
            if needed > free:
                raise OSError(
                    f"they need {needed / 1e6:,.0f} MB, and {free / 1e6:,.0f} MB are free"
                )

    def append(self, name: str, records: Records) -> None:
        """Add to a file, or start it."""
        with self._reporting(), self._lock, open(self._folder / name, "ab") as file:
            file.write(records.view(np.uint8).data)

    def read(self, name: str, dtype: np.dtype[Any], *, delete: bool = False) -> Records:
        """All that was added to a file."""
        with self._reporting():
            records = np.fromfile(self._folder / name, dtype)
            if delete:
                (self._folder / name).unlink()
        return records

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(
                f"cannot keep scratch files in {self._parent}: {error.strerror or error}; "
                f"choose another folder with {named('scratch=')}"
            ) from None


class OnDisk(Blocks):
    """Each part is read once, into a file, and from there is dealt to a file for each block."""

    def __init__(
        self, parts: Sequence[Part], scratch: Scratch, n_threads: int, progress: bool | None
    ) -> None:
        super().__init__(parts, n_threads, progress)
        self._scratch, self._n_readers = scratch, min(n_threads, _MOST_PARTS_AT_ONCE)
        scratch.check_room(sum(part.n_rows for part in parts))

    def _survey(self, numbers: range) -> Generator[Survey, None, None]:
        def read(number: int) -> Survey:
            rows, survey = surveyed(self._parts[number], number, self._block_size)
            self._scratch.append(f"part-{number}", rows)
            return survey

        return each_on_threads(read, numbers, self._n_readers)

    def _shares(self, gauge: Gauge[Share]) -> Generator[Share, None, None]:
        for name, box in zip(self._files, self._layout.boxes, strict=True):
            yield in_tiles(gauge, Tile(self._scratch.read(name, ROW), box), self._n_threads)

    @cached_property
    def _files(self) -> list[str]:
        """Those of the blocks, filled."""
        layout, n_parts = self._layout, len(self._parts)
        names = [f"block-{block}" for block in range(len(layout.boxes))]
        for name in names:
            self._scratch.append(name, np.empty(0, ROW))

        def deal(number: int) -> None:
            rows = self._scratch.read(f"part-{number}", ROW, delete=True)
            for name, indices in zip(names, dealt(layout, rows), strict=True):
                if len(indices):
                    self._scratch.append(name, rows.take(indices))

        dealing = each_on_threads(deal, range(n_parts), self._n_readers)
        list(self._counted(dealing, n_parts, "sorting", "part"))
        return names
