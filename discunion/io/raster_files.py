"""Reading a map of numbers or classes."""

from typing import Any

import numpy as np

from discunion.errors import InputError, named
from discunion.io.images.placing import place_of
from discunion.io.images.read import checked_page, decoded
from discunion.io.source import naming
from discunion.patterns.crs import CrsLike, planar_crs
from discunion.patterns.raster import Classes, Raster
from discunion.windows import Rectangle


def read_raster(
    source: Any,
    window: Rectangle | None = None,
    *,
    classes: Classes = None,
    band: int | None = None,
    crs: CrsLike = None,
) -> Raster:
    """Read a covariate, such as elevation, from an ESRI ASCII grid or a GeoTIFF.

    Pixels with no data become NaN. A GeoTIFF needs the `gis` extra. With a `window`, any grey
    image or matrix that `read_image` reads will serve too.

    Parameters
    ----------
    source : path or open file
        "-" is standard input.
    window : Rectangle, optional
        What the grid covers, for a file that does not say.
    classes : True or dict, optional
        Says that the numbers stand for classes, such as kinds of soil. True makes a class of
        each number, and a dict gives each number its label.
    band : int, optional
        Which band of several, from 1; -1 is the last.
    crs : pyproj.CRS, int or str, optional
        The coordinate system of a file that states none.

    Returns
    -------
    Raster

    Examples
    --------
    >>> import io
    >>> import discunion as du
    >>> grid = "ncols 2\\nnrows 1\\nxllcorner 0\\nyllcorner 0\\ncellsize 5\\n120.5 131"
    >>> elevation = du.read_raster(io.StringIO(grid))
    >>> elevation.window, float(elevation(7, 2))
    (Rectangle(xmin=0.0, ymin=0.0, xmax=10.0, ymax=5.0), 131.0)
    """  # noqa: D301
    if not isinstance(window, Rectangle | None):
        raise InputError(f"the {named('window')} of a raster must be a Rectangle")
    crs = planar_crs(crs)
    with naming(source):
        picture = decoded(source, checked_page(band, "band"), "Raster(values, window)", "band")
        if picture.map_fault:
            raise InputError(picture.map_fault)
        is_placed = bool(picture.scale and picture.scale.origin)
        if is_placed and window is not None:
            raise InputError(f"it states its own place on a map, so give no {named('window')}")
        if not is_placed and window is None:
            raise InputError(
                f"it does not say where it lies; give {named('window')}, or save it as a "
                "GeoTIFF or an ESRI ASCII grid"
            )
        values = picture.values
        if picture.codes is not None and (classes or values.ndim == 3):
            values = picture.codes
        if values.ndim == 3:
            raise InputError(
                "it holds colours, and a raster needs one number for each pixel; choose a channel "
                f"with {named('band')}"
            )
        if picture.known is not None:
            values = np.where(picture.known, values, np.nan)
        place = place_of(picture, None, window, None, crs)
        return Raster(values, place.window, classes, place.crs)
