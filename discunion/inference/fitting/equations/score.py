"""The pseudolikelihood of an observation, and its maximum on a fine enough quadrature."""

from functools import cache
from typing import NamedTuple

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion._parallel.progress import progress_bar
from discunion.errors import InputError
from discunion.inference.fitting.equations.existence import check_attained, check_statistics
from discunion.inference.fitting.equations.quadrature import N_LATTICES, Quadrature, new_quadrature
from discunion.inference.fitting.family import Family
from discunion.inference.fitting.observation import Observation
from discunion.inference.fitting.optimise import Maximum, maximise

_LEAST_NODES, _NODES_PER_POINT = 2**15, 64
_MOST_NODES = 2**23
_MOST_TERMS = 2**26  # that refinement may keep, for all nodes together
_BLOCK = 2**13  # nodes whose terms stay in the cache
_REFINEMENT, _MOST_REFINEMENTS = 4, 3
TOLERANCE = 0.03  # on what the quadrature does to the estimate, in standard errors


class Solution(NamedTuple):
    """A maximum, the quadrature that gave it, and the error due to that, in standard errors."""

    maximum: Maximum
    quadrature: Quadrature
    n_nodes: int
    quadrature_error: float


def checked_nodes(n_nodes: int | None) -> int | None:
    """A user's number of nodes."""
    if n_nodes is not None and _checks.count("n_nodes", n_nodes, minimum=100) > _MOST_NODES:
        raise InputError(f"n_nodes must be at most {_MOST_NODES:,}")
    return n_nodes if n_nodes is None else int(n_nodes)


def first_nodes(seen: Observation) -> int:
    """How many nodes are tried first."""
    # Without interaction, the integrand has no detail about each point.
    per_point = _NODES_PER_POINT // (1 if seen.family.model.potential.theta else _REFINEMENT)
    return min(max(_LEAST_NODES, per_point * len(seen.items)), _MOST_NODES)


def solve(
    seen: Observation, n_nodes: int | None, rng: np.random.Generator, merge: bool = True
) -> Solution:
    """Maximise the pseudolikelihood. By default, add nodes until they no longer matter.

    Whoever needs the places of the nodes must not let them `merge`.
    """
    solution = _solve(seen, n_nodes or first_nodes(seen), rng, merge)
    for _ in range(0 if n_nodes else _MOST_REFINEMENTS):
        if solution.quadrature_error <= TOLERANCE or solution.n_nodes == _MOST_NODES:
            break
        if _REFINEMENT * solution.quadrature.nodes.statistics.size > _MOST_TERMS:
            break
        solution = _solve(seen, min(_REFINEMENT * solution.n_nodes, _MOST_NODES), rng, merge)
    return solution


def log_pseudolikelihood(quadrature: Quadrature, theta: Floats) -> tuple[float, Floats, Floats]:
    """Its value, gradient and information."""
    data, statistics = quadrature.data, quadrature.nodes.statistics
    masses = quadrature.masses(theta)
    total = data.statistics.sum(axis=0)
    value = float(data.offset.sum() + total @ theta - masses.sum())
    information = np.zeros((len(theta), len(theta)))
    for start in range(0, len(masses), _BLOCK):
        block = statistics[start : start + _BLOCK]
        information += (block.T * masses[start : start + _BLOCK]) @ block
    return value, total - masses @ statistics, information


def _solve(seen: Observation, n_nodes: int, rng: np.random.Generator, merge: bool) -> Solution:
    family, quadrature = seen.family, new_quadrature(seen, n_nodes, rng, merge)
    check_statistics(family, quadrature)
    poisson = _poisson_fit(family, quadrature)
    with progress_bar(0, "step", seen.progress) as bar:

        @cache
        def evaluated(theta: bytes) -> tuple[float, Floats, Floats]:
            bar.update()
            return log_pseudolikelihood(quadrature, np.frombuffer(theta))

        def objective(theta: Floats) -> tuple[float, Floats, Floats]:
            return evaluated(theta.tobytes())

        with np.errstate(all="ignore"):
            start = family.start if objective(family.start)[0] > objective(poisson)[0] else poisson
        maximum = maximise(objective, start, family.largest)
        information = objective(maximum.theta)[2]
        check_attained(family, objective(poisson)[2], information)
    error = _quadrature_error(quadrature, maximum.theta, information)
    return Solution(maximum, quadrature, n_nodes, error)


def _poisson_fit(family: Family, quadrature: Quadrature) -> Floats:
    theta, counts = np.zeros(len(family.names)), family.is_activity
    expected = quadrature.masses(theta) @ quadrature.nodes.statistics[:, counts]
    theta[counts] = np.log(quadrature.data.statistics[:, counts].sum(axis=0) / expected)
    return theta


def _quadrature_error(quadrature: Quadrature, theta: Floats, information: Floats) -> float:
    terms = quadrature.nodes.statistics.T * quadrature.masses(theta)
    sums = [np.bincount(quadrature.lattice, row, N_LATTICES) for row in terms]
    inverse = np.linalg.inv(information)
    shifts = (inverse @ (N_LATTICES * np.array(sums))).std(axis=1, ddof=1) / np.sqrt(N_LATTICES)
    return float((shifts / np.sqrt(np.diag(inverse))).max())
