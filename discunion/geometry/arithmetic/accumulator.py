"""A sum of floats with no rounding, so that it cannot drift however long terms come and go.

The sum is a fixed-point number across the whole range of floats, in digits of 32 bits. Each digit
has 64 bits of room, and a term that is subtracted undoes its own addition, so nothing is carried
until the sum is read.
"""

import math

import numpy as np

from discunion._checks import Integers
from discunion._jit import inlined, kernel

_MANTISSA_BITS = 52
_EXPONENT_MASK = 0x7FF
_EXPONENT_BIAS = 1075  # of the mantissa read as an integer
_DIGIT_BITS = 32
_DIGIT_MASK = (1 << _DIGIT_BITS) - 1
N_DIGITS = _EXPONENT_MASK // _DIGIT_BITS + 3


@inlined(negative_indices=False)
def accumulate(digits: Integers, term: float) -> None:
    """Add `term`, which is 0 or a normal float."""
    bits = np.float64(term).view(np.int64)
    exponent = (bits >> _MANTISSA_BITS) & _EXPONENT_MASK
    mantissa = (bits & ((1 << _MANTISSA_BITS) - 1)) | (1 << _MANTISSA_BITS)
    place, shift = exponent // _DIGIT_BITS, exponent % _DIGIT_BITS
    low, high = (mantissa & _DIGIT_MASK) << shift, (mantissa >> _DIGIT_BITS) << shift
    sign = int(term > 0) - int(term < 0)
    digits[place] += sign * (low & _DIGIT_MASK)
    digits[place + 1] += sign * ((low >> _DIGIT_BITS) + (high & _DIGIT_MASK))
    digits[place + 2] += sign * (high >> _DIGIT_BITS)


@kernel(negative_indices=False)
def total(digits: Integers) -> float:
    """The sum, which must not be negative, as a float."""
    result, carry = 0.0, 0
    for place in range(N_DIGITS):
        carry += digits[place]
        if carry & _DIGIT_MASK:
            result += math.ldexp(float(carry & _DIGIT_MASK), _DIGIT_BITS * place - _EXPONENT_BIAS)
        carry >>= _DIGIT_BITS
    return result
