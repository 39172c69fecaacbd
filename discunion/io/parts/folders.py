"""The parts of a Parquet or text file of discs, or of a folder of such files."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from discunion._parallel.remote_warnings import kept
from discunion.errors import InputError, note
from discunion.geometry.tiles.parts import Part, Reading, reading_of
from discunion.io.disc_files import disc_settings, note_radii
from discunion.io.layers.gis_reading import PARQUET
from discunion.io.options import Options
from discunion.io.parts.stretch import Stretch
from discunion.io.parts.stretches_of_parquet import parquet_stretches
from discunion.io.parts.stretches_of_text import text_stretches, why_not_cut
from discunion.io.source import name_of, naming, read_contents, reporting_failures_to_read
from discunion.patterns.tables.columns import ColumnRequest, listed

LARGE_ROWS, LARGE_BYTES = 4_000_000, 200_000_000  # of Parquet, and of text
# The reader says what to do about .zst, which is better than to leave it out.
_SUFFIXES = (".parquet", ".geoparquet", ".pq", ".csv", ".tsv", ".gz", ".bz2", ".xz", ".zst")
_HIVE_NULL = "__HIVE_DEFAULT_PARTITION__"
_BLANK = re.compile(rb'(?:\xef\xbb\xbf)?[\s"]*')
_BLANK_BYTES = 1000  # a longer file is taken to have rows
_HIDDEN = (".", "_")  # as are the marks and checksums that Spark and Dask leave


def disc_parts(path: str, **settings: Any) -> list[Part]:
    """The parts, by the names of their files and then in order. `settings` are of `read_discs`."""
    request, options = disc_settings(**settings)
    is_folder, parts = os.path.isdir(path), []
    for file in _without_empty(files_in(Path(path))) if is_folder else [path]:
        partition = _partition_of(Path(file).relative_to(path)) if is_folder else {}
        own = replace(request, partition=partition)
        read = partial(_read, settings.get("radius"), own, options)
        with naming(file), kept():  # any note comes again, with the discs
            stretches = list(_stretches_of(str(file), own, options))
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
        first = next(_stretches_of(file, request, options))
        return first.table(request, options).settled(request).max_distortion is None


def _is_parquet(path: str | Path) -> bool:
    with open(path, "rb") as file:
        return file.read(len(PARQUET)) == PARQUET


def _stretches_of(file: str, request: ColumnRequest, options: Options) -> Iterator[Stretch]:
    if not os.path.isfile(file):
        if file != "-":
            os.stat(file)  # which names the fault, if there is no such file
        raise InputError("it is a pipe or a device, which cannot be read in parts")
    path = os.path.abspath(file)  # a worker may be in another folder
    if _is_parquet(path):
        return iter(parquet_stretches(path))
    return text_stretches(path, request, options)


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
    if {"Parquet", "text"} <= {
        kinds[file] for file in files if file.is_file() and file.stat().st_size
    }:
        note(f"{name_of(folder)} has both Parquet and CSV files, and all were read")
    return [file for file in files if kinds[file]]


def _without_empty(files: list[Path]) -> list[Path]:
    """The files that have rows, or else one. An empty part often lacks its columns too."""
    empty = dict.fromkeys(filter(_is_empty, files))
    if len(empty) == len(files):
        return [max(files, key=os.path.getsize)]
    if void := [name_of(file) for file in empty if not file.stat().st_size]:  # a failed write?
        note(f"left out {len(void):,} of {len(files):,} files for having 0 bytes, first {void[0]}")
    return [file for file in files if file not in empty]


def _is_empty(file: Path) -> bool:
    with naming(file):
        if not file.is_file():
            return False
        if _is_parquet(file):
            return not any(each.n_rows for each in parquet_stretches(os.path.abspath(file)))
        contents = read_contents(file) if file.stat().st_size < _BLANK_BYTES else None
        return isinstance(contents, bytes) and bool(_BLANK.fullmatch(contents))


def _partition_of(file: Path) -> dict[str, str]:
    """The columns that Hive, Spark and Arrow keep in the names of folders, as in radius=2."""
    pairs = (name.split("=", 1) for name in file.parent.parts if "=" in name)
    return {unquote(key): "nan" if text == _HIVE_NULL else unquote(text) for key, text in pairs}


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
