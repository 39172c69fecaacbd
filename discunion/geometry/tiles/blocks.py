"""More discs than fit in memory, sorted into *blocks*: tiles of about a million discs.

The parts are read for a sample, which plans the blocks. Then each disc is sent to the blocks that
it reaches. A block is measured in memory by its own small tiles, and only its share comes back.
"""

from abc import ABC, abstractmethod
from collections.abc import Generator, Sequence
from contextlib import closing
from functools import cached_property
from typing import Any

import numpy as np

from discunion._parallel.progress import progress_bar
from discunion.geometry.tiles.layout import Layout, planned
from discunion.geometry.tiles.parts import Part, Survey, check_agreement, repeat_notes
from discunion.geometry.tiles.tile import PLANE, Gauge, Share

BLOCK_SIZE = 2**20


class Blocks(ABC):
    """The discs of some parts. Nothing is read until it is needed."""

    def __init__(self, parts: Sequence[Part], n_threads: int, progress: bool | None) -> None:
        self._parts, self._n_threads, self._progress = parts, n_threads, progress
        self._block_size = BLOCK_SIZE

    @property
    def crs(self) -> Any:
        """The coordinate system, for which only the first part is read."""
        return self._first.crs

    @cached_property
    def surveys(self) -> list[Survey]:
        """That of each part."""
        found, rest = [self._first], range(1, len(self._parts))
        with closing(self._counted(self._survey(rest), len(rest), "reading", "part")) as surveys:
            for survey in surveys:
                check_agreement(survey, self._first)
                found.append(survey)
        repeat_notes(found)
        return found

    def shares(self, gauge: Gauge[Share]) -> Generator[Share, None, None]:
        """That of each block in turn."""
        return self._counted(self._shares(gauge), len(self._layout.boxes), "measuring", "block")

    def measure(self, gauge: Gauge[Share]) -> Share:
        """The share of the whole plane."""
        return gauge.combined(list(self.shares(gauge)), PLANE)

    @abstractmethod
    def _survey(self, numbers: range) -> Generator[Survey, None, None]:
        """Read these parts."""

    @abstractmethod
    def _shares(self, gauge: Gauge[Share]) -> Generator[Share, None, None]:
        """Sort the discs into blocks, unless that is done, and measure each."""

    @cached_property
    def _first(self) -> Survey:
        (first,) = self._survey(range(1))
        return first

    @cached_property
    def _layout(self) -> Layout:
        return planned(np.concatenate([survey.sample for survey in self.surveys]), PLANE)

    def _counted(
        self, results: Generator[Any, None, None], total: int, stage: str, unit: str
    ) -> Generator[Any, None, None]:
        with closing(results), progress_bar(total, unit, self._progress) as bar:
            bar.set_description(stage, refresh=False)
            for result in results:
                bar.update()
                yield result
