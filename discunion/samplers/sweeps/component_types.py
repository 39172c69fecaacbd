"""A random type for each connected component of some typed discs."""

from discunion._jit import entry, inlined, kernel
from discunion.geometry.topology.union_find import find, unite
from discunion.samplers.core.variates import Variates, has_left, take_uniform
from discunion.samplers.sweeps.cell_lists import list_runs, n_cells, sort_into, touch
from discunion.samplers.sweeps.typed_discs import TypedDiscs


@kernel
def paint(typed: TypedDiscs, variates: Variates, first_share: float, n_types: int) -> None:
    """Give each component type 0 with chance `first_share`, or else any other type alike.

    There must be a uniform variate for each disc.
    """
    discs = typed.discs[: typed.n_discs[0]]
    _label(typed)
    for i in range(len(discs)):
        discs[i], root = typed.cells.discs[i], find(typed.tags, i)
        if root < i:
            discs[i].type = discs[root].type
        elif discs[i].radius == 0:  # not a component, so free of all interaction
            discs[i].type = 0
        else:
            discs[i].type = _type_for(take_uniform(variates), first_share, n_types)


@entry
def try_to_paint(typed: TypedDiscs, variates: Variates, first_share: float, n_types: int) -> bool:
    """`paint`, if there are enough variates. Returns whether there were."""
    if not has_left(variates, n_items=0, n_uniforms=typed.n_discs[0]):
        return False
    paint(typed, variates, first_share, n_types)
    return True


@inlined
def _type_for(uniform: float, first_share: float, n_types: int) -> int:
    if uniform < first_share:
        return 0
    return min(1 + int((uniform - first_share) / (1 - first_share) * (n_types - 1)), n_types - 1)


@inlined
def _label(typed: TypedDiscs) -> None:
    """Sort the discs into cells. The tags become a tree for each component, its root first."""
    sort_into(typed.cells, typed.discs[: typed.n_discs[0]])
    for cell in range(n_cells(typed.cells)):
        _join_within(typed, cell)
    for i in range(typed.n_discs[0]):
        disc = typed.cells.discs[i]
        # The larger of two discs finds the smaller; if all are equal, the later finds the earlier.
        stop = typed.n_discs[0] if typed.cells.layout[0].radii_vary else i
        for run in typed.cells.runs[: list_runs(typed.cells, disc, 2 * disc.radius)]:
            for cell in range(run.first_cell, run.stop_cell):
                if typed.cells.starts[cell] >= stop:
                    break
                _join_to_cell(typed, i, cell, stop)


@inlined
def _join_within(typed: TypedDiscs, cell: int) -> None:
    """Join the discs of a cell to its first, and note whether they all touch that."""
    cells, first = typed.cells, typed.cells.starts[cell]
    typed.is_joined[cell] = True
    for i in range(first, cells.starts[cell + 1]):
        is_joined = touch(cells, cells.discs[first], cells.discs[i])
        typed.tags[i] = first if is_joined else i
        typed.is_joined[cell] &= is_joined


@inlined
def _join_to_cell(typed: TypedDiscs, i: int, cell: int, stop: int) -> None:
    # One link to a joined cell is enough, which keeps crowded patterns from costing n² pairs.
    cells, parents, is_joined = typed.cells, typed.tags, typed.is_joined[cell]
    first, stop = cells.starts[cell], min(cells.starts[cell + 1], stop)
    if is_joined and first + 1 < stop and find(parents, first) == find(parents, i):
        return
    for j in range(first, stop):
        if touch(cells, cells.discs[i], cells.discs[j]):
            unite(parents, i, j)
            if is_joined:
                return
