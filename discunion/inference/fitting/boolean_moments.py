"""The stationary Boolean model of discs: its mean measures, and the estimates that invert them."""

import math
from typing import Any, NamedTuple

from discunion import _checks
from discunion._checks import Columns
from discunion.errors import InputError, note
from discunion.geometry.clipping.outline import Outline
from discunion.geometry.coverage import coverage
from discunion.geometry.pixels.pixel_grid import grid_and_bits
from discunion.geometry.pixels.vacancies import vacancies
from discunion.geometry.reprojection import window_for
from discunion.models.reference.radii import Radii
from discunion.patterns.binary_image import BinaryImage, refuse_window
from discunion.patterns.discs import DiscsLike
from discunion.patterns.tabular import framed_by_table, one_row
from discunion.windows import Circle, Torus, Window, WindowLike, as_window

_NEGLIGIBLE_COUNT = 1e-6
_FEWEST_PIXELS_IN_RADIUS = 2


@framed_by_table
class BooleanMeans(NamedTuple):
    """The means of the fields of `Coverage`."""

    area: float
    fraction: float
    perimeter: float
    euler: float

    def table(self) -> Columns:
        """Columns for `pandas.DataFrame`: the fields, in one row."""
        return one_row(self)


@framed_by_table
class BooleanEstimates(NamedTuple):
    """What a union shows of the Boolean model that made it."""

    intensity: float
    mean_radius: float
    mean_squared_radius: float

    def table(self) -> Columns:
        """Columns for `pandas.DataFrame`: the fields, in one row."""
        return one_row(self)


def boolean_means(intensity: float, radius: Any, window: WindowLike = None) -> BooleanMeans:
    """The mean area, perimeter and Euler characteristic of a Boolean model.

    The centres are a Poisson process in the whole plane, so discs reach into a window from outside.

    Parameters
    ----------
    intensity : float
        The mean number of centres per unit area.
    radius : float or frozen scipy distribution
    window : Rectangle, Circle, Torus, or shapely polygon or multipolygon, optional
        Gives the means of `coverage` in it, edge terms included. By default, per unit area.

    Returns
    -------
    named tuple
        `area`, `fraction`, `perimeter` and `euler`.

    Warns
    -----
    InputWarning
        If discs can be wider than the torus, where the formulas do not hold.

    Examples
    --------
    >>> import discunion as du
    >>> from scipy import stats
    >>> round(900 * du.boolean_means(0.2, stats.uniform(0, 2)).euler, 1)
    28.9
    >>> round(du.boolean_means(0.2, stats.uniform(0, 2), du.Rectangle(0, 0, 30, 30)).euler, 1)
    39.9
    """
    intensity = _checks.positive("intensity", intensity)
    window = None if window is None else as_window(window)
    radii = Radii(radius)
    mean, mean_square = (radii.low, radii.low**2) if radii.fixed else _moments(radius)
    if isinstance(window, Torus):
        limit = min(window.xmax - window.xmin, window.ymax - window.ymin) / 2
        too_wide = float(radii.low > limit if radii.fixed else 1 - radius.cdf(limit))
        if too_wide * intensity * window.area > _NEGLIGIBLE_COUNT:
            message = f"discs of radius above {limit:g} overlap themselves on this torus"
            note(f"{message}, which the formulas ignore", stacklevel=2)
    return mean_measures(intensity, mean, mean_square, window)


def estimate_boolean(
    discs: DiscsLike | BinaryImage, window: WindowLike = _checks.REQUIRED
) -> BooleanEstimates:
    """Estimate a Boolean model from the area, perimeter and Euler characteristic in a window.

    The estimates make `boolean_means` equal to `coverage`. They use the union alone, so hidden
    discs do not matter. They are consistent as the window grows, but not unbiased.

    For an image they match how often a pixel, a pair and a block of 2 × 2 are uncovered. That is
    the same method in the limit of small pixels, but free of the bias of their Euler number.

    Parameters
    ----------
    discs : Discs, array_like of shape (n, 3), or BinaryImage
        All that reach the window, those with centres outside it included.
    window : Rectangle, Circle, Torus, or shapely polygon or multipolygon
        Required for discs; an image has its own.

    Returns
    -------
    named tuple
        `intensity`, `mean_radius` and `mean_squared_radius`. By chance, or if the pattern is
        not Boolean, the last can be less than the square of the mean.

    Raises
    ------
    InputError
        If no Boolean model has these measures, as when the window is bare or wholly covered.

    Examples
    --------
    >>> import numpy as np
    >>> import discunion as du
    >>> centers = np.random.default_rng(1).uniform(0, 100, (5000, 2))
    >>> fit = du.estimate_boolean(du.Discs(centers, 0.6), du.Torus(0, 0, 100, 100))
    >>> round(fit.intensity, 1), round(fit.mean_radius, 1)
    (0.5, 0.6)
    """
    if isinstance(discs, BinaryImage):
        refuse_window(window)
        return _from_pixels(discs)
    window = window_for(discs, window)
    seen = coverage(discs, window)
    if seen.perimeter == 0 or not 0 < seen.fraction < 1:
        raise InputError(
            f"the discs cover {seen.fraction:.0%} of the window, so nothing can be estimated"
        )
    vacant, boundary = 1 - seen.fraction, seen.perimeter / window.area
    euler = (seen.euler - _edge_terms(window, seen.fraction, boundary)) / window.area
    radius_per_area = boundary / (math.tau * vacant)
    intensity = euler / vacant + math.pi * radius_per_area**2
    return _estimates(intensity, radius_per_area, seen.fraction)


def _from_pixels(image: BinaryImage) -> BooleanEstimates:
    """Some pixels are all uncovered with the chance exp(−λ·a), if discs about them have area a.

    A second pixel at a distance d adds 2rd to that area, less a term in d³. Both cancel between a
    block and its sides, which leaves the area of a pixel.
    """
    (grid, covered), (width, height) = grid_and_bits(image), image.pixel_size
    vacant, fraction = vacancies(grid, covered), grid.fraction(covered)
    if vacant.block in (0, vacant.pixel):
        raise InputError(
            f"the image is {fraction:.0%} covered, and has no boundary or no gap of 2 × 2 pixels, "
            "so nothing can be estimated"
        )
    sides = vacant.pairs[1, 0] * vacant.pairs[0, 1]
    intensity = math.log(sides / (vacant.block * vacant.pixel)) / (width * height)
    radius_per_area = sum(
        share * math.log(vacant.pixel / vacant.pairs[offset]) / (2 * length)
        for offset, (length, share) in grid.directions.items()
    )
    estimates = _estimates(intensity, radius_per_area, fraction)
    if (in_pixels := estimates.mean_radius / max(width, height)) < _FEWEST_PIXELS_IN_RADIUS:
        note(
            f"the mean radius is only {in_pixels:.2g} pixels, so the image is too coarse or too "
            "noisy for these estimates",
            stacklevel=3,
        )
    return estimates


def _estimates(intensity: float, radius_per_area: float, fraction: float) -> BooleanEstimates:
    if intensity <= 0:
        raise InputError(
            f"no Boolean model fits: the estimated intensity is {intensity:.3g}; "
            "the window is too small for these discs, or the pattern is far from Poisson"
        )
    mean_square = -math.log1p(-fraction) / (math.pi * intensity)
    return BooleanEstimates(intensity, radius_per_area / intensity, mean_square)


def mean_measures(
    intensity: float, mean: float, mean_square: float, window: Window | None
) -> BooleanMeans:
    """`boolean_means`, from the first two moments of the radius."""
    depth = math.pi * intensity * mean_square
    fraction, exposed = -math.expm1(-depth), intensity * math.exp(-depth)
    boundary = math.tau * exposed * mean
    euler = exposed - boundary * intensity * mean / 2
    if window is None:
        return BooleanMeans(fraction, fraction, boundary, euler)
    euler = window.area * euler + _edge_terms(window, fraction, boundary)
    return BooleanMeans(window.area * fraction, fraction, window.area * boundary, euler)


def _edge_terms(window: Window, fraction: float, boundary: float) -> float:
    """What the window's edge adds to the mean χ, by the principal kinematic formula."""
    if isinstance(window, Torus):
        return 0.0
    if isinstance(window, Circle):
        return window.radius * boundary + fraction
    outline = Outline(window)
    return float(outline.length.sum()) * boundary / math.tau + outline.euler * fraction


def _moments(law: Any) -> tuple[float, float]:
    mean, variance = float(law.mean()), float(law.var() if hasattr(law, "var") else law.variance())
    mean_square = mean * mean + variance
    if not math.isfinite(mean_square):
        raise InputError(
            "the distribution of radius has no finite variance, so it covers the plane"
        )
    return mean, mean_square
