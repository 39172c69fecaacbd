"""A window cut into strata, in each of which some rasters vary little or not at all.

A lattice of nodes can miss a road one pixel wide, or meet it twice as often as it should. The area
of a stratum is summed from its pixels instead, and its nodes only share that area out.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from discunion._checks import Floats, Integers
from discunion.inference.summaries.erosion import eroded
from discunion.models.reference.trends.pixels import pixel_edges
from discunion.patterns.raster import Raster
from discunion.windows import Rectangle, Window, as_window
from discunion.windows.cell_shares import cell_of, shares_inside

GOLDEN = (math.sqrt(5) - 1) / 2
_N_STRATA, _FEWEST_BINS = 256, 16
_N_LEVELS = 2**16  # to which a raster's values are rounded, so that they need no sorting
_MOST_CELLS = 2**20
_ROUNDING = 1e-6  # of a pixel
_LEAST_AREA = 1e-12  # of the window; a running sum of areas would lose a smaller cell
_TRIES = (1, 4, 16, 64)


class _Grid(NamedTuple):
    """The edges of the cells, and the stratum of each cell, from the lowest row."""

    xs: Floats
    ys: Floats
    labels: Any


class Strata:
    """The cells of a grid that meet a `region`. Each stratum has one of the `areas`, perhaps 0."""

    def __init__(self, grid: _Grid, region: Window) -> None:
        self._grid, self._region, labels = grid, region, grid.labels.ravel()
        shares = shares_inside(region, grid.xs, grid.ys)
        areas = (shares * np.diff(grid.xs) * np.diff(grid.ys)[:, None]).ravel()
        cells = np.flatnonzero(areas > _LEAST_AREA * region.area)
        self.areas = np.bincount(labels[cells], areas[cells], int(labels.max()) + 1)
        cells = cells[np.argsort(labels[cells], kind="stable")]
        # The cells by stratum, row and column, and the area before each in that order.
        self._keys = labels[cells] * np.int64(labels.size) + cells
        self._before = np.append(0, np.cumsum(areas[cells]))

    def at(self, x: Floats, y: Floats) -> Integers:
        """The stratum of each place."""
        xs, ys, labels = self._grid
        return labels[cell_of(ys, y), cell_of(xs, x)].astype(np.intp)

    def spread(self, counts: Integers, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """So many places in each stratum in turn: a shifted Fibonacci lattice, fitted into it."""
        (xs, ys, labels), owner = self._grid, np.repeat(np.arange(len(counts)), counts)
        serial = np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
        up, across = rng.random((2, len(counts)))[:, owner]
        up, across = (serial + up) / counts[owner], (serial * GOLDEN + across) % 1
        n_columns = labels.shape[1]
        row_key, up = self._chosen(owner * labels.size, labels.size, n_columns, up)
        key, across = self._chosen(row_key, n_columns, 1, across)
        row, column = np.divmod(key % labels.size, n_columns)
        low, high = np.array([xs[column], ys[row]]), np.array([xs[column + 1], ys[row + 1]])
        return self._inside(low + (high - low) * [across, up], low, high, rng)

    def _chosen(
        self, first: Integers, length: int, step: int, shares: Floats
    ) -> tuple[Integers, Floats]:
        """Go a share of the way, by area, through the `length` keys from each `first`.

        Returns the first of the `step` keys that this leads into, and the share of the way there.
        """
        start, stop = np.searchsorted(self._keys, [first, first + length])
        reached = self._before[start] + shares * (self._before[stop] - self._before[start])
        cell = (np.searchsorted(self._before, reached, "right") - 1).clip(start, stop - 1)
        key = self._keys[cell] // step * step
        low, high = self._before[np.searchsorted(self._keys, [key, key + step])]
        return key, (reached - low) / (high - low)

    def _inside(
        self, places: Floats, low: Floats, high: Floats, rng: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """`places`, of which those outside the region are drawn again in their own cells."""
        left = np.flatnonzero(~self._region._contains(*places))
        for n_tries in _TRIES:
            owner = np.repeat(left, n_tries)
            tried = rng.uniform(low[:, owner], high[:, owner])
            hit = self._region._contains(*tried)
            places[:, owner[hit]] = tried[:, hit]
            left = np.setdiff1d(left, owner[hit])
        if len(left):
            places[:, left] = _in_slivers(self._region, low[:, left], high[:, left])
        return places[0], places[1]


def strata_of(rasters: Sequence[Raster], window: Window, border: float) -> Strata | None:
    """The strata of the part of a window inside a `border`; None if no area is left there."""
    outline = getattr(window, "shape", window)  # which, unlike its window, is compared by value
    return _strata(tuple(rasters), tuple(map(id, rasters)), outline, border)


# A bootstrap or a profile asks again and again.
# With the ids in the key, no two rasters are ever compared.
@lru_cache(maxsize=2)
def _strata(rasters: tuple[Raster, ...], ids: Any, outline: Any, border: float) -> Strata | None:
    region = eroded(window := as_window(outline), border)
    return Strata(_grid(rasters, ids, Rectangle(*window.bounds)), region) if region else None


@lru_cache(maxsize=1)
def _grid(rasters: tuple[Raster, ...], _ids: Any, box: Rectangle) -> _Grid:
    """Cells on which every raster is constant. If those are too many, each has several pixels."""
    smallest = np.min([raster.pixel_size for raster in rasters], axis=0)
    edges = [_distinct(*each) for each in zip(pixel_edges(rasters, box), smallest, strict=True)]
    sizes, strides = np.array([len(each) - 1 for each in edges]), np.ones(2, np.intp)
    while np.prod(sizes / strides) > _MOST_CELLS:
        strides[np.argmax(sizes / strides)] += 1
    xs, ys = (np.append(e[:-1:stride], e[-1]) for e, stride in zip(edges, strides, strict=True))

    labels, n_labels = np.zeros((len(ys) - 1, len(xs) - 1), np.uint16), 1
    parts = sorted((_Part(raster, xs, ys) for raster in rasters), key=lambda part: part.n_values)
    for i, part in enumerate(parts):
        bins = part.bins(max((_N_STRATA / n_labels) ** (1 / (len(parts) - i)), _FEWEST_BINS))
        labels = _crossed(labels, bins) if i else bins
        n_labels = int(labels.max()) + 1
    return _Grid(xs, ys, labels)


def _distinct(edges: Floats, pixel: float) -> Floats:
    """`edges`, less those that only rounding sets apart from the one before or from the last."""
    inner, least = edges[1:-1], _ROUNDING * pixel
    kept = (inner - edges[:-2] > least) & (edges[-1] - inner > least)
    return np.concatenate([edges[:1], inner[kept], edges[-1:]])


class _Part:
    """The pixels of a raster under a grid and next to it, with values rounded to levels."""

    def __init__(self, raster: Raster, xs: Floats, ys: Floats) -> None:
        self._spans, values = [], raster.values[::-1]
        for edges, start, size in zip(
            (ys, xs), raster.window.bounds[1::-1], raster.pixel_size[::-1], strict=True
        ):
            # Each cell's first and last pixel, counted from a rim of gaps round those that we keep.
            steps, n = (edges - start) / size, len(values)
            first = np.floor(steps[:-1] + _ROUNDING)
            span = np.array([first, np.maximum(first, np.floor(steps[1:] - _ROUNDING))])
            span = span.clip(-1, n).astype(np.intp)
            skipped = max(span[0, 0] - 1, 0)
            self._spans.append(span - skipped + 1)
            values = values[skipped : span[1, -1] + 2].T
        low, high = np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)
        scaled = values - low
        scaled *= (_N_LEVELS - 2) / max(high - low, 1e-300)
        self._levels = np.fmin(scaled, _N_LEVELS - 1, out=scaled).astype(np.uint16)  # NaN is last
        self._counts = np.bincount(self._levels.ravel(), minlength=_N_LEVELS)[:-1]
        self.n_values, self._are_classes = np.count_nonzero(self._counts), bool(raster.classes)

    def bins(self, n_bins: float) -> Any:
        """For each cell, the rarest bin of values that it meets. Bins are as narrow as may be."""
        from scipy.ndimage import minimum_filter

        coarse = used = np.flatnonzero(self._counts)
        while not self._are_classes and np.count_nonzero(np.diff(coarse)) >= n_bins:
            coarse = coarse // 2
        number = np.unique(coarse, return_inverse=True)[1]
        ranks = np.argsort(np.argsort(np.bincount(number, self._counts[used]), kind="stable"))
        table = np.full(_N_LEVELS, gap := len(ranks), np.uint16)
        table[used] = ranks[number]
        pixels = np.pad(table[self._levels], 1, constant_values=gap)
        rows, columns = self._spans
        if (pixels[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1] == gap).any():
            # A place in a gap takes the value of a pixel beside it.
            pixels = np.where(pixels == gap, minimum_filter(pixels, 3), pixels)
        for first, last in self._spans:
            least = pixels[last]
            for step in range((last - first).max()):
                np.minimum(least, pixels[np.minimum(first + step, last)], out=least)
            pixels = np.ascontiguousarray(least.T)
        return pixels


def _crossed(first: Any, second: Any) -> Any:
    """A label for each pair of labels, or if pairs are too many, for the rarer of each cell's."""
    n_first, n_second = int(first.max()) + 1, int(second.max()) + 1
    labels = first * np.intp(n_second) + second
    if np.count_nonzero(counts := np.bincount(labels.ravel())) > 2 * _N_STRATA:
        own, other = (np.bincount(each.ravel())[each] for each in (first, second))
        labels = np.where(own <= other, first, second + n_first)
        counts = np.bincount(labels.ravel())
    return (np.cumsum(counts > 0) - 1).astype(np.uint16)[labels]


def _in_slivers(region: Any, low: Floats, high: Floats) -> Floats:
    """A place in the region for each of some cells that hardly meet it."""
    if hasattr(region, "shape"):
        import shapely

        pieces = shapely.intersection(shapely.box(*low, *high), region.shape)
        return shapely.get_coordinates(shapely.point_on_surface(pieces)).T
    middle = np.reshape(region.bounds, (2, 2)).mean(axis=0)[:, None]
    margin = _ROUNDING * (high - low) / 4  # so that the place has this cell's value
    return middle.clip(low + margin, high - margin)
