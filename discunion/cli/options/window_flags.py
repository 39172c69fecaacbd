"""The flags that give a window."""

import os
import re
from contextlib import AbstractContextManager
from typing import Any

import click

import discunion as du
from discunion.cli.options.flags import Decorator, is_number, numbers
from discunion.cli.wording import standing_for
from discunion.errors import prefixed

_BOUNDS = "XMIN YMIN XMAX YMAX"
_CIRCLE = "circle:X,Y,RADIUS"


def window_flag(flag: Any, purpose: str, name: str = "--window") -> Decorator:
    """--window, made by the `flag` of a section."""
    text = f"{purpose}: a rectangle, {_CIRCLE}, or the polygons in FILE or FILE.gpkg:LAYER."
    return flag(name, metavar=f"{_BOUNDS} | FILE", numbers=len(_BOUNDS.split()), help=text)


def window_of(
    text: str | None,
    torus: bool = False,
    planar: bool = False,
    flag: str = "--window",
    crs: Any = None,
) -> Any:
    """The window that --window and --torus stand for, or None. A file is brought into `crs`."""
    words = (text or "").replace(",", " ").split()
    is_rectangle = bool(words) and all(map(is_number, words)) and not os.path.isfile(text or "")
    if torus and not is_rectangle:
        raise click.UsageError(f"--torus needs --window {_BOUNDS}")
    if text is None:
        return None
    from discunion.geometry.reprojection import window_in

    with prefixed(flag, ValueError):
        if text.lower().startswith("circle:") and not os.path.isfile(text):
            if len(circle := numbers(text.partition(":")[2])) != 3:
                raise ValueError(f"{text!r} must have the form {_CIRCLE}")
            return window_in(crs, du.Circle(*circle))
        if not is_rectangle:
            file, layer = file_and_layer(text)
            with choosing_a_layer():
                return du.read_window(file, planar=planar, crs=crs, layer=layer)
        if len(bounds := numbers(text)) != len(_BOUNDS.split()):
            raise ValueError(f"give four numbers, {_BOUNDS}, or a file; {text!r} has {len(bounds)}")
        window = window_in(crs, (du.Torus if torus else du.Rectangle)(*bounds))
        return getattr(window, "shape", window)


def file_and_layer(text: str) -> tuple[str, str | None]:
    """The parts of FILE.gpkg:LAYER, or a plain file and None."""
    parts = re.fullmatch(r"(.*\.(?:gpkg|zip)):([^/\\]+)", text, re.IGNORECASE)
    return (parts[1], parts[2]) if parts and not os.path.exists(text) else (text, None)


def choosing_a_layer() -> AbstractContextManager[None]:
    """For reading a file that --layer does not apply to."""
    return standing_for(layer="FILE:LAYER")
