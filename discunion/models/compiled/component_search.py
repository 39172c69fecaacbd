"""How many components some discs of a grid lie in.

A breadth-first search spreads from all of them in lock step, and groups merge where they meet.
A group that runs out of discs is a whole component. So the count is known once a single group is
still spreading, and the largest component is seldom explored.
"""

from typing import NamedTuple

import numpy as np

from discunion._checks import Booleans, Integers
from discunion._jit import NONE, Record, Records, inlined, kernel, record_type
from discunion.geometry.topology import union_find
from discunion.models.compiled import grid
from discunion.models.compiled.grid import Grid

_GROUP = record_type(parent=np.int64, n_waiting=np.int64)


class Search(NamedTuple):
    """Discs whose marks are their radii, which of them are in the lower pattern, and work space."""

    cells: Grid
    in_lower: Booleans
    group_of: Integers  # by slot; NONE between searches
    queue: Integers
    groups: Records


def new_search(cells: Grid, in_lower: Booleans) -> Search:
    """Room to search all of `cells`."""
    n = len(in_lower)
    return Search(cells, in_lower, np.full(n, NONE), np.empty(n, np.int64), np.empty(n, _GROUP))


@kernel
def count_components(search: Search, slots: Integers, only_lower: bool) -> int:
    """The number of components of the upper pattern, or of the lower, that hold any of `slots`."""
    n_groups = n_spreading = n_seen = len(slots)
    for i in range(len(slots)):
        search.queue[i], search.group_of[slots[i]] = slots[i], i
        search.groups[i].parent, search.groups[i].n_waiting = i, 1
    n_done = 0
    while n_spreading > 1:
        slot = search.queue[n_done]
        root = union_find.root(search.groups, search.group_of[slot])
        group, radius = search.groups[root], search.cells.nodes[slot].mark
        for i in range(grid.find_neighbours(search.cells, slot)):
            other = search.cells.found[i]
            if not meets(radius, other) or (only_lower and not search.in_lower[other.slot]):
                continue
            if search.group_of[other.slot] == NONE:
                search.queue[n_seen], search.group_of[other.slot] = other.slot, root
                n_seen += 1
                group.n_waiting += 1
            elif _absorb(search.groups, root, search.group_of[other.slot]):
                n_groups, n_spreading = n_groups - 1, n_spreading - 1
        n_done += 1
        group.n_waiting -= 1
        n_spreading -= group.n_waiting == 0
    for i in range(n_seen):
        search.group_of[search.queue[i]] = NONE
    return n_groups


@inlined
def meets(radius: float, neighbour: Record) -> bool:
    """Whether a disc meets a neighbour from the grid. One of radius 0 is no part of the union."""
    return (neighbour.mark > 0) & (neighbour.distance_squared <= (radius + neighbour.mark) ** 2)


@inlined
def _absorb(groups: Records, root: int, other: int) -> bool:
    """Merge the group `other` into `root`. Returns whether they were apart."""
    other = union_find.root(groups, other)
    if other == root:
        return False
    groups[other].parent = root
    groups[root].n_waiting += groups[other].n_waiting
    return True
