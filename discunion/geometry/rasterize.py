"""From discs to an image."""

from __future__ import annotations

from discunion.geometry.pixels.drawing import drawn
from discunion.patterns.binary_image import BinaryImage, checked_rectangle, checked_shape
from discunion.patterns.discs import DiscsLike, as_discs
from discunion.windows import Rectangle


def rasterize(discs: DiscsLike, window: Rectangle, shape: tuple[int, int]) -> BinaryImage:
    """Make an image of a union of discs. A pixel is set if its centre is covered.

    Parameters
    ----------
    discs : Discs or array_like, shape (n, 3)
    window : Rectangle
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
    discs, (x, y) = as_discs(discs), as_discs(discs).centers.T
    mask = drawn(x, y, discs.radii, checked_rectangle(window), checked_shape(shape))
    return BinaryImage(mask, window, crs=discs.crs)
