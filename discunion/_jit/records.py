"""Arrays of records, which give compiled code named fields."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# One element of a record array. It is a view: assigning to a field changes the array.
Record: TypeAlias = Any
Records: TypeAlias = NDArray[Any]

NONE = -1  # the index of nothing


def record_type(**fields: Any) -> np.dtype[Any]:
    """A dtype whose fields are attributes, in compiled code and in plain Python alike."""
    return np.dtype((np.record, list(fields.items())), align=True)


def grown(array: NDArray[Any], size: int) -> NDArray[Any]:
    """A copy of `array` padded with zeros to `size` entries."""
    larger = np.zeros(size, array.dtype)
    larger.view(np.uint8)[: array.nbytes] = array.view(np.uint8)
    return larger
