"""Long compiled work in short pieces, so that Ctrl-C is noticed and progress can be shown."""

import sys
import time
from collections.abc import Iterator
from functools import cache
from typing import Any

from tqdm import tqdm

_PIECE_SECONDS = 0.05
_GROWTH = 4
# A step can grow dearer quickly, as when a pattern fills up, so a fast start is not trusted far.
_LARGEST_PIECE = 2**16
_QUIET_SECONDS = 1.0
_ABBREVIATED = 10**4


def progress_bar(total: int, unit: str, progress: bool | None) -> tqdm:
    """A bar that by default shows on a terminal or in a notebook, once the work proves long."""
    return _bar(progress, total=total, unit=unit, unit_scale=total >= _ABBREVIATED)


def _bar(progress: bool | None, **looks: Any) -> tqdm:
    if not (_is_watched() if progress is None else progress):
        return _hidden_bar()
    return tqdm(delay=0 if progress else _QUIET_SECONDS, leave=False, **looks)


def _is_watched() -> bool:
    return sys.stderr is not None and (
        sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel")
    )


@cache
def _hidden_bar() -> tqdm:
    """One serves for all, since even a hidden bar is dear to make beside a small task."""
    return tqdm(disable=True)


class Meter:
    """Progress through `total` tasks, each of an unknown number of steps.

    One task has a counter of its steps. More have a bar, which adds the steps of a long one.
    """

    def __init__(self, total: int, unit: str, steps: str, progress: bool | None) -> None:
        self._steps, self._is_one = steps, total == 1
        self._n_steps, self._began = 0, time.perf_counter()
        # Without `miniters`, a bar that has moved quickly would not redraw for the steps alone.
        if self._is_one:
            self._bar = _bar(progress, unit=f" {steps}", unit_scale=True, miniters=0)
        else:
            # A smoothed rate would time a task from the last redraw, and not from its beginning.
            looks = {"unit_scale": total >= _ABBREVIATED, "smoothing": 0}
            self._bar = _bar(progress, total=total, unit=unit, miniters=0, **looks)

    def count_steps(self, n: int) -> None:
        """Note `n` more steps of the task in hand."""
        self._n_steps += n
        if self._is_one:
            self._bar.update(n)
        elif time.perf_counter() - self._began >= _QUIET_SECONDS:
            self._bar.set_postfix_str(f"{self._n_steps:,} {self._steps}", refresh=False)
            self._bar.update(0)

    def count_task(self) -> None:
        """Note that a task is done."""
        if not self._is_one:
            self._n_steps, self._began = 0, time.perf_counter()
            self._bar.set_postfix_str("", refresh=False)
            self._bar.update()

    def close(self) -> None:
        """Clear the line."""
        self._bar.close()


def counted(steps: range, unit: str, progress: bool | None) -> Iterator[int]:
    """Each of `steps`, under a bar."""
    with progress_bar(len(steps), unit, progress) as bar:
        for step in steps:
            yield step
            bar.update()


def pieces(start: int, stop: int, unit: str, progress: bool | None) -> Iterator[tuple[int, int]]:
    """Cut `range(start, stop)` into ranges that each take the caller a small part of a second."""
    with progress_bar(stop - start, unit, progress) as bar:
        size = 1
        while start < stop:
            end, began = min(start + size, stop), time.perf_counter()
            yield start, end
            speed_up = _PIECE_SECONDS / max(time.perf_counter() - began, 1e-9)
            size = min(max(int(size * min(speed_up, _GROWTH)), 1), _LARGEST_PIECE)
            bar.update(end - start)
            start = end
