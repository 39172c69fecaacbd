"""The summary functions of an image."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from discunion.errors import InputError
from discunion.geometry.pixels.bits import Bits, count, dilated, neighbours, packed
from discunion.geometry.pixels.digital_discs import DigitalDisc, blend
from discunion.geometry.pixels.pixel_grid import PixelGrid, grid_and_bits
from discunion.inference.curves import Curves, as_distances
from discunion.patterns.binary_image import BinaryImage

DILATION_CURVES = ("area", "fraction", "perimeter", "euler")
DISTANCE_CURVES = ("covariance", "contact")
IMAGE_CURVES = (*DILATION_CURVES, *DISTANCE_CURVES)

_N_STEPS, _CHORDS_IN_REACH = 20, 1.5


def image_curves(image: BinaryImage, distances: ArrayLike, names: Sequence[str]) -> Curves:
    """Some of `IMAGE_CURVES`. Negative distances erode, and have no covariance or contact."""
    if strays := [name for name in names if name not in IMAGE_CURVES]:
        raise InputError(f"an image has the curves {', '.join(IMAGE_CURVES)}, not {strays[0]!r}")
    distances, values = as_distances(distances, signed=True), {}
    if set(names) - {"covariance"}:
        dilations = _Dilations(image, names)
        rows = [dilations.at(distance) for distance in distances.tolist()]
        values = {name: [row.get(name, math.nan) for row in rows] for name in names}
    if "covariance" in names:
        values["covariance"] = _covariances(*grid_and_bits(image), distances.tolist())
    return Curves(distances, values)


def image_summaries(image: BinaryImage, distances: ArrayLike | None, names: Any) -> Curves:
    """`summary_curves` of an image."""
    listed = list(names) if np.iterable(names) and not isinstance(names, str) else [names]
    if not listed:
        raise InputError("names must name at least one curve")
    distances = default_image_distances(image) if distances is None else as_distances(distances)
    return image_curves(image, distances, DISTANCE_CURVES if names is None else listed)


def default_image_distances(image: BinaryImage) -> ArrayLike:
    """Equal steps from 0 to a little more than the mean chord of the coarser phase."""
    (grid, covered), (xmin, ymin, xmax, ymax) = grid_and_bits(image), image.window.bounds
    reach, fraction = min(xmax - xmin, ymax - ymin) / 4, grid.fraction(covered)
    if (perimeter := grid.perimeter(covered)) > 0:
        chord = math.pi * max(fraction, 1 - fraction) * grid.area / perimeter
        reach = min(reach, _CHORDS_IN_REACH * chord)
    return np.linspace(0, float(f"{reach:.2g}"), _N_STEPS + 1)


class _Dilations:
    """The measures of an image as it grows or shrinks.

    All but the Euler number are taken where the whole disc about a pixel was observed, since
    elsewhere something unseen might have reached it. Area and perimeter are then scaled up.
    """

    def __init__(self, image: BinaryImage, names: Sequence[str]) -> None:
        self.grid, self.covered = grid_and_bits(image)
        self.shape, self.names = image.shape, names
        self.unobserved = None if self.grid.n_pixels == image.mask.size else packed(~image.observed)
        self.diagonal = math.hypot(*np.multiply(image.pixel_size, image.shape[::-1]))
        self.known: dict[tuple[DigitalDisc, bool], dict[str, float]] = {}

    def at(self, distance: float) -> dict[str, float]:
        """The measures that are defined at this distance."""
        if abs(distance) > self.diagonal:
            return {"euler": self.grid.euler(self.grid.grown(self.covered, distance))}
        discs = blend(abs(distance), self.grid.pixel_size, self.shape[0])
        rows = [(self._measures(disc, distance < 0), weight) for disc, weight in discs]
        means = {name: sum(w * row.get(name, math.nan) for row, w in rows) for name in self.names}
        return means | {"euler": rows[0][0]["euler"]}

    def _measures(self, disc: DigitalDisc, erode: bool) -> dict[str, float]:
        if (disc, erode) in self.known:
            return self.known[disc, erode]
        grown = self.grid.changed_by(self.covered, disc, erode=erode)
        row = self.known[disc, erode] = {"euler": "euler" in self.names and self.grid.euler(grown)}
        inner = PixelGrid(self._interior(disc), self.grid.pixel_size)
        if inner.n_pixels:
            grown &= inner.observed
            row["fraction"] = inner.fraction(grown)
            row["area"] = row["fraction"] * self.grid.area
            if "perimeter" in self.names:
                row["perimeter"] = inner.perimeter(grown) * (self.grid.area / inner.area)
            if "contact" in self.names and not erode:
                gaps = inner.observed & ~self.covered
                row["contact"] = count(grown & gaps) / (count(gaps) or math.nan)
        return row

    def _interior(self, disc: DigitalDisc) -> Bits:
        (n_rows, n_columns), across, down = self.shape, disc[0], len(disc) - 1
        line, interior = np.zeros((1, n_columns), bool), np.zeros_like(self.covered)
        line[0, across : max(n_columns - across, 0)] = True
        interior[down : max(n_rows - down, 0)] = packed(line)
        return interior if self.unobserved is None else interior & ~dilated(self.unobserved, disc)


def _covariances(grid: PixelGrid, covered: Bits, distances: list[float]) -> list[float]:
    """The mean over four directions, along each of which it is linear between whole steps."""

    @cache
    def both_covered(right: int, down: int) -> float:
        n_pairs = count(grid.observed & neighbours(grid.observed, right, down))
        return count(covered & neighbours(covered, right, down)) / (n_pairs or math.nan)

    def along(right: int, down: int, steps: float) -> float:
        whole, part = divmod(round(steps, 9), 1)
        near = both_covered(int(whole) * right, int(whole) * down)
        far = both_covered(int(whole + 1) * right, int(whole + 1) * down) if part else near
        return near + part * (far - near)

    directions = grid.directions.items()
    return [
        sum(share * along(*offset, distance / length) for offset, (length, share) in directions)
        if distance >= 0
        else math.nan
        for distance in distances
    ]
