"""The test functions h that weight the equations Σ h(u) = ∫ h·λ."""

from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion.errors import InputError
from discunion.inference.fitting.equations.quadrature import Quadrature, Terms
from discunion.inference.fitting.observation import Observation
from discunion.inference.fitting.optimise import dependent_columns

TestFunctions = str | Sequence[Callable[[Any, Any], Any]]


class OwnFunctions(tuple[Callable[[Any, Any], Any], ...]):
    """A user's test functions. A pickle has None for them, so that it can be made and opened."""

    def __reduce__(self) -> tuple[Any, ...]:
        return type(None), ()


def built_in(
    functions: TestFunctions, quadrature: Quadrature, theta: Floats
) -> Callable[[Terms], Floats] | None:
    """The functions that a name stands for, at the weights of a first fit; None for a user's."""
    if not isinstance(functions, str):
        return None
    if functions == "score":
        return attrgetter("statistics")
    mean = quadrature.masses(theta).sum() / quadrature.weights.sum()
    return lambda terms: terms.statistics / (1 + terms.intensity(theta) / mean)[:, None]


def values_of(
    functions: TestFunctions, seen: Observation, quadrature: Quadrature, theta: Floats
) -> tuple[Floats, Floats]:
    """The functions at each point beside the others, and at the nodes, a column for each."""
    if tests := built_in(functions, quadrature, theta):
        return tests(quadrature.data), tests(quadrature.nodes)
    return _own_values(seen, quadrature, functions)


def _own_values(seen: Observation, quadrature: Quadrature, functions: Any) -> tuple[Floats, Floats]:
    """The user's functions at each point beside the others, and at the nodes."""
    as_pattern = seen.family.model.reference.pattern

    def values(items: Any, candidates: Any) -> Floats:
        pattern, tried = as_pattern(items), as_pattern(candidates)
        columns = []
        for i, function in enumerate(functions):
            column = _checks.float_array(
                f"test function {i}", 1 * np.asarray(function(pattern, tried))
            )
            if column.shape not in ((), (len(tried),)) or not np.isfinite(column).all():
                raise InputError(
                    f"test function {i} must give one finite number for each candidate"
                )
            columns.append(np.broadcast_to(column, len(tried)))
        return np.column_stack(columns)

    at_data = [values(np.delete(seen.items, i), seen.items[[i]]) for i in np.flatnonzero(seen.used)]
    at_nodes = values(seen.items, quadrature.nodes.items)
    return _with_untraced(seen, quadrature, np.concatenate(at_data), at_nodes)


def _with_untraced(
    seen: Observation, quadrature: Quadrature, at_data: Floats, at_nodes: Floats
) -> tuple[Floats, Floats]:
    """The functions, and those that a trend or a free law of the radii needs besides them."""
    for j in range(len(seen.family.parameters), len(seen.family.names)):
        wider = np.column_stack([at_nodes, quadrature.nodes.statistics[:, j]])
        if not dependent_columns(wider.T @ wider).any():
            at_data, at_nodes = np.column_stack([at_data, quadrature.data.statistics[:, j]]), wider
    return at_data, at_nodes
