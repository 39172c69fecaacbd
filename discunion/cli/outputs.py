"""Where results go: the checks made before any work, and printed tables and JSON."""

import json
import math
import os
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

import click

import discunion as du
from discunion.cli.options.flags import flag_of
from discunion.cli.options.image_flags import is_image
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
# By the last word of a flag. The other flags write tables or pictures.
_TEXT_FORMATS = {"geojson": "GeoJSON", "svg": "SVG", "model": "JSON"}
_INPUT, _LAYERS = "an input", "the GeoPackage of another output"


def check_outputs(
    outputs: Mapping[str, Any], inputs: Sequence[str | None], kinds: Sequence[str] = ()
) -> None:
    """Refuse outputs that cannot be written or would replace an input, and files that clash.

    The keys are the flags' Python names, which tell the format. A value is a path, a list of paths,
    or None. Layers may share a GeoPackage, also with inputs whose `kinds` of shape are given.
    """
    from discunion.io.atomic import check_writable

    if inputs.count("-") > 1:
        raise click.UsageError("two input files cannot both be standard input (-)")
    inputs = ["/dev/stdin" if text == "-" else text for text in inputs]  # a file, after <
    read = [(*file_and_layer(text), kind) for text, kind in zip_longest(inputs, kinds) if text]
    files = [file for path, *_ in read for file in (path, *side_files(path))]
    taken = {_identity(file): _INPUT for file in files if os.path.isfile(file)}
    layers: dict[object, str] = {}
    paths = {key: [v] if isinstance(v, str) else v or [] for key, v in outputs.items()}
    for keyword, path in [(key, each) for key in paths for each in paths[key]]:
        with prefixed(flag_of(keyword), ValueError):
            written, layer = _files_written(keyword, path)
            for file in written:
                check_writable(file)
                use = taken.get(identity := _identity(file))
                if use and file != os.devnull and not (layer and use in (_INPUT, _LAYERS)):
                    name = "standard output" if is_standard_output(file) else repr(file)
                    raise ValueError(f"{name} is also {use}; choose another file")
                taken[identity] = _LAYERS if layer else f"where {flag_of(keyword)} goes"
            _check_format(keyword, path)
            if layer:
                _claim_layer(written[0], layer, keyword, read, layers)


def side_files(path: str) -> list[str]:
    """The other files that are read with `path`: a Shapefile's parts, or what places an image."""
    from discunion.io.images.map_files import sidecars
    from discunion.io.layers.gis_reading import parts_beside

    if not os.path.isfile(path):
        return []
    if (real := Path(path).resolve()).suffix.lower() == ".shp":
        return [str(part) for part in parts_beside(real) if part != real]
    systems = [Path(path).with_suffix(suffix) for suffix in (".prj", ".PRJ")]
    found = [str(each) for each in [*sidecars(Path(path)), *systems] if each.is_file()]
    return found if found and is_image(path) else []


def _files_written(keyword: str, path: str) -> tuple[list[str], str | None]:
    """The files that an output replaces or removes, and its layer if it goes into a GeoPackage."""
    if keyword not in LAYER_NAMES or not is_layer(path):
        return [path], None
    from discunion.io.layers.gis_writing import checked_suffix, shapefile_paths

    path, name = file_and_layer(path)
    if (suffix := checked_suffix(path)) == ".shp":
        return [str(part) for part in shapefile_paths(path).values()], None
    return [path], (name or LAYER_NAMES[keyword]) if suffix == ".gpkg" else None


def _check_format(keyword: str, path: str) -> None:
    """Refuse a name that does not suit what this flag writes. Images and layers have their own."""
    from discunion.io.suffixes import check_suffix

    if keyword.endswith("plot"):
        if not path.lower().endswith(PICTURE_SUFFIXES):
            raise ValueError(f"{path!r} must end in one of {' '.join(PICTURE_SUFFIXES)}")
    elif keyword != "image" and not (keyword in LAYER_NAMES and is_layer(path)):
        check_suffix(path, _TEXT_FORMATS.get(keyword.rpartition("_")[2], "CSV"))


def _claim_layer(
    path: str, name: str, keyword: str, read: list[Any], taken: dict[Any, str]
) -> None:
    from discunion.io.layers.gis_reading import layer_read_from

    for source, choice, kind in read:
        if _identity(source) == _identity(path):
            used = layer_read_from(path, [kind], choice) or ""
            taken[_identity(path), used.casefold()] = _INPUT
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
