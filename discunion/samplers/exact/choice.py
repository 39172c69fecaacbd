"""The exact methods by name, and the choice among them."""

import inspect
from collections.abc import Collection
from importlib import import_module
from types import ModuleType

from discunion.errors import InputError
from discunion.models.model import Model

# Each is a module of this package.
METHODS = ("direct", "dominated", "gibbs")
# The methods that "auto" considers, the fastest first.
_AUTO = ("direct", "dominated")


def load(name: str) -> ModuleType:
    """The module of a method."""
    return import_module(f"{__package__}.{name}")


def choose(model: Model, name: str, options: Collection[str]) -> str:
    """The name of the method to use, once it is known to suit `model` and to take `options`."""
    if name == "auto":
        if options:
            raise InputError(f"{', '.join(options)}: name the method whose option this is")
        return _fastest(model)
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"method must be one of auto, {', '.join(METHODS)}, not {name!r}")
    if reason := load(name).obstacle(model):
        other = f"method={_first_valid(model)!r}" if _first_valid(model) else "metropolis_hastings"
        raise InputError(f"method {name!r} does not suit this model: {reason}; use {other}")
    parameters = inspect.signature(load(name).draw).parameters.values()
    known = [option.name for option in parameters if option.kind is option.KEYWORD_ONLY]
    for option in options:
        if option not in known:
            raise InputError(f"method {name!r} has no option {option!r}; it has {known or 'none'}")
    return name


def _fastest(model: Model) -> str:
    if name := _first_valid(model):
        return name
    reason = load("dominated").obstacle(model)
    raise InputError(f"no exact method suits this model: {reason}; use metropolis_hastings")


def _first_valid(model: Model) -> str | None:
    return next((name for name in _AUTO if not load(name).obstacle(model)), None)
