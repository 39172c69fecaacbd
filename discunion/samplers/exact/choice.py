"""The exact methods by name, and the choice among them."""

import inspect
from collections.abc import Collection
from functools import cache
from importlib import import_module
from types import ModuleType

from discunion import _checks
from discunion.errors import InputError, named
from discunion.models.base.model import Model

# Each is a module of this package.
METHODS = ("direct", "dominated", "clan", "plain", "catastrophe", "gibbs", "metropolis", "lattice")
# The methods that "auto" considers, the fastest first.
_AUTO = ("direct", "catastrophe", "gibbs", "dominated")
# These need no bounds but finish only on sparse or small patterns, so they are only suggested.
_SUGGESTED = ("clan", "plain")


@cache
def load(name: str) -> ModuleType:
    """The module of a method."""
    return import_module(f"{__package__}.{name}")


def choose(model: Model, name: str, options: Collection[str]) -> str:
    """The name of the method to use, once it is known to suit `model` and to take `options`."""
    if name == "auto":
        if options:
            raise InputError(
                f"{', '.join(options)}: unknown argument; if it is an option of a method, "
                "name the method too"
            )
        return _fastest(model)
    if not isinstance(name, str) or name not in METHODS:
        raise _checks.refusal("method", f"must be one of auto, {', '.join(METHODS)}, not {name!r}")
    method = f"{named('method')} {name!r}"
    if reason := load(name).obstacle(model):
        raise InputError(f"{method} does not suit this model: {reason}; {_advice(model)}")
    parameters = inspect.signature(load(name).draw).parameters.values()
    known = [option.name for option in parameters if option.kind is option.KEYWORD_ONLY]
    for option in options:
        if option not in known:
            raise InputError(f"{method} has no option {option!r}; it has {known or 'none'}")
    return name


def _fastest(model: Model) -> str:
    if name := _first_valid(model):
        return name
    reason = load("dominated").obstacle(model)
    kind = "fast exact" if _suggested(model) else "exact"
    raise InputError(f"no {kind} method suits this model: {reason}; {_advice(model)}")


def _advice(model: Model) -> str:
    if name := _first_valid(model):
        return "use " + named(f"method={name!r}")
    chain = named("metropolis_hastings")
    if names := " or ".join(named(f"method={name!r}") for name in _suggested(model)):
        return f"use {names} if its patterns are small, or else {chain}"
    return f"use {chain}"


def _suggested(model: Model) -> list[str]:
    return [name for name in _SUGGESTED if not load(name).obstacle(model)]


def _first_valid(model: Model) -> str | None:
    names = [name for name in _AUTO if name != "gibbs" or not load(name).is_slow(model)]
    return next((name for name in names if not load(name).obstacle(model)), None)
