"""The rows of `discunion measure`: one for each plot, for each group of discs, or for each pair."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

import discunion as du
from discunion._checks import Columns
from discunion.cli import outputs
from discunion.cli.measure.overlay_flags import overlays
from discunion.cli.options.window_flags import choosing_a_layer, file_and_layer, window_of
from discunion.errors import note, prefixed
from discunion.geometry.tiles.sources import bounds_if_any_area
from discunion.io.layers import plot_files
from discunion.io.layers.geojson_writing import json_value
from discunion.io.layers.gis_writing import write_shapes
from discunion.patterns.tables.table import distinct_names


def cover_of(discs: Any, window: Any, flags: Mapping[str, Any], planar: bool) -> Any:
    """Measure all the discs in each plot, write the files, and return the columns."""
    plots = plots_of(flags, planar, window, [discs])
    return export(cover_by_plot(plots, [discs], {}, flags["jobs"] or 1), plots, [discs], flags)


def cover_of_groups(
    keys: Columns, groups: list[Any], flags: Mapping[str, Any], planar: bool
) -> Any:
    """As `cover_of` for each group of discs, which needs no plots."""
    windows = {
        crs: window_of(flags["window"], flags["torus"], planar, crs=crs)
        for crs in dict.fromkeys(discs.crs for discs in groups)
    }
    if flags["plots"] is None and flags["grid"] is None:
        return export(_totals_by_group(groups, keys, windows, flags), None, groups, flags)
    plots = plots_of(flags, planar, windows[groups[0].crs], groups)
    return export(cover_by_plot(plots, groups, keys, flags["jobs"] or 1), plots, groups, flags)


def plots_of(flags: Mapping[str, Any], planar: bool, window: Any, groups: list[Any]) -> Any:
    """The `Plots` that the flags ask for."""
    if flags["grid"] is not None:
        with prefixed("--grid"):
            return plot_files.grid_of(flags["grid"], window, groups)
    given = (*file_and_layer(flags["plots"]), planar, groups[0].crs)
    with prefixed("--plots"), choosing_a_layer():
        if flags["plots_radius"] is None:
            return plot_files.read_plots(*given)
        return plot_files.read_round_plots(*given, flags["plots_radius"])


def cover_by_plot(
    plots: plot_files.Plots, groups: list[Any], keys: Columns, n_jobs: int
) -> Columns:
    """A row for each plot under each group, with the groups' `keys` and the plots' own columns."""
    with prefixed("--plots"):
        measures = _stacked([du.coverage_table(each, plots.over(each), n_jobs) for each in groups])
    if not measures["area"].any() and bounds_if_any_area(groups):
        note("the discs cover none of the plots; are both in the same coordinates?")
    n = len(plots.shapes)
    own = [(name, np.repeat(column, n)) for name, column in keys.items()]
    columns = plots.columns or {"plot": np.arange(n)}
    own += [(name, np.tile(column, len(groups))) for name, column in columns.items()]
    return _beside(own, measures)


def _totals_by_group(
    groups: list[Any], keys: Columns, windows: Mapping[Any, Any], flags: Mapping[str, Any]
) -> Columns:
    """A row for each group. `windows` has the window in each of the groups' systems."""
    rows, n_jobs = [], flags["jobs"] or 1
    for discs in groups:
        union, window = du.DiscUnion(discs), windows[discs.crs]
        row, found = (
            du.characteristics(discs, n_jobs=n_jobs)._asdict(),
            overlays(union, window, flags),
        )
        if window is not None:
            inside = du.coverage(discs, window, n_jobs)
            row |= {f"coverage_{name}": value for name, value in inside._asdict().items()}
        row |= {f"depth_{k}": area for k, area in enumerate(found.get("depth", []), 1)}
        row |= {f"gaps_{name}": value for name, value in found.get("gaps", {}).items()}
        rows.append({name: [value] for name, value in row.items()})
    return _beside(list(keys.items()), _stacked(rows))


def _stacked(tables: list[Any]) -> Columns:
    """The rows of tables that have the same columns."""
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def _beside(own: list[tuple[str, Any]], measures: Columns) -> Columns:
    """The user's columns and then the measures, which keep their names."""
    names = distinct_names([*measures, *(name for name, _ in own)])[len(measures) :]
    return dict(zip(names, (column for _, column in own), strict=True)) | measures


def export(rows: Columns, plots: Any, groups: list[Any], flags: Mapping[str, Any]) -> Any:
    """Write --cover-table and --cover-plot, and return the columns as lists."""
    with warnings.catch_warnings(action="ignore", category=du.InputWarning):  # said already
        if is_layer := outputs.is_layer(flags["cover_table"]):
            maps = [plots.for_a_map(discs) for discs in groups]
        outlines = plots.outlines(groups[0]) if flags["cover_plot"] else None
    if is_layer:
        path, name = file_and_layer(flags["cover_table"])
        shapes = np.concatenate([shapes for shapes, _ in maps])
        write_shapes(rows, shapes, maps[0][1], path, name or outputs.LAYER_NAMES["cover_table"])
    elif flags["cover_table"]:
        du.write_table(rows, flags["cover_table"])
    if outlines is not None:
        from discunion.cli.figures import save_cover

        discs = groups[0] if isinstance(groups[0], du.Discs) else None
        save_cover(discs, outlines, rows["fraction"], flags["cover_plot"])
    return {name: [json_value(cell) for cell in column] for name, column in rows.items()}
