"""Which pairs of items within reach can affect each other.

This is the incompatibility index (5) of van Lieshout and Stoica (2006). An *index* is a named tuple
with the method declared here. A rule that has the method serves as its model's index.
"""

from typing import Any, NamedTuple, TypeAlias

from discunion._jit import Record, inlined, method

Index: TypeAlias = Any


@method
def can_affect(index: Index, node: Record, other: Record) -> bool:  # type: ignore[empty-body]
    """Whether the neighbour `other` changes the interaction of a grid's `node` in some pattern.

    A needless yes costs time; a wrong no changes the law.
    """


class InReach(NamedTuple):
    """The index that goes by distance alone."""

    answer: bool = True  # numba has no empty named tuple

    @inlined
    def can_affect(self, node: Record, other: Record) -> bool:
        """Every neighbour can."""
        return self.answer


class Overlap(NamedTuple):
    """The index of discs whose marks are their radii."""

    slack: float = 1 + 1e-9  # so that rounding never parts discs that touch

    @inlined
    def can_affect(self, node: Record, other: Record) -> bool:
        """Whether the two discs meet."""
        return other.distance_squared <= self.slack * (node.mark + other.mark) ** 2
