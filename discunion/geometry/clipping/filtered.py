"""Homogeneous polynomials on arrays, with exact signs.

A polynomial is a plain function of +, − and ×. Each argument is a point or a disc, given as an
array of shape (2, n) or (3, n). It is run on floats that carry a bound on their error, and again
on Python's integers for the columns where that bound is too wide.
"""

from typing import Any

import numpy as np

from discunion._checks import Floats, Integers
from discunion.geometry.clipping.rounded import Polynomial, in_floats

_BITS = 53
_TWELVE_DIGITS = 2.0**-40


def sign(polynomial: Polynomial, *arguments: Floats) -> Integers:
    """−1, 0 or 1 for each column."""
    if arguments[0].size == 0:
        return np.empty(0, np.int64)
    rounded = in_floats(polynomial, arguments)
    signs = np.sign(rounded.value).astype(np.int64)
    doubtful = np.flatnonzero(abs(rounded.value) <= rounded.error)
    if len(doubtful):
        signs[doubtful] = np.sign(_in_integers(polynomial, arguments, doubtful)[0])
    return signs


def value(polynomial: Polynomial, *arguments: Floats) -> Floats:
    """The value to twelve digits. Up to degree 6 it cannot underflow, so its sign is exact."""
    rounded = in_floats(polynomial, arguments)
    doubtful = np.flatnonzero(_TWELVE_DIGITS * abs(rounded.value) <= rounded.error)
    if len(doubtful):
        integers, shift = _in_integers(polynomial, arguments, doubtful)
        rounded.value[doubtful] = integers / (1 << (rounded.degree * shift).astype(object))
    return rounded.value


def _in_integers(
    polynomial: Polynomial, arguments: tuple[Floats, ...], columns: Integers
) -> tuple[Any, Integers]:
    """The polynomial of the inputs times 2**shift, which makes them whole, and that shift."""
    fraction, exponent = np.frexp(np.concatenate([each[:, columns] for each in arguments]))
    shift = np.maximum(_BITS - exponent.min(axis=0), 0)
    digits = np.ldexp(fraction, _BITS).astype(np.int64).astype(object)
    rows = iter(digits << (exponent - _BITS + shift).astype(object))
    return polynomial(*([next(rows) for _ in argument] for argument in arguments)), shift
