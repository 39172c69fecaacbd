"""The dilation curves of `discunion measure`."""

from collections.abc import Mapping
from typing import Any

import discunion as du
from discunion.cli import outputs
from discunion.cli.options.flags import number, numbers, section, together, whole
from discunion.errors import prefixed

FILES = ("dilation_table", "dilation_plot")

MOST_DISTANCES = 100_000


def distance_list(text: str) -> list[float]:
    """Distances that are listed, or given as FROM:TO:COUNT."""
    if ":" not in text:
        distances = numbers(text)
    elif text.count(":") == 2:
        start, stop, count = text.split(":")
        first, last, n = number(start), number(stop), whole(count)
        if not 2 <= n <= MOST_DISTANCES:
            raise ValueError(f"the COUNT of FROM:TO:COUNT must be from 2 to {MOST_DISTANCES:,}")
        distances = [first + (last - first) * i / (n - 1) for i in range(n - 1)] + [last]
    else:
        raise ValueError(f"{text!r} must be a list of numbers, or FROM:TO:COUNT such as 0:2:21")
    return distances


_flag = section("Dilation curves")
dilation_flags = together(
    _flag(
        "--dilation",
        type=distance_list,
        numbers=MOST_DISTANCES,
        metavar="T... | FROM:TO:COUNT",
        help="Measure again with all radii grown by each distance, in the window if there is one. "
        "For bare points, add --radius 0. Negative distances erode an image.",
    ),
    _flag("--dilation-table", metavar="FILE", help="The curves as CSV."),
    _flag("--dilation-plot", metavar="FILE", help="Draw the curves."),
)


def dilate(
    discs: "du.Discs | du.BinaryImage",
    distances: list[float],
    window: Any,
    files: Mapping[str, str],
) -> dict[str, list[float]]:
    """Compute the curves, write those of `FILES` that are in `files`, and return the columns."""
    with prefixed("--dilation"):
        curves = du.dilation_curves(discs, distances, window)
    if "dilation_table" in files:
        du.write_table(curves.table(), files["dilation_table"])
    if "dilation_plot" in files:
        from discunion.cli.figures import save_curves

        save_curves(curves, files["dilation_plot"])
    return {name: column.tolist() for name, column in curves.table().items()}


def readable(columns: Mapping[str, list[float]]) -> str:
    """The curves as a table of text."""
    rows = [
        [f"{distance:.10g}", *map(outputs.formatted, values)]
        for distance, *values in zip(*columns.values(), strict=True)
    ]
    return outputs.as_table([list(columns), *rows])
