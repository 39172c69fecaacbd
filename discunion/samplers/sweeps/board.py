"""A pattern of typed discs, and the renewal of one type given the others."""

from typing import NamedTuple

import numpy as np

from discunion._checks import Booleans, Integers
from discunion._jit import NONE, Record, Records, inlined, kernel
from discunion.samplers.sweeps.batches import Batches, n_offered
from discunion.samplers.sweeps.cells import DISC, Cells, list_runs, new_cells, sort_into, touch
from discunion.windows import Window


class Board(NamedTuple):
    """The pattern is the first `n_discs[0]` of `discs`. All else is work space within a sweep."""

    discs: Records
    n_discs: Integers
    cells: Cells
    tags: Integers  # for each disc in the cells
    is_joined: Booleans  # for each cell


def new_board(window: Window, discs: Records, spare: int = 0) -> Board:
    """A board with `discs`, and room for at least `spare` more."""
    capacity = 5 * (len(discs) + spare) // 4 + 16
    slots, cells = np.empty(capacity, DISC), new_cells(window, capacity)
    slots[: len(discs)] = discs
    tags, is_joined = np.empty(capacity, np.int64), np.empty(len(cells.starts), np.bool_)
    return Board(slots, np.array([len(discs)]), cells, tags, is_joined)


def with_room(board: Board, window: Window, batches: Batches, sweep: int) -> Board:
    """`board` if it has room for a sweep, or else a larger copy."""
    if has_room(board, batches, sweep):
        return board
    return new_board(window, present(board), n_offered(batches, sweep))


def present(board: Board) -> Records:
    """The discs that are there, as a view. Compiled code cannot return one, so it slices."""
    return board.discs[: board.n_discs[0]]


@inlined
def has_room(board: Board, batches: Batches, sweep: int) -> bool:
    """Whether all that a sweep offers would fit."""
    return board.n_discs[0] + n_offered(batches, sweep) <= len(board.discs)


@kernel
def keep_others(board: Board, discs: Records, unwanted_type: int) -> None:
    """Append those of `discs` that have another type. They may be the board's own, further on."""
    n = board.n_discs[0]
    for i in range(len(discs)):
        is_wanted = discs[i].type != unwanted_type
        board.discs[n] = discs[i]  # in any case, since the branch could not be predicted
        n += is_wanted
    board.n_discs[0] = n


@kernel
def renew(board: Board, of_type: int, offered: Records) -> None:
    """Replace the discs of one type by those `offered` that touch no disc of another type."""
    before, board.n_discs[0] = board.discs[: board.n_discs[0]], 0
    keep_others(board, before, of_type)
    n = board.n_discs[0]
    others = board.discs[:n]
    sort_into(board.cells, others)
    largest = 0.0
    for i in range(len(others)):
        largest = max(largest, others[i].radius)
    # Of two discs that touch, the larger finds the smaller within twice its own radius. So a few
    # huge discs do not widen every search.
    has_blind_spots = False
    for i in range(len(offered)):
        board.discs[n] = offered[i]
        n += not _touches_one_nearby(board.cells, offered[i])
        has_blind_spots |= offered[i].radius < largest
    if has_blind_spots:
        sort_into(board.cells, board.discs[len(others) : n])
        for i in range(len(others)):
            _strike_out_nearby(board.cells, others[i])
        keep_others(board, board.cells.discs[: n - len(others)], NONE)
    else:
        board.n_discs[0] = n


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
