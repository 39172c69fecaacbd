"""Where a picture lies and how large it is, from what its file states and what the user does."""

import math
from typing import Any, NamedTuple

import numpy as np

from discunion.errors import InputError, named, note
from discunion.geometry.pixels.drawing import centres_inside
from discunion.geometry.reprojection import window_for
from discunion.io.images.map_files import WARP
from discunion.io.images.picture import Picture, Scale
from discunion.io.images.stamp import Stamp
from discunion.patterns.binary_image import BinaryImage
from discunion.patterns.crs import checked_crs, crs_name, is_angular, is_same, note_distortion
from discunion.patterns.tables.columns import shown
from discunion.windows import Rectangle, Window

_COARSEST_DEGREES = 0.01  # a kilometre


class Place(NamedTuple):
    """The rectangle that a picture shows. On a map a user's window picks a part of it."""

    window: Rectangle
    crs: Any = None
    unit: str | None = None
    is_on_map: bool = False


def place_of(
    picture: Picture,
    stamp: Stamp | None,
    window: Window | None,
    pixel_size: tuple[float, float] | None,
    crs: Any,
) -> Place:
    """The user's scale comes first, then the file's, and then that of pixels."""
    shape = picture.values.shape[:2]
    if pixel_size is not None:
        stated = None if picture.map_fault else _stated(picture, stamp)
        return _replacing(stated, Place(_extent(Scale(*pixel_size), shape), crs), "pixel_size")
    if picture.map_fault:
        raise InputError(
            f"{picture.map_fault}, or give {named('pixel_size')} to take it off the map"
        )
    stated = _stated(picture, stamp)
    if stated and stated.is_on_map:
        return _on_map(stated, crs, shape)
    if isinstance(window, Rectangle):
        _note_swapped_sides(window, shape)
        return _replacing(stated, Place(window, crs), "window")
    if picture.scale_doubt:
        note(picture.scale_doubt)
    if stated and stated.unit != "pixel":
        return stated._replace(crs=crs)
    _note_pixels(picture)
    return stated or Place(_extent(picture.scale or Scale(1, 1), shape), unit="pixel")


def part_in(image: BinaryImage, window: Window) -> BinaryImage:
    """The pixels whose centres are in `window`, on the least rectangle that holds them."""
    inside = centres_inside(window_for(image, window), image.window, image.shape) & image.observed
    if not inside.any():
        raise InputError(
            f"the {named('window')} holds no observed pixel of the image, which spans "
            f"{_bounds(image.window)}; are both in the same coordinates?"
        )
    rows, columns = _span(inside.any(axis=1)), _span(inside.any(axis=0))
    (left, bottom, right, top), (width, height) = image.window.bounds, image.pixel_size
    part = Rectangle(
        left + width * columns.start,
        bottom + height * (image.shape[0] - rows.stop),
        right - width * (image.shape[1] - columns.stop),
        top - height * rows.start,
    )
    cut = BinaryImage(image.mask[rows, columns], part, inside[rows, columns], image.crs)
    return cut._described(image.phase, image.unit)


def _span(filled: Any) -> slice:
    return slice(int(filled.argmax()), len(filled) - int(filled[::-1].argmax()))


def _extent(scale: Scale, shape: tuple[int, ...]) -> Rectangle:
    width, height = scale.width * shape[1], scale.height * shape[0]
    left, top = scale.origin or (0, height)
    return Rectangle(left, top - height, left + width, top)


def _stated(picture: Picture, stamp: Stamp | None) -> Place | None:
    scale, shape = picture.scale, picture.values.shape[:2]
    if scale and scale.origin:
        window = _extent(scale, shape)
        is_as_written = stamp and _is_close(stamp.window, window)  # the stamp has no rounding
        return Place(stamp.window if stamp and is_as_written else window, picture.crs, None, True)
    if stamp:
        return Place(stamp.window, stamp.crs, stamp.unit, stamp.crs is not None)
    if scale and scale.unit != "pixel":
        return Place(_extent(scale, shape), unit=scale.unit)
    return None


def _is_close(first: Rectangle, second: Rectangle) -> bool:
    slack = 1e-7 * (first.xmax - first.xmin)
    return np.allclose(first.bounds, second.bounds, rtol=1e-15, atol=slack)


def _replacing(stated: Place | None, given: Place, keyword: str) -> Place:
    if stated is None or stated.unit == "pixel":
        return given
    if not _is_close(stated.window, given.window):
        note(f"{named(keyword)} replaces the extent that the file states, {_bounds(stated.window)}")
    return given


def _on_map(stated: Place, given: Any, shape: tuple[int, ...]) -> Place:
    corners = np.reshape(stated.window.bounds, (2, 2))
    if stated.crs is None and given is None:
        side, farthest = np.ptp(corners, axis=0), np.abs(corners).max(axis=0)
        is_fine = side[0] / shape[1] < _COARSEST_DEGREES and side.max() < farthest.max() / 4
        if is_fine and (farthest <= (360, 90)).all():
            note(f"it states no coordinate system, and looks as if in degrees; if so, {WARP}")
        return stated
    try:
        crs = checked_crs(given if stated.crs is None else stated.crs)
    except InputError:  # such as the old ArcInfo form of a .prj
        if (crs := given) is None:
            raise InputError(
                f"the coordinate system that is stated for it, {shown(stated.crs)}, is in no form "
                f"that can be read; give it as {named('crs')}, or mend or remove its .prj file"
            ) from None
    if given is not None and not is_same(crs, checked_crs(given)):
        raise InputError(f"it states the system {crs_name(crs)}, so {named('crs')} cannot differ")
    if is_angular(crs):
        raise InputError(f"it is in longitude and latitude ({crs_name(crs)}); {WARP}")
    note_distortion(crs, corners, WARP)
    return stated._replace(crs=crs, unit=crs.axis_info[0].unit_name)


def _note_pixels(picture: Picture) -> None:
    is_square = picture.scale is None or picture.scale.height == 1
    dots, scan = picture.dots_per_inch, ""
    if dots and round(dots[0]) not in (72, 96):  # which mean nothing
        scan = f" (at its {dots[0]:.4g} dpi, a scan's pixel is {25.4 / dots[0]:.4g} mm wide)"
    note(
        f"the image states no scale, so lengths are in pixel{'s' if is_square else ' widths'}; "
        f"give {named('window')} or {named('pixel_size')}{scan}"
    )


def _note_swapped_sides(window: Rectangle, shape: tuple[int, ...]) -> None:
    ratio = (window.xmax - window.xmin) / (window.ymax - window.ymin)
    if math.isclose(ratio, shape[0] / shape[1], rel_tol=0.01) and abs(ratio - 1) > 0.02:
        note(
            f"the image is {shape[1]:,} pixels wide and {shape[0]:,} high, so the "
            f"{named('window')} seems to have its sides swapped; if the pixels are that far from "
            f"square, give {named('pixel_size')} instead"
        )


def _bounds(window: Rectangle) -> str:
    return "x from {0:.10g} to {2:.10g} and y from {1:.10g} to {3:.10g}".format(*window.bounds)
