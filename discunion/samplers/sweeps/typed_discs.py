"""A pattern of typed discs, and the renewal of one type given the others."""

from typing import NamedTuple

import numpy as np

from discunion._checks import Booleans, Integers
from discunion._jit import NONE, Record, Records, inlined, kernel
from discunion.samplers.sweeps.batches import Batches, n_offered
from discunion.samplers.sweeps.cell_lists import DISC, Cells, list_runs, new_cells, sort_into, touch
from discunion.windows import Window


class TypedDiscs(NamedTuple):
    """The pattern is the first `n_discs[0]` of `discs`. All else is work space within a sweep."""

    discs: Records
    n_discs: Integers
    cells: Cells
    tags: Integers  # for each disc in the cells
    is_joined: Booleans  # for each cell


def new_typed_discs(window: Window, discs: Records, spare: int = 0) -> TypedDiscs:
    """`discs`, with room for at least `spare` more."""
    capacity = 5 * (len(discs) + spare) // 4 + 16
    slots, cells = np.empty(capacity, DISC), new_cells(window, capacity)
    slots[: len(discs)] = discs
    tags, is_joined = np.empty(capacity, np.int64), np.empty(len(cells.starts), np.bool_)
    return TypedDiscs(slots, np.array([len(discs)]), cells, tags, is_joined)


def with_room(typed: TypedDiscs, window: Window, batches: Batches, sweep: int) -> TypedDiscs:
    """`typed` if it has room for a sweep, or else a larger copy."""
    if has_room(typed, batches, sweep):
        return typed
    return new_typed_discs(window, present(typed), n_offered(batches, sweep))


def present(typed: TypedDiscs) -> Records:
    """The discs that are there, as a view. Compiled code cannot return one, so it slices."""
    return typed.discs[: typed.n_discs[0]]


@inlined
def has_room(typed: TypedDiscs, batches: Batches, sweep: int) -> bool:
    """Whether all that a sweep offers would fit."""
    return typed.n_discs[0] + n_offered(batches, sweep) <= len(typed.discs)


@kernel
def keep_others(typed: TypedDiscs, discs: Records, unwanted_type: int) -> None:
    """Append those of `discs` that have another type. They may be its own, further on."""
    n = typed.n_discs[0]
    for i in range(len(discs)):
        is_wanted = discs[i].type != unwanted_type
        typed.discs[n] = discs[i]  # in any case, since the branch could not be predicted
        n += is_wanted
    typed.n_discs[0] = n


@kernel
def renew(typed: TypedDiscs, of_type: int, offered: Records) -> None:
    """Replace the discs of one type by those `offered` that touch no disc of another type."""
    before, typed.n_discs[0] = typed.discs[: typed.n_discs[0]], 0
    keep_others(typed, before, of_type)
    n = typed.n_discs[0]
    others = typed.discs[:n]
    sort_into(typed.cells, others)
    largest = 0.0
    for i in range(len(others)):
        largest = max(largest, others[i].radius)
    # Of two discs that touch, the larger finds the smaller within twice its own radius. So a few
    # huge discs do not widen every search.
    has_blind_spots = False
    for i in range(len(offered)):
        typed.discs[n] = offered[i]
        n += not _touches_one_nearby(typed.cells, offered[i])
        has_blind_spots |= offered[i].radius < largest
    if has_blind_spots:
        sort_into(typed.cells, typed.discs[len(others) : n])
        for i in range(len(others)):
            _strike_out_nearby(typed.cells, others[i])
        keep_others(typed, typed.cells.discs[: n - len(others)], NONE)
    else:
        typed.n_discs[0] = n


@inlined
def _touches_one_nearby(cells: Cells, disc: Record) -> bool:
    for run in cells.runs[: list_runs(cells, disc, 2 * disc.radius)]:
        for j in range(cells.starts[run.first_cell], cells.starts[run.stop_cell]):
            if touch(cells, disc, cells.discs[j]):
                return True
    return False


@inlined
def _strike_out_nearby(cells: Cells, disc: Record) -> None:
    for run in cells.runs[: list_runs(cells, disc, 2 * disc.radius)]:
        for j in range(cells.starts[run.first_cell], cells.starts[run.stop_cell]):
            if touch(cells, disc, cells.discs[j]):
                cells.discs[j].type = NONE
