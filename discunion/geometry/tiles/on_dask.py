"""Blocks as the partitions of a Dask DataFrame. Dask shuffles, schedules and retries."""

from collections.abc import Generator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from discunion._parallel.cluster import client_in_use, computed
from discunion.geometry.tiles.blocks import Blocks
from discunion.geometry.tiles.in_memory import in_tiles
from discunion.geometry.tiles.layout import Layout, dealt
from discunion.geometry.tiles.parts import Part, Reading, Survey, read_part, reading_of, surveyed
from discunion.geometry.tiles.tile import ROW, Box, Gauge, Share, Tile
from discunion.patterns.ground import MAX_DISTORTION
from discunion.patterns.tables import frames

_FIELDS = list(ROW.names or ())


def is_dask_frame(data: object) -> bool:
    """Whether `data` is a Dask DataFrame. This imports nothing."""
    return hasattr(type(data), "to_delayed") and hasattr(data, "columns")


def parts_of_frame(frame: Any) -> list[Part]:
    """The partitions of a Dask DataFrame."""
    return [Part(f"partition {i}", _read_frame, each) for i, each in enumerate(frame.to_delayed())]


class OnDask(Blocks):
    """Each part is read twice, so that no worker need keep it while the blocks are planned.

    If the blocks are to be `reused`, a cluster keeps them.
    """

    def __init__(
        self, parts: Sequence[Part], n_threads: int, progress: bool | None, reused: bool = False
    ) -> None:
        super().__init__(parts, n_threads, progress)
        self._reused = reused

    def _survey(self, numbers: range) -> Generator[Survey, None, None]:
        return computed([self._on_part(_survey, number, self._block_size) for number in numbers])

    def _shares(self, gauge: Gauge[Share]) -> Generator[Share, None, None]:
        from dask import delayed

        shared, task = delayed(_Opaque(gauge)), delayed(_share)
        blocks = zip(self._sorted.to_delayed(), self._layout.boxes, strict=True)
        return computed([task(shared, block, [*box], self._n_threads) for block, box in blocks])

    @cached_property
    def _sorted(self) -> Any:
        """A frame with a partition for each block."""
        from dask import dataframe, delayed

        n_blocks, layout = len(self._layout.boxes), delayed(_Opaque(self._layout))
        hands = [self._on_part(_deal, number, layout) for number in range(len(self._parts))]
        frame = dataframe.from_delayed(hands, meta=_as_frame(np.empty(0, ROW), np.empty(0, int)))
        frame = frame.set_index("block", divisions=list(range(n_blocks + 1)))
        return frame.persist() if self._reused and client_in_use() else frame

    def _on_part(self, function: Any, number: int, argument: Any) -> Any:
        from dask import delayed

        part = self._parts[number]
        known = _Opaque(part._replace(source=None))
        return delayed(function)(known, part.source, number, argument)


class _Opaque:
    """A value that Dask passes on as it is. It would search a tuple for tasks."""

    def __init__(self, value: Any) -> None:
        self.value = value


def _read_frame(frame: Any) -> Reading:
    request = frames.disc_request({}, max_distortion=MAX_DISTORTION)
    return reading_of(frames.frame_table(frame, request))


def _survey(part: _Opaque, source: Any, number: int, block_size: int) -> Survey:
    return surveyed(part.value._replace(source=source), number, block_size)[1]


def _deal(part: _Opaque, source: Any, number: int, layout: _Opaque) -> Any:
    rows, *_ = read_part(part.value._replace(source=source), number)
    plan: Layout = layout.value
    hands = dealt(plan, rows)
    blocks = np.repeat(np.arange(len(hands)), list(map(len, hands)))
    return _as_frame(rows.take(np.concatenate(hands)), blocks)


def _as_frame(rows: Any, blocks: Any) -> Any:
    from pandas import DataFrame

    return DataFrame({name: rows[name] for name in _FIELDS} | {"block": blocks})


def _share(gauge: _Opaque, block: Any, box: list[float], n_threads: int) -> Any:
    rows = np.empty(len(block), ROW)
    for name in _FIELDS:
        rows[name] = block[name].to_numpy()
    return in_tiles(gauge.value, Tile(rows, Box(*box)), n_threads)
