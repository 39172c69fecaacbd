"""What a program can see of the package and of its objects, as plain data that JSON holds."""

import inspect
import warnings
from collections.abc import Mapping

import numpy as np
import pyproj
import shapely

import discunion as du
from discunion.cli.app import discunion as command

_FOR_SAMPLERS = ("reference", "potential", "coupling", "mixture", "family")
_SEEN_BY_CALLING = ("table", "intervals", "keys", "disc_table", "component_table", "hole_table")


def interface():
    """The public names with their signatures and members, and the flags of each command."""
    return {name: _public(getattr(du, name)) for name in du.__all__} | {
        f"discunion {name}": {flag: _takes(each) for each in sub.params for flag in _flags(each)}
        for name, sub in command.commands.items()
    }


def _flags(option):
    return [*option.opts, *option.secondary_opts]


def _takes(option):
    """The words that a flag accepts, or else whether it takes a value."""
    return list(getattr(option.type, "choices", [])) or not getattr(option, "is_flag", False)


def _public(thing):
    if not inspect.isclass(thing):
        return {"signature": _signature(thing)}
    found = {"bases": [base.__name__ for base in thing.__mro__ if _is_promised(base)]}
    if not issubclass(thing, BaseException):
        members = {
            name: getattr(thing, name) for name in dir(thing) if _is_promised_member(thing, name)
        }
        found["members"] = {
            name: _signature(member) if callable(member) else None
            for name, member in members.items()
            if not hasattr(tuple, name)
        }
        found["signature"] = _signature(thing)
    return found


def _is_promised_member(thing, name):
    is_model = issubclass(thing if inspect.isclass(thing) else type(thing), du.Model)
    return name[0] != "_" and not (is_model and name in _FOR_SAMPLERS)


def _is_promised(base):
    return base.__name__ in du.__all__ or base.__module__ in ("builtins", "collections.abc")


def _signature(function):
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def facts(thing):
    """All that `thing` shows through its public members, down to numbers and text."""
    if thing is None or isinstance(thing, str | bool | int | float):
        return thing
    if isinstance(thing, np.ndarray | np.generic):
        return facts(thing.tolist())
    if isinstance(thing, shapely.Geometry):
        return thing.wkt
    if isinstance(thing, pyproj.CRS):  # its text depends on the version of PROJ
        projection = thing.coordinate_operation
        return [thing.name, [each.value for each in projection.params] if projection else None]
    if isinstance(thing, Mapping) and not isinstance(thing, du.Curves):
        return {str(key): facts(value) for key, value in thing.items()}
    if hasattr(thing, "_asdict"):
        return facts(thing._asdict())
    if hasattr(thing, "support"):
        return facts({"support": thing.support(), "mean": thing.mean()})
    if callable(thing) and not isinstance(thing, du.Model | du.Raster | du.LogLinear):
        return "a function"
    if not type(thing).__module__.startswith("discunion"):
        return [facts(entry) for entry in thing]
    found = {"class": type(thing).__name__, **_members(thing)}
    if isinstance(thing, du.Chains):
        found["chains"] = [facts(chain) for chain in thing]
    return found


def _members(thing):
    found = {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the recorded chains are short
        for name in dir(thing):
            if _is_promised_member(thing, name) and not inspect.isroutine(
                member := getattr(thing, name)
            ):
                found[name] = facts(member)
            elif name in _SEEN_BY_CALLING:
                found[name] = facts(member())
    return found


def behaviour(model):
    """What a model computes, which shows that its private parts work too."""
    chain = du.metropolis_hastings(model, 200, thin=200, rng=1)
    return facts(
        {
            "statistics": model.statistics(chain.final),
            "log_density": model.log_density(chain.final),
            "conditional_intensity": model.conditional_intensity(chain.final),
        }
    )
