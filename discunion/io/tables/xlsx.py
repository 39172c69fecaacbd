"""Tables in Excel workbooks."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from discunion._checks import from_extra
from discunion.errors import InputError, named, prefixed
from discunion.io.options import Options
from discunion.io.tables import text_cells
from discunion.io.tables.layout import HEAD_ROWS, Layout, Row, find_layout
from discunion.io.tables.numbers import StoredNumber
from discunion.io.text import TO_GEOPACKAGE
from discunion.patterns.tables.columns import ColumnRequest, listed, shown
from discunion.patterns.tables.table import Table

MAGIC = b"PK\x03\x04"


def xlsx_table(data: bytes, request: ColumnRequest, options: Options) -> Table:
    """The table on the chosen sheet, or on the only sheet that has one."""
    _refuse_other_archive(data)
    sheets = _read_sheets(data, options)
    title, layout = _only_table(sheets, request)
    with prefixed(f"sheet {shown(title)}"):
        found = layout.find_columns(replace(request, partition={}))
        rows = [row for row in sheets[title] if row.line >= layout.first_line]
        del rows[len(rows) - text_cells.summaries_in(rows, layout) :]
        width = max((len(row.cells) for row in rows), default=0)
        # Cells cannot slip into other columns here, so those beyond the header do no harm.
        headers = layout.headers + [""] * (width - len(layout.headers))
        columns, lines = text_cells.columns_of(rows, len(headers))
        table = text_cells.table_of(
            headers, columns, lines, found, options.decimal, request.skip_missing
        )
    return replace(table, place=lambda row: f"sheet {shown(title)}: {table.place(row)}")


def _refuse_other_archive(data: bytes) -> None:
    """Name a sound zip archive that is no workbook."""
    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return
    if any(name.lower().endswith(".kml") for name in names):
        raise InputError(f"it is KMZ, which cannot be read; {TO_GEOPACKAGE}")
    if {"[Content_Types].xml", "mimetype"}.isdisjoint(names):  # the marks of office documents
        raise InputError(f"it is a zip archive of {listed(names)}; unpack it first")


def _read_sheets(data: bytes, options: Options) -> dict[str, list[Row]]:
    openpyxl = from_extra("openpyxl", "reading xlsx", "xlsx")
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it drops
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = _chosen_sheets(book.worksheets, options.sheet)
            return {sheet.title: list(_rows(sheet, options)) for sheet in sheets}
    except (InputError, MemoryError):
        raise
    except Exception as error:  # zip, XML and openpyxl each have their own errors
        raise InputError(f"it is not an xlsx workbook ({shown(error)}); save it as CSV") from None


def _chosen_sheets(sheets: list[Any], choice: str | int | None) -> list[Any]:
    if choice is None:
        return [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    by_name = [sheet for sheet in sheets if sheet.title.casefold() == str(choice).casefold()]
    by_position = [sheet for i, sheet in enumerate(sheets, 1) if str(i) == str(choice)]
    if chosen := (by_name or by_position) if isinstance(choice, str) else by_position:
        return chosen
    titles = listed([sheet.title for sheet in sheets])
    raise InputError(f"{named('sheet')} is {shown(choice)}, but the sheets are {titles}")


def _rows(sheet: Any, options: Options) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs state too few rows
    numbered = enumerate(sheet.iter_rows(values_only=True), 1)
    for line, values in islice(numbered, options.skip_lines, None):
        texts = list(map(_text, values))
        if any(map(str.strip, texts)) and not _is_comment(texts, options.comment):
            yield Row(line, texts)


def _is_comment(texts: list[str], comment: str | None) -> bool:
    if comment is None:
        return texts[0].startswith("#") and not any(texts[1:])
    return bool(comment) and texts[0].startswith(comment)


def _text(value: Any) -> str:
    if type(value) in (int, float):
        return StoredNumber(value)
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None else str(value)


def _only_table(sheets: dict[str, list[Row]], request: ColumnRequest) -> tuple[str, Layout]:
    layouts = {title: find_layout(rows[:HEAD_ROWS], request) for title, rows in sheets.items()}
    tables = [(title, layout) for title, layout in layouts.items() if layout]
    tables = [table for table in tables if table[1].is_named] or tables
    if not tables:
        raise InputError(f"found no header with x and y, nor numbers, on {listed(list(sheets))}")
    if len(tables) > 1:
        titles = listed([title for title, _ in tables])
        raise InputError(f"the sheets {titles} each hold a table; pass {named('sheet=')}")
    return tables[0]
