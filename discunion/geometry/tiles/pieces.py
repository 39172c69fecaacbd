"""The components of a union, joined from their *pieces*, which are the components in each tile.

Two discs that meet are together in the tile where they do. So pieces belong to one component
exactly if a chain of shared discs links them. A piece with no disc on its tile's border is closed.
"""

from typing import Any, NamedTuple

import numpy as np

from discunion._checks import Booleans, Integers
from discunion._jit import Records, record_type
from discunion.geometry.shapes.dual_edges import measure_dual_edges
from discunion.geometry.shapes.power_cells import cell_measures
from discunion.geometry.tiles.tile import Box, Tile
from discunion.geometry.topology.build import Union, site_of_each_disc
from discunion.geometry.topology.dual_complex import ABSENT
from discunion.geometry.topology.union_find import roots_after_uniting

_SUMS = {"n_discs": np.int64, "area": np.float64, "perimeter": np.float64, "euler_sixths": np.int64}
PIECE = record_type(
    **_SUMS,
    id=np.int64,  # of its first disc, whose centre follows
    x=np.float64,
    y=np.float64,
    # A tile that has a disc has every disc around it too. So a component is a single disc exactly
    # if all its pieces are.
    is_disc=np.bool_,
)


class Pieces(NamedTuple):
    """A `PIECE` for each, and some of their discs, each with the index of its piece."""

    records: Records
    discs: Records
    owners: Integers


def joined(parts: list[Pieces]) -> Pieces:
    """The pieces of several tiles, made one wherever they share a disc."""
    records = np.concatenate([part.records for part in parts])
    discs = np.concatenate([part.discs for part in parts])
    offsets = np.cumsum([0, *(len(part.records) for part in parts)])
    owners = np.concatenate([part.owners + offsets[i] for i, part in enumerate(parts)])
    _, firsts, same = np.unique(discs["id"], return_index=True, return_inverse=True)
    roots = roots_after_uniting(len(records), owners, owners[firsts][same])
    groups = np.unique(roots, return_inverse=True)[1]
    return Pieces(gathered(records, groups), discs.take(firsts), groups[owners[firsts]])


def open_and_closed(pieces: Pieces, box: Box) -> tuple[Pieces, Records]:
    """Those that may go on beyond `box`, with their discs on its border; and the others."""
    on_border = Tile(pieces.discs, box).on_border()
    owners, is_open = pieces.owners[on_border], np.zeros(len(pieces.records), bool)
    is_open[owners] = True
    discs, owners = pieces.discs.compress(on_border), is_open.cumsum()[owners] - 1
    records = pieces.records
    return Pieces(records.compress(is_open), discs, owners), records.compress(~is_open)


def gathered(records: Records, groups: Integers) -> Records:
    """One piece for each of the `groups`, which are numbered from 0 with none missing."""
    order = np.argsort(records["id"])
    found = records.take(order[np.unique(groups[order], return_index=True)[1]])
    for name in _SUMS:
        found[name] = np.bincount(groups, records[name])
    found["is_disc"] = np.bincount(groups, ~records["is_disc"]) == 0
    return found


def pieces_of_discs(rows: Records, terms: list[tuple[int, Booleans | slice, Union]]) -> Records:
    """Each disc's part in the share of a tile, from the sign, discs and union of each term."""
    records = np.zeros(len(rows), PIECE)
    for name in ("id", "x", "y"):
        records[name] = rows[name]
    for sign, chosen, union in terms:
        edges, is_present = measure_dual_edges(union.mesh, union.dual), _is_present(union)
        # A site has half of each of its edges, and a third of each filled triangle.
        weights = 2 * ~edges["exposed"] - 3 * (edges["site"] != edges["other"])
        sixths = 6 * is_present + np.bincount(edges["site"], weights, len(is_present)).astype(int)
        sums: tuple[Any, ...] = 1, *cell_measures(union, edges), sixths[site_of_each_disc(union)]
        for name, values in zip(_SUMS, sums, strict=True):
            records[name][chosen] += sign * values
    return records


def _is_present(union: Union) -> Booleans:
    return union.dual.nodes["status"] != ABSENT
