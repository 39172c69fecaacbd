"""What a disc adds to the perimeter of a union, when only some of its neighbours are sure.

It adds the free arcs of its own circle, and swallows those of its neighbours' circles inside it.
More discs bring more circles, and leave less of each one free.
"""

from discunion._jit import inlined, kernel
from discunion.geometry.local.neighbourhood import OWN, Neighbourhood, free_arcs, sense
from discunion.geometry.local.spans import arc_of


@inlined
def added_perimeter(near: Neighbourhood, n_sure: int, n: int) -> tuple[float, float]:
    """Bounds that hold for the first `n_sure` circles with any others among the first `n`."""
    least = _gained_less_swallowed(near, n, n_sure)
    return least, least if n_sure == n else _gained_less_swallowed(near, n_sure, n)


@kernel(negative_indices=False)
def _gained_less_swallowed(near: Neighbourhood, n_present: int, n_hiding: int) -> float:
    """The change, if the arcs of the neighbours were hidden by the first `n_hiding` circles."""
    change = 0.0
    for i in range(n_present):
        circle, angle = near.circles[i], 0.0
        for k in range(free_arcs(near, i, n_present if i == OWN else n_hiding)):
            angle += arc_of(circle, near.free[k]).angle
        change += sense(i) * circle.r * angle
    return change
