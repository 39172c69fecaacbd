"""Reading an image of a union."""

import io
import os
import warnings
from contextlib import ExitStack
from numbers import Integral
from pathlib import Path
from typing import IO, Any

import numpy as np

from discunion import _checks
from discunion.errors import InputError, named
from discunion.io.images import map_files, npy_files, pillow_files, text_matrix
from discunion.io.images.phases import split
from discunion.io.images.picture import Picture, page_index
from discunion.io.images.placing import part_in, place_of
from discunion.io.images.signatures import START_BYTES, image_format
from discunion.io.images.stamp import read_stamp
from discunion.io.source import naming, read_contents
from discunion.io.tables import npy
from discunion.io.text import decode
from discunion.patterns.binary_image import BinaryImage
from discunion.patterns.crs import CrsLike, planar_crs
from discunion.windows import Rectangle, Torus, Window, WindowLike, as_window

_WIDEST_TABLE = 8  # of bare numbers, which with more columns are taken for pixels
_HEAD_BYTES, _HEAD_ROWS = 1 << 20, 20


def read_image(
    source: Any,
    window: WindowLike = None,
    *,
    pixel_size: float | tuple[float, float] | None = None,
    invert: bool = False,
    threshold: float | str | None = None,
    page: int | None = None,
    crs: CrsLike = None,
) -> BinaryImage:
    """Read a mask from a PNG, TIFF, BMP, JPEG, GIF, PBM or .npy file, or from a matrix in text.

    White, or the higher of two values, is covered. So are labelled objects on a background of 0,
    and the black of ImageJ's inverted palette. The result's `phase` says what was taken.
    Pixels that are transparent or have no data are unobserved, unless all the others are alike.

    A GeoTIFF, an ASCII grid or an image with a world file knows its place on a map. A GeoTIFF
    needs the `gis` extra.

    Parameters
    ----------
    source : path or open file
        "-" is standard input.
    window : Rectangle, or shapely polygon or multipolygon, optional
        A rectangle is what the whole image shows. A polygon picks the part that is observed, as
        does a rectangle if the image is on a map.
    pixel_size : float or (float, float), optional
        The side of a pixel, or its width and height. The lower left corner is then at (0, 0).
    invert : bool, optional
        Take the other phase as covered.
    threshold : float or "otsu", optional
        Values above it are covered. A grey image needs one. Any scale and offset that the file
        states for its values are applied first. Colours count by their lightness, from 0 to 255.
        "otsu" finds the cut that best separates the values into two classes.
    page : int, optional
        Which page or band of a stack, from 1; -1 is the last.
    crs : pyproj.CRS, int or str, optional
        The coordinate system of a file that states none.

    Returns
    -------
    BinaryImage

    Warns
    -----
    InputWarning
        If neither the file nor the call gives a scale, so that lengths are in pixels.

    Examples
    --------
    >>> import io
    >>> import discunion as du
    >>> image = du.read_image(io.StringIO("0 0 255\\n0 255 255"), pixel_size=0.5)
    >>> image.phase, image.window
    ('the value 255', Rectangle(xmin=0.0, ymin=0.0, xmax=1.5, ymax=1.0))
    """  # noqa: D301
    region, sides = _checked_window(window), _checked_pixel_size(pixel_size)
    if isinstance(region, Rectangle) and sides:
        raise InputError(f"give only one of {named('window')} and {named('pixel_size')}")
    threshold, crs = _checked_threshold(threshold), planar_crs(crs)
    page = checked_page(page, "page")
    with naming(source):
        picture = decoded(source, page, "BinaryImage(mask, window)", "page")
        stamp = read_stamp(picture.description, picture.values.shape[:2])
        phases = split(picture, threshold, is_ours=stamp is not None)
        phases = phases.inverted() if invert else phases
        place = place_of(picture, stamp, region, sides, crs)
        image = BinaryImage(phases.covered, place.window, phases.observed, place.crs)
        image._described(phases.name, place.unit)
        if region is not None and (place.is_on_map or not isinstance(region, Rectangle)):
            image = part_in(image, region)
    return image


def looks_like_pixels(file: IO[bytes]) -> bool:
    """Whether a file is an image, or a wide array of whole numbers and so no table of discs."""
    start = file.read(_HEAD_BYTES)
    if image_format(start):
        return True
    try:
        if start.startswith(npy.MAGIC):
            shape, dtype = npy_files.npy_header(file)
            is_wide = len(shape) == 2 and shape[1] > _WIDEST_TABLE
            is_stack = len(shape) == 3 and not npy_files.is_list_of_circles(shape)
            return not dtype.names and (is_wide or is_stack or dtype.kind == "b")
        with warnings.catch_warnings(action="ignore"):
            lines = decode(start).split("\n")
            head = text_matrix.text_matrix(lines[:-1][:_HEAD_ROWS] or lines)
    except InputError:
        return False
    values = head[np.isfinite(head)]
    return head.shape[1] > _WIDEST_TABLE and not (values % 1).any()


def checked_page(page: Any, keyword: str) -> Any:
    """The number of a page or a band, or None."""
    if page is not None and (not isinstance(page, Integral) or page is True or page == 0):
        raise InputError(f"{named(keyword)} counts from 1, or from -1 for the last, not {page!r}")
    return page


def decoded(source: Any, page: int | None, for_arrays: str, keyword: str) -> Picture:
    """One page of any file of pixels. Messages call it by `keyword`."""
    is_file = isinstance(source, str | os.PathLike) and source != "-" and os.path.isfile(source)
    if not (isinstance(source, str | os.PathLike) or hasattr(source, "read")):
        raise InputError(
            f"it must be a path or an open file, not {type(source).__name__}; "
            f"for an array, use {for_arrays}"
        )
    with ExitStack() as stack:
        file: IO[bytes] = stack.enter_context(open(source, "rb")) if is_file else _in_memory(source)
        path, start = Path(source) if is_file else None, file.read(START_BYTES)
        if start.startswith(npy.MAGIC):
            picture, path = npy_files.npy_picture(file, page, keyword), None
        elif (kind := image_format(start)) is None or kind == "ASCII grid":
            page_index(page, 1, keyword=keyword)
            picture = text_matrix.text_picture(start + file.read())
            path = path if picture.scale else None  # a bare matrix has no side files
        elif kind == "TIFF":
            picture = _tiff_picture(file, page, keyword)
        else:
            picture = pillow_files.pillow_picture(file, kind, page, keyword)
    if path:
        _add_mask_file(picture, path.with_name(f"{path.name}.msk"))
        map_files.add_sidecars(picture, path)
    picture.interpret()
    return picture


def _tiff_picture(file: IO[bytes], page: int | None, keyword: str) -> Picture:
    from discunion.io.images.tiff_files import tiff_picture  # tifffile is slow to import

    return tiff_picture(file, page, keyword)


def _add_mask_file(picture: Picture, path: Path) -> None:
    """GDAL may keep the pixels that have data in a TIFF of their own."""
    if path.is_file():
        with naming(path), open(path, "rb") as file:
            known = _tiff_picture(file, 1, "band").values > 0
            if known.shape != picture.values.shape[:2]:
                raise InputError("this mask has another shape than the image; remove it")
        picture.known = known


def _in_memory(source: Any) -> IO[bytes]:
    contents = read_contents(source)
    return io.BytesIO(contents.encode() if isinstance(contents, str) else contents)


def _checked_window(window: WindowLike) -> Window | None:
    if isinstance(window, Torus):
        raise InputError(f"the {named('window')} of an image cannot be a torus")
    return None if window is None else as_window(window)


def _checked_pixel_size(size: Any) -> tuple[float, float] | None:
    if size is None:
        return None
    sides = list(size) if np.iterable(size) and not isinstance(size, str) else [size]
    if len(sides) not in (1, 2):
        raise InputError(f"{named('pixel_size')} must be one number, or a width and a height")
    return _checks.distance("pixel_size", sides[0]), _checks.distance("pixel_size", sides[-1])


def _checked_threshold(threshold: Any) -> float | str | None:
    if not isinstance(threshold, str):
        return None if threshold is None else _checks.number("threshold", threshold)
    if threshold.lower() != "otsu":
        raise InputError(f"{named('threshold')} must be a number or 'otsu', not {threshold!r}")
    return threshold
