"""An image of a union, in its window."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array

from discunion.geometry.reprojection import window_for
from discunion.patterns.binary_image import BinaryImage
from discunion.plot import canvas
from discunion.windows import WindowLike

_UNOBSERVED = "#8c8c8c"
_MOST_PIXELS_ACROSS = 2000  # matplotlib takes tens of bytes for each pixel


def draw_image(image: BinaryImage, window: WindowLike, color: Any, ax: Axes | None) -> Axes:
    """Fill the covered pixels, and grey out those that were not observed."""
    outline = image.window if window is None else window_for(image, window)
    shown = np.ix_(*map(sampled, image.shape))
    kinds = np.where(image.observed[shown], image.mask[shown], 2)
    colors = np.round(255 * to_rgba_array(["none", color, _UNOBSERVED])).astype(np.uint8)
    ax, (xmin, ymin, xmax, ymax) = canvas.axes_or_new(ax), image.window.bounds
    layer = ax.imshow(colors[kinds], extent=(xmin, xmax, ymin, ymax), origin="upper", gid="image")
    return canvas.finish(ax, outline, [layer], np.reshape(image.window.bounds, (2, 2)))


def sampled(n: int) -> Any:
    """Which of `n` rows or columns are drawn."""
    shown = min(n, _MOST_PIXELS_ACROSS)
    return ((np.arange(shown) + 0.5) * n / shown).astype(int)
