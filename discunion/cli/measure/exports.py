"""The tables and shapes that `discunion measure` writes."""

from collections.abc import Mapping

import discunion as du
from discunion.cli.options.flags import flag_of, number, section, together

# For each flag: the method of `DiscUnion`, and what a row is.
_TABLES = {
    "disc_table": ("disc_table", "disc: its component, cell area, exposed arc and lone area"),
    "component_table": ("component_table", "component: its discs, area, perimeter and holes"),
    "hole_table": ("hole_table", "hole: its area and perimeter"),
    "arc_table": ("arcs", "arc of the boundary"),
}
_LAYERS = {"geojson": "components", "holes_geojson": "holes", "cells_geojson": "cells"}
GEOJSON_FILES = tuple(_LAYERS)
FILES = (*_TABLES, *_LAYERS, "svg")

_flag = section("Tables and shapes of the whole union (- is standard output)")
export_flags = together(
    *(
        _flag(flag_of(keyword), metavar="FILE", help=f"CSV with a row for each {row}.")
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
    union: "du.DiscUnion", files: Mapping[str, str], tolerance: float | None, crs: str | None
) -> None:
    """Write those of `FILES` that are in `files`."""
    for keyword, layer in _LAYERS.items():
        if keyword in files:
            du.write_geojson(union, files[keyword], tolerance, layer=layer, crs=crs)
    for keyword, (method, _) in _TABLES.items():
        if keyword in files:
            table = getattr(union, method)()
            if keyword in ("component_table", "hole_table"):  # other tables cite these numbers
                table = {keyword.removesuffix("_table"): range(len(table["area"])), **table}
            du.write_table(table, files[keyword])
    if "svg" in files:
        du.write_svg(union, files["svg"])
