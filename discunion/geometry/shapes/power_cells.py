"""The power cells within the union: their edges and their areas."""

from typing import TypeAlias

import numpy as np

from discunion._checks import Columns, Floats, Integers
from discunion._jit import Records, entry
from discunion.geometry.topology import engine
from discunion.geometry.topology.build import Union
from discunion.geometry.topology.dual_complex import ABSENT
from discunion.geometry.triangulation.mesh import N_FRAME
from discunion.patterns.discs import Discs

Table: TypeAlias = Columns

_REMOVALS_PER_CALL = 2**16


def edge_table(union: Union, edges: Records) -> Table:
    """The power edges, clipped to the union. Each has `disc`, the lower index, on its left."""
    disc, other = (union.order[edges[name] - N_FRAME] for name in ("site", "other"))
    rows = np.flatnonzero(disc < other)
    rows = rows[np.lexsort((other[rows], disc[rows]))]
    sites = union.mesh.sites
    x, y = sites["x"][edges["site"]] + edges["dx"], sites["y"][edges["site"]] + edges["dy"]
    back = edges["opposite"][rows]
    return {
        "disc": disc[rows],
        "other": other[rows],
        "x0": x[back],
        "y0": y[back],
        "x1": x[rows],
        "y1": y[rows],
    }


def cell_measures(union: Union, edges: Records) -> tuple[Floats, Floats]:
    """For each disc, the area of its cell within the union and the length of its exposed arcs.

    A cell is a fan around the centre: a signed triangle to each power edge, a sector to each arc.
    """
    disc, radius = union.order[edges["site"] - N_FRAME], union.mesh.sites["r"][edges["site"]]
    arc = radius * edges["sweep"]
    side = edges["across"] + edges["across"][edges["opposite"]]
    area = np.bincount(disc, (edges["along"] * side + radius * arc) / 2, len(union.order))
    return np.maximum(area, 0.0), np.bincount(disc, arc, len(union.order)).astype(float)


def areas_alone(discs: Discs) -> Floats:
    """For each disc, the area that the union would lose without it."""
    diagram, sites = engine.new_engine(discs, spare=0)
    lost = np.zeros(len(diagram.mesh.sites))
    owners = np.flatnonzero(diagram.dual.nodes["status"] != ABSENT)
    for start in range(0, len(owners), _REMOVALS_PER_CALL):
        _try_removals(diagram, owners[start : start + _REMOVALS_PER_CALL], lost)
    return lost[sites]


@entry(negative_indices=False)
def _try_removals(diagram: engine.Engine, sites: Integers, lost: Floats) -> None:
    for site in sites:
        engine.stage_removal(diagram, site)
        lost[site] = max(0.0, -diagram.dual.ledger[0].area_change)
        engine.rollback(diagram)
