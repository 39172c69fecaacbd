"""Union–find, on an array that gives each element's parent. A root is its own parent."""

import numpy as np

from discunion._checks import Integers
from discunion._jit import entry, inlined


@inlined(negative_indices=False)
def find(parents: Integers, index: int) -> int:
    """The root of the tree that holds `index`. The path to it is halved."""
    while parents[index] != index:
        parents[index] = parents[parents[index]]
        index = parents[index]
    return index


@inlined(negative_indices=False)
def unite(parents: Integers, a: int, b: int) -> bool:
    """Join the trees of a and b under the lower root. Returns whether they were apart."""
    a, b = find(parents, a), find(parents, b)
    parents[max(a, b)] = min(a, b)
    return a != b


def find_all(parents: Integers) -> Integers:
    """The root of every element. `parents` is left as it is."""
    while not np.array_equal(parents, higher := parents[parents]):
        parents = higher
    return parents


def roots_after_uniting(n: int, firsts: Integers, seconds: Integers) -> Integers:
    """The root of each of `n` elements, once each of `firsts` is joined to its second."""
    parents = np.arange(n)
    _unite_pairs(parents, firsts, seconds)
    return find_all(parents)


@entry(negative_indices=False)
def _unite_pairs(parents: Integers, firsts: Integers, seconds: Integers) -> None:
    for i in range(len(firsts)):
        unite(parents, firsts[i], seconds[i])
