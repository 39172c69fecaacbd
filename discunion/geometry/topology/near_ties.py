"""Whether the counts hang on circles that meet or miss by no more than a rounding error."""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import LARGEST_LENGTH, SMALLEST_LENGTH, Floats
from discunion.geometry.characteristics import Characteristics
from discunion.geometry.topology.build import build_union, measure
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


def rounding_doubt(discs: DiscsLike, measured: Characteristics | None = None) -> Doubt | None:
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
    given = Counts(measured.n_components, measured.n_holes) if measured else _count(centers, radii)
    shrunk, grown = _either_way(centers, radii, error)
    if shrunk == given == grown:
        return None
    # One far disc must not set the growth for all, so it starts from the typical error.
    typical, largest = (math.ceil(math.log10(4 * size)) for size in (np.median(error), error.max()))
    for exponent in sorted({*range(typical, typical + _TRIES), *range(largest, largest + _TRIES)}):
        growth = float(f"1e{exponent}")
        settled, above = _either_way(centers, radii + growth, error)
        if settled == above:
            return Doubt(given, shrunk, grown, growth, settled)
    return Doubt(given, shrunk, grown, None, None)


def _either_way(centers: Floats, radii: Floats, error: Floats) -> tuple[Counts, Counts]:
    return _count(centers, radii - error), _count(centers, radii + error)


def _count(centers: Floats, radii: Floats) -> Counts:
    found = measure(build_union(Discs(centers, np.clip(radii, SMALLEST_LENGTH, LARGEST_LENGTH))))
    return Counts(found.n_components, found.n_holes)
