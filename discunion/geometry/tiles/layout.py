"""Cutting a box into tiles with about as many discs each, and dealing the discs to them.

The cuts are chosen from a sample. A hash of a disc's numbers decides whether it is in that, so the
tiles depend on the set of discs alone, and not on their order or on how they were split up.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from discunion._checks import Integers
from discunion._jit import NONE, Records, entry, record_type
from discunion.geometry.tiles.tile import Box

_SAMPLES_PER_TILE = 128
_MOST_TILES = 4096  # about; past that they grow instead
_LARGEST_PART = 15 / 16
# Discs on a cut are measured three times. So a full tile is cut only if few would be, and the
# allowance grows with the side of the tile.
_FEW_SHARED, _MOST_SHARED = 1 / 32, 1 / 2
_MIXER = np.uint64(0x9E3779B97F4A7C15)

# A node is a tile, or else is cut into the nodes `lower` and `lower + 1`.
_NODE = record_type(cut=np.float64, lower=np.int32, tile=np.int32, cuts_y=np.bool_)


class Layout(NamedTuple):
    """A k-d tree, and the box of each of its leaves."""

    nodes: Records
    boxes: list[Box]


def sample_of(rows: Records, tile_size: float) -> Records:
    """The discs from which to plan tiles of this size."""
    mixed = np.zeros(len(rows), np.uint64)
    for name in "xyr":
        mixed += rows[name].view(np.uint64)
        mixed ^= mixed >> np.uint64(32)
        mixed *= _MIXER
    return rows.compress(mixed <= 2.0**64 * _SAMPLES_PER_TILE / tile_size)


def planned(sample: Records, box: Box) -> Layout:
    """The tiles for the discs in `box`, of which this is the sample."""
    most = max(_SAMPLES_PER_TILE, len(sample) / _MOST_TILES)
    parts, nodes = [(sample, box)], []
    boxes: list[Box] = []
    for rows, box in parts:  # which grows, a level at a time
        if len(rows) > most and (found := _best_cut(rows, box, len(rows) / most)):
            axis, cut = found
            nodes.append((cut, len(parts), NONE, axis == "y"))
            lower, upper = rows[axis] - rows["r"] <= cut, rows[axis] + rows["r"] >= cut
            parts.append((rows.compress(lower), box._replace(**{f"{axis}max": cut})))
            parts.append((rows.compress(upper), box._replace(**{f"{axis}min": cut})))
        else:
            nodes.append((0.0, NONE, len(boxes), False))
            boxes.append(box)
    return Layout(np.array(nodes, _NODE), boxes)


def dealt(layout: Layout, rows: Records) -> list[Integers]:
    """For each tile, the indices of the discs that reach it."""
    n_tiles, done, found = len(layout.boxes), 0, [np.empty((2, 0), np.int32)]
    while done < len(rows):
        pairs = np.empty((2, len(rows) + len(rows) // 8 + n_tiles), np.int32)
        done, n = _route(layout.nodes, rows, done, np.empty(n_tiles, np.int32), *pairs)
        found.append(pairs[:, :n])
    tiles, indices = np.concatenate(found, axis=1)
    # numpy sorts short integers in linear time.
    indices = indices[np.argsort(tiles.astype(np.min_scalar_type(n_tiles)), kind="stable")]
    ends = np.bincount(tiles, minlength=n_tiles).cumsum().tolist()
    return [indices[start:end] for start, end in pairwise([0, *ends])]


def _best_cut(rows: Records, box: Box, excess: float) -> tuple[str, float] | None:
    """An axis and a place on it that halve the discs well, across their longer side if possible."""
    n, most_shared = len(rows), min(_FEW_SHARED * math.sqrt(excess), _MOST_SHARED)
    spreads = {axis: np.ptp(np.sort(rows[axis])[n // 4 : n - n // 4]) for axis in "xy"}
    for axis in sorted(spreads, key=spreads.__getitem__, reverse=True):
        lows, highs = np.sort(rows[axis] - rows["r"]), np.sort(rows[axis] + rows["r"])
        ends = np.sort(np.concatenate([lows, highs]))
        cuts = (ends[:-1] + ends[1:]) / 2
        n_lower, n_upper = lows.searchsorted(cuts, "right"), n - highs.searchsorted(cuts, "left")
        larger, shared = np.maximum(n_lower, n_upper), n_lower + n_upper - n
        is_inside = (getattr(box, f"{axis}min") < cuts) & (cuts < getattr(box, f"{axis}max"))
        is_good = is_inside & (larger <= _LARGEST_PART * n) & (shared <= most_shared * n)
        if is_good.any():
            return axis, float(cuts[is_good][np.argmin((larger + shared)[is_good])])
    return None


@entry(negative_indices=False)
def _route(
    nodes: Records, rows: Records, first: int, stack: Integers, tiles: Integers, indices: Integers
) -> tuple[int, int]:
    """List pairs of a tile and a disc. Returns the disc to go on from, and how many there are."""
    n = 0
    for i in range(first, len(rows)):
        if n + len(stack) > len(tiles):
            return i, n
        disc, stack[0], depth = rows[i], 0, 1
        while depth:
            depth -= 1
            node = nodes[stack[depth]]
            while node.tile == NONE:
                center = disc.y if node.cuts_y else disc.x
                is_above = center - disc.r > node.cut
                if (center + disc.r >= node.cut) != is_above:
                    stack[depth] = node.lower + 1
                    depth += 1
                node = nodes[node.lower + is_above]
            tiles[n], indices[n] = node.tile, i
            n += 1
    return len(rows), n
