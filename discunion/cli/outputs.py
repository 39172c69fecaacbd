"""Where results go: the checks made before any work, and printed tables and JSON."""

import json
import math
import os
from collections.abc import Mapping, Sequence
from typing import Any

import click

import discunion as du
from discunion.cli.options.flags import flag_of
from discunion.errors import prefixed

PICTURE_SUFFIXES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg", ".tif", ".tiff", ".webp")
STANDARD_OUTPUT = "-"


def check_outputs(outputs: Mapping[str, Any], inputs: Sequence[str | None]) -> None:
    """Refuse outputs that cannot be written or would replace an input, and files that clash.

    The keys are the flags' Python names. Those that end in "plot" are pictures. A value is a path,
    a list of paths, or None.
    """
    from discunion.io.atomic import check_writable

    if inputs.count("-") > 1:
        raise click.UsageError("two input files cannot both be standard input (-)")
    taken = {_identity(path): "an input" for path in inputs if path and os.path.isfile(path)}
    paths = {key: [v] if isinstance(v, str) else v or [] for key, v in outputs.items()}
    for keyword, path in [(key, each) for key in paths for each in paths[key]]:
        with prefixed(flag_of(keyword), ValueError):
            check_writable(path)
            if keyword.endswith("plot") and not path.lower().endswith(PICTURE_SUFFIXES):
                raise ValueError(f"{path!r} must end in one of {' '.join(PICTURE_SUFFIXES)}")
            if (identity := _identity(path)) in taken and path != os.devnull:
                name = "standard output" if is_standard_output(path) else repr(path)
                raise ValueError(f"{name} is also {taken[identity]}; choose another file")
            taken[identity] = f"where {flag_of(keyword)} goes"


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


def rounded(value: float, style: str) -> str:
    """`value` in a format of Python's, or a dash for NaN."""
    return "-" if math.isnan(value) else format(value, style)


def formatted(value: float) -> str:
    """A count in full; a length or an area with six decimals, or more if it is small."""
    if isinstance(value, int):
        return str(value)
    return rounded(value, ".6f" if value == 0 or 0.1 <= abs(value) < 1e12 else "#.7g")
