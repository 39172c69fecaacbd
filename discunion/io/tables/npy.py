"""Tables in numpy's .npy format."""

import io
import warnings

import numpy as np

from discunion import _checks
from discunion.errors import InputError
from discunion.patterns.tables.columns import ColumnRequest, shown
from discunion.patterns.tables.frames import unsettled_table
from discunion.patterns.tables.table import Table

MAGIC = b"\x93NUMPY"
_MAX_COLUMNS = 10_000


def npy_table(data: bytes, request: ColumnRequest) -> Table:
    """The table in a structured array, or by position in a two-dimensional one."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of headers in old styles
            array = np.load(io.BytesIO(data), allow_pickle=False)
    except Exception as error:  # numpy parses the header as Python, which fails in many ways
        raise InputError(f"it is not a .npy array of numbers: {shown(error)}") from None
    if array.dtype.names:
        return unsettled_table(array, request)
    if array.shape == (0,):
        array = array.reshape(0, len(request.needs))
    if array.ndim == 3 and len(array) == 1:  # as OpenCV's HoughCircles gives them
        array = array[0]
    if array.ndim != 2 or array.dtype.kind not in "iuf" or array.shape[1] > _MAX_COLUMNS:
        raise InputError(f"it must hold rows of numbers, not {array.dtype} of shape {array.shape}")
    _checks.within_size_limit(len(array), "rows")
    width = array.shape[1]
    found = request.find_by_position(width, range(width))
    return Table([""] * width, list(array.T), found, "row {}".format)
