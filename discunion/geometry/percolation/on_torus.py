"""The graph of a union on a torus."""

import numpy as np

from discunion.geometry.percolation.graph import Graph, Links, dual_pairs, growth_to_meet
from discunion.geometry.periodic.period import Y_LAP
from discunion.geometry.periodic.unrolled import root_of_each_site, unroll
from discunion.geometry.topology.build import site_of_each_disc
from discunion.patterns.discs import Discs
from discunion.windows import Torus


def graph_on_torus(discs: Discs, torus: Torus) -> Graph:
    """Links lead from the home copy of one disc to any copy of another, or of itself."""
    unrolled = unroll(discs, torus)
    union, home, laps = unrolled.union, unrolled.home, unrolled.laps
    homes = site_of_each_disc(union)[: len(discs)]
    columns = np.array([union.mesh.sites[name] for name in "xyr"])
    columns[2, homes] = discs.radii  # as they were before any was cut down
    columns[2] = columns[2, home]
    a, b = dual_pairs(union)
    kept = (laps[a] == 0) & (a <= home[b])
    a, b = a[kept], b[kept]
    growth = growth_to_meet(columns[:, a], columns[:, b])
    y_laps = (laps[b] + Y_LAP // 2) // Y_LAP
    across, up = (Links(a, home[b], each, growth) for each in (laps[b] - y_laps * Y_LAP, y_laps))
    places = columns[:2, homes[discs.radii > 0]].T
    return Graph(union, (across, up), root_of_each_site(unrolled), places)
