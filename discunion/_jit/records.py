"""Arrays of records, which give compiled code named fields."""

from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

Records: TypeAlias = NDArray[Any]

NONE = -1  # the index of nothing


class Record(Protocol):
    """One element of a record array. It is a view: assigning to a field changes the array."""

    def __getattr__(self, field: str, /) -> Any: ...
    def __setattr__(self, field: str, value: Any, /) -> None: ...


def record_type(**fields: Any) -> np.dtype[Any]:
    """A dtype whose fields are attributes, in compiled code and in plain Python alike."""
    return np.dtype((np.record, list(fields.items())), align=True)
