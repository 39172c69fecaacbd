"""The characteristics of a union as its discs grow."""

from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import ArrayLike, Floats
from discunion.errors import InputError
from discunion.geometry.coverage import coverage
from discunion.geometry.measuring import characteristics
from discunion.geometry.reprojection import window_for
from discunion.inference.curves import Curves, as_distances
from discunion.inference.fitting.boolean_moments import mean_measures
from discunion.inference.summaries.image_curves import DILATION_CURVES, image_curves
from discunion.patterns.binary_image import BinaryImage, refuse_window
from discunion.patterns.discs import Discs, as_discs
from discunion.patterns.tables import frames
from discunion.patterns.tables.columns import DIAMETER, RADIUS
from discunion.windows import Torus, WindowLike


def dilation_curves(pattern: Any, distances: ArrayLike, window: WindowLike = None) -> Curves:
    """Measure the union as all radii grow by each of the distances.

    These are the Minkowski summary functions. Each distance costs one exact measurement.

    For an image they are estimates. The fraction is taken among the pixels whose surroundings were
    observed up to that distance, and is NaN if there are none. Area and perimeter are scaled up
    from those pixels. The Euler number is that of the whole image, grown from what it shows.

    Parameters
    ----------
    pattern : Discs, Points, BinaryImage, data frame, or array_like of shape (n, 3) or (n, 2)
        Points are discs of radius 0, so at distance 0 their union is empty.
    distances : array_like, shape (m,)
        In any order. Only an image takes negative ones, which erode it.
    window : Rectangle, Circle, Torus, or shapely polygon or multipolygon, optional
        An image has its own.

    Returns
    -------
    Curves
        The fields of `Coverage` in a window, and without one those of `Characteristics` but
        `n_discs`. On a torus the reference is the Boolean model with the pattern's intensity and
        radii; it is NaN where a disc is wider than the torus.

    Examples
    --------
    >>> import discunion as du
    >>> square = [(0, 0), (2, 0), (2, 2), (0, 2)]
    >>> du.dilation_curves(square, [0.5, 1, 1.5])["euler"]
    array([4, 0, 1])
    """
    if isinstance(pattern, BinaryImage):
        refuse_window(window)
        return image_curves(pattern, distances, DILATION_CURVES)
    discs, distances = as_discs_or_points(pattern), as_distances(distances)
    window = None if window is None else window_for(pattern, window)
    _checks.length(
        "the largest radius after dilation", discs.radii.max(initial=0) + distances.max()
    )
    grown = (Discs(discs.centers, discs.radii + distance) for distance in distances)
    rows = [characteristics(each) if window is None else coverage(each, window) for each in grown]
    values = dict(zip(rows[0]._fields, zip(*rows, strict=True), strict=True))
    values.pop("n_discs", None)
    reference = _boolean_curves(discs, distances, window) if isinstance(window, Torus) else None
    return Curves(distances, values, reference)


def as_discs_or_points(pattern: Any) -> Discs:
    """Return discs as they are, and points as discs of radius 0."""
    if isinstance(pattern, Discs):
        return pattern
    if frames.is_frame(pattern):
        table = frames.frame_table(pattern, frames.disc_request({}, bare_points=True))
        if any(
            role.rank(name) is not None for role in (RADIUS, DIAMETER) for name in table.headers
        ):
            return as_discs(pattern)
        return Discs(*frames.disc_arrays(table, 0.0))
    array = _checks.float_array("pattern", getattr(pattern, "locations", pattern))
    if array.shape[1:] not in ((2,), (3,)) and array.shape != (0,):
        raise InputError(
            f"pattern must have shape (n, 2) for points or (n, 3) for discs, not {array.shape}"
        )
    return Discs(array, 0.0) if array.shape[1:] == (2,) else as_discs(array)


def _boolean_curves(discs: Discs, distances: Floats, torus: Torus) -> dict[str, Floats]:
    radii = discs.radii if len(discs) else np.zeros(1)
    mean = radii.mean() + distances
    rows = [
        mean_measures(len(discs) / torus.area, radius, radius**2 + radii.var(), torus)
        for radius in mean
    ]
    fits = 2 * (radii.max() + distances) <= min(torus.xmax - torus.xmin, torus.ymax - torus.ymin)
    columns = np.where(fits, np.transpose(rows), np.nan)
    columns[:, mean == 0] = 0.0  # discs of radius 0 add nothing
    return dict(zip(rows[0]._fields, columns, strict=True))
