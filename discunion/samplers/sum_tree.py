"""Weights that can be changed, and drawn from, in logarithmic time.

The tree is one array: the total at 0, the children of node i from 8i + 1, and the weights last.
Sums are formed anew and never adjusted, so a huge weight leaves no rounding behind when it goes.
"""

import numpy as np

from discunion._checks import Floats
from discunion._jit import inlined, kernel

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
        subtotal = 0.0
        for i in range(_FAN_OUT):
            subtotal += tree[_FAN_OUT * node + 1 + i]
        tree[node] = subtotal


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
def _first_leaf(tree: Floats) -> int:
    return len(tree) // _FAN_OUT
