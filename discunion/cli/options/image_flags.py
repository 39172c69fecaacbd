"""The flags that say how to read an image."""

import os
import sys
from typing import Any

import discunion as du
from discunion.cli.options.flags import flag_table, is_number, number, numbers
from discunion.cli.options.usage import take_given
from discunion.cli.options.window_flags import window_of


def _threshold(text: str) -> float | str:
    if not is_number(text) and text.lower() != "otsu":
        raise ValueError(f"{text!r} is neither a number nor otsu")
    return number(text) if is_number(text) else "otsu"


def _sides(text: str) -> list[float]:
    if len(sides := numbers(text)) > 2 or min(sides) <= 0:
        raise ValueError(f"{text!r} must be a positive length, or a width and a height")
    return sides


PIXEL_SIZE: dict[str, Any] = {"type": _sides, "numbers": 2, "metavar": "SIDE | WIDTH HEIGHT"}
_SETTINGS: dict[str, dict[str, Any]] = {
    "pixel_size": PIXEL_SIZE | {"help": "The size of a pixel, in place of --window."},
    "invert": {"is_flag": True, "help": "Take the other phase as covered: black, as a rule."},
    "threshold": {
        "type": _threshold,
        "metavar": "VALUE|otsu",
        "help": "For a grey image: values above this are covered. otsu finds it.",
    },
    "page": {"metavar": "N", "type": int, "help": "The page of a stack, from 1; -1 is the last."},
}

image_flags = flag_table("Reading an image", _SETTINGS)


def take_image_settings(flags: dict[str, Any]) -> dict[str, Any]:
    """Remove the image flags from `flags`, and return those that were given."""
    return take_given(flags, _SETTINGS)


def is_image(file: str) -> bool:
    """Whether `file` has the name or the start of an image, or is a wide matrix of pixels."""
    from discunion.io.images.read import looks_like_pixels
    from discunion.io.images.signatures import START_BYTES, SUFFIXES, image_format

    if file == "-":
        peek = getattr(getattr(sys.stdin, "buffer", None), "peek", None)
        return peek is not None and image_format(peek(START_BYTES)) is not None
    if file.lower().endswith(SUFFIXES):
        return True
    if not os.path.isfile(file) or not os.access(file, os.R_OK):  # a pipe can be read only once
        return False
    with open(file, "rb") as opened:
        return looks_like_pixels(opened)


def read_image_file(
    file: str, window_text: str | None, settings: dict[str, Any]
) -> "du.BinaryImage":
    """Read `file` with the text of --window. `settings` may also hold `crs` and `planar`."""
    from discunion.io.images.placing import part_in
    from discunion.windows import as_window

    settings = dict(settings)
    planar = settings.pop("planar", False)
    if window_text is None or not (window_text == "-" or os.path.isfile(window_text)):
        return du.read_image(file, window_of(window_text), **settings)
    image = du.read_image(file, **settings)  # first, since a polygon is brought into its system
    return part_in(image, as_window(window_of(window_text, planar=planar, crs=image.crs)))


def describe_image(image: "du.BinaryImage") -> str:
    """Two lines on how an image was read, for every command to print."""
    (rows, columns), (width, height) = image.shape, image.pixel_size
    size = f"{columns:,} pixels wide and {rows:,} high"
    if image.unit == "pixel" and width == height:
        size += "; lengths are in pixels"
    else:
        size += f", each {width:.6g} × {height:.6g}" + (f" {image.unit}" if image.unit else "")
    if not image.observed.all():
        size += f"; {1 - image.observed.mean():.2%} unobserved"
    return f"Image: {size}\nCovered: {image.phase} (--invert swaps the phases)"
