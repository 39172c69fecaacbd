"""All the characteristics of a union, by tiles."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from discunion._checks import Booleans
from discunion._jit import Records
from discunion.geometry.characteristics import Characteristics
from discunion.geometry.shapes.covering_disc import component_roots
from discunion.geometry.tiles.pieces import (
    PIECE,
    Pieces,
    gathered,
    joined,
    open_and_closed,
    pieces_of_discs,
)
from discunion.geometry.tiles.tile import TILE_SIZE, Box, Tile, discs_of
from discunion.geometry.topology.build import Union, build_union, measure, site_of_each_disc
from discunion.geometry.topology.dual_complex import ISOLATED


class Tally(NamedTuple):
    """The share of a box. Its `totals` count only the components that are closed within it."""

    totals: Characteristics
    open: Pieces
    closed: Records  # if they are listed


@dataclass
class Totals:
    """The gauge of the characteristics. It can list the components too, with their measures."""

    lists_components: bool = False
    tile_size: float = TILE_SIZE

    def share(self, tile: Tile) -> Tally:
        """What one tile adds."""
        rows, union = tile.rows, build_union(discs_of(tile.rows))
        terms: list[tuple[int, Booleans | slice, Union]] = [(1, slice(None), union)]
        terms += [(sign, seam, build_union(discs_of(rows[seam]))) for sign, seam in tile.seams()]
        measures = [(sign, measure(each)) for sign, _, each in terms]

        listed = np.flatnonzero((rows["r"] > 0) & (self.lists_components or tile.on_border()))
        roots = component_roots(union, site_of_each_disc(union)[listed])
        roots, owners = np.unique(roots, return_inverse=True)
        records = np.zeros(len(roots), PIECE)
        if self.lists_components:
            records = gathered(pieces_of_discs(rows, terms).take(listed), owners)
        records["is_disc"] = union.dual.nodes["status"][roots] == ISOLATED

        own = measures[0][1]
        totals = _sum(measures)._replace(n_components=own.n_components, n_isolated=own.n_isolated)
        pieces = Pieces(records, rows.take(listed), owners)
        return self._closing(counting(totals, records, sign=-1), pieces, tile.box, [])

    def combined(self, shares: list[Tally], box: Box) -> Tally:
        """The share of a `box`, from those of its tiles."""
        totals = _sum((1, share.totals) for share in shares)
        pieces = joined([share.open for share in shares])
        return self._closing(totals, pieces, box, [share.closed for share in shares])

    def _closing(
        self, totals: Characteristics, pieces: Pieces, box: Box, earlier: list[Records]
    ) -> Tally:
        still_open, closed = open_and_closed(pieces, box)
        listed = np.concatenate([*earlier, closed]) if self.lists_components else np.empty(0, PIECE)
        return Tally(counting(totals, closed), still_open, listed)


def counting(totals: Characteristics, components: Records, sign: int = 1) -> Characteristics:
    """`totals` with these components counted too."""
    n_components = totals.n_components + sign * len(components)
    n_isolated = totals.n_isolated + sign * int(components["is_disc"].sum())
    return totals._replace(
        n_components=n_components, n_holes=n_components - totals.euler, n_isolated=n_isolated
    )


def _sum(terms: Iterable[tuple[int, Characteristics]]) -> Characteristics:
    columns = zip(*([sign * value for value in each] for sign, each in terms), strict=True)
    return Characteristics._make(
        math.fsum(column) if isinstance(column[0], float) else sum(column) for column in columns
    )
