"""The table of components of discs in blocks. It may not fit in memory either."""

from collections.abc import Iterator
from contextlib import closing
from itertools import pairwise

import numpy as np

from discunion._checks import Columns
from discunion._jit import Records
from discunion.geometry.characteristics import Characteristics
from discunion.geometry.tiles.blocks import Blocks
from discunion.geometry.tiles.on_disk import Scratch
from discunion.geometry.tiles.parts import IDS_PER_PART
from discunion.geometry.tiles.pieces import PIECE
from discunion.geometry.tiles.tile import PLANE
from discunion.geometry.tiles.totals import Totals


def with_components(blocks: Blocks, scratch: Scratch) -> tuple[Characteristics, Iterator[Columns]]:
    """The totals, and the table in batches of rows, in order of the components' first discs.

    Each component waits in a file for the part that has its first disc.
    """
    gauge, shares = Totals(lists_components=True), []
    with closing(blocks.shares(gauge)) as arriving:
        for share in arriving:
            _file_away(share.closed, scratch)
            shares.append(share._replace(closed=np.empty(0, PIECE)))
    whole = gauge.combined(shares, PLANE)
    _file_away(whole.closed, scratch)
    return whole.totals, _batches([survey.n_discs for survey in blocks.surveys], scratch)


def _file_away(components: Records, scratch: Scratch) -> None:
    components = components.take(np.argsort(components["id"]))
    parts, starts = np.unique(components["id"] // IDS_PER_PART, return_index=True)
    for part, (start, stop) in zip(parts, pairwise([*starts, len(components)]), strict=True):
        scratch.append(f"components-{part}", components[start:stop])


def _batches(sizes_of_parts: list[int], scratch: Scratch) -> Iterator[Columns]:
    n_components = n_discs = 0
    for part, size in enumerate(sizes_of_parts):
        scratch.append(name := f"components-{part}", np.empty(0, PIECE))
        found = scratch.read(name, PIECE, delete=True)
        found = found.take(np.argsort(found["id"]))
        yield {
            "component": n_components + np.arange(len(found)),
            **{name: found[name] for name in ("n_discs", "area", "perimeter")},
            "n_holes": 1 - found["euler_sixths"] // 6,
            "first_disc": n_discs + found["id"] % IDS_PER_PART,
            **{name: found[name] for name in ("x", "y")},
        }
        n_components, n_discs = n_components + len(found), n_discs + size
