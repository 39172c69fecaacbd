"""The rule of every pairwise model with types."""

from typing import NamedTuple

import numpy as np

from discunion._checks import Floats
from discunion._jit import Record, Records, inlined, record_type

_PAIR = record_type(
    range_squared=np.float64,  # negative if the two types do not interact
    log_gamma=np.float64,
    column=np.int64,  # the statistic that counts their close pairs
)


class PairRule(NamedTuple):
    """A table with a record for each pair of types. The statistics start with a count per type."""

    pairs: Records

    @inlined
    def log_interaction(self, node: Record, neighbours: Records, contribution: Floats) -> float:
        """The sum over the neighbours that are in range for their type."""
        own = int(node.mark)
        for i in range(len(contribution)):
            contribution[i] = i == own
        total = 0.0
        for i in range(len(neighbours)):
            pair = self.pairs[own, int(neighbours[i].mark)]
            if neighbours[i].distance_squared <= pair.range_squared:
                contribution[pair.column] += 1
                total += pair.log_gamma
        return total


def pair_table(distance: Floats, gamma: Floats, column: np.ndarray | int) -> Records:
    """The table for these square matrices. `column` counts on from the counts of the types."""
    pairs = np.zeros(distance.shape, _PAIR)
    pairs["range_squared"] = np.where(distance > 0, distance * distance, -1)
    with np.errstate(divide="ignore"):
        pairs["log_gamma"] = np.log(gamma)
    pairs["column"] = len(distance) + column
    return pairs
