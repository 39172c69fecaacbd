"""Estimates of the area, perimeter and Euler characteristic of a union, from its pixels."""

import math
from typing import TypeAlias

from discunion.geometry.pixels.bits import Bits, count, dilated, neighbours, packed
from discunion.geometry.pixels.digital_discs import DigitalDisc, digital_disc
from discunion.patterns.binary_image import BinaryImage

Offset: TypeAlias = tuple[int, int]  # columns to the right, and rows down


class PixelGrid:
    """The `observed` pixels of an image. Each method takes those of them that are `covered`."""

    def __init__(self, observed: Bits, pixel_size: tuple[float, float]) -> None:
        self.observed, self.pixel_size, self.n_pixels = observed, pixel_size, count(observed)
        self.area = self.n_pixels * pixel_size[0] * pixel_size[1]
        self._pairs: dict[Offset, tuple[Bits, int]] = {}

    @property
    def directions(self) -> dict[Offset, tuple[float, float]]:
        """The steps to four neighbours: the length of each, and the share of angles nearest it."""
        width, height = self.pixel_size
        flat, diagonal = math.atan2(height, width) / math.pi, (math.hypot(width, height), 0.25)
        return {
            (1, 0): (width, flat),
            (0, 1): (height, 0.5 - flat),
            (1, 1): diagonal,
            (-1, 1): diagonal,
        }

    def fraction(self, covered: Bits) -> float:
        """The share of the pixels that are covered."""
        return count(covered) / self.n_pixels

    def perimeter(self, covered: Bits) -> float:
        """By Crofton's formula, from how often lines in four directions cross the boundary.

        Counting the edges of pixels would make a circle 27% too long at any resolution.
        """
        crossings = sum(
            share * self.differing(covered, *offset) / length
            for offset, (length, share) in self.directions.items()
        )
        return self.area * crossings * math.pi / 2

    def euler(self, covered: Bits) -> int:
        """Pieces less holes, where pixels that share only a corner are apart.

        Joining those would cut the thin gap between two discs into even more false holes.
        """
        across = covered & neighbours(covered, 1, 0)
        n_edges = count(across) + count(covered[1:] & covered[:-1])
        return count(covered) - n_edges + count(across[1:] & across[:-1])

    def differing(self, covered: Bits, right: int, down: int) -> float:
        """Of the observed pairs with this offset, the share with just one covered; NaN if none."""
        pairs, n_pairs = self.pairs(right, down)
        differ = (covered ^ neighbours(covered, right, down)) & pairs
        return count(differ) / n_pairs if n_pairs else math.nan

    def pairs(self, right: int, down: int) -> tuple[Bits, int]:
        """The observed pixels whose partner at this offset is observed too, and their number."""
        if (right, down) not in self._pairs:
            pairs = self.observed & neighbours(self.observed, right, down)
            self._pairs[right, down] = pairs, count(pairs)
        return self._pairs[right, down]

    def grown(self, covered: Bits, distance: float) -> Bits:
        """With the pixels within `distance` added, or those within -`distance` of a gap removed."""
        (n_rows, n_words), (width, height) = covered.shape, self.pixel_size
        radius = min(abs(distance), math.hypot(64 * n_words * width, n_rows * height))
        disc = digital_disc(radius, self.pixel_size, n_rows)
        return self.changed_by(covered, disc, erode=distance < 0)

    def changed_by(self, covered: Bits, disc: DigitalDisc, *, erode: bool) -> Bits:
        """Dilated or eroded by `disc`, going by what was observed alone."""
        if erode:
            return covered & ~dilated(self.observed & ~covered, disc)
        return dilated(covered, disc) & self.observed


def grid_and_bits(image: BinaryImage) -> tuple[PixelGrid, Bits]:
    """The grid of `image`, and its covered pixels."""
    return PixelGrid(packed(image.observed), image.pixel_size), packed(image.mask)
