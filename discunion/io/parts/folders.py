"""The parts of a Parquet or text file of discs, or of a folder of such files."""

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from discunion._parallel.remote_warnings import kept
from discunion.errors import InputError, note
from discunion.geometry.tiles.parts import Part, Reading, reading_of
from discunion.io.disc_files import disc_settings, note_radii
from discunion.io.layers.gis_reading import PARQUET
from discunion.io.options import Options
from discunion.io.parts.stretch import Stretch
from discunion.io.parts.stretches_of_parquet import parquet_stretches
from discunion.io.parts.stretches_of_text import text_stretches, why_not_cut
from discunion.io.source import name_of, naming, reporting_failures_to_read
from discunion.patterns.tables.columns import ColumnRequest, listed

LARGE_ROWS, LARGE_BYTES = 4_000_000, 200_000_000  # of Parquet, and of text
# The reader says what to do about a compressed file, which is better than to leave it out.
_SUFFIXES = (".parquet", ".geoparquet", ".pq", ".csv", ".tsv", ".gz")
_HIDDEN = (".", "_")  # as are the marks and checksums that Spark and Dask leave


def disc_parts(path: str, **settings: Any) -> list[Part]:
    """The parts, by the names of their files and then in order. `settings` are of `read_discs`."""
    request, options = disc_settings(**settings)
    read = partial(_read, settings.get("radius"), request, options)
    parts = []
    for file in files_in(Path(path)) if os.path.isdir(path) else [path]:
        with naming(file):
            stretches = list(_stretches_of(str(file), options))
        parts += [Part(name_of(file) + each.span, read, each, each.n_rows) for each in stretches]
    return parts


def is_large_and_planar(file: str, kinds: list[str], **settings: Any) -> bool:
    """Whether a file of one of these `kinds` is better read in parts, and can be."""
    request, options = disc_settings(**settings)
    with naming(file), kept():  # any note comes again, with the discs
        if (kind := _kind_of(Path(file))) not in kinds:
            return False
        if kind == "text":
            is_large = os.path.getsize(file) > LARGE_BYTES and not why_not_cut(file, options)
        else:
            is_large = sum(each.n_rows for each in parquet_stretches(file)) > LARGE_ROWS
        if not is_large:
            return False
        first = next(_stretches_of(file, options))
        return first.table(request, options).settled(request).max_distortion is None


def _is_parquet(path: str | Path) -> bool:
    with open(path, "rb") as file:
        return file.read(len(PARQUET)) == PARQUET


def _stretches_of(file: str, options: Options) -> Iterator[Stretch]:
    if not os.path.isfile(file):
        if file != "-":
            os.stat(file)  # which names the fault, if there is no such file
        raise InputError("it is a pipe or a device, which cannot be read in parts")
    path = os.path.abspath(file)  # a worker may be in another folder
    return iter(parquet_stretches(path)) if _is_parquet(path) else text_stretches(path, options)


def _read(radius: float | None, request: ColumnRequest, options: Options, of: Stretch) -> Reading:
    with reporting_failures_to_read():
        table = of.table(request, options).settled(request)
        reading = reading_of(table, radius)
    note_radii(reading.discs, table, radius)
    return reading


def files_in(folder: Path) -> list[Path]:
    """The files of discs in a folder, at any depth. The others get a note."""
    with naming(folder):
        files = list(_walk(folder, set()))
        kinds = {file: _kind_of(file) for file in files}
        if not any(kinds.values()):
            raise InputError("it is a folder with no Parquet, .csv or .tsv file")
    if others := [str(file.relative_to(folder)) for file in files if not kinds[file]]:
        note(f"{name_of(folder)}: left out what is neither Parquet nor CSV: {listed(others)}")
    if {"Parquet", "text"} <= set(kinds.values()):
        note(f"{name_of(folder)} has both Parquet and CSV files, and all were read")
    return [file for file in files if kinds[file]]


def _walk(folder: Path, seen: set[Path]) -> Iterator[Path]:
    """The files at any depth. What links lead to is listed once."""
    for path in sorted(folder.iterdir()):
        if not path.name.startswith(_HIDDEN) and (real := Path(os.path.realpath(path))) not in seen:
            seen |= {real, Path(os.path.realpath(folder))}
            yield from _walk(path, seen) if path.is_dir() else [path]


def _kind_of(file: Path) -> str | None:
    if file.is_file() and _is_parquet(file):
        return "Parquet"
    return "text" if file.suffix.lower() in _SUFFIXES else None
