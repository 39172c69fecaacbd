"""Compiled code does what its source does as Python, however its arguments are passed."""

import gc
from typing import NamedTuple

import numba
import numpy as np
import pytest
from numba.core.types.functions import BaseFunction

from discunion._jit import entry, inlined, kernel, public
from discunion._jit.decorators import backend


class Nest(NamedTuple):
    flag: bool
    vector: np.ndarray
    rest: tuple


def look_at(nest, index):
    vector, (table, flags, nothing) = nest.vector, nest.rest
    tail = vector[1:]
    total = 0.0
    for value in tail[::2]:
        total += value
    sizes = len(vector), vector.size, vector.itemsize, vector.strides[0], len(nothing)
    return total, tail[index], table[1, index], flags[index] and nest.flag, sizes


@pytest.mark.parametrize("decorator", [kernel, inlined])
@pytest.mark.parametrize("step", [1, 2], ids=["contiguous", "strided"])
def test_a_nest_of_arrays_reaches_a_kernel_intact(decorator, step):
    compiled = decorator(look_at)
    rest = np.arange(6.0).reshape(2, 3), np.array([False, True, True]), ()
    nest = Nest(True, np.arange(12, dtype=np.int32)[::step], rest)
    call = entry(lambda nest, index: compiled(nest, index))
    for index in 0, 1, -1, -3:
        assert call(nest, index) == look_at(nest, index)


@pytest.mark.skipif(backend is public, reason="plain numba has no such option")
@pytest.mark.parametrize("decorator", [entry, kernel, inlined])
def test_only_a_function_that_asks_for_it_loses_its_negative_indices(decorator):
    def reader(**options):
        read = decorator(**options)(lambda values, index: (values[index], values[-1]))
        return entry(lambda values, index: read(values, index))

    values = np.arange(10)[5:]  # so that the places before its start hold known numbers
    assert reader()(values, -2) == (8, 9)
    assert reader(negative_indices=False)(values, 2) == (7, 9)
    assert reader(negative_indices=False)(values, -2) == (3, 9)


@kernel
def first_above(values, limit=2.0):
    previous = 0.0
    for value in values:
        if value < previous:
            raise ValueError("out of order")
        if value > limit:
            return value - previous
        previous = value
    return None


@kernel
def checked(value):
    if value > 10:
        raise OverflowError("too large")
    return value


@entry
def gap(values):
    found = first_above(values)
    return -1.0 if found is None else checked(found + 0.0)


def test_results_and_exceptions_come_up_from_kernels():
    assert gap(np.array([0.5, 1.0, 4.0])) == 3
    assert gap(np.array([0.5, 1.0])) == -1
    with pytest.raises(ValueError, match="out of order"):
        gap(np.array([1.0, 0.5]))
    with pytest.raises(OverflowError, match="too large"):
        gap(np.array([20.0]))


def test_bounds_are_checked_in_kernels_on_request(monkeypatch):
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "1")
    try:
        numba.config.reload_config()
        read = kernel(lambda values, index: values[index])
        call = entry(lambda values, index: read(values[:2], index))
        assert call(np.arange(4), 1) == 1
        with pytest.raises(IndexError):
            call(np.arange(4), 2)
    finally:
        monkeypatch.undo()
        numba.config.reload_config()


@pytest.mark.skipif(backend is public, reason="plain numba changes nothing")
def test_even_a_failed_compilation_leaves_numba_and_the_collector_as_they_were():
    before = BaseFunction.get_call_type, gc.isenabled()
    with pytest.raises(numba.TypingError):
        entry(lambda number: number.missing)(1)
    assert (BaseFunction.get_call_type, gc.isenabled()) == before
