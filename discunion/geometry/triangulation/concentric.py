"""Discs with one centre. Only the largest can have a cell, so the rest lie in a heap beneath it.

The mesh knows only the top of a stack, and so never visits the others. The top's `left` child is
the root of a skew heap, in which a change takes amortised logarithmic time.
"""

import numpy as np

from discunion._jit import NONE, Record, Records, inlined, kernel, record_type

_NODE = record_type(above=np.int32, left=np.int32, right=np.int32)


def new_stacks(n_sites: int) -> Records:
    """Each site alone in its stack."""
    return np.full(n_sites, NONE, _NODE)


@inlined
def same_centre(a: Record, b: Record) -> bool:
    """Whether two sites belong in one stack."""
    return a.x == b.x and a.y == b.y


@inlined
def outranks(sites: Records, a: int, b: int) -> bool:
    """Whether a hides b, which has the same centre. A tie goes as in the triangulation."""
    return sites[a].r > sites[b].r or (sites[a].r == sites[b].r and a < b)


@inlined
def heir_of(stacks: Records, top: int) -> int:
    """The site that is on top once `top` is gone, or NONE."""
    return stacks[top].left


@inlined
def push(stacks: Records, sites: Records, top: int, site: int) -> None:
    """Put `site`, with all beneath it, in the stack of `top`, which outranks it."""
    _merge_under(stacks, sites, top, stacks[top].left, site)


@inlined
def pop(stacks: Records, sites: Records, top: int) -> None:
    """Leave the stack of `top` to its heir."""
    heir = stacks[top].left
    node = stacks[heir]
    _merge_under(stacks, sites, heir, node.left, node.right)
    stacks[top].left = node.above = node.right = NONE


@inlined
def take_out(stacks: Records, sites: Records, site: int) -> None:
    """Take a site that is not on top out of its stack."""
    node = stacks[site]
    _merge_under(stacks, sites, site, node.left, node.right)
    parent = stacks[node.above]
    if parent.left == site:
        parent.left = node.left
    else:
        parent.right = node.left
    if node.left != NONE:
        stacks[node.left].above = node.above
    node.above = node.left = node.right = NONE


@kernel
def _merge_under(stacks: Records, sites: Records, parent: int, a: int, b: int) -> None:
    """Make one heap of those with the roots a and b, as the left child of `parent`."""
    while a != NONE or b != NONE:
        if a == NONE or (b != NONE and outranks(sites, b, a)):
            a, b = b, a
        node = stacks[a]
        stacks[parent].left, node.above = a, parent
        if b == NONE:
            return
        parent, a, node.right = a, node.right, node.left
    stacks[parent].left = NONE
