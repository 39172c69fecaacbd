"""Union–find that knows which components wind round the torus.

Each element keeps its lap from its parent. A cycle whose laps do not cancel winds.
"""

import numpy as np

from discunion._jit import Records, inlined, kernel, record_type

MEMBER = record_type(lap=np.int64, parent=np.int32, winds=np.bool_)  # `winds` holds for a root


@inlined
def set_apart(forest: Records, index: int) -> None:
    """Make `index` a component of its own."""
    forest[index].parent, forest[index].lap, forest[index].winds = index, 0, False


@inlined
def root_and_lap(forest: Records, index: int) -> tuple[int, int]:
    """The root of `index`, and its lap from there. The path to it is halved."""
    lap = 0
    while forest[index].parent != index:
        member, parent = forest[index], forest[forest[index].parent]
        member.lap += parent.lap
        member.parent = parent.parent
        lap, index = lap + member.lap, member.parent
    return index, lap


@kernel
def join(forest: Records, a: int, b: int, lap: int) -> None:
    """Take note that a meets the copy of b that is `lap` away from it."""
    (a, lap_a), (b, lap_b) = root_and_lap(forest, a), root_and_lap(forest, b)
    lap += lap_a - lap_b
    if a == b:
        forest[a].winds |= lap != 0
    else:
        low, high = min(a, b), max(a, b)
        forest[high].parent, forest[high].lap = low, lap if a < b else -lap
        forest[low].winds |= forest[high].winds
