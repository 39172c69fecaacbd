"""Writing an image of a union."""

import io
import os
from pathlib import Path

import numpy as np
from PIL import Image, PngImagePlugin

from discunion.errors import InputError
from discunion.io.atomic import PathLike, write_bytes
from discunion.io.images.map_files import changes_reading, geotiff_of, sidecars
from discunion.io.images.stamp import stamp_of
from discunion.io.source import name_of
from discunion.patterns.binary_image import BinaryImage

_SUFFIXES = (".png", ".tif", ".tiff")


def write_image(image: BinaryImage, path: PathLike) -> None:
    """Write an image as PNG or TIFF, so that `read_image` gives it back with its window.

    Covered pixels are white, and unobserved ones transparent. A TIFF of an image with a coordinate
    system is a GeoTIFF of 1, 0 and no-data, which needs the `gis` extra.

    Parameters
    ----------
    image : BinaryImage
    path : path
        It ends in .png, .tif or .tiff. The file is replaced only once the new one is complete.

    Examples
    --------
    >>> import tempfile
    >>> import discunion as du
    >>> image = du.rasterize([(1, 1, 0.8)], du.Rectangle(0, 0, 3, 2), shape=(20, 30))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     du.write_image(image, f"{folder}/disc.png")
    ...     du.read_image(f"{folder}/disc.png") == image
    True
    """
    if not isinstance(image, BinaryImage):
        raise InputError(
            f"image must be a BinaryImage, not {type(image).__name__}; rasterize makes one of discs"
        )
    check_image_path(path)
    # Encoded in memory, since neither libtiff nor GDAL reports each write that fails.
    contents, stamp = io.BytesIO(), stamp_of(image)
    if Path(path).suffix.lower() == ".png":
        text = PngImagePlugin.PngInfo()
        text.add_text("Description", stamp)
        _pixels(image).save(contents, "PNG", pnginfo=text)
    elif image.crs is None:
        _pixels(image).save(contents, "TIFF", description=stamp, compression="tiff_lzw")
    else:
        contents.write(geotiff_of(image, stamp))
    write_bytes(contents.getvalue(), path)


def check_image_path(path: PathLike) -> None:
    """Refuse a name of another format, and one whose old side files would still apply."""
    if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() not in _SUFFIXES:
        raise InputError(f"{name_of(path)} must end in one of {' '.join(_SUFFIXES)}")
    if stale := [each for each in sidecars(Path(path)) if changes_reading(each)]:
        raise InputError(
            f"{name_of(stale[0])} would misplace or alter the new image; remove it first"
        )


def _pixels(image: BinaryImage) -> Image.Image:
    shades = image.mask * np.uint8(255)
    if image.observed.all():
        return Image.fromarray(shades)
    return Image.fromarray(np.dstack([shades, image.observed * np.uint8(255)]))
