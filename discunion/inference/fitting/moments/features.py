"""The summaries of an image that a fit matches. Their distances suit the radii."""

import math

import numpy as np

from discunion._checks import Booleans, Floats
from discunion.geometry.pixels.bits import Bits, packed
from discunion.geometry.pixels.pixel_grid import PixelGrid
from discunion.patterns.binary_image import BinaryImage

_MEASURES = "fraction", "perimeter", "euler"
_DILATIONS = -2, -1, 0, 1, 2  # in quarters of a typical radius
_LAGS = 1, 2  # in typical radii
COVER = len(_MEASURES) * _DILATIONS.index(0)  # where the image's own fraction is


class Features:
    """The three measures after some erosions and dilations, and the variogram at two lags."""

    def __init__(self, image: BinaryImage, radius: float) -> None:
        self._grid, pixel = (
            PixelGrid(packed(image.observed), image.pixel_size),
            max(image.pixel_size),
        )
        quarter = max(round(radius / 4 / pixel), 1) * pixel
        self._dilations = [quarter * each for each in _DILATIONS]
        offsets = {lag * radius: self._offsets(lag * radius) for lag in _LAGS}
        self._lags = {lag: pairs for lag, pairs in offsets.items() if pairs}
        self.names = [*_MEASURES * len(_DILATIONS), *["variogram"] * len(self._lags)]
        self.distances = np.append(np.repeat(self._dilations, len(_MEASURES)), list(self._lags))

    def __call__(self, mask: Booleans) -> Floats:
        """The summaries of a mask on the image's pixels."""
        grid, covered = self._grid, packed(mask)
        found = [self._measures(grid.grown(covered, distance)) for distance in self._dilations]
        shares = [[grid.differing(covered, *each) for each in lag] for lag in self._lags.values()]
        return np.append(found, [sum(lag) / len(lag) / 2 for lag in shares])

    def _measures(self, covered: Bits) -> tuple[float, float, int]:
        grid = self._grid
        return grid.fraction(covered), grid.perimeter(covered), grid.euler(covered)

    def _offsets(self, lag: float) -> list[tuple[int, int]]:
        """In four directions, but for those in which no two observed pixels lie."""
        (width, height), angles = self._grid.pixel_size, np.arange(4) * math.pi / 4
        offsets = [
            (round(lag * math.cos(angle) / width), round(lag * math.sin(angle) / height))
            for angle in angles
        ]
        return [offset for offset in offsets if self._grid.pairs(*offset)[1]]
