"""The union on a torus, of any radii, measured at once.

Whether a simplex is in the dual complex depends only on the discs whose cells reach its own. So
among enough copies, each home copy has the cell, arcs and edges that its disc has on the torus.
The sums over the home copies are those of the planar union less those of the other copies.
"""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import Booleans, Integers
from discunion._jit import Records, entry, kernel
from discunion.geometry.characteristics import Characteristics
from discunion.geometry.periodic import winding
from discunion.geometry.periodic.period import copies_within, home_centers, lengths_of, new_period
from discunion.geometry.shapes.dual_edges import measure_dual_edges
from discunion.geometry.topology.build import Union, build_union, measure, site_of_each_disc
from discunion.geometry.topology.dual_complex import ABSENT, ISOLATED
from discunion.geometry.topology.union_find import find_all
from discunion.patterns.discs import Discs
from discunion.windows import Torus

ROUNDING = 1 + 1e-9  # a copy too many does no harm


class Unrolled(NamedTuple):
    """The planar union of the copies. By site: its home, its lap, and the torus's components."""

    copies: Discs
    union: Union
    home: Integers
    laps: Integers
    forest: Records
    roots: Integers  # one for each component
    n_discs: int
    area: float  # of the torus


def unroll(discs: Discs, torus: Torus) -> Unrolled:
    """Triangulate `discs` with the copies that bear on them. The first copies are the home ones."""
    period, n = new_period(torus), len(discs)
    lengths = lengths_of(period)
    # A disc of this radius covers the torus already, and a larger one would cost digits.
    radii = np.minimum(discs.radii, math.hypot(*lengths))
    # A cell ends half a period from its centre at the latest, where the next copy's begins.
    homes, reach = home_centers(period, discs.centers), np.minimum(radii, lengths[:, None] / 2)
    cells_end = (abs(homes.T) + reach).max(axis=1, initial=0.0).clip(lengths / 2)
    extents = (cells_end[:, None] + reach) * ROUNDING
    copies = copies_within(period, homes, radii, extents.T, most_laps=2)

    union = build_union(copies.discs)
    sites, n_sites = site_of_each_disc(union), len(union.mesh.sites)
    home, laps = np.arange(n_sites), np.zeros(n_sites, np.int64)
    home[sites[n:]], laps[sites[n:]] = sites[copies.original[n:]], copies.laps[n:]
    return labelled(copies.discs, union, home, laps, n, torus, n_sites)


def labelled(
    copies: Discs, union: Union, home: Integers, laps: Integers, n: int, torus: Torus, n_labels: int
) -> Unrolled:
    """The `union` of the `copies` of `n` discs, with its components found."""
    forest, is_root = np.empty(n_labels, winding.MEMBER), np.zeros(len(home), np.bool_)
    _label(union.parts.labels, union.dual.nodes, home, laps, forest, is_root)
    return Unrolled(copies, union, home, laps, forest, np.flatnonzero(is_root), n, torus.area)


def measure_unrolled(unrolled: Unrolled) -> Characteristics:
    """The characteristics of the union on the torus."""
    union, copies = unrolled.union, np.flatnonzero(unrolled.laps)
    plane, status, sites = measure(union), union.dual.nodes["status"], union.mesh.sites
    edges = measure_dual_edges(union.mesh, union.dual, copies)
    own, other = sites[edges["site"]], sites[edges["other"]]
    arcs, is_edge = own["r"] * edges["sweep"], edges["site"] != edges["other"]
    distances = np.hypot(own["x"] - other["x"], own["y"] - other["y"])
    area = plane.area - math.fsum(edges["across"] * distances + own["r"] * arcs) / 2
    perimeter = plane.perimeter - math.fsum(arcs)
    # A site has half of each of its edges, and a third of each filled triangle.
    sixths = (
        6 * np.sum(status[copies] != ABSENT) - 3 * is_edge.sum() + 2 * np.sum(~edges["exposed"])
    )
    euler = plane.euler - int(sixths) // 6
    n_isolated = plane.n_isolated - int(np.sum(status[copies] == ISOLATED))
    n_arcs = plane.n_boundary_vertices - int(np.sum(edges["has_arc"] & is_edge))

    sums = unrolled.n_discs, area, perimeter, euler, len(unrolled.roots), 0, n_isolated, n_arcs
    n_winding = int(unrolled.forest["winds"][unrolled.roots].sum())
    return on_torus(Characteristics(*sums), n_winding, unrolled.area)


def on_torus(sums: Characteristics, n_winding: int, whole_area: float) -> Characteristics:
    """The `sums` over one period, with the holes counted and rounding kept within bounds."""
    area, perimeter = min(max(sums.area, 0.0), whole_area), max(sums.perimeter, 0.0)
    if sums.n_boundary_vertices == sums.n_isolated == 0:
        area, perimeter = sums.n_components * whole_area, 0.0
    n_holes = sums.n_components - n_winding - sums.euler
    return sums._replace(area=area, perimeter=perimeter, n_holes=n_holes)


def root_of_each_site(unrolled: Unrolled) -> Integers:
    """A label for each site's component on the torus, if the site is in the planar complex."""
    return find_all(unrolled.forest["parent"])


@kernel
def label_on_torus(
    in_plane: Records, nodes: Records, home: Integers, laps: Integers, forest: Records
) -> None:
    """Join the planar components wherever they hold two copies of a disc.

    A copy far out may be in the complex only for lack of others. It joins nothing.
    """
    for site in range(len(home)):
        winding.set_apart(forest, site)
        forest[site].parent = in_plane[site].parent
    for site in range(len(home)):
        if laps[site] != 0 and nodes[site].status != ABSENT and nodes[home[site]].status != ABSENT:
            winding.join(forest, site, home[site], laps[site])


@entry
def _label(
    in_plane: Records,
    nodes: Records,
    home: Integers,
    laps: Integers,
    forest: Records,
    real: Booleans,
) -> None:
    label_on_torus(in_plane, nodes, home, laps, forest)
    for site in range(len(home)):
        if laps[site] == 0 and nodes[site].status != ABSENT:
            real[winding.root_and_lap(forest, site)[0]] = True
