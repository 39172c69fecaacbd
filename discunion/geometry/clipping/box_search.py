"""Finding the boxes that segments pass through.

Shapely's STRtree would take longer to build than the triangulation, and would pair a long diagonal
with all that is in its bounding box. Discs in Hilbert order and edges in ring order need no sort.
"""

from collections.abc import Iterator

import numpy as np

from discunion._checks import Booleans, Floats, Integers

_FAN_OUT = 4
_PAIRS_PER_BLOCK = 2**16
_SLACK = 2.0**-46  # far more than the rounding of a cross product


def boxes_on_segments(
    low: Floats, high: Floats, start: Floats, end: Floats
) -> Iterator[tuple[Integers, Integers]]:
    """Blocks of (segment, box) pairs in order: all that meet, and a few that nearly do.

    Corners and ends have shape (2, n). No segment is split between blocks.
    """
    levels = [(low, high)]
    while low.shape[1] > 1:
        groups = np.arange(0, low.shape[1], _FAN_OUT)
        low, high = np.minimum.reduceat(low, groups, 1), np.maximum.reduceat(high, groups, 1)
        levels.append((low, high))

    segment = np.arange(start.shape[1])
    pending = [(len(levels) - 1, segment, np.zeros_like(segment))]
    while pending:
        level, segment, box = pending.pop()
        if len(segment) > _PAIRS_PER_BLOCK and segment[0] < segment[-1]:
            cut = np.searchsorted(segment, (segment[0] + segment[-1]) // 2, side="right")
            pending += [(level, segment[cut:], box[cut:]), (level, segment[:cut], box[:cut])]
            continue
        low, high = levels[level]
        segment, box = segment[box < low.shape[1]], box[box < low.shape[1]]
        near = _near(low[:, box], high[:, box], start[:, segment], end[:, segment])
        segment, box = segment[near], box[near]
        if len(segment) and level == 0:
            yield segment, box
        elif len(segment):
            children = (_FAN_OUT * box[:, None] + np.arange(_FAN_OUT)).ravel()
            pending.append((level - 1, segment.repeat(_FAN_OUT), children))


def _near(low: Floats, high: Floats, start: Floats, end: Floats) -> Booleans:
    overlap = ((low <= np.maximum(start, end)) & (high >= np.minimum(start, end))).all(axis=0)
    normal = np.array([start[1] - end[1], end[0] - start[0]])
    first, second = normal * (low - start), normal * (high - start)
    slack = _SLACK * (abs(first) + abs(second)).sum(axis=0)
    least, most = np.minimum(first, second).sum(axis=0), np.maximum(first, second).sum(axis=0)
    return overlap & (least <= slack) & (most >= -slack)
