"""How often a pixel, a pair of neighbours or a block of 2 × 2 is wholly uncovered."""

from typing import NamedTuple

from discunion.geometry.pixels.bits import Bits, count, neighbours
from discunion.geometry.pixels.pixel_grid import Offset, PixelGrid


class Vacancies(NamedTuple):
    """The shares, all among the same observed blocks, so that their errors cancel."""

    pixel: float
    pairs: dict[Offset, float]
    block: float


def vacancies(grid: PixelGrid, covered: Bits) -> Vacancies:
    """The shares are 0 if no block is observed."""
    across, gaps = grid.pairs(1, 0)[0], ~covered
    blocks = across & neighbours(across, 0, 1)
    corners: list[Bits] = [neighbours(gaps, x, y) & blocks for y in (0, 1) for x in (0, 1)]
    a, b, c, d = corners
    n_blocks = max(count(blocks), 1)

    def share(*places: Bits) -> float:
        return sum(map(count, places)) / (len(places) * n_blocks)

    pairs = {
        (1, 0): share(a & b, c & d),
        (0, 1): share(a & c, b & d),
        (1, 1): share(a & d),
        (-1, 1): share(b & c),
    }
    return Vacancies(share(a, b, c, d), pairs, share(a & b & c & d))
