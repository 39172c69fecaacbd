"""Users' functions, compiled apart and called through their address.

The samplers see only an integer, so they are compiled once for all such functions and stay in the
cache. The function itself has numba's usual runtime, so it may allocate. Every call is checked.
"""

import ctypes
import inspect
import math
import threading
import uuid
from collections.abc import Callable
from typing import Any, NamedTuple, Self

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload

from discunion._jit.decorators import backend, inlined
from discunion._jit.records import Record, Records
from discunion.errors import InputError

_ROUNDING = 1e-12  # a value may pass its bound by this share, and is then taken as the bound
_SIGNATURE = types.float64(types.voidptr, types.voidptr, types.int64)
_Reporter = ctypes.CFUNCTYPE(
    None, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int64, ctypes.c_double, ctypes.c_bool
)
_last_fault = threading.local()
_made: dict[uuid.UUID, "Callback"] = {}  # numba never frees compiled code either


class Contract(NamedTuple):
    """How a user's function is called on one record and an array of them, and what it may return.

    `adapt` turns the function, compiled or not, into a function of these two. `describe` puts
    them into words.
    """

    name: str
    record_type: np.dtype[Any]
    array_type: np.dtype[Any]
    adapt: Callable[[Any], Callable[[Record, Records], Any]]
    describe: Callable[[Record, Records], str]
    low: float
    high: float
    demand: str  # the range in words
    result: str = "one number"


class Callback(int):
    """The address of a compiled function. It is pickled as the function, and compiled anew."""

    _function: Callable[..., Any]
    _contract: Contract
    _token: uuid.UUID
    _compiled: Any

    def __new__(cls, function: Any, contract: Contract, token: uuid.UUID | None = None) -> Self:
        """Compile `function`. A `token` finds a callback that this process already has."""
        if token in _made:
            return _made[token]  # type: ignore[return-value]
        plain = getattr(function, "py_func", function)
        if not inspect.isfunction(plain):
            raise InputError(f"{contract.name} must be a def or a lambda, not {function!r}")
        compiled = None if numba.config.DISABLE_JIT else _compile(plain, contract)
        self = super().__new__(cls, id(plain) if compiled is None else compiled[0].address)
        self._function, self._contract, self._compiled = function, contract, compiled
        self._token = token or uuid.uuid4()
        _made[self._token] = self
        return self

    def evaluate(self, record: Record, array: Records) -> float:
        """Call the function from Python."""
        if self._compiled is None:
            return _interpret(self._function, self._contract, record, array)
        one, array = np.array([record]), np.ascontiguousarray(array)
        value = self._compiled[0].ctypes(one.ctypes.data, array.ctypes.data, len(array))
        if math.isnan(value):
            raise FunctionError
        return float(value)

    def __reduce__(self) -> tuple[Any, ...]:
        return Callback, (self._function, self._contract, self._token)

    def __deepcopy__(self, memo: Any) -> Self:
        return self


class FunctionError(InputError):
    """A user's function failed. Compiled code cannot build a message, so one is left for it."""

    def __init__(self, message: str | None = None) -> None:
        super().__init__(message or getattr(_last_fault, "message", "the model's function failed"))


@inlined
def call(callback: int, record: Record, array: Records) -> float:
    """The checked value of a `Callback`. `array` must be contiguous."""
    value = _call(callback, record, array)
    if math.isnan(value):
        raise FunctionError
    return value


def _call(callback: Any, record: Record, array: Records) -> float:
    return callback.evaluate(record, array)


@overload(_call, jit_options=backend.OPTIONS)
def _compiled_call(callback, record, array):  # type: ignore[no-untyped-def]
    return lambda callback, record, array: _jump(callback, record, array.ctypes.data, len(array))


@intrinsic
def _jump(typing_context, address, record, data, n):  # type: ignore[no-untyped-def]
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = context.get_value_type(types.voidptr)
        kind = ir.FunctionType(ir.DoubleType(), [pointer, pointer, ir.IntType(64)])
        pointers = builder.bitcast(arguments[1], pointer), builder.inttoptr(arguments[2], pointer)
        target = builder.inttoptr(arguments[0], kind.as_pointer())
        return builder.call(target, [*pointers, arguments[3]])

    return types.float64(types.int64, record, types.uintp, types.int64), generate


def _compile(function: Any, contract: Contract) -> tuple[Any, Any]:
    """A C function that answers a fault with NaN, and the reporter that it needs kept alive."""
    record_type, array_type = contract.record_type, contract.array_type
    low, high, limit = contract.low, contract.high, _limit(contract)
    jit = numba.njit(boundscheck=True, **backend.INNER_OPTIONS)
    adapted = jit(contract.adapt(jit(function)))

    @_Reporter
    def report(record: int, array: int, n: int, value: float, raised: bool) -> None:
        arguments = _copied(record, 1, record_type)[0], _copied(array, n, array_type)
        if raised:
            _last_fault.message = _exception_in_words(function, contract, *arguments)
        else:
            _last_fault.message = _complaint(contract, f"returned {value!r}", *arguments)

    def guarded(record: Any, array: Any, n: int) -> float:
        value, raised = math.nan, False
        one, many = numba.carray(record, 1, record_type), numba.carray(array, n, array_type)
        try:
            value = adapted(one[0], many) * 1.0
        except Exception:
            raised = True
        if low <= value <= limit and value < math.inf:
            return min(value, high)
        report(record, array, n, value, raised)
        return math.nan

    try:
        return numba.cfunc(_SIGNATURE)(guarded), report
    except Exception as error:  # numba's failures have no common class
        raise InputError(
            f"numba cannot compile {contract.name}. It must return {contract.result}, and may use "
            f"loops, math, numpy and functions marked with numba.njit. numba says:\n{error}"
        ) from None


def _interpret(function: Any, contract: Contract, record: Record, array: Records) -> float:
    try:
        value = float(contract.adapt(function)(record, array.view(np.recarray)))
    except Exception as error:
        raise FunctionError(_complaint(contract, f"raised {error!r}", record, array)) from error
    if contract.low <= value <= _limit(contract) and value < math.inf:
        return min(value, contract.high)
    raise FunctionError(_complaint(contract, f"returned {value!r}", record, array))


def _exception_in_words(function: Any, contract: Contract, record: Record, array: Records) -> str:
    """Compiled code cannot tell what it caught, so the call is repeated in Python."""
    try:
        with np.errstate(divide="raise"):
            _interpret(function, contract, record, array)
    except FunctionError as error:
        return str(error)
    return _complaint(contract, "raised an exception", record, array)


def _complaint(contract: Contract, deed: str, record: Record, array: Records) -> str:
    place = contract.describe(record, array)
    return f"{contract.name} {deed} {place}; it must return {contract.demand}"


def _limit(contract: Contract) -> float:
    return contract.high + _ROUNDING * max(abs(contract.high), 1)


def _copied(address: int, n: int, dtype: np.dtype[Any]) -> Records:
    return np.frombuffer(bytearray(ctypes.string_at(address, n * dtype.itemsize)), dtype)
