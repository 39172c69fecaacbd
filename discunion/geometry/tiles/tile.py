"""A rectangle with the discs that reach it, and its exact share of any measure of the union.

Cut the plane along a line. Let A be the discs that reach its left, B those that reach its right,
and S those that do both. The unions of A and of B overlap in just that of S, so

    measure(all) = measure(A) + measure(B) − measure(S).

That holds for whatever adds up point by point: area, perimeter, the Euler characteristic and the
corners of the boundary, in a window too. Cutting both ways gives each tile this share::

    |   .   .            +  all the discs that reach the tile
    L     .    .         −  those that reach its left side, L and C
    |  .     .           −  those that reach its bottom, B and C
    C───B──────B──       +  those that reach both, C

The shares of any rectangles that tile the plane add up to the whole. Each term is an ordinary
union, so no tie needs a rule of its own, and a giant disc is one more disc in each tile.

A disc *reaches* what its bounding box meets. Rounding can only add to that, which does no harm so
long as every test is `center − r <= line` or `center + r >= line`.
"""

import math
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from discunion._checks import Booleans
from discunion._jit import Records, record_type
from discunion.patterns.discs import Discs

Share = TypeVar("Share")

ROW = record_type(x=np.float64, y=np.float64, r=np.float64, id=np.int64)
TILE_SIZE = 2**14  # the most discs that a tile aims at, so that its triangulation stays in cache


class Box(NamedTuple):
    """A rectangle, whose sides may be at infinity."""

    xmin: float
    ymin: float
    xmax: float
    ymax: float

    def widened(self) -> "Box":
        """The box with its sides a rounding error farther out."""
        return Box(*map(math.nextafter, self, PLANE))


PLANE = Box(-math.inf, -math.inf, math.inf, math.inf)


class Tile(NamedTuple):
    """A box, and a `ROW` for every disc that reaches it."""

    rows: Records
    box: Box

    def seams(self) -> list[tuple[int, Booleans]]:
        """The signs and the discs of the terms that follow the first in the tile's share."""
        left, bottom = self._reach_left_and_bottom()
        terms = [(-1, left), (-1, bottom), (1, left & bottom)]
        return [(sign, chosen) for sign, chosen in terms if chosen.any()]

    def terms(self) -> list[tuple[int, Discs]]:
        """The sign and the discs of every term of the share."""
        found = [(1, discs_of(self.rows))]
        for sign, chosen in self.seams():
            seam = self.rows[chosen]  # few discs are summed in the order given, so that is fixed
            found.append((sign, discs_of(seam.take(np.lexsort([seam[name] for name in "xyr"])))))
        return found

    def support(self) -> Box | None:
        """A box outside which the terms cancel, or None if they do everywhere."""
        rows = self.rows.compress(~np.logical_and(*self._reach_left_and_bottom()))
        return bounds_of(rows).widened() if len(rows) else None

    def on_border(self) -> Booleans:
        """Whether each disc reaches another tile too."""
        (left, bottom), rows = self._reach_left_and_bottom(), self.rows
        right, top = rows["x"] + rows["r"] >= self.box.xmax, rows["y"] + rows["r"] >= self.box.ymax
        return left | bottom | right | top

    def _reach_left_and_bottom(self) -> tuple[Booleans, Booleans]:
        rows = self.rows
        return rows["x"] - rows["r"] <= self.box.xmin, rows["y"] - rows["r"] <= self.box.ymin


class Gauge(Protocol[Share]):
    """Something to measure by tiles."""

    tile_size: float

    def share(self, tile: Tile) -> Share:
        """What one tile adds."""

    def combined(self, shares: list[Share], box: Box) -> Share:
        """The share of a `box`, from those of its tiles."""


def rows_of(discs: Discs, first_id: int = 0) -> Records:
    """A `ROW` for each disc, numbered in order."""
    rows = np.empty(len(discs), ROW)
    (rows["x"], rows["y"]), rows["r"] = discs.centers.T, discs.radii
    rows["id"] = np.arange(first_id, first_id + len(rows))
    return rows


def discs_of(rows: Records) -> Discs:
    """The discs in `rows`."""
    return Discs(np.column_stack([rows["x"], rows["y"]]), rows["r"])


def bounds_of(rows: Records) -> Box:
    """The bounding box of the discs, to within rounding."""
    x, y, r = rows["x"], rows["y"], rows["r"]
    lows = (float((center - r).min(initial=math.inf)) for center in (x, y))
    highs = (float((center + r).max(initial=-math.inf)) for center in (x, y))
    return Box(*lows, *highs)
