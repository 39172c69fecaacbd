"""`discunion measure` on more discs than fit in memory: through scratch files, or on a cluster."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import click

import discunion as du
from discunion.cli import outputs
from discunion.cli.measure.rounding import grown, note_rounding_in_blocks
from discunion.cli.options.flags import flag_of, jobs, section, together
from discunion.cli.options.window_flags import window_of
from discunion.cli.wording import standing_for

# The flags whose results need no more than a part of the discs at a time.
_TAKEN = {
    *("radius", "grow", "window", "jobs", "scratch", "scheduler", "component_table"),
    *("plots", "plots_radius", "grid", "cover_table", "cover_plot"),
}

_flag = section("Many discs")
many_discs_flags = together(
    _flag("--jobs", type=jobs, metavar="N", help="Threads to measure on; -1 is one for each core."),
    _flag(
        "--scratch",
        metavar="FOLDER",
        help="Read FILE in parts, and keep them here meanwhile.  [default: the temporary folder]",
    ),
    _flag(
        "--scheduler",
        metavar="ADDRESS",
        help="Read FILE in parts on the Dask cluster there, such as tcp://10.0.0.1:8786.",
    ),
)


def is_read_in_parts(file: str, given: list[str], flags: Mapping[str, Any], settings: Any) -> bool:
    """Whether FILE is a folder, or the flags say so, or it is large and the flags allow it."""
    foreign = [flag_of(name) for name in given if name not in _TAKEN]
    foreign += ["--component-table as a layer"] * outputs.is_layer(flags["component_table"])
    asked = [flag_of(name) for name in ("scratch", "scheduler") if name in given]
    if asked or os.path.isdir(file):
        if foreign:
            why = f"with {asked[0]} the discs are" if asked else "a folder is"
            raise click.UsageError(
                f"{why} read in parts, but {' and '.join(foreign)} would need all discs in memory"
            )
        return True
    if foreign or not os.path.isfile(file):
        return False
    from discunion.io.parts.folders import is_large_and_planar

    # Programs may count on the column `discs` in the components of a text file.
    kinds = ["Parquet"] if "component_table" in given else ["Parquet", "text"]
    with standing_for(radius="--radius"):
        return is_large_and_planar(file, kinds, radius=flags["radius"], **settings)


def measure_in_parts(file: str, flags: Mapping[str, Any], settings: Any) -> dict[str, Any]:
    """The results, with their files written. None is written until all are known."""
    from discunion.cli.measure import cover_rows
    from discunion.geometry.tiles.component_table import with_components
    from discunion.io.write import write_batches

    _refuse_outputs_in(file, flags)
    with _blocks_of(file, flags, settings) as (blocks, scratch):
        planar, plots = "planar" in settings, None
        window = window_of(flags["window"], planar=planar, crs=blocks.crs)
        if flags["plots"] is not None or flags["grid"] is not None:
            plots = cover_rows.plots_of(flags, planar, window, [blocks])
        if flags["component_table"] is None:
            totals, components = du.characteristics(blocks), None
        else:
            totals, components = with_components(blocks, scratch)
        result: dict[str, Any] = totals._asdict()
        note_rounding_in_blocks(blocks, flags["grow"])
        if window is not None:
            result["coverage"] = du.coverage(blocks, window)._asdict()
        rows = plots and cover_rows.cover_by_plot(plots, [blocks], {}, n_jobs=1)
        if components is not None:
            write_batches(components, flags["component_table"])
        if rows:
            result["cover"] = cover_rows.export(rows, plots, [blocks], flags)
    return result


@contextmanager
def _blocks_of(file: str, flags: Mapping[str, Any], settings: Any) -> Iterator[tuple[Any, Any]]:
    """The discs as `Blocks`, and a scratch folder that goes however the command ends."""
    from discunion._parallel.cluster import connected
    from discunion._parallel.threads import thread_count
    from discunion.geometry.tiles.on_dask import OnDask
    from discunion.geometry.tiles.on_disk import OnDisk, Scratch
    from discunion.io.atomic import cleaning_up_if_terminated
    from discunion.io.parts.folders import disc_parts

    parts = disc_parts(file, radius=flags["radius"], **settings)
    if growth := flags["grow"]:
        parts = [part._replace(read=partial(_grown, part.read, growth)) for part in parts]
    n_threads = thread_count(flags["jobs"] or 1)
    with cleaning_up_if_terminated(), Scratch(flags["scratch"]) as scratch:
        if flags["scheduler"] is None:
            yield OnDisk(parts, scratch, n_threads, progress=None), scratch
        else:
            with connected(flags["scheduler"]):
                yield OnDask(parts, n_threads, progress=None, reused=True), scratch


def _grown(read: Any, growth: float, source: Any) -> Any:
    reading = read(source)
    return reading._replace(discs=grown(reading.discs, growth))


def _refuse_outputs_in(folder: str, flags: Mapping[str, Any]) -> None:
    """Refuse outputs that would replace one of its files, or be taken for discs the next time."""
    from discunion.io.parts.folders import files_in

    tables = {name: flags[name] for name in ("component_table", "cover_table") if flags[name]}
    if not os.path.isdir(folder) or not (tables or flags["cover_plot"]):
        return
    parts = files_in(Path(folder))
    outputs.check_outputs({**tables, "cover_plot": flags["cover_plot"]}, list(map(str, parts)))
    folders = {each.resolve() for each in {Path(folder), *(part.parent for part in parts)}}
    for name, path in tables.items():
        if not outputs.is_standard_output(path) and folders & {*Path(path).resolve().parents}:
            raise du.InputError(
                f"{flag_of(name)}: {path!r} is among the discs; choose another folder"
            )
