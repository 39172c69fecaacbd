"""Where results go: the checks made before any work, and printed tables and JSON."""

import json
import math
import os
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

import click

import discunion as du
from discunion.cli.options.flags import flag_of
from discunion.cli.options.window_flags import file_and_layer
from discunion.errors import prefixed

PICTURE_SUFFIXES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg", ".tif", ".tiff", ".webp")
STANDARD_OUTPUT = "-"
# The tables that have shapes, and what each is called as a layer.
LAYER_NAMES = {
    "component_table": "components",
    "hole_table": "holes",
    "disc_table": "cells",
    "gap_table": "gaps",
    "cover_table": "cover",
}


def check_outputs(
    outputs: Mapping[str, Any], inputs: Sequence[str | None], kinds: Sequence[str] = ()
) -> None:
    """Refuse outputs that cannot be written or would replace an input, and files that clash.

    The keys are the flags' Python names. Those that end in "plot" are pictures. A value is a path,
    a list of paths, or None. Layers may share a GeoPackage, also with inputs whose `kinds` of
    shape are given.
    """
    from discunion.io.atomic import check_writable

    if inputs.count("-") > 1:
        raise click.UsageError("two input files cannot both be standard input (-)")
    read = [(*file_and_layer(text), kind) for text, kind in zip_longest(inputs, kinds) if text]
    taken = {_identity(path): "an input" for path, *_ in read if os.path.isfile(path)}
    layers: dict[object, str] = {}
    paths = {key: [v] if isinstance(v, str) else v or [] for key, v in outputs.items()}
    for keyword, path in [(key, each) for key in paths for each in paths[key]]:
        with prefixed(flag_of(keyword), ValueError):
            if keyword in LAYER_NAMES and is_layer(path):
                from discunion.io.layers.gis_writing import checked_suffix

                path, name = file_and_layer(path)
                if checked_suffix(path) == ".gpkg":
                    _claim_layer(path, name or LAYER_NAMES[keyword], keyword, read, layers)
                    check_writable(path)
                    taken.setdefault(_identity(path), f"where {flag_of(keyword)} goes")
                    continue
            check_writable(path)
            if keyword.endswith("plot") and not path.lower().endswith(PICTURE_SUFFIXES):
                raise ValueError(f"{path!r} must end in one of {' '.join(PICTURE_SUFFIXES)}")
            if (identity := _identity(path)) in taken and path != os.devnull:
                name = "standard output" if is_standard_output(path) else repr(path)
                raise ValueError(f"{name} is also {taken[identity]}; choose another file")
            taken[identity] = f"where {flag_of(keyword)} goes"


def _claim_layer(
    path: str, name: str, keyword: str, read: list[Any], taken: dict[Any, str]
) -> None:
    from discunion.io.layers.gis_reading import layer_read_from

    for source, choice, kind in read:
        if _identity(source) == _identity(path):
            used = layer_read_from(source, [kind], choice) or ""
            taken[_identity(path), used.casefold()] = "an input"
    if (key := (_identity(path), name.casefold())) in taken:
        raise ValueError(f"the layer {name!r} is also {taken[key]}; name another, as {path}:NAME")
    taken[key] = f"where {flag_of(keyword)} goes"


def is_layer(path: str | None) -> bool:
    """Whether a table that goes to `path` is written with its shapes."""
    from discunion.io.layers import LAYER_SUFFIXES

    return path is not None and file_and_layer(path)[0].lower().endswith(LAYER_SUFFIXES)


def is_standard_output(path: str | None) -> bool:
    """Whether writing to `path` prints."""
    return path in (STANDARD_OUTPUT, "/dev/stdout")


def _identity(path: str) -> object:
    if is_standard_output(path):
        return STANDARD_OUTPUT
    if os.path.exists(path):
        status = os.stat(path)
        return status.st_dev, status.st_ino
    return os.path.realpath(path)


def write_pattern(pattern: Any, path: str) -> None:
    """Write discs, points or segments."""
    writers: dict[type, Any] = {
        du.Discs: du.write_discs,
        du.Points: du.write_points,
        du.Segments: du.write_segments,
    }
    writers[type(pattern)](pattern, path)


def show(text: str, aside: bool = False) -> None:
    """Print a result; on standard error if it is an `aside` to data on standard output."""
    from discunion.io.atomic import reporting_failures

    with reporting_failures("standard error" if aside else "standard output"):
        click.echo(text, err=aside)


def as_json(result: Mapping[str, Any]) -> str:
    """Strict JSON on one line, with null for NaN and infinity."""
    loose = json.dumps(result, default=lambda scalar: scalar.item())
    return json.dumps(json.loads(loose, parse_constant=lambda _: None))


def as_table(rows: Sequence[Sequence[str]]) -> str:
    """Columns of text: the first flush left, and the others flush right."""
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ([row[0].ljust(first), *map(str.rjust, row[1:], widths)] for row in rows)
    return "\n".join("  ".join(line).rstrip() for line in lines)


def as_rows(columns: Mapping[str, Sequence[Any]]) -> str:
    """Named columns as a table of text."""
    cells = [list(map(_cell, column)) for column in columns.values()]
    return as_table([list(map(_cell, columns)), *zip(*cells, strict=True)])


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return formatted(value)
    text = "-" if value is None else str(value)
    return text if text.isprintable() else repr(text)


def rounded(value: float, style: str) -> str:
    """`value` in a format of Python's, or a dash for NaN."""
    return "-" if math.isnan(value) else format(value, style)


def formatted(value: float) -> str:
    """A count in full; a length or an area with six decimals, or more if it is small."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return str(value)
    return rounded(value, ".6f" if value == 0 or 0.1 <= abs(value) < 1e12 else "#.7g")
