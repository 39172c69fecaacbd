"""Exact sums and products of floats, as expansions (Priest 1991, Shewchuk 1997).

An expansion is a number held as a sum of floats whose bits do not overlap, smallest first. They
live in a scratch array and are referred to by their index in it. `reset` discards them all.
"""

import numpy as np

from discunion._jit import Records, inlined, kernel, record_type

# No two terms share a bit position, and degree six in the supported range spans fewer than this.
_MAX_TERMS = 1600
_MAX_EXPANSIONS = 32
_EXPANSION = record_type(length=np.int64, terms=(np.float64, _MAX_TERMS))
_COUNTER = 0  # this entry's length is the index of the newest expansion
_SPLITTER = 2.0**27 + 1


def new_scratch() -> Records:
    """Room for the expansions of one predicate."""
    return np.empty(_MAX_EXPANSIONS, _EXPANSION)


@inlined(negative_indices=False)
def reset(scratch: Records) -> None:
    """Discard all expansions."""
    scratch[_COUNTER].length = 0


@inlined(negative_indices=False)
def zero(scratch: Records) -> int:
    """A new expansion with no terms."""
    scratch[_COUNTER].length += 1
    index = scratch[_COUNTER].length
    scratch[index].length = 0
    return index


@kernel
def difference(scratch: Records, a: float, b: float) -> int:
    """The expansion of a − b."""
    result = zero(scratch)
    _grow(scratch, result, a)
    _grow(scratch, result, -b)
    return result


@kernel(negative_indices=False)
def add_product(scratch: Records, total: int, e: int, f: int, factor: float) -> None:
    """Add factor·e·f to `total`. The factor is plus or minus a power of two."""
    for i in range(scratch[e].length):
        for j in range(scratch[f].length):
            product, error = _two_product(factor * scratch[e].terms[i], scratch[f].terms[j])
            if error != 0:
                _grow(scratch, total, error)
            _grow(scratch, total, product)


@kernel
def two_products(scratch: Records, e: int, f: int, g: int, h: int, sign: float) -> int:
    """The expansion of e·f + sign·g·h."""
    result = zero(scratch)
    add_product(scratch, result, e, f, factor=1.0)
    add_product(scratch, result, g, h, sign)
    return result


@kernel(negative_indices=False)
def rounded(scratch: Records, e: int) -> float:
    """The value of `e` to a few units in the last place, so with its exact sign."""
    total = 0.0
    for i in range(scratch[e].length):
        total += scratch[e].terms[i]
    return total


@inlined(negative_indices=False)
def _grow(scratch: Records, e: int, carry: float) -> None:
    """Add one float to `e`, dropping terms that are zero."""
    expansion = scratch[e]
    size = 0
    for i in range(expansion.length):
        carry, error = _two_sum(carry, expansion.terms[i])
        expansion.terms[size] = error
        size += error != 0
    expansion.terms[size] = carry
    expansion.length = size + (carry != 0)


@inlined
def _two_sum(a: float, b: float) -> tuple[float, float]:
    """The rounded sum and its error (Knuth)."""
    total = a + b
    b_part = total - a
    return total, (a - (total - b_part)) + (b - b_part)


@inlined
def _two_product(a: float, b: float) -> tuple[float, float]:
    """The rounded product and its error (Dekker)."""
    product = a * b
    a_high, a_low = _halves(a)
    b_high, b_low = _halves(b)
    return product, a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low


@inlined
def _halves(a: float) -> tuple[float, float]:
    """Two floats of 26 bits each that sum to `a`."""
    scaled = _SPLITTER * a
    high = scaled - (scaled - a)
    return high, a - high
