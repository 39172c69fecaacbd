"""The running sum that does not round."""

import math
import sys
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from discunion._jit import entry
from discunion.geometry.arithmetic.accumulator import N_DIGITS, accumulate, total

terms = st.lists(st.floats(-1e300, 1e300, allow_subnormal=False), max_size=20)


@entry
def _add_all(digits, values):
    for value in values:
        accumulate(digits, value)
    return total(digits)


def summed(values):
    return _add_all(np.zeros(N_DIGITS, np.int64), np.array(values, dtype=float))


def test_one_term_of_any_exponent_comes_back_unchanged():
    for exponent in range(sys.float_info.min_exp, sys.float_info.max_exp + 1):
        for mantissa in 0.5, math.nextafter(1, 0), math.pi / 4:
            term = math.ldexp(mantissa, exponent)
            assert summed([term]) == term


@given(terms)
def test_the_sum_is_within_one_unit_in_the_last_place(values):
    exact = sum(map(Fraction, values))
    if exact < 0:
        values, exact = [-value for value in values], -exact
    assert abs(Fraction(summed(values)) - exact) <= math.ulp(float(exact))


@given(terms, st.data())
def test_terms_taken_away_in_any_order_leave_no_trace(values, data):
    opposites = data.draw(st.permutations([-value for value in values]))
    assert summed(values + opposites) == 0
    assert summed([*values, 1e-60, *opposites]) == 1e-60


@pytest.mark.parametrize("term", [0.1, math.nextafter(2, 0)])
def test_a_million_terms_carry_from_digit_to_digit(term):
    assert summed(np.full(2**20, term)) == term * 2**20


def test_a_borrow_runs_through_the_digits_between_two_terms():
    assert summed([1e300, -1e-300]) == 1e300
