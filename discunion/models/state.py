"""What a sampler may ask of a model in compiled code.

A *state* is a named tuple of arrays that holds a pattern, each item in a numbered slot, and has the
methods declared here. Each `stage_birth` or `stage_death` is followed by `commit` or `rollback`.
"""

# mypy: disable-error-code="empty-body"

from typing import Any, TypeAlias

import numpy as np

from discunion._checks import Floats
from discunion._jit import Record, method, record_type

State: TypeAlias = Any

ITEM = record_type(
    x=np.float64,
    y=np.float64,
    mark=np.float64,  # the radius of a disc
    log_thinning=np.float64,  # the log of the intensity here, as a share of its bound
)


@method
def stage_birth(state: State, slot: int, item: Record) -> float:
    """Stage `item` in a free slot. Returns the log of its interaction with the pattern."""


@method
def stage_death(state: State, slot: int) -> float:
    """Stage the removal of an item. Returns the log of its interaction with the others."""


@method
def commit(state: State) -> None:
    """Keep the staged change."""


@method
def rollback(state: State) -> None:
    """Take the staged change back."""


@method
def write_statistics(state: State, row: Floats) -> None:
    """Write the model's traced statistics into `row`."""
