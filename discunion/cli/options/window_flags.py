"""The flags that give a window."""

import os
from typing import Any

import click

import discunion as du
from discunion.cli.options.flags import Decorator, is_number, numbers
from discunion.errors import prefixed

_BOUNDS = "XMIN YMIN XMAX YMAX"


def window_flag(flag: Any, purpose: str, name: str = "--window") -> Decorator:
    """--window, made by the `flag` of a section."""
    text = f"{purpose}: a rectangle, or a polygon in a GeoJSON or WKT file."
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
    with prefixed(flag, ValueError):
        if not is_rectangle:
            from discunion.io.layers.window_files import read_window

            return read_window(text, planar=planar, crs=crs)
        if len(bounds := numbers(text)) != len(_BOUNDS.split()):
            raise ValueError(f"give four numbers, {_BOUNDS}, or a file; {text!r} has {len(bounds)}")
        from discunion.geometry.reprojection import window_in

        window = window_in(crs, (du.Torus if torus else du.Rectangle)(*bounds))
        return getattr(window, "shape", window)
