"""A stretch of a file that can be read by itself, in any process."""

from collections.abc import Callable
from dataclasses import dataclass

from discunion.io.options import Options
from discunion.patterns.tables.columns import ColumnRequest
from discunion.patterns.tables.table import Table


@dataclass(frozen=True)
class Stretch:
    """`table` reads it, with rows named as in the whole file. `span` follows the file's name."""

    table: Callable[[ColumnRequest, Options], Table]
    span: str = ""
    n_rows: int = 0  # if that is known beforehand
