"""Polynomials in x and y, whose terms have names such as "x^2*y"."""

import math
import re
from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion.patterns.tables.columns import shown

Powers = tuple[int, int]
Place = tuple[float, float]

MAX_DEGREE = 6
_FACTOR = re.compile(r"([xy])(?:\^([1-9]))?")


def powers_of(term: Any) -> Powers | None:
    """The powers of x and y in a term, or None if it is not a product of them."""
    powers = {"x": 0, "y": 0}
    for factor in str(term).replace(" ", "").replace("**", "^").split("*"):
        if (found := _FACTOR.fullmatch(factor)) is None:
            return None
        powers[found[1]] += int(found[2] or 1)
    return powers["x"], powers["y"]


def checked_terms(polynomial: Any) -> dict[str, Powers]:
    """The terms that a degree or a list of names stands for, by their standard names."""
    if isinstance(polynomial, Integral) and 0 <= (degree := int(polynomial)) <= MAX_DEGREE:
        pairs = [(total - j, j) for total in range(1, degree + 1) for j in range(total + 1)]
        return {_name(pair): pair for pair in pairs}
    if isinstance(polynomial, Sequence) and not isinstance(polynomial, str):
        read = [pair for pair in map(powers_of, polynomial) if pair and sum(pair) <= MAX_DEGREE]
        if len(read) == len(polynomial):
            return {_name(pair): pair for pair in read}
    wanted = f"a degree from 0 to {MAX_DEGREE}, or terms within that, such as ['x', 'x^2', 'x*y']"
    raise _checks.refusal("polynomial", f"must be {wanted}, not {shown(polynomial)}")


def monomial(powers: Powers, origin: Place, x: Floats, y: Floats) -> Floats:
    """One term at these places."""
    return math.prod([x - origin[0]] * powers[0] + [y - origin[1]] * powers[1])  # type: ignore[return-value]


def can_shift(terms: Sequence[Powers]) -> bool:
    """Whether the terms make the same polynomials about any origin, having all lower powers."""
    present = {(0, 0), *terms}
    return all({(max(i - 1, 0), j), (i, max(j - 1, 0))} <= present for i, j in terms)


def shift(terms: Sequence[Powers], old: Place, new: Place) -> Floats:
    """The matrix that takes the constant and the coefficients about `old` to those about `new`."""
    pairs, (dx, dy) = [(0, 0), *terms], np.subtract(new, old)
    matrix = np.zeros((len(pairs), len(pairs)))
    for row, column in np.ndindex(matrix.shape):
        (a, b), (i, j) = pairs[row], pairs[column]
        if a <= i and b <= j:
            matrix[row, column] = math.comb(i, a) * math.comb(j, b) * dx ** (i - a) * dy ** (j - b)
    return matrix


def _name(powers: Powers) -> str:
    return "*".join(axis + f"^{n}" * (n > 1) for axis, n in zip("xy", powers, strict=True) if n)
