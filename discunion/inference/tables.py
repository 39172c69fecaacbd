"""What the results share that have a `table()`."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray


class NotIterable:
    """A result that sends `pandas.DataFrame` to its `table()`."""

    def __iter__(self) -> Iterator[Any]:
        raise not_a_table(self)


def not_a_table(result: Any) -> TypeError:
    """The error for a result that was taken for its own table."""
    name = type(result).__name__
    return TypeError(
        f"{name} is not itself a table or an array; "
        f"for its columns call table(), as in pandas.DataFrame({name.lower()}.table())"
    )


def one_row(values: Mapping[str, Any]) -> dict[str, NDArray[Any]]:
    """Named numbers as columns."""
    return {name: np.array([value]) for name, value in values.items()}
