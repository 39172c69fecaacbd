"""Runs of rows in a Parquet file. Only the columns that are needed are decoded."""

from functools import partial
from typing import Any

import numpy as np

from discunion._checks import from_extra
from discunion.io.layers.gis_reading import (
    failing_clearly,
    parquet_layer,
    shape_column,
    table_of_layer,
)
from discunion.io.options import Options
from discunion.io.parts.stretch import Stretch
from discunion.io.tables.formats import refuse_choices
from discunion.patterns.tables.columns import ColumnRequest, names_scenes
from discunion.patterns.tables.table import Table

MOST_ROWS = 2**20
_BATCH = 2**16
_FIRST_SHAPES = 200
_BUFFER_BYTES = 2**20


def parquet_stretches(path: str) -> list[Stretch]:
    """Whole row groups where they are small enough, and else runs within one."""
    with failing_clearly(), _opened(path) as file:
        ends = _ends_of_groups(file)
    spans: list[tuple[int, int]] = []
    start, n_rows = 0, int(ends[-1])
    while start < n_rows or not spans:
        stop = int(ends[ends <= start + MOST_ROWS].max())
        stop = stop if stop > start else min(start + MOST_ROWS, n_rows)
        spans.append((start, stop))
        start = stop
    return [
        Stretch(
            partial(_table, path, start, stop),
            f", features {start + 1:,} to {stop:,}" * (len(spans) > 1),
            stop - start,
        )
        for start, stop in spans
    ]


def _table(path: str, start: int, stop: int, request: ColumnRequest, options: Options) -> Table:
    refuse_choices(options)
    with failing_clearly(), _opened(path) as file:
        import pyarrow

        empty, metadata = file.schema_arrow.empty_table(), file.metadata.metadata
        # Which columns are needed depends on the first shapes: circles bring their own sizes.
        n_first = min(_FIRST_SHAPES, stop - start) if shape_column(metadata) else 0
        first = (
            _rows_between(file, start, start + n_first, empty.column_names) if n_first else empty
        )
        needed = _needed_columns(first, start, metadata, request)
        read = _rows_between(file, start, stop, needed)
        # The others keep their names and places, which the choice of columns goes by.
        filler = pyarrow.array(np.zeros(len(read), np.int8))
        columns = [read[name] if name in needed else filler for name in empty.column_names]
        layer = parquet_layer(pyarrow.table(columns, names=empty.column_names), metadata)
    return table_of_layer(layer._replace(rows_before=start), request)


def _needed_columns(first: Any, start: int, metadata: Any, request: ColumnRequest) -> list[str]:
    table = table_of_layer(parquet_layer(first, metadata)._replace(rows_before=start), request)
    headers = {table.headers[index] for index in table.found.values()}
    headers |= set(filter(names_scenes, table.headers))
    shapes = shape_column(metadata)
    return [name for name in first.column_names if name.strip() in headers or name == shapes]


def _rows_between(file: Any, start: int, stop: int, columns: list[str]) -> Any:
    import pyarrow

    ends = _ends_of_groups(file)
    groups = np.flatnonzero((ends[1:] > start) & (ends[:-1] < stop)).tolist()
    if not groups:
        return file.schema_arrow.empty_table()
    batches, done = [], int(ends[groups[0]])
    for batch in file.iter_batches(_BATCH, groups, columns, use_threads=False):
        if done + len(batch) > start:
            batches.append(batch[max(start - done, 0) : stop - done])
        if (done := done + len(batch)) >= stop:
            return pyarrow.Table.from_batches(batches)
    raise ValueError(f"it ends after {done:,} rows")


def _ends_of_groups(file: Any) -> Any:
    """0, and the row after each group."""
    sizes = (file.metadata.row_group(i).num_rows for i in range(file.num_row_groups))
    return np.cumsum([0, *sizes])


def _opened(path: str) -> Any:
    parquet = from_extra("pyarrow.parquet", "reading Parquet")
    local = from_extra("pyarrow.fs", "reading Parquet").LocalFileSystem()
    return parquet.ParquetFile(path, filesystem=local, buffer_size=_BUFFER_BYTES, pre_buffer=False)
