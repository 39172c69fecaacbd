r"""Discs with one centre. Only the largest can have a cell, so the rest lie in a heap beneath it.

The mesh knows only the top, and so never visits the others. They form a skew heap (Sleator and
Tarjan), in which a change takes amortised logarithmic time. With radii for sites::

        9       the top, which has a `left` child only: a vertex, or in a triangle's hidden list
       /
      7         its heir, the root of the skew heap
     / \
    4   6       every site but the top has the holder IN_HEAP
"""

import numpy as np

from discunion._jit import NONE, Record, Records, inlined, kernel, record_type

IN_HEAP = -2
_NODE = record_type(parent=np.int32, left=np.int32, right=np.int32)


def new_heaps(n_sites: int) -> Records:
    """Each site alone in its heap."""
    return np.full(n_sites, NONE, _NODE)


@inlined
def same_centre(a: Record, b: Record) -> bool:
    """Whether two sites belong in one heap."""
    return a.x == b.x and a.y == b.y


@inlined(negative_indices=False)
def outranks(sites: Records, a: int, b: int) -> bool:
    """Whether a hides b, which has the same centre. A tie goes as in the triangulation."""
    return sites[a].r > sites[b].r or (sites[a].r == sites[b].r and a < b)


@inlined(negative_indices=False)
def heir_of(heaps: Records, top: int) -> int:
    """The site that is on top once `top` is gone, or NONE."""
    return heaps[top].left


@inlined(negative_indices=False)
def push(heaps: Records, sites: Records, top: int, site: int) -> None:
    """Put `site`, with all beneath it, in the heap of `top`, which outranks it."""
    _merge_under(heaps, sites, top, heaps[top].left, site)
    sites[site].holder = IN_HEAP


@inlined(negative_indices=False)
def pop(heaps: Records, sites: Records, top: int) -> None:
    """Leave the heap of `top` to its heir."""
    heir = heaps[top].left
    node = heaps[heir]
    _merge_under(heaps, sites, heir, node.left, node.right)
    heaps[top].left = node.parent = node.right = sites[heir].holder = NONE


@inlined(negative_indices=False)
def delete(heaps: Records, sites: Records, site: int) -> None:
    """Take a site that is not on top out of its heap."""
    node = heaps[site]
    _merge_under(heaps, sites, site, node.left, node.right)
    parent = heaps[node.parent]
    if parent.left == site:
        parent.left = node.left
    else:
        parent.right = node.left
    if node.left != NONE:
        heaps[node.left].parent = node.parent
    node.parent = node.left = node.right = sites[site].holder = NONE


@kernel(negative_indices=False)
def _merge_under(heaps: Records, sites: Records, parent: int, a: int, b: int) -> None:
    """Make one heap of those with the roots a and b, as the left child of `parent`."""
    while a != NONE or b != NONE:
        if a == NONE or (b != NONE and outranks(sites, b, a)):
            a, b = b, a
        node = heaps[a]
        heaps[parent].left, node.parent = a, parent
        if b == NONE:
            return
        parent, a, node.right = a, node.right, node.left
    heaps[parent].left = NONE
