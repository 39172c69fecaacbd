"""Measuring discs that are in memory, tile by tile and on any number of threads."""

import numpy as np

from discunion._checks import Integers
from discunion._parallel.threads import map_threads
from discunion.geometry.tiles.layout import dealt, planned, sample_of
from discunion.geometry.tiles.tile import TILE_SIZE, Gauge, Share, Tile

UNTILED = 2 * TILE_SIZE  # up to so many discs, tiles gain nothing
_SHORTEST_RUN, _MOST_RUNS = 2**16, 64


def in_tiles(gauge: Gauge[Share], whole: Tile, n_threads: int = 1) -> Share:
    """The share of a large tile, from those of smaller ones."""
    rows = whole.rows
    if len(rows) <= gauge.tile_size:
        return gauge.share(whole)
    length = max(_SHORTEST_RUN, len(rows) // _MOST_RUNS)
    runs = [slice(start, start + length) for start in range(0, len(rows), length)]
    samples = map_threads(lambda run: sample_of(rows[run], gauge.tile_size), runs, n_threads)
    layout = planned(np.concatenate(samples), whole.box)

    def deal(run: slice) -> list[Integers]:
        return dealt(layout, rows[run])

    def measure(tile: int) -> Share:
        indices = [hand[tile] + run.start for run, hand in zip(runs, hands, strict=True)]
        return gauge.share(Tile(rows.take(np.concatenate(indices)), layout.boxes[tile]))

    hands = map_threads(deal, runs, n_threads)
    return gauge.combined(map_threads(measure, range(len(layout.boxes)), n_threads), whole.box)
