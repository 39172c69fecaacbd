"""How a model declares its parameters, once.

Its checks, its repr, its model file, its flags with their help and what a fit estimates all follow.
"""

import dataclasses
import math
import pkgutil
import re
import uuid
from collections.abc import Callable
from dataclasses import MISSING
from enum import Enum, auto
from importlib import import_module
from typing import Any, NamedTuple, TypeVar, dataclass_transform

from discunion import _checks, models

Activity = float | Callable[..., Any]  # a number, or a function of x and y
Class = TypeVar("Class", bound=type)
NEEDED = object()  # the default of a parameter that follows an optional one, but must be given


class Kind(Enum):
    """What a parameter holds, and so how a file or a flag writes it."""

    WINDOW = auto()
    PLANAR_WINDOW = auto()  # any but a torus
    ACTIVITY = auto()  # a number, or a function of x and y
    ACTIVITIES = auto()  # one for each type
    NUMBER = auto()
    HARD_CORE = auto()  # a distance, or "auto" for a fit to estimate it
    NUMBERS = auto()  # one, or one for each term
    MATRIX = auto()  # one number, or one for each pair of types
    RADII = auto()  # a number or a law
    COUNTS = auto()  # a law
    TERMS = auto()  # weights for some of the `choices`
    SWITCH = auto()
    CHOICE = auto()
    MEASURE = auto()
    MODEL = auto()
    DISCS = auto()
    CODE = auto()  # a function, or what goes with one: no file or flag can hold it


class Declaration(NamedTuple):
    """One parameter. Only one with something to say `about` it has a flag."""

    kind: Kind
    about: str = ""
    check: Callable[[str, Any], Any] | None = None  # returns the value to keep
    start: Any = None  # where `discunion fit` starts it, if it is estimated
    statistic: str = ""  # that it weights, if it is one number; the next three are `Parameter`'s
    sign: float = 1.0
    is_factor: bool = True
    largest_weight: float = math.inf
    choices: tuple[str, ...] = ()
    is_range: bool = False  # a fit can profile it
    default: Any = None

    @property
    def is_needed(self) -> bool:
        """Whether it must be given."""
        return self.default is MISSING or self.default is NEEDED


class Alternative(NamedTuple):
    """A flag that can stand for a parameter. `constructor` finds what takes it, in the class."""

    instead_of: str
    declaration: Declaration
    constructor: Callable[[Any], Callable[..., Any]]


class Card(NamedTuple):
    """What the command says of a model: "points", "typed points", "discs" or "segments" that…."""

    name: str
    pattern: str
    about: str
    alternatives: dict[str, Alternative]


CARDS: dict[type, Card] = {}


@dataclass_transform(frozen_default=True)
def model(
    pattern: str = "", about: str = "", **alternatives: Alternative
) -> Callable[[Class], Class]:
    """Make a frozen dataclass that a model file can hold, and with a `pattern` the command too."""

    def decorate(kind: Class) -> Class:
        name = re.sub(r"(?<!^)(?=[A-Z])", "-", kind.__name__).lower()
        CARDS[kind] = Card(name, pattern, about, alternatives)
        dataclasses.dataclass(frozen=True, repr=False)(kind)
        return kind

    return decorate


def catalogue() -> dict[type, Card]:
    """Each class that a model file can hold, with its card, in the order of their names."""
    for found in pkgutil.iter_modules(models.__path__):
        import_module(f"{models.__name__}.{found.name}")
    return dict(sorted(CARDS.items(), key=lambda entry: entry[1].name))


def declarations(kind: type) -> dict[str, Declaration]:
    """The parameters of a class of models, in the order of its fields."""
    kinds = filter(dataclasses.is_dataclass, reversed(kind.__mro__))  # a subclass may redefine some
    fields = [field for each in kinds for field in dataclasses.fields(each)]
    return {field.name: field.metadata[Declaration] for field in fields if field.metadata}


def parameter(kind: Kind, about: str = "", *, default: Any = MISSING, **more: Any) -> Any:
    """A field with its `Declaration`. A `default` of `dict` makes a new one each time."""
    kw_only = more.pop("kw_only", False)
    metadata: Any = {Declaration: Declaration(kind, about, default=default, **more)}
    if default is dict:
        return dataclasses.field(default_factory=dict, metadata=metadata)
    default = None if default is NEEDED else default
    return dataclasses.field(default=default, kw_only=kw_only, metadata=metadata)


def activity(about: str = "The activity per unit area.", **more: Any) -> Any:
    """The intensity of the reference process. A fit starts it from the data."""
    return parameter(Kind.ACTIVITY, about, **{"start": 1.0} | more)


def bound() -> Any:
    """The largest value of the function whose name it has, before "_bound"."""
    return parameter(Kind.CODE, default=None, kw_only=True)


def cost(about: str, statistic: str, **more: Any) -> Any:
    """A factor from 0 to 1 for each unit of a statistic. A fit holds 0, which is a hard core."""
    fitted = {"start": 0.9, "statistic": statistic, "largest_weight": 0.0}
    return parameter(Kind.NUMBER, about, check=_checks.share, **fitted | more)


def factor(about: str, statistic: str, **more: Any) -> Any:
    """A positive factor for each unit of a statistic."""
    fitted = {"start": 1.0, "statistic": statistic}
    return parameter(Kind.NUMBER, about, check=_checks.positive, **fitted | more)


def counts() -> Any:
    """A law that takes the place of the activity, whose default must then be None."""
    about = "The law of the number of points without interaction."
    return parameter(Kind.COUNTS, about, default=None, kw_only=True)


def distance(about: str = "The range of a pair's interaction.", **more: Any) -> Any:
    """A range of interaction."""
    return parameter(Kind.NUMBER, about, **{"check": _checks.distance, "is_range": True} | more)


def token() -> Any:
    """Copies of a model share it, so that a worker compiles a user's function only once."""
    return dataclasses.field(default_factory=uuid.uuid4, init=False, compare=False)
