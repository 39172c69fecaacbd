"""Whether the counts hang on circles that meet or miss by no more than a rounding error."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from discunion._checks import LARGEST_LENGTH, SMALLEST_LENGTH, Floats
from discunion.geometry.characteristics import Characteristics
from discunion.geometry.measuring import characteristics
from discunion.geometry.tiles.tile import TILE_SIZE, Box, Tile, discs_of
from discunion.patterns.discs import Discs, DiscsLike, as_discs

_ULPS = 4  # reading two centres and two radii moves a gap by less than this for each disc
_TRIES = 4


class Counts(NamedTuple):
    """The counts that rounding can change."""

    n_components: int
    n_holes: int


class Doubt(NamedTuple):
    """The counts as given, and with all radii a rounding error smaller or larger.

    With `growth` added to every positive radius the counts are `settled`, and no longer in doubt.
    Both are None if no small growth does that.
    """

    given: Counts
    shrunk: Counts
    grown: Counts
    growth: float | None
    settled: Counts | None


def rounding_doubt(
    discs: DiscsLike, measured: Characteristics | None = None, n_jobs: int = 1
) -> Doubt | None:
    """How the numbers of components and holes depend on rounding; None if they do not.

    Discs that touch exactly are in doubt too: then `given` equals `grown`. Passing the `measured`
    characteristics saves one of the three measurements that it takes to find no doubt.

    Examples
    --------
    >>> doubt = rounding_doubt([(0.1, 0, 0.15), (0.4, 0, 0.15)])
    >>> doubt.given.n_components, doubt.growth, doubt.settled.n_components
    (2, 1e-14, 1)
    >>> rounding_doubt([(0.1, 0, 0.15), (0.5, 0, 0.15)]) is None
    True
    """
    discs = as_discs(discs)
    centers, radii = discs.centers[discs.radii > 0], discs.radii[discs.radii > 0]
    error = _ULPS * np.spacing(abs(centers).max(axis=1) + radii)
    count = partial(_count, centers, n_jobs)
    given = Counts(measured.n_components, measured.n_holes) if measured else count(radii)
    shrunk, grown = count(radii - error), count(radii + error)
    if shrunk == given == grown:
        return None
    # One far disc must not set the growth for all, so it starts from the typical error.
    typical, largest = (math.ceil(math.log10(4 * size)) for size in (np.median(error), error.max()))
    for exponent in sorted({*range(typical, typical + _TRIES), *range(largest, largest + _TRIES)}):
        growth = float(f"1e{exponent}")
        settled, above = count(radii + growth - error), count(radii + growth + error)
        if settled == above:
            return Doubt(given, shrunk, grown, growth, settled)
    return Doubt(given, shrunk, grown, None, None)


class SpotCheck:
    """A gauge for blocks, which lists the doubts in a patch of each. All would triple the work."""

    tile_size = math.inf

    def share(self, tile: Tile) -> list[Doubt]:
        """The doubt, if any, among the discs nearest to the middle of the tile."""
        x, y = tile.rows["x"], tile.rows["y"]
        if len(x) > TILE_SIZE:
            distances = np.maximum(abs(x - np.median(x)), abs(y - np.median(y)))
            tile = tile._replace(rows=tile.rows.take(distances.argpartition(TILE_SIZE)[:TILE_SIZE]))
        return [doubt] if (doubt := rounding_doubt(discs_of(tile.rows))) else []

    def combined(self, shares: list[list[Doubt]], box: Box) -> list[Doubt]:
        """All the doubts."""
        return [doubt for share in shares for doubt in share]


def _count(centers: Floats, n_jobs: int, radii: Floats) -> Counts:
    discs = Discs(centers, np.clip(radii, SMALLEST_LENGTH, LARGEST_LENGTH))
    found = characteristics(discs, n_jobs=n_jobs)
    return Counts(found.n_components, found.n_holes)
