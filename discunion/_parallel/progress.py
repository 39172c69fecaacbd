"""Long compiled work in short pieces, so that Ctrl-C is noticed and progress can be shown."""

import sys
import time
from collections.abc import Iterator

from tqdm import tqdm

_PIECE_SECONDS = 0.05
_GROWTH = 4
# A step can grow dearer quickly, as when a pattern fills up, so a fast start is not trusted far.
_LARGEST_PIECE = 2**16
_QUIET_SECONDS = 1.0
_ABBREVIATED = 10**4


def progress_bar(total: int, unit: str, progress: bool | None) -> tqdm:
    """A bar that by default shows on a terminal or in a notebook, once the work proves long."""
    is_watched = sys.stderr is not None and (
        sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel")
    )
    shown = is_watched if progress is None else progress
    delay = 0 if progress else _QUIET_SECONDS
    scaled = total >= _ABBREVIATED
    return tqdm(
        total=total, unit=unit, unit_scale=scaled, disable=not shown, delay=delay, leave=False
    )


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
