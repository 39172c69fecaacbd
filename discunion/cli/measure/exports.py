"""The tables and shapes that `discunion measure` writes."""

from collections.abc import Mapping
from typing import Any

import discunion as du
from discunion.cli import outputs
from discunion.cli.options.flags import flag_of, number, section, together
from discunion.cli.options.window_flags import file_and_layer

# For each flag: the method of `DiscUnion`, and what a row is.
_TABLES = {
    "disc_table": ("disc_table", "disc: its component, cell area, exposed arc and lone area"),
    "component_table": ("component_table", "component: its discs, area, perimeter and holes"),
    "hole_table": ("hole_table", "hole: its area and perimeter"),
    "gap_table": ("gap_table", "uncovered piece of the window: its area and perimeter"),
    "arc_table": ("arcs", "arc of the boundary"),
}
_LAYERS = {"geojson": "components", "holes_geojson": "holes", "cells_geojson": "cells"}
GEOJSON_FILES = tuple(_LAYERS)
FILES = (*_TABLES, *_LAYERS, "svg")

_flag = section("Tables and shapes (- is standard output)")
export_flags = together(
    *(
        _flag(flag_of(keyword), metavar="FILE", help=f"A row for each {row}.")
        for keyword, (_, row) in _TABLES.items()
    ),
    *(
        _flag(flag_of(keyword), metavar="FILE", help=f"The {layer} as GeoJSON polygons.")
        for keyword, layer in _LAYERS.items()
    ),
    _flag(
        "--tolerance",
        type=number,
        metavar="LENGTH",
        help="How far a polygon may stray from its arcs.  [default: a thousandth of each radius]",
    ),
    _flag("--svg", metavar="FILE", help="The union as SVG with true arcs."),
)


def export(
    union: "du.DiscUnion",
    window: Any,
    files: Mapping[str, str],
    tolerance: float | None,
    crs: str | None,
) -> None:
    """Write those of `FILES` that are in `files`."""
    for keyword, layer in _LAYERS.items():
        if keyword in files:
            du.write_geojson(union, files[keyword], tolerance, layer=layer, crs=crs)
    for keyword, (method, _) in _TABLES.items():
        within = {"window": window} if keyword == "gap_table" else {}
        if keyword in outputs.LAYER_NAMES and outputs.is_layer(files.get(keyword)):
            (path, name), layer = file_and_layer(files[keyword]), outputs.LAYER_NAMES[keyword]
            du.write_layer(union, path, tolerance, layer=layer, name=name, crs=crs, **within)
        elif keyword in files:
            table = getattr(union, method)(**within)
            if keyword not in ("disc_table", "arc_table"):  # other tables cite these numbers
                table = {keyword.removesuffix("_table"): range(len(table["area"])), **table}
            du.write_table(table, files[keyword])
    if "svg" in files:
        du.write_svg(union, files["svg"])
