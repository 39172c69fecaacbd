"""Estimates of the area, perimeter and Euler characteristic of a union, from its pixels."""

import math

from discunion.geometry.pixels.bits import Bits, count, dilated, neighbours


class PixelGrid:
    """The `observed` pixels of an image. Each method takes those of them that are `covered`."""

    def __init__(self, observed: Bits, pixel_size: tuple[float, float]) -> None:
        self.observed, self.pixel_size, self.n_pixels = observed, pixel_size, count(observed)
        self.area = self.n_pixels * pixel_size[0] * pixel_size[1]
        self._pairs: dict[tuple[int, int], tuple[Bits, int]] = {}

    def fraction(self, covered: Bits) -> float:
        """The share of the pixels that are covered."""
        return count(covered) / self.n_pixels

    def perimeter(self, covered: Bits) -> float:
        """By Crofton's formula, from how often lines in four directions cross the boundary.

        Counting the edges of pixels would make a circle 27% too long at any resolution.
        """
        width, height = self.pixel_size
        slope = math.atan2(height, width)
        # Each direction stands for the angles that are nearest to it.
        angles = {(1, 0): slope, (0, 1): math.pi / 2 - slope, (1, 1): math.pi / 4}
        angles[-1, 1] = math.pi / 4
        crossings = sum(
            angle * self.differing(covered, right, down) / math.hypot(right * width, down * height)
            for (right, down), angle in angles.items()
        )
        return self.area * crossings / 2

    def euler(self, covered: Bits) -> int:
        """Pieces less holes, where pixels that share only a corner are apart."""
        across = covered & neighbours(covered, 1, 0)
        n_edges = count(across) + count(covered & neighbours(covered, 0, 1))
        return count(covered) - n_edges + count(across & neighbours(across, 0, 1))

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
        """Dilated by `distance`, or eroded if that is negative, by what was observed alone."""
        if distance >= 0:
            return dilated(covered, distance, self.pixel_size) & self.observed
        return covered & ~dilated(self.observed & ~covered, -distance, self.pixel_size)
