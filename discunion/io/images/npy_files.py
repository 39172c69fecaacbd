"""Images in numpy's .npy format."""

import warnings
from typing import IO, Any

import numpy as np

from discunion.errors import InputError, named
from discunion.io.images.picture import Picture, damaged, page_index
from discunion.patterns.binary_image import checked_shape
from discunion.patterns.tables.columns import shown


def npy_picture(file: IO[bytes], page: int | None, keyword: str) -> Picture:
    """An array of pixels, a stack of those, or colours of 8 bits along the last axis."""
    shape, dtype = npy_header(file)
    if len(shape) not in (2, 3) or dtype.kind not in "biuf":
        raise InputError(f"it must hold rows of numbers, not {dtype} of shape {shape}")
    if is_list_of_circles(shape) and dtype != np.uint8:
        raise InputError(
            f"its shape {shape} is that of OpenCV's circles; see {named('read_discs')}"
        )
    has_channels = shape[2:] == (1,) or (shape[2:] in ((3,), (4,)) and dtype == np.uint8)
    if not has_channels and shape[2:] in ((3,), (4,)):
        raise InputError(f"its shape {shape} is that of colours, which must be uint8, not {dtype}")
    is_stack = len(shape) == 3 and not has_channels
    checked_shape(shape[1:] if is_stack else shape[:2])
    index = page_index(page, shape[0] if is_stack else 1, keyword=keyword)
    file.seek(0)
    try:
        is_on_disk = isinstance(getattr(file, "name", None), str)
        array = np.load(file.name, mmap_mode="r") if is_on_disk else np.load(file)
    except (ValueError, EOFError, OverflowError) as error:
        raise damaged(".npy", error) from None
    array = np.asarray(array[index] if is_stack else array)
    if array.shape[2:] in ((), (1,)):
        return Picture(array.reshape(array.shape[:2]))
    known = array[..., 3] > 127 if array.shape[2] == 4 else None
    return Picture(array[..., :3], known=known, has_transparency=True)


def is_list_of_circles(shape: tuple[int, ...]) -> bool:
    """Whether an array has the shape that OpenCV's HoughCircles gives."""
    return len(shape) == 3 and shape[::2] == (1, 3)


def npy_header(file: IO[bytes]) -> tuple[tuple[int, ...], np.dtype[Any]]:
    """The shape and the type of the array, which is not read."""
    file.seek(0)
    try:
        with warnings.catch_warnings(action="ignore"):  # of headers in old styles
            major, _ = np.lib.format.read_magic(file)
            read = getattr(np.lib.format, f"read_array_header_{min(major, 2)}_0")
            shape, _, dtype = read(file)
    except Exception as error:  # numpy parses the header as Python, which fails in many ways
        raise damaged(".npy", shown(error)) from None
    return shape, dtype
