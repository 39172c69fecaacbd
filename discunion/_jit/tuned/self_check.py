"""A small program that uses every override of numba, and whose answer is known.

It is cached like any other, so a warm start only loads it. A new numba compiles it anew.
"""

from typing import Any, NamedTuple

import numpy as np

from discunion._jit.records import NONE, Records, record_type
from discunion._jit.tuned.dispatchers import entry, fixed_types, inlined, kernel, method, prefetch

_CELL = record_type(value=np.float64, following=np.int32)
_LARGE = 2.0**53  # adding 1 to it changes nothing


@method
def _read(owner: Any, index: int) -> float:  # type: ignore[empty-body]
    """The value of a cell."""


class _Chain(NamedTuple):
    cells: Records

    @kernel
    def _read(self, index: int) -> float:
        prefetch(self.cells, NONE)
        return self.cells[index].value


@inlined
def _rounding_error(large: float, small: float) -> float:
    return small - ((large + small) - large)


@kernel
def _last(cells: Records) -> float:
    return cells[-1].value


@inlined
def _end_of(chain: _Chain) -> float:
    return _last(chain.cells)


@fixed_types
@entry
def _program(chain: _Chain, large: float) -> tuple[float, float, float]:
    cell = chain.cells[0]
    cell.value = _read(chain, cell.following)
    return _rounding_error(large, cell.value), _end_of(chain), 1.0 / (large - large)


_Chain._read.py_func.negative_indices = _last.py_func.negative_indices = False  # as the option does


def run() -> None:
    """Raise an exception unless the program compiles and gives its answer."""
    cells = np.array([(0.0, 1), (1.0, NONE), (7.0, NONE)], _CELL)
    answer = (*_program(_Chain(cells), _LARGE), cells["value"][0])
    if answer != (1.0, 7.0, np.inf, 1.0):
        raise ArithmeticError(f"the self-check gave {answer}")
