"""How many components of a graph hold some given sites.

Breadth-first searches run from all of them in lock step (Even and Shiloach 1981), and merge where
they meet. One that runs out of sites has walked a whole component. So the count is known once a
single search is still running, and the largest component is seldom walked.

The caller knows the graph. After `clear` and a `start` at each site it takes turns, for as long as
the count `is_open`: `begin_turn`, `reach` for each neighbour, `end_turn`. Then it calls `finish`.
"""

from typing import NamedTuple

import numpy as np

from discunion._checks import Integers
from discunion._jit import NONE, Records, inlined, record_type
from discunion.geometry.topology.union_find import find

# The labels are for the caller, who reads them along with the rest. `search` is what saw the site.
_MEMBER = record_type(label=np.int32, search=np.int32, seen=np.bool_)
_SEARCH = record_type(label=np.int32, parent=np.int32, n_waiting=np.int32)  # its turns in the queue
_TURN = record_type(site=np.int32, edge=np.int32)  # a site may go on from `edge` in a later turn
_PROGRESS = record_type(
    **dict.fromkeys(["n_seen", "n_started", "n_apart", "n_running", "head", "tail"], np.int64)
)


class Lockstep(NamedTuple):
    """A record for each site, a union–find forest of the searches, and their common queue."""

    members: Records
    searches: Records
    seen: Integers
    queue: Records  # a ring, whose length is a power of two
    progress: Records


def new_lockstep(n_sites: int) -> Lockstep:
    """Room to search `n_sites` sites."""
    return Lockstep(
        members=np.zeros(n_sites, _MEMBER),
        searches=np.empty(n_sites, _SEARCH),
        seen=np.empty(n_sites, np.int32),
        queue=np.empty(1 << n_sites.bit_length(), _TURN),
        progress=np.zeros(1, _PROGRESS),
    )


@inlined
def clear(lockstep: Lockstep) -> None:
    """Forget the last searches."""
    at = lockstep.progress[0]
    at.n_seen = at.n_started = at.n_apart = at.n_running = at.head = at.tail = 0


@inlined(negative_indices=False)
def start(lockstep: Lockstep, site: int) -> None:
    """Add a search from `site`."""
    at = lockstep.progress[0]
    search = lockstep.searches[at.n_started]
    search.parent, search.n_waiting = at.n_started, 0
    _see(lockstep, site, at.n_started)
    at.n_started = at.n_apart = at.n_running = at.n_started + 1


@inlined
def is_open(lockstep: Lockstep) -> bool:
    """Whether two searches might still meet."""
    return lockstep.progress[0].n_running > 1


@inlined(negative_indices=False)
def search_of(lockstep: Lockstep, site: int) -> int:
    """The search that holds a site which has been seen."""
    return find(lockstep.searches["parent"], lockstep.members[site].search)


@inlined(negative_indices=False)
def begin_turn(lockstep: Lockstep) -> tuple[int, int, int]:
    """The next site in the queue, the edge to go on from or NONE, and the site's search."""
    turn = lockstep.queue[lockstep.progress[0].head & (len(lockstep.queue) - 1)]
    lockstep.progress[0].head += 1
    return turn.site, turn.edge, search_of(lockstep, turn.site)


@inlined(negative_indices=False)
def reach(lockstep: Lockstep, site: int, search: int) -> bool:
    """Let `search` take in `site`, or the search that saw it first. Returns whether it is new."""
    if not lockstep.members[site].seen:
        _see(lockstep, site, search)
        return True
    searches, at, other = lockstep.searches, lockstep.progress[0], search_of(lockstep, site)
    if other != search:
        searches[other].parent = search
        searches[search].n_waiting += searches[other].n_waiting
        at.n_apart -= 1
        at.n_running -= 1
    return False


@inlined(negative_indices=False)
def enqueue(lockstep: Lockstep, site: int, edge: int, search: int) -> None:
    """Give `site` a turn, which goes on from `edge`."""
    turn = lockstep.queue[lockstep.progress[0].tail & (len(lockstep.queue) - 1)]
    turn.site, turn.edge = site, edge
    lockstep.progress[0].tail += 1
    lockstep.searches[search].n_waiting += 1


@inlined(negative_indices=False)
def end_turn(lockstep: Lockstep, search: int) -> None:
    """A search that has no more turns waiting is finished."""
    lockstep.searches[search].n_waiting -= 1
    lockstep.progress[0].n_running -= lockstep.searches[search].n_waiting == 0


@inlined(negative_indices=False)
def finish(lockstep: Lockstep) -> int:
    """The number of components. `seen` and `search_of` serve until the next `clear`."""
    for i in range(lockstep.progress[0].n_seen):
        lockstep.members[lockstep.seen[i]].seen = False
    return lockstep.progress[0].n_apart


@inlined(negative_indices=False)
def _see(lockstep: Lockstep, site: int, search: int) -> None:
    lockstep.members[site].seen, lockstep.members[site].search = True, search
    lockstep.seen[lockstep.progress[0].n_seen] = site
    lockstep.progress[0].n_seen += 1
    enqueue(lockstep, site, NONE, search)
