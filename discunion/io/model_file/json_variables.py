"""scipy's random variables, such as `truncate(Normal(mu=1), lb=0)`, as a model file has them.

Each is an object with the name of a family or an operation, and its parameters. An operation has
its operands under "of". Only the names below, and distributions of scipy.stats, are ever called.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from discunion.errors import InputError
from discunion.io.model_file.json_families import (
    family_named,
    read_parameters,
    shapes,
    written_parameters,
)
from discunion.io.model_file.json_values import entries, fields, mapping, numbers
from discunion.patterns.tables.columns import shown

FIELD = "random_variable"
_DEEPEST = 8  # each operation can double the work of those beneath it
_CLASSES = {
    "Uniform": ["a", "b"],
    "Normal": ["mu", "sigma"],
    "Logistic": [],
    "Binomial": ["n", "p"],
}
_OPERATIONS: dict[str, tuple[list[str], Callable[..., Any]]] = {
    "scale_and_shift": (["scale", "loc"], lambda stats, x, scale, loc: x * scale + loc),
    "truncate": (["lb", "ub"], lambda stats, x, lb, ub: stats.truncate(x, lb, ub)),
    "order_statistic": (["r", "n"], lambda stats, x, r, n: stats.order_statistic(x, r=r, n=n)),
    "abs": ([], lambda stats, x: stats.abs(x)),
    "exp": ([], lambda stats, x: stats.exp(x)),
    "log": ([], lambda stats, x: stats.log(x)),
    "reciprocal": ([], lambda stats, x: 1 / x),
    "power": (["exponent"], lambda stats, x, exponent: x**exponent),
    "power_of": (["base"], lambda stats, x, base: base**x),
}
_BY_CLASS = {
    "ShiftedScaledDistribution": "scale_and_shift",
    "TruncatedDistribution": "truncate",
    "OrderStatisticDistribution": "order_statistic",
    "FoldedDistribution": "abs",
}


def encode_variable(name: str, law: Any) -> dict[str, Any]:
    """The object for `law`, if that reads back as a variable that draws the same values."""
    # scipy has no public way to take a variable apart, so nothing found here is taken on trust.
    try:
        value = _described(law)
        twins = law, decode_variable(name, value)
        with np.errstate(all="ignore"):
            ours, theirs = (
                [*twin.support(), *twin.sample(32, rng=np.random.default_rng(0))] for twin in twins
            )
        if np.allclose(ours, theirs, rtol=1e-9, atol=0):
            return value
    except (AttributeError, LookupError, TypeError, ValueError):
        pass
    raise InputError(
        f"{name} cannot be saved: a model file holds only random variables that are built from "
        f"the distributions of scipy.stats, at most {_DEEPEST} operations deep; use one of those, "
        "or save the model with cloudpickle"
    )


def _described(law: Any) -> dict[str, Any]:
    from scipy import stats

    kind = type(law)
    if not kind.__module__.startswith("scipy."):
        raise LookupError(kind)
    if kind is stats.Mixture:
        components = list(map(_described, law.components))
        return {FIELD: "Mixture", "of": components, "weights": law.weights.tolist()}
    if hasattr(law, "_dist"):
        operation, operand, parameters = _operation(law)
        given = written_parameters(parameters)
        return {FIELD: operation, "of": _described(operand), "parameters": given}
    family = "Normal" if isinstance(law, stats.Normal) else kind.__name__
    given = written_parameters(law._original_parameters)
    return {FIELD: family if family in _CLASSES else _made_from(kind), "parameters": given}


def _operation(law: Any) -> tuple[str, Any, dict[str, Any]]:
    """The last operation that made `law`, its operand and its parameters."""
    operand = law._dist
    if operation := _BY_CLASS.get(type(law).__name__):
        return operation, operand, {key: getattr(law, key) for key in _OPERATIONS[operation][0]}
    function = law._g
    if function is np.exp or function is np.log:
        return function.__name__, operand, {}
    operator = function.__qualname__.split(".")[1]
    if operator == "__pow__":
        exponent = round(math.log2(function(2)))
        # An even power has wrapped its operand in `abs`, and will again when it is read.
        return "power", operand if exponent % 2 else operand._dist, {"exponent": exponent}
    if operator == "__rpow__":
        return "power_of", operand, {"base": function(1)}
    return {"__rtruediv__": "reciprocal"}[operator], operand, {}


def _made_from(kind: type) -> str:
    """The name of the classic family whose methods `make_distribution` gave this class."""
    for member in vars(kind).values():
        owner: Any = getattr(member, "__self__", None)
        named = family_named(getattr(owner, "name", None))
        if named is not None and type(named) is type(owner):
            return owner.name
    raise LookupError(kind)


def decode_variable(name: str, value: Any, depth: int = 0) -> Any:
    """The random variable that `encode_variable` gave this object."""
    import scipy

    if depth > _DEEPEST:
        raise InputError(f"{name} is more than {_DEEPEST} operations deep")
    kind = mapping(name, value).get(FIELD)
    try:
        with np.errstate(all="ignore"):
            law = _built(name, value, depth)
            low = law.support()[0]
    except InputError:
        raise
    except AttributeError:
        raise InputError(
            f"{name} is the random variable {shown(kind)}, which scipy {scipy.__version__} "
            "lacks; upgrade scipy"
        ) from None
    except (ArithmeticError, NotImplementedError, TypeError, ValueError) as error:
        raise InputError(f"{name} is not a valid {shown(kind)}: {error}") from None
    if math.isnan(low):
        raise InputError(f"{name}.parameters are not valid for {shown(kind)}")
    return law


def _built(name: str, value: dict[str, Any], depth: int) -> Any:
    from scipy import stats

    def operand(place: str, member: Any) -> Any:
        return decode_variable(place, member, depth + 1)

    kind = fields(name, value, [FIELD], ["parameters", "of", "weights"])[FIELD]
    if kind == "Mixture":
        fields(name, value, [FIELD, "of", "weights"])
        components = entries(f"{name}.of", value["of"], operand)
        weights = numbers(f"{name}.weights", value["weights"], len(components))
        return stats.Mixture(components, weights=weights)
    if isinstance(kind, str) and kind in _OPERATIONS:
        fields(name, value, [FIELD, "of", "parameters"])
        required, operation = _OPERATIONS[kind]
        given = read_parameters(name, value, required)
        return operation(stats, operand(f"{name}.of", value["of"]), **given)
    fields(name, value, [FIELD, "parameters"])
    if isinstance(kind, str) and kind in _CLASSES:
        keys = _CLASSES[kind]  # of which a Normal may leave out any
        given = read_parameters(name, value, *([[], keys] if kind == "Normal" else [keys]))
        return getattr(stats, kind)(**given)
    if (family := family_named(kind)) is None:
        raise InputError(f"{name}: {shown(kind)} is no distribution or operation in scipy.stats")
    return stats.make_distribution(family)(**read_parameters(name, value, shapes(family)))
