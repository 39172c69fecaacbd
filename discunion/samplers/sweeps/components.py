"""A random type for each connected component of the discs on a board."""

from discunion._checks import Integers
from discunion._jit import entry, inlined, kernel
from discunion.samplers.supply import Supply, has, take_uniform
from discunion.samplers.sweeps.board import Board
from discunion.samplers.sweeps.cells import list_runs, n_cells, sort_into, touch


@kernel
def paint(board: Board, supply: Supply, first_share: float, n_types: int) -> None:
    """Give each component type 0 with chance `first_share`, or else any other type alike.

    The supply must have a uniform number for each disc.
    """
    discs = board.discs[: board.n_discs[0]]
    _label(board)
    for i in range(len(discs)):
        discs[i], root = board.cells.discs[i], _root(board.tags, i)
        if root < i:
            discs[i].type = discs[root].type
        elif discs[i].radius == 0:  # not a component, so free of all interaction
            discs[i].type = 0
        else:
            discs[i].type = _type_for(take_uniform(supply), first_share, n_types)


@entry
def try_to_paint(board: Board, supply: Supply, first_share: float, n_types: int) -> bool:
    """`paint`, if the supply is large enough. Returns whether it was."""
    if not has(supply, 0, board.n_discs[0]):
        return False
    paint(board, supply, first_share, n_types)
    return True


@inlined
def _type_for(uniform: float, first_share: float, n_types: int) -> int:
    if uniform < first_share:
        return 0
    return min(1 + int((uniform - first_share) / (1 - first_share) * (n_types - 1)), n_types - 1)


@inlined
def _label(board: Board) -> None:
    """Sort the discs into cells. The tags become a tree for each component, its root first."""
    sort_into(board.cells, board.discs[: board.n_discs[0]])
    for cell in range(n_cells(board.cells)):
        _join_within(board, cell)
    for i in range(board.n_discs[0]):
        disc = board.cells.discs[i]
        # The larger of two discs finds the smaller; if all are equal, the later finds the earlier.
        stop = board.n_discs[0] if board.cells.layout[0].radii_vary else i
        for run in board.cells.runs[: list_runs(board.cells, disc, 2 * disc.radius)]:
            for cell in range(run.first_cell, run.stop_cell):
                if board.cells.starts[cell] >= stop:
                    break
                _join_to_cell(board, i, cell, stop)


@inlined
def _join_within(board: Board, cell: int) -> None:
    """Join the discs of a cell to its first, and note whether they all touch that."""
    cells, first = board.cells, board.cells.starts[cell]
    board.is_joined[cell] = True
    for i in range(first, cells.starts[cell + 1]):
        is_joined = touch(cells, cells.discs[first], cells.discs[i])
        board.tags[i] = first if is_joined else i
        board.is_joined[cell] &= is_joined


@inlined
def _join_to_cell(board: Board, i: int, cell: int, stop: int) -> None:
    # One link to a joined cell is enough, which keeps crowded patterns from costing n² pairs.
    cells, parents, is_joined = board.cells, board.tags, board.is_joined[cell]
    first, stop = cells.starts[cell], min(cells.starts[cell + 1], stop)
    if is_joined and first + 1 < stop and _root(parents, first) == _root(parents, i):
        return
    for j in range(first, stop):
        if touch(cells, cells.discs[i], cells.discs[j]):
            one, other = _root(parents, i), _root(parents, j)
            parents[max(one, other)] = min(one, other)
            if is_joined:
                return


@inlined
def _root(parents: Integers, i: int) -> int:
    while parents[i] != i:
        parents[i] = parents[parents[i]]
        i = parents[i]
    return i
