"""A map of the intensity, made by smoothing the points."""

import math
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion._parallel.progress import progress_bar
from discunion.errors import InputError, named
from discunion.inference.summaries.named_parts import parts_of
from discunion.inference.summaries.point_curves import pattern_in_window
from discunion.patterns.binary_image import checked_shape
from discunion.patterns.raster import Raster
from discunion.windows import Rectangle, Torus, Window, WindowLike
from discunion.windows.cell_shares import shares_inside

_PIXELS_ACROSS, _MOST_PIXELS_ACROSS, _POINTS_PER_BLOCK = 256, 4096, 2048
_REACH = 9  # in bandwidths; the kernel's mass beyond is lost in rounding


def kernel_intensity(
    pattern: Any,
    window: WindowLike = _checks.REQUIRED,
    *,
    bandwidth: float | None = None,
    shape: tuple[int, int] | None = None,
    progress: bool | None = None,
) -> Raster:
    """Estimate how the number of points per unit area varies over the window.

    Each point is spread out by a Gaussian kernel. The sum at each place is divided by the share of
    a kernel there that lies in the window, so that the map does not fade towards the edge.

    Parameters
    ----------
    pattern : Points, Discs, Segments, data frame, or array of shape (n, 2) or (n, 3)
        Points must lie in the window. Discs and segments count by their centres, if these do.
    window : Rectangle, Circle, Torus, or shapely polygon or multipolygon
    bandwidth : float, optional
        The kernel's standard deviation. By default it is the points' own, averaged over x and y,
        divided by the sixth root of their number (Scott's rule).
    shape : (int, int), optional
        Rows and columns, up to 4,096 each. By default 256 along the longer side, about square.
    progress : bool, optional
        Whether to show a progress bar. By default long runs on a terminal have one.

    Returns
    -------
    Raster
        It spans the window's bounds. Pixels that do not touch the window are NaN.

    Examples
    --------
    >>> import discunion as du
    >>> intensity = du.kernel_intensity([(5, 5)], du.Rectangle(0, 0, 10, 10), bandwidth=1)
    >>> round(float(intensity(5, 5)), 2)  # 1/2π
    0.16
    """
    pattern, window = pattern_in_window(pattern, window, "kernel_intensity")
    points, (low, high) = parts_of(pattern, window)[None], np.reshape(window.bounds, (2, 2))
    rows, columns = _checked_grid(shape, high - low)
    wraps = isinstance(window, Torus)
    points = (points - low) % (high - low) if wraps else points - low
    width = (
        _scott(points, window) if bandwidth is None else _checks.positive("bandwidth", bandwidth)
    )
    xs, ys = (
        np.linspace(0, side, n + 1) for side, n in zip(high - low, (columns, rows), strict=True)
    )

    def spread(places: Floats, edges: Floats) -> Floats:
        return _spread(places, edges, width, wraps)

    counts = np.zeros((rows, columns))
    with progress_bar(len(points), "point", progress) as bar:
        for start in range(0, len(points), _POINTS_PER_BLOCK):
            x, y = points[start : start + _POINTS_PER_BLOCK].T
            counts += spread(y, ys).T @ spread(x, xs)
            bar.update(len(x))
    shares = shares_inside(window, *map(np.linspace, low, high, (columns + 1, rows + 1)))
    across, up = (spread((edges[1:] + edges[:-1]) / 2, edges) for edges in (xs, ys))
    areas = up.T @ np.nan_to_num(shares) @ across * xs[1] * ys[1]
    is_known = ~np.isnan(shares) & (areas > 0)
    values = np.divide(counts, areas, out=np.full(counts.shape, np.nan), where=is_known)
    return Raster(values[::-1], Rectangle(*window.bounds), crs=pattern.crs)


def _checked_grid(shape: Any, sides: Floats) -> tuple[int, int]:
    if shape is None:
        shape = np.ceil(_PIXELS_ACROSS * sides[::-1] / sides.max()).astype(int).tolist()
    if max(shape := checked_shape(shape)) > _MOST_PIXELS_ACROSS:
        raise InputError(f"{named('shape')} must be at most {_MOST_PIXELS_ACROSS:,} each way")
    return shape


def _scott(points: Floats, window: Window) -> float:
    n = len(points)
    if n < 2 or not np.ptp(points, axis=0).any():
        return math.sqrt(window.area / 12)  # as for one point anywhere in a square
    return math.sqrt(points.var(axis=0, ddof=1).mean()) / n ** (1 / 6)


def _spread(places: Floats, edges: Floats, width: float, wraps: bool) -> Floats:
    """For each place on an axis, the share of its kernel between each two edges."""
    from scipy.special import erf, ndtr

    period = edges[-1]
    if wraps and width > 2 * period:  # flat, but for rounding
        return np.full((len(places), len(edges) - 1), 1 / (len(edges) - 1))
    n_copies = math.ceil(_REACH * width / period) if wraps else 0
    shares = np.zeros((len(places), len(edges) - 1))
    for copy in range(-n_copies, n_copies + 1):
        z = (edges + copy * period - places[:, None]) / width
        if width > period:
            shares += np.diff(erf(z / math.sqrt(2))) / 2
        else:  # by the nearer tail, which keeps its digits
            shares += np.diff(np.where(z > 0, -1, 1) * ndtr(-abs(z))) + np.diff(z > 0)
    return shares
