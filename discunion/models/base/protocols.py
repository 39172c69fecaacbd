"""What samplers and fits ask of a model. They know it by nothing else.

===================  ===========  ===============================================
To run               it needs     from
===================  ===========  ===============================================
anything             `Reference`  `model.reference`, the process without interaction
a chain              `Potential`  `model.potential`
coupled exact draws  `Coupling`   `model.coupling()`
sweeps               `Mixture`    `model.mixture()`
a fit                `Family`     `model.family()`
===================  ===========  ===============================================

Every model has the first two. One that lacks another raises `NotOffered`, which says why.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple, Protocol

from discunion._checks import Booleans, Floats
from discunion._jit import Records
from discunion.errors import InputError
from discunion.models.compiled.incompatibility import Index
from discunion.models.compiled.sandwich import Sandwich
from discunion.models.compiled.state import State


class NotOffered(InputError):  # noqa: N818
    """A model lacks what was asked of it. The message is a clause that says why."""


def lack_of(offer: Callable[[], object]) -> str | None:
    """Why a method such as `model.coupling` has nothing to give, or None if it has."""
    try:
        offer()
    except NotOffered as reason:
        return reason.marked
    return None


class Stability(NamedTuple):
    """A bound on the log of one item's interaction. If it is infinite, `obstacle` says why."""

    log_bound: float
    obstacle: str = ""


class Potential(Protocol):
    """The interaction: its log is the sum of `theta` times the `statistics`."""

    @property
    def statistics(self) -> Mapping[str, type]:
        """The statistics that a state writes, the count first, each with its type."""

    @property
    def theta(self) -> Mapping[str, float]:
        """The weights of some of them. A weight may be −inf."""

    @property
    def reach(self) -> float:
        """Items farther apart than this never affect each other's interaction. May be infinite."""

    @property
    def stability(self) -> Stability:
        """The most that one more item can add to the log of the interaction."""

    def new_state(self, items: Records, capacity: int) -> State:
        """A compiled state that has `items` in the first of `capacity` slots."""

    def admitting(self, tried: Records) -> "Potential":
        """The same, with states that take these items even if the reference never draws such."""

    def new_index(self) -> Index:
        """What says which items within a finite `reach` can affect each other."""

    def measure(self, items: Records) -> Floats:
        """The values of the `statistics`."""

    def allowed(self, items: Records) -> Booleans:
        """Which items are kept if each in turn must leave the interaction positive."""

    def given(self, fixed: Records) -> "Potential":
        """The same, beside items that take part in it and never change."""

    def coupling(self) -> "Coupling":
        """The `Coupling`, or `NotOffered`."""


class Coupling(Protocol):
    """Bounds on the interaction over all patterns between a lower and an upper one."""

    def new_sandwich(self, capacity: int) -> Sandwich:
        """A compiled pair of empty patterns, with `capacity` slots."""
