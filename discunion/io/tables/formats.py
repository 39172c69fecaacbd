"""Reading a table from any source, in the format that its contents show."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from discunion.errors import InputError, named
from discunion.io.images.signatures import START_BYTES, image_format
from discunion.io.layers.geojson_reading import geojson_table, is_json
from discunion.io.layers.gis_reading import is_gis_file, layer_table, refuse_layer
from discunion.io.options import Options
from discunion.io.source import naming, read_contents
from discunion.io.tables import npy, xlsx
from discunion.io.tables.delimited import delimited_table
from discunion.io.text import decode
from discunion.patterns.tables.columns import ColumnRequest
from discunion.patterns.tables.frames import frame_table, is_frame
from discunion.patterns.tables.table import Table

_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


def chosen_columns(**choices: str | int | None) -> dict[str, str | int]:
    """Those of a reader's `..._column` settings that were given, by role."""
    return {role: choice for role, choice in choices.items() if choice is not None}


@contextmanager
def table_from(source: Any, request: ColumnRequest, options: Options) -> Iterator[Table]:
    """The table in a frame or a file. Errors within the block name the file."""
    if is_frame(source):
        _refuse_frame(options)
        refuse_layer(options.layer)
        yield frame_table(source, request)
    else:
        with naming(source):
            yield table_in(source, read_contents(source), request, options).settled(request)


def table_in(source: Any, contents: bytes | str, request: ColumnRequest, options: Options) -> Table:
    """The unsettled table in the `contents` of `source`."""
    start = contents[:START_BYTES] if isinstance(contents, bytes) else b""
    if kind := image_format(start):
        raise InputError(f"it is an image ({kind}), and no table; see {named('read_image')}")
    if isinstance(contents, bytes) and is_gis_file(contents):
        _refuse_frame(options)
        _refuse_sheet(options)
        return layer_table(source, contents, request, options)
    refuse_layer(options.layer)
    if start.startswith(xlsx.MAGIC) and isinstance(contents, bytes):
        _refuse_frame(options)
        return xlsx.xlsx_table(contents, request, options)
    if start.startswith(_OLD_WORKBOOK):
        raise InputError("it is an old or encrypted Excel workbook; save it as xlsx or CSV")
    _refuse_sheet(options)
    if start.startswith(npy.MAGIC) and isinstance(contents, bytes):
        _refuse_frame(options)
        return npy.npy_table(contents, request)
    text = decode(contents, options.encoding)
    del contents
    if is_json(text):
        _refuse_frame(options)
        return geojson_table(text, request)
    return delimited_table(text, request, options)


def refuse_choices(options: Options) -> None:
    """Refuse a sheet, frame or layer, for a file that is a single table."""
    _refuse_sheet(options)
    _refuse_frame(options)
    refuse_layer(options.layer)


def _refuse_sheet(options: Options) -> None:
    if options.sheet is not None:
        raise InputError(f"it is not a workbook, so {named('sheet')} does not apply")


def _refuse_frame(options: Options) -> None:
    if options.frame is not None:
        raise InputError(f"{named('frame')} applies only to dumps and other text")
