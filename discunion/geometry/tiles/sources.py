"""What the measuring functions take: discs in memory, or in blocks."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from discunion.errors import InputError
from discunion.geometry.tiles.blocks import Blocks
from discunion.geometry.tiles.in_memory import in_tiles
from discunion.geometry.tiles.on_dask import OnDask, is_dask_frame, parts_of_frame
from discunion.geometry.tiles.tile import PLANE, Box, Gauge, Share, Tile, bounds_of, rows_of
from discunion.patterns.discs import Discs, DiscsLike, as_discs

Source: TypeAlias = Discs | Blocks


def as_source(discs: DiscsLike | Blocks, n_threads: int) -> Source:
    """A user's argument `discs`, which may be a Dask DataFrame."""
    if isinstance(discs, Discs | Blocks):
        return discs
    if is_dask_frame(discs):
        return OnDask(parts_of_frame(discs), n_threads, progress=None)
    return as_discs(discs)


def for_a_torus(source: Source) -> Discs:
    """The discs, if they are in memory."""
    if not isinstance(source, Discs):
        raise InputError("on a torus the discs must be in memory; pass the frame's .compute()")
    return source


def bounds_if_any_area(sources: Sequence[Source]) -> Box | None:
    """The bounding box of all the discs, or None if every radius is 0."""
    found = []
    for source in sources:
        if isinstance(source, Discs):
            found.append((bounds_of(rows_of(source)), bool(source.radii.any())))
        else:
            found += [(survey.bounds, survey.has_area) for survey in source.surveys]
    boxes, have_area = zip(*found, strict=True)
    return Box(*np.min(boxes, axis=0)[:2], *np.max(boxes, axis=0)[2:]) if any(have_area) else None


def share_of_plane(gauge: Gauge[Share], source: Source, n_threads: int) -> Share:
    """Measure all the discs."""
    if isinstance(source, Discs):
        return in_tiles(gauge, Tile(rows_of(source), PLANE), n_threads)
    return source.measure(gauge)
