"""The graph in which percolation is a cycle whose laps do not cancel.

Its nodes are the sites of a union, and its links are pairs of discs that meet. The edges of the
dual complex are enough, since the discs that hold any one point are connected by those alone.
"""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import Floats, Integers
from discunion._jit import NONE, Records, entry
from discunion.geometry.periodic import winding
from discunion.geometry.topology.build import Union
from discunion.geometry.topology.dual_complex import DualComplex, has_edge
from discunion.geometry.topology.union_find import find_all
from discunion.geometry.triangulation.mesh import Mesh, half_edge, origin, target


class Links(NamedTuple):
    """Site a meets the copy of b that is `laps` away in one direction, from this `growth` on."""

    a: Integers
    b: Integers
    laps: Integers
    growth: Floats


class Graph(NamedTuple):
    """A union, its links for each direction, and a label for each site's component."""

    union: Union
    directions: tuple[Links, Links]
    labels: Integers
    places: Floats  # a point of each disc that counts


def dual_pairs(union: Union) -> Integers:
    """The two sites of each edge of the dual complex, in both orders, as two rows."""
    pairs = np.empty((int(union.dual.nodes["links"].sum()) // 2, 2), np.int64)
    _list_pairs(union.mesh, union.dual, pairs)
    return pairs.T


def growth_to_meet(a: Floats, b: Floats) -> Floats:
    """For columns of x, y and r. A disc inside another meets it until it has shrunk to nothing."""
    gap = np.hypot(a[0] - b[0], a[1] - b[1]) - a[2] - b[2]
    return np.maximum(gap / 2, -np.minimum(a[2], b[2]))


def least_growth(links: Links, n_sites: int) -> float:
    """The growth at which these links first wind, by Kruskal's method. It may be infinite."""
    order = np.argsort(links.growth)
    last = _join(np.empty(n_sites, winding.MEMBER), *(row[order] for row in links[:3]))
    return math.inf if last == NONE else float(links.growth[order[last]])


def component_labels(a: Integers, b: Integers, n_sites: int) -> Integers:
    """A label for each site, which linked ones share."""
    forest = np.empty(n_sites, winding.MEMBER)
    _join(forest, np.ascontiguousarray(a), np.ascontiguousarray(b), np.zeros(len(a), np.int64))
    return find_all(forest["parent"])


@entry
def _list_pairs(mesh: Mesh, dual: DualComplex, pairs: Integers) -> None:
    n = 0
    for slot in range(mesh.counts[0].n_used):
        for k in range(3):
            edge = half_edge(mesh.slots[slot], k)
            if has_edge(dual, mesh.triangles, edge):
                pairs[n, 0], pairs[n, 1] = (
                    origin(mesh.triangles, edge),
                    target(mesh.triangles, edge),
                )
                n += 1


@entry
def _join(forest: Records, a: Integers, b: Integers, laps: Integers) -> int:
    """Join pairs in turn until one winds. Returns its index, or NONE."""
    for site in range(len(forest)):
        winding.set_apart(forest, site)
    for i in range(len(a)):
        winding.join(forest, a[i], b[i], laps[i])
        if forest[winding.root_and_lap(forest, a[i])[0]].winds:
            return i
    return NONE
