"""Weights that can be changed, and drawn from, in logarithmic time.

The tree is one array: the total at 0, the children of node i from 8i + 1, and the weights last.
Sums are formed anew and never adjusted, so a huge weight leaves no rounding behind when it goes.
"""

import numpy as np

from discunion._checks import Floats
from discunion._jit import inlined, kernel, prefetch

_FAN_OUT = 8


def new_sum_tree(capacity: int) -> Floats:
    """A tree of at least `capacity` weights, all 0."""
    return np.zeros(1 + _FAN_OUT * (capacity // (_FAN_OUT - 1) + 1))


@inlined
def total(tree: Floats) -> float:
    """The sum of the weights."""
    return tree[0]


@kernel
def assign(tree: Floats, index: int, weight: float) -> None:
    """Set one weight."""
    node = _first_leaf(tree) + index
    if tree[node] == weight:
        return
    tree[node] = weight
    while node > 0:
        node = (node - 1) // _FAN_OUT
        tree[node] = _sum_of_eight(tree, _FAN_OUT * node + 1)


@inlined
def find(tree: Floats, position: float) -> int:
    """The index of the weight that covers `position`. Despite rounding, it is a positive one."""
    node = 0
    while node < _first_leaf(tree):
        first = _FAN_OUT * node + 1
        for child in range(first, first + _FAN_OUT):
            if tree[child] > 0:
                node = child
                if position < tree[child]:
                    break
                position -= tree[child]
        else:
            position = tree[node]
    return node - _first_leaf(tree)


@inlined
def foresee(tree: Floats, index: int) -> None:
    """Prefetch a weight that is about to be set."""
    prefetch(tree, _first_leaf(tree) + index)


@inlined
def _sum_of_eight(tree: Floats, i: int) -> float:
    """In pairs, so that the additions need not wait for each other."""
    low = (tree[i] + tree[i + 1]) + (tree[i + 2] + tree[i + 3])
    return low + ((tree[i + 4] + tree[i + 5]) + (tree[i + 6] + tree[i + 7]))


@inlined
def _first_leaf(tree: Floats) -> int:
    return len(tree) // _FAN_OUT
