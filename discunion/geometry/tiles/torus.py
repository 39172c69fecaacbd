"""The characteristics on a torus, by tiles: they are the share of one period of the plane."""

import numpy as np

from discunion._checks import Integers
from discunion._jit import Records, entry
from discunion.geometry.characteristics import Characteristics
from discunion.geometry.periodic import winding
from discunion.geometry.periodic.period import in_one_period, lengths_of, new_period
from discunion.geometry.periodic.unrolled import on_torus
from discunion.geometry.tiles.in_memory import in_tiles
from discunion.geometry.tiles.pieces import gathered
from discunion.geometry.tiles.tile import Box, Tile, rows_of
from discunion.geometry.tiles.totals import Totals, counting
from discunion.geometry.topology.union_find import find_all
from discunion.patterns.discs import Discs
from discunion.windows import Torus


def can_tile(discs: Discs, torus: Torus) -> bool:
    """Whether no disc meets its own copy."""
    return bool(2 * discs.radii.max(initial=0.0) < lengths_of(new_period(torus)).min())


def torus_in_tiles(gauge: Totals, discs: Discs, torus: Torus, n_threads: int) -> Characteristics:
    """Measure discs that `can_tile` allows."""
    (copies, home, laps), period = in_one_period(discs, torus)
    whole = Tile(rows_of(copies), Box(*period.bounds))
    totals, (records, border, owners), _ = in_tiles(gauge, whole, n_threads)

    # Every copy is on the border, and so is its home.
    ids, order = border["id"], np.argsort(border["id"])
    home_owners = owners[order[ids.searchsorted(home[ids], sorter=order)]]
    forest = np.zeros(len(records), winding.MEMBER)
    forest["parent"] = np.arange(len(records))
    _join_copies(forest, owners, home_owners, laps[ids])
    roots, groups = np.unique(find_all(forest["parent"]), return_inverse=True)
    # A disc of radius 0 has no copy to make up for it, if it lies on the seam.
    totals = counting(totals, gathered(records, groups))._replace(n_discs=len(discs))
    return on_torus(totals, int(forest["winds"][roots].sum()), torus.area)


@entry(negative_indices=False)
def _join_copies(forest: Records, pieces: Integers, home_pieces: Integers, laps: Integers) -> None:
    for i in range(len(laps)):
        winding.join(forest, pieces[i], home_pieces[i], laps[i])
