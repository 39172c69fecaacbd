"""Reading a table from any source, in the format that its contents show."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from discunion.errors import InputError, named
from discunion.io.images.signatures import START_BYTES, image_format
from discunion.io.layers.geojson_reading import geojson_table, is_json
from discunion.io.options import Options
from discunion.io.source import naming, read_contents
from discunion.io.tables import npy, xlsx
from discunion.io.tables.delimited import delimited_table
from discunion.io.text import decode
from discunion.patterns.columns import ColumnRequest
from discunion.patterns.frames import frame_table, is_frame
from discunion.patterns.table import Table

_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook; save it as xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it first, or pipe it in from gunzip -c",
    b"\x00\x00\x27\x0a": "a shapefile; export it as GeoJSON, or read it with GeoPandas",
    b"SQLite format 3": "a GeoPackage or database; export it as GeoJSON, or read it with GeoPandas",
    b"PAR1\x15": "Parquet; save it as CSV, or read it with pandas",
}


def chosen_columns(**choices: str | int | None) -> dict[str, str | int]:
    """Those of a reader's `..._column` settings that were given, by role."""
    return {role: choice for role, choice in choices.items() if choice is not None}


@contextmanager
def table_from(source: Any, request: ColumnRequest, options: Options) -> Iterator[Table]:
    """The table in a frame or a file. Errors within the block name the file."""
    if is_frame(source):
        _refuse_frame(options)
        yield frame_table(source, request)
    else:
        with naming(source):
            yield _read_table(source, request, options).settled(request)


def _read_table(source: Any, request: ColumnRequest, options: Options) -> Table:
    """The table in a path, in "-" or in an open file, with the columns of `request` found."""
    contents = read_contents(source)
    start = contents[:START_BYTES] if isinstance(contents, bytes) else b""
    if kind := image_format(start):
        raise InputError(f"it is an image ({kind}), and no table; see {named('read_image')}")
    if start.startswith(xlsx.MAGIC) and isinstance(contents, bytes):
        _refuse_frame(options)
        return xlsx.xlsx_table(contents, request, options)
    for magic, what in _UNREADABLE.items():
        if start.startswith(magic):
            raise InputError(f"it is {what}")
    if options.sheet is not None:
        raise InputError(f"it is not a workbook, so {named('sheet')} does not apply")
    if start.startswith(npy.MAGIC) and isinstance(contents, bytes):
        _refuse_frame(options)
        return npy.npy_table(contents, request)
    text = decode(contents, options.encoding)
    del contents
    if is_json(text):
        _refuse_frame(options)
        return geojson_table(text, request)
    return delimited_table(text, request, options)


def _refuse_frame(options: Options) -> None:
    if options.frame is not None:
        raise InputError(f"{named('frame')} applies only to dumps and other text")
