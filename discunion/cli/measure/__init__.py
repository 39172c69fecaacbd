"""`discunion measure`."""

import os
import warnings
from pathlib import Path
from typing import Any

import click

import discunion as du
from discunion.cli import outputs
from discunion.cli.measure import cover_flags, dilation_flags, exports, image_report, overlay_flags
from discunion.cli.measure.in_parts import (
    is_read_in_parts,
    many_discs_flags,
    measure_in_parts,
)
from discunion.cli.measure.rounding import grown, note_rounding
from discunion.cli.options.flags import Command, flag_of, number, section
from discunion.cli.options.image_flags import (
    image_flags,
    is_image,
    read_image_file,
    take_image_settings,
)
from discunion.cli.options.reading import read_pattern, reading_flags, take_reading_settings
from discunion.cli.options.usage import check_usage, refuse_idle
from discunion.cli.options.window_flags import window_flag, window_of
from discunion.errors import note, prefixed

EXAMPLE = Path(__file__).parents[2] / "example.csv"

_LAYERS = ("components", "holes", "tessellation", "dual-graph")
_FILES = ("plot", *exports.FILES, *dilation_flags.FILES, *cover_flags.FILES)
# Flags that do nothing without one of some others.
_NEEDS = {
    "show": ["plot"],
    "plots_radius": ["plots"],
    "cover_table": ["plots", "grid", "group_by"],
    "cover_plot": ["plots", "grid"],
    "gaps": ["window"],
    "gap_table": ["window"],
    **{keyword: ["dilation"] for keyword in dilation_flags.FILES},
}


def _layers(text: str) -> list[str]:
    names = [name.strip().lower().replace("_", "-") for name in text.split(",")]
    if unknown := [name for name in names if name not in _LAYERS]:
        raise ValueError(f"{unknown[0]!r} is not one of {', '.join(_LAYERS)}")
    return names


def _length(text: str) -> float:
    if number(text) < 0:
        raise ValueError(f"{text} is negative")
    return number(text)


_discs, _window, _output = section("du.Discs"), section("Window"), section("Output")


@click.command(cls=Command)
@click.argument("file", required=False)
@_discs("--example", is_flag=True, help="Measure the bundled example, a simulated pattern.")
@_discs("--radius", type=_length, metavar="R", help="The radius of every disc, for bare points.")
@_discs("--grow", type=_length, metavar="LENGTH", help="Add this to every radius, 0 included.")
@window_flag(_window, "What an image shows, or where to measure the union of discs too")
@_window("--torus", is_flag=True, help="Join the rectangle's opposite sides, so that discs wrap.")
@_output("--json", is_flag=True, help="Print one JSON object in place of the table.")
@_output("--plot", metavar="FILE", help="Draw the union, as .png, .pdf, .svg and so on.")
@_output(
    "--show",
    type=_layers,
    multiple=True,
    metavar="LAYER,...",
    help=f"Add to --plot any of {', '.join(_LAYERS)}.",
)
@cover_flags.cover_flags
@overlay_flags.overlay_flags
@exports.export_flags
@dilation_flags.dilation_flags
@many_discs_flags
@image_flags
@reading_flags("discs")
def measure(file: str | None, example: bool, json: bool, **flags: Any) -> None:
    """Measure the union of the discs in FILE exactly, or estimate it from an image.

    FILE has the columns x, y and radius, diameter or area. It may be CSV or other text, xlsx,
    .npy or a LAMMPS dump, or - for standard input. It may be a GIS layer of points: GeoPackage,
    Shapefile, FlatGeobuf, GeoParquet or GeoJSON.

    FILE may be a folder of Parquet or CSV files. That, or one large file, is read in parts, and
    need not fit in memory.

    Tables are written as CSV. Those of discs, components, holes, gaps and plots are written with
    their polygons if FILE ends in .gpkg, .gpkg:LAYER, .shp, .zip, .fgb, .parquet or .geojson.

    Or FILE is a mask: PNG, TIFF, GeoTIFF, BMP, JPEG, PBM, .npy or a matrix in text.
    """
    if example == (file is not None):
        raise click.UsageError("give either a FILE of discs (- for standard input) or --example")
    file = str(EXAMPLE) if file is None else file
    files = {keyword: flags[keyword] for keyword in _FILES if flags[keyword] is not None}
    _check(file, flags, {"json": outputs.STANDARD_OUTPUT if json else None, **files})

    settings, image_settings = take_reading_settings(flags), take_image_settings(flags)
    if image_settings or (is_image(file) and not _names_columns(settings)):
        _measure_image(file, json, flags, settings, image_settings, files)
        return
    if flags["dilation"] is not None and (least := min(flags["dilation"])) < 0:
        raise click.UsageError(
            f"--dilation: the distance {least:g} is negative; discs cannot erode"
        )
    if flags["torus"]:
        warnings.filterwarnings("ignore", "the box is periodic", du.InputWarning)
    if flags["grow"]:  # then those discs do cover something
        warnings.filterwarnings("ignore", "radius 0 for", du.InputWarning)
    if is_read_in_parts(file, _given(flags), flags, settings):
        result = measure_in_parts(file, flags, settings)
        _note_window(result, False, files)
        _show(result, json, False, files)
        return
    if flags["group_by"]:
        cover_flags.check_by_group(_given(flags))
        from discunion.cli.measure.cover_rows import cover_of_groups

        keys, groups = read_pattern(
            "discs", file, settings, flags["radius"], group_by=flags["group_by"]
        )
        groups = [grown(discs, flags["grow"]) for discs in groups]
        rows = cover_of_groups(keys, groups, flags, "planar" in settings)
        _show({"n_groups": len(groups), "cover": rows}, json, flags["torus"], files)
        return
    discs = read_pattern("discs", file, settings, flags["radius"])
    window = window_of(flags["window"], flags["torus"], "planar" in settings, crs=discs.crs)
    discs = grown(discs, flags["grow"])
    union, n_jobs = du.DiscUnion(discs), flags["jobs"] or 1
    totals = du.characteristics(discs, n_jobs=n_jobs)
    result = totals._asdict()
    note_rounding(discs, totals, flags["grow"], n_jobs)
    if window is not None:
        result["coverage"] = du.coverage(discs, window, n_jobs)._asdict()
        if isinstance(window, du.Torus):
            result["torus"] = du.characteristics(discs, window, n_jobs)._asdict()
    _note_window(result, flags["torus"], files)
    result |= overlay_flags.overlays(union, window, flags)
    if flags["overlap"] is not None:
        second = grown(overlay_flags.read_second(flags, settings), flags["grow"])
        with prefixed("--overlap"):
            result["overlap"] = du.overlap(discs, second, window)._asdict()
    if flags["plots"] is not None or flags["grid"] is not None:
        from discunion.cli.measure.cover_rows import cover_of

        result["cover"] = cover_of(discs, window, flags, "planar" in settings)
    if flags["dilation"] is not None:
        result["dilation"] = dilation_flags.dilate(union.discs, flags["dilation"], window, files)

    exports.export(union, window, files, flags["tolerance"], settings.get("crs"))
    if "plot" in files:
        from discunion.cli.figures import save_union

        layers = [layer for group in flags["show"] for layer in group]
        title = _title(file, totals, result, flags["torus"])
        save_union(union, window, layers, title, files["plot"], flags["depth"] or 1)
    _show(result, json, flags["torus"], files)


def _show(result: dict[str, Any], json: bool, torus: bool, files: dict[str, str]) -> None:
    text = outputs.as_json(result) if json else _readable(result, torus, files)
    outputs.show(text, aside=any(map(outputs.is_standard_output, files.values())))


def _names_columns(settings: dict[str, Any]) -> bool:
    """Then even a wide matrix of whole numbers is a table."""
    return "x_column" in settings or "y_column" in settings


def _measure_image(
    file: str,
    json: bool,
    flags: dict[str, Any],
    settings: dict[str, Any],
    image_settings: dict[str, Any],
    files: dict[str, str],
) -> None:
    check_usage("an image", image_report.USAGE, [*_given(flags), *settings])
    image = read_image_file(file, flags["window"], settings | image_settings)
    result = image_report.report_image(image, file, flags["dilation"], files)
    text = outputs.as_json(result) if json else image_report.readable_image(image, result, files)
    outputs.show(text, aside=any(map(outputs.is_standard_output, files.values())))


def _given(flags: dict[str, Any]) -> list[str]:
    return [name for name, value in flags.items() if value is not False and value not in (None, ())]


def _check(file: str, flags: dict[str, Any], files: dict[str, str | None]) -> None:
    given = set(_given(flags))
    for keyword, partners in _NEEDS.items():
        if keyword in given and given.isdisjoint(partners):
            refuse_idle([keyword], " or ".join(map(flag_of, partners)))
    has_plots = not given.isdisjoint(["plots", "grid"])
    shapes = [name for name in outputs.LAYER_NAMES if outputs.is_layer(flags[name])]
    if "tolerance" in given and given.isdisjoint([*exports.GEOJSON_FILES, *shapes]):
        refuse_idle(["tolerance"], "--geojson or the like, or a table written as a layer")
    if "cover_table" in shapes and not has_plots:
        raise click.UsageError("--cover-table as a layer needs --plots or --grid; write CSV")
    if {"depth", "plot"} <= given:
        from discunion.plot.depths import checked_depth

        if any("components" in group for group in flags["show"]):
            raise click.UsageError("--depth and --show components both choose the colours")
        with prefixed("with --plot"):
            checked_depth(flags["depth"])
    if {"plots", "grid"} <= given:
        raise click.UsageError("give only one of --plots and --grid")
    if flags["torus"] and has_plots:
        raise click.UsageError("discs do not wrap around in --plots or --grid; leave out --torus")
    inputs = [file, flags["window"], flags["plots"], flags["overlap"]]
    real = os.path.realpath("/dev/stdin" if file == "-" else file)
    if flags["layer"] is not None and real.lower().endswith(".gpkg"):
        inputs[0] = f"{real}:{flags['layer']}"
    kinds = ["Point", "Polygon", "Point" if "plots_radius" in given else "Polygon", "Point"]
    outputs.check_outputs(files, inputs, kinds)
    if flags["tolerance"] is not None and flags["tolerance"] <= 0:
        raise du.InputError(f"--tolerance must be positive, not {flags['tolerance']}")


def _note_window(result: dict[str, Any], torus: bool, files: dict[str, str]) -> None:
    if "coverage" in result and result["area"] > 0 and result["coverage"]["area"] == 0:
        note("the discs cover none of the window; are both in the same coordinates?")
    if torus and (unwrapped := [flag_of(name) for name in files if name in exports.FILES]):
        note(f"the discs do not wrap around the torus in {', '.join(unwrapped)}")


def _title(file: str, totals: "du.Characteristics", result: dict[str, Any], torus: bool) -> str:
    from discunion.cli.figures import caption
    from discunion.io.source import name_of

    lines = [Path(name_of(file)).name, caption(totals._replace(**result.get("torus", {})))]
    if inside := result.get("coverage"):
        lines.append(f"{inside['fraction']:.2%} of the {'torus' if torus else 'window'} is covered")
    return "\n".join(lines)


def _readable(result: dict[str, Any], torus: bool, files: dict[str, str]) -> str:
    rows = _rows(result)
    if "coverage" in result:
        rows = [["The whole union, not wrapped" if torus else "The whole union", ""], *rows]
        rows += [["", ""], ["On the torus" if torus else "Inside the window", ""]]
        rows += _rows(result["coverage"] | result.get("torus", {}))
    for name, title in overlay_flags.TITLES.items():
        if name in result:
            rows += [["", ""], [title, ""], *_rows(overlay_flags.labelled(result[name]))]
    text = outputs.as_table(rows)
    if "cover" in result and "cover_table" not in files:
        text += "\n\n" + outputs.as_rows(result["cover"])
    if "dilation" in result and files.keys().isdisjoint(dilation_flags.FILES):
        text += "\n\n" + dilation_flags.readable(result["dilation"])
    return text


def _rows(values: dict[str, Any]) -> list[list[str]]:
    numbers = {name: v for name, v in values.items() if not isinstance(v, dict | list)}
    return [[name, outputs.formatted(value)] for name, value in numbers.items()]
