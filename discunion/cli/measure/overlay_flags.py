"""What `discunion measure` says of depth, of a second set of discs, of gaps and of percolation."""

from collections.abc import Mapping
from typing import Any

import discunion as du
from discunion.cli.options.flags import section, together, whole
from discunion.cli.options.reading import read_pattern
from discunion.cli.options.usage import refuse_idle
from discunion.cli.options.window_flags import choosing_a_layer, file_and_layer
from discunion.cli.wording import standing_for
from discunion.errors import prefixed

TITLES = {
    "depth": "Area covered at least",
    "overlap": "With the second set (b)",
    "gaps": "Gaps in the window",
    "percolation": "Percolation",
}

_flag = section("Depth, overlap, gaps and percolation (in the window, if there is one)")
overlay_flags = together(
    _flag(
        "--depth",
        type=whole,
        metavar="K",
        help="The area covered at least 1, 2, ... K times. --plot is then shaded by depth.",
    ),
    _flag(
        "--overlap",
        metavar="FILE[:LAYER]",
        help="The areas shared with a second set of discs, which is read with the same flags.",
    ),
    _flag("--gaps", is_flag=True, help="Count and measure the uncovered pieces of the window."),
    _flag(
        "--percolation",
        is_flag=True,
        help="Whether the union crosses the rectangle or winds round the torus, and the growth "
        "of the radii at which it first does.",
    ),
)


def overlays(union: "du.DiscUnion", window: Any, flags: Mapping[str, Any]) -> dict[str, Any]:
    """The results of --depth, --gaps and --percolation, if they were given."""
    found: dict[str, Any] = {}
    if flags["depth"] is not None:
        with standing_for(max_depth="--depth"):
            found["depth"] = du.coverage_by_depth(union.discs, window, flags["depth"]).tolist()
    if flags["gaps"]:
        found["gaps"] = _gap_totals(union, window)
    if flags["percolation"]:
        refuse_idle(["percolation"] if window is None else [], "--window")
        found["percolation"] = du.percolation(union.discs, window)._asdict()
    return found


def labelled(result: dict[str, Any] | list[float]) -> dict[str, Any]:
    """One of the results in `TITLES`, with a name for each number."""
    if isinstance(result, dict):
        return result
    return {"once" if k == 1 else f"{k} times": area for k, area in enumerate(result, 1)}


def read_second(flags: Mapping[str, Any], settings: Mapping[str, Any]) -> "du.Discs":
    """The discs of --overlap."""
    file, layer = file_and_layer(flags["overlap"])
    with prefixed("--overlap"), choosing_a_layer():
        return read_pattern("discs", file, {**settings, "layer": layer}, flags["radius"])


def _gap_totals(union: "du.DiscUnion", window: Any) -> dict[str, Any]:
    gaps = union.gap_table(window)
    return {
        "count": len(gaps["area"]),
        "at_edge": int(gaps["touches_edge"].sum()),
        "area": float(gaps["area"].sum()),
        "largest_area": float(gaps["area"].max(initial=0)),
    }
