"""The note that the counts hang on rounding errors, and --grow, which settles them."""

from typing import Any

import discunion as du
from discunion.errors import note, prefixed

_EXACT = (
    "the counts are exact for these floats, but some circles meet or miss by a rounding error "
    "at most"
)


def grown(discs: "du.Discs", growth: float | None) -> "du.Discs":
    """The discs after --grow."""
    if not growth:
        return discs
    with prefixed("--grow"):
        return du.Discs(discs.centers, discs.radii + growth, discs.attributes, discs.crs)


def note_rounding(
    discs: "du.Discs", totals: "du.Characteristics", grown_by: float | None, n_jobs: int
) -> None:
    """Give the range of each count that is in doubt."""
    from discunion.geometry.near_ties import rounding_doubt

    doubt = rounding_doubt(discs, totals, n_jobs)
    if doubt is None:
        return
    ranges = [
        f"{name} could be {min(counts)} to {max(counts)}"
        for name, *counts in zip(doubt.given._fields, *doubt[:3], strict=True)
        if len(set(counts)) > 1
    ]
    advice = _advice(doubt.growth, grown_by)
    if advice and not discs.radii.all():
        advice += ", but also makes a disc of each radius 0"
    note(f"{_EXACT}, so {' and '.join(ranges)}{advice}")


def note_rounding_in_blocks(blocks: Any, grown_by: float | None) -> None:
    """As `note_rounding`, but from a patch of each block, and so with no ranges."""
    from discunion.geometry.near_ties import SpotCheck

    if doubts := blocks.measure(SpotCheck()):
        growth = max((doubt.growth for doubt in doubts if doubt.growth), default=None)
        note(f"{_EXACT}, so n_components and n_holes are in doubt{_advice(growth, grown_by)}")


def _advice(growth: float | None, grown_by: float | None) -> str:
    if growth is None:
        return ""
    return f"; --grow {(grown_by or 0) + growth!r} makes such circles overlap"
