"""Checks on arguments, and the limits that they enforce."""

import math
import re
from importlib import import_module
from numbers import Integral, Real
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from discunion.errors import InputError, named

if TYPE_CHECKING:
    ArrayLike: TypeAlias = np.typing.ArrayLike
    Array: TypeAlias = np.typing.NDArray[Any]
    Floats: TypeAlias = np.typing.NDArray[np.float64]
    Integers: TypeAlias = np.typing.NDArray[np.integer[Any]]
    Booleans: TypeAlias = np.typing.NDArray[np.bool_]
else:  # help() would spell out numpy's types over several lines
    ArrayLike = type("ArrayLike", (), {"__module__": "builtins"})
    Array = Floats = Integers = Booleans = np.ndarray
Columns: TypeAlias = dict[str, Array]

# The exact predicates multiply six lengths. In this range no product overflows or loses a bit.
SMALLEST_LENGTH = 1e-30
LARGEST_LENGTH = 1e30
# Half-edges are numbered in 32 bits, and an update may need sixteen for each disc.
MAX_DISCS = 100_000_000
# The default of a parameter that follows an optional one, but must be given.
REQUIRED: Any = None

_PARAMETER = re.compile(r"\w+(?:\[.*\])?")


def refusal(name: str, fault: str) -> InputError:
    """The error for a value called `name`, which is a parameter unless it is a phrase."""
    return InputError(f"{named(name) if _PARAMETER.fullmatch(name) else name} {fault}")


def from_extra(module: str, purpose: str, extra: str = "gis") -> Any:
    """A module that is installed only with an extra."""
    try:
        return import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise InputError(
            f'{purpose} needs {package}, of the {extra} extra: run pip install ".[{extra}]" in the '
            f"clone of discunion, or pip install {package}"
        ) from None


def number(name: str, value: Any) -> float:
    """Return `value` as a finite float."""
    if type(value) is not float:
        if not isinstance(value, Real) or isinstance(value, bool):
            raise refusal(name, f"must be a number, not {value!r}")
        try:
            value = float(value)
        except OverflowError:
            raise refusal(name, "is too large for a float") from None
    if not math.isfinite(value):
        raise refusal(name, f"{length_fault(value)}")
    return value


def positive(name: str, value: Any) -> float:
    """Return `value` as a finite float above 0."""
    value = number(name, value)
    if value <= 0:
        raise refusal(name, f"must be positive, not {value!r}")
    return value


def share(name: str, value: Any) -> float:
    """Return `value` as a float from 0 to 1."""
    value = number(name, value)
    if not 0 <= value <= 1:
        raise refusal(name, f"must be from 0 to 1, not {value!r}")
    return value


def distance(name: str, value: Any) -> float:
    """Return `value` as a positive length."""
    return length(name, positive(name, value))


def count(name: str, value: Any, minimum: int = 0) -> int:
    """Return `value` as an int. A whole float such as 1e6 serves."""
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if not whole or isinstance(value, bool) or value < minimum:
        raise refusal(name, f"must be a whole number of at least {minimum}, not {value!r}")
    return int(value)


def not_a_model(value: Any) -> InputError:
    """The error for `value` in the place of a model, with the remedy if that is plain."""
    if isinstance(value, type):
        given = f"the class {value.__name__} itself; call it with a window and parameters"
    else:
        given = type(value).__name__ + ("; pass its .model" if hasattr(value, "model") else "")
    return refusal("model", f"must be a model such as TInteraction, not {given}")


def generator(rng: Any) -> np.random.Generator:
    """A generator of our own, seeded from whatever `numpy.random.default_rng` takes."""
    return np.random.default_rng(seed(rng))


def seed(rng: Any) -> list[int]:
    """A seed, drawn from whatever `numpy.random.default_rng` takes."""
    try:
        parent = np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise refusal("rng", f"must be a seed or a numpy Generator, not {rng!r}: {error}") from None
    return parent.integers(2**63, size=4).tolist()


def length(name: str, value: Any, *, signed: bool = True) -> float:
    """Return a coordinate, or a radius if not `signed`, as a float in the supported range."""
    value = number(name, value)
    if fault := length_fault(value, signed=signed):
        raise refusal(name, fault)
    return value


def length_fault(value: float, *, signed: bool = True) -> str | None:
    """What is wrong with a coordinate or radius, as the end of a sentence; None if nothing."""
    if math.isnan(value):
        return "is NaN"
    if math.isinf(value):
        return "is infinite"
    if value < 0 and not signed:
        return f"is negative: {value!r}"
    if value != 0 and not SMALLEST_LENGTH <= abs(value) <= LARGEST_LENGTH:
        return (
            f"is {value!r}, outside the supported range: "
            f"0, or {SMALLEST_LENGTH:g} to {LARGEST_LENGTH:g} in magnitude"
        )
    return None


def first_faulty_length(values: Floats, *, signed: bool = True) -> int | None:
    """The index of the first of `values` that `length_fault` objects to, or None."""
    size = np.abs(values) if signed else values
    fine = (size == 0) | ((size >= SMALLEST_LENGTH) & (size <= LARGEST_LENGTH))
    return None if fine.all() else int(np.argmin(fine))


def lengths(name: str, values: Floats, *, signed: bool = True) -> None:
    """Check a column of lengths. `name` has a `{}` for the index of the offender."""
    index = first_faulty_length(values, signed=signed)
    if index is not None:
        length(name.format(index), float(values[index]), signed=signed)


def within_size_limit(n: float, what: str = "discs") -> None:
    """Refuse more than `MAX_DISCS` of anything."""
    if n > MAX_DISCS:
        raise InputError(f"{n:,.0f} {what} are more than the limit of {MAX_DISCS:,}")


def float_array(name: str, values: Any) -> Floats:
    """Return a new float array of `values`, which must be real numbers."""
    if isinstance(values, str | PathLike):
        text = f"{str(values)!r:.80}"
        raise refusal(name, f"must be an array of real numbers, not the text or path {text}")
    if np.ma.is_masked(values):
        raise refusal(name, "has masked values")
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "iufO":
            raise TypeError(f"its type is {array.dtype}")
        within_size_limit(len(array) if array.ndim else 1, f"rows of {name}")
        return np.array(array, dtype=np.float64, order="C")
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError) as error:
        raise refusal(name, f"must be an array of real numbers: {error}") from None


def rows(name: str, values: Any, width: int, meaning: str = "") -> Floats:
    """Return `values` as a new array with `width` columns, whose `meaning` a message may add."""
    array = float_array(name, values)
    if array.shape != (0,) and array.shape[1:] != (width,):
        raise refusal(name, f"must have shape (n, {width}){meaning}, not {array.shape}")
    return array.reshape(-1, width) if array.ndim == 1 else array


def coordinates(name: str, values: Any, each: str) -> Floats:
    """Return `values` as a new, read-only (n, 2) array. `each` is the word for one row."""
    array = rows(name, values, 2)
    if first_faulty_length(array.ravel()) is not None:
        lengths(f"x of {each} {{}}", array[:, 0])
        lengths(f"y of {each} {{}}", array[:, 1])
    array.flags.writeable = False
    return array
