"""From discs to an image."""

from itertools import product

import numpy as np

from discunion._checks import Floats
from discunion.geometry.pixels.drawing import centres_inside, drawn
from discunion.geometry.reprojection import window_for
from discunion.patterns.binary_image import BinaryImage, checked_shape
from discunion.patterns.discs import DiscsLike, as_discs
from discunion.windows import Rectangle, Torus, WindowLike


def rasterize(discs: DiscsLike, window: WindowLike, shape: tuple[int, int]) -> BinaryImage:
    """Make an image of a union of discs. A pixel is set if its centre is covered.

    Parameters
    ----------
    discs : Discs or array_like, shape (n, 3)
    window : Rectangle, Circle, Torus, or shapely polygon or multipolygon
        The image shows its bounding rectangle. On a torus the discs wrap around. Pixels whose
        centres are outside a polygon are unobserved.
    shape : (int, int)
        The numbers of rows and of columns.

    Returns
    -------
    BinaryImage

    Examples
    --------
    >>> import discunion as du
    >>> du.rasterize([(0, 0, 2)], du.Rectangle(0, 0, 3, 2), shape=(2, 3)).mask.astype(int)
    array([[1, 0, 0],
           [1, 1, 0]])
    """
    discs, shape = as_discs(discs), checked_shape(shape)
    window, rows = window_for(discs, window), np.array(discs)
    frame = Rectangle(*window.bounds)
    x, y, radii = (_with_copies(rows, window) if isinstance(window, Torus) else rows).T
    observed = (
        None if isinstance(window, Rectangle | Torus) else centres_inside(window, frame, shape)
    )
    return BinaryImage(drawn(x, y, radii, frame, shape), frame, observed, discs.crs)


def _with_copies(rows: Floats, torus: Torus) -> Floats:
    """Of the nine copies of each disc that can be nearest to a pixel, those that reach in."""
    low, high = np.reshape(torus.bounds, (2, 2))
    inside, radii = low + np.mod(rows[:, :2] - low, high - low), rows[:, 2:]
    copies = []
    for shift in product((-1, 0, 1), repeat=2):
        centers = inside + shift * (high - low)
        reaches = ((centers + radii >= low) & (centers - radii <= high)).all(axis=1)
        copies.append(np.hstack([centers, radii])[reaches])
    return np.vstack(copies)
