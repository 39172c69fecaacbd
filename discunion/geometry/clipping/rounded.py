"""Polynomials on floats that carry a bound on their error.

A polynomial is run once on symbols, which lists its steps, and one compiled loop then takes those
steps for any polynomial. On short arrays, a few numpy calls for each step would cost far more.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from discunion._checks import Floats, Integers
from discunion._jit import entry

Polynomial: TypeAlias = Callable[..., Any]

_ROUNDING = 2.0**-52  # twice the unit roundoff, which leaves room for the bound's own rounding
_UNDERFLOW = 2.0**-900
_ADD, _SUBTRACT, _MULTIPLY = range(3)


class Rounded(NamedTuple):
    """A polynomial's value for each column, a bound on the error of each, and its degree."""

    value: Floats
    error: Floats
    degree: int


def in_floats(polynomial: Polynomial, arguments: tuple[Floats, ...]) -> Rounded:
    """Evaluate the polynomial. Each argument has a row for each of its numbers."""
    steps, result, degree = _traced(polynomial, tuple(map(len, arguments)))
    inputs = np.ascontiguousarray(np.concatenate(arguments), float)
    found, registers = np.empty((2, inputs.shape[1])), np.zeros((len(inputs) + len(steps), 2))
    _run(steps, result, inputs, registers, found)
    return Rounded(found[0], found[1], degree)


@dataclass
class _Symbol:
    steps: dict[tuple[int, int, int], int]  # the register of each operation on two others
    n_inputs: int
    register: int
    degree: int = 1

    def __add__(self, other: "_Symbol") -> "_Symbol":
        return self._step(_ADD, other, self.degree)

    def __sub__(self, other: "_Symbol") -> "_Symbol":
        return self._step(_SUBTRACT, other, self.degree)

    def __mul__(self, other: "_Symbol") -> "_Symbol":
        return self._step(_MULTIPLY, other, self.degree + other.degree)

    def _step(self, operation: int, other: "_Symbol", degree: int) -> "_Symbol":
        step, free = (operation, self.register, other.register), self.n_inputs + len(self.steps)
        return _Symbol(self.steps, self.n_inputs, self.steps.setdefault(step, free), degree)


@lru_cache
def _traced(polynomial: Polynomial, sizes: tuple[int, ...]) -> tuple[Integers, int, int]:
    """The steps, the register of the result, and the degree."""
    steps: dict[tuple[int, int, int], int] = {}
    inputs = (_Symbol(steps, sum(sizes), register) for register in range(sum(sizes)))
    result = polynomial(*([next(inputs) for _ in range(size)] for size in sizes))
    return np.array(list(steps), np.int64).reshape(-1, 3), result.register, result.degree


@entry
def _run(steps: Integers, result: int, inputs: Floats, registers: Floats, found: Floats) -> None:
    for column in range(inputs.shape[1]):
        for i in range(len(inputs)):
            registers[i, 0] = inputs[i, column]
        for i in range(len(steps)):
            a, a_error = registers[steps[i, 1], 0], registers[steps[i, 1], 1]
            b, b_error = registers[steps[i, 2], 0], registers[steps[i, 2], 1]
            if steps[i, 0] == _MULTIPLY:
                value = a * b
                carried = (abs(a) + a_error) * b_error + abs(b) * a_error
                error = carried + _ROUNDING * abs(value) + _UNDERFLOW
            else:
                value = a + b if steps[i, 0] == _ADD else a - b
                error = a_error + b_error + _ROUNDING * abs(value)
            registers[len(inputs) + i, 0], registers[len(inputs) + i, 1] = value, error
        found[0, column], found[1, column] = registers[result, 0], registers[result, 1]
