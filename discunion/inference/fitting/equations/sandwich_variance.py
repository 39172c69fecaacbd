"""The variance of an estimating equation for dependent data, from the data's own pairs.

For the innovation Σ h(u) − ∫ h·λ, the second-order Georgii–Nguyen–Zessin identity gives an
unbiased estimate of the variance (Coeurjolly and Rubak 2013). Write h_v(u) and λ_v(u) for the
values at u when the point v is gone::

    Σ h(u)·h(u)ᵀ  +  Σ over pairs of  h_v(u)·h_u(v)ᵀ·(λ_v(u)/λ(u) − 1)
                                      + (h(u) − h_v(u))·(h(v) − h_u(v))ᵀ
"""

import math
from collections.abc import Callable

import numpy as np

from discunion._checks import Floats, Integers
from discunion._parallel.progress import counted
from discunion.inference.fitting.equations.quadrature import Quadrature, Terms
from discunion.inference.fitting.observation import Observation
from discunion.models.base.probing import probe_items
from discunion.models.compiled.state import probe_pairs
from discunion.models.reference.items import locations_of
from discunion.windows import Torus

_MOST_PAIRS = 10**7
_PAIRS_PER_CALL = 2**14  # compiled code does not notice Ctrl-C
_N_TRIED, _MOST_FORBIDDEN = 2**14, 0.1
_MARGIN = 1 + 1e-9


def obstacle(seen: Observation) -> str | None:
    """Why the formula does not serve, as a clause."""
    model, n = seen.family.model, int(seen.used.sum())
    theta = model.potential.theta
    held = [weight for name, weight in theta.items() if name not in seen.family.statistics]
    has_core = held.count(-math.inf) > len(seen.family.vanished) or _is_crowded_out(seen)
    if model.reference.counts is not None or "log_interaction" in theta or has_core:
        return "the data's pairs do not show a hard core, a fixed interaction curve or counts"
    if n * n * min(math.pi * seen.family.reach**2 / model.reference.window.area, 1) > _MOST_PAIRS:
        return f"more than {_MOST_PAIRS:,} pairs of points interact"
    return None


def _is_crowded_out(seen: Observation) -> bool:
    """Whether factors that came out as 0 forbid much of the window to some type.

    If they are truly hard cores, the formula misses about that share of the variance.
    """
    if not seen.family.vanished:
        return False
    model = seen.family.neutral
    tried = model.reference.draw_items(np.random.default_rng(0), _N_TRIED)
    logs = probe_items(model.reference, model.potential, seen.items, tried).log_intensity
    types = tried["mark"].astype(np.intp)
    return bool((np.bincount(types, np.isinf(logs)) > _MOST_FORBIDDEN * np.bincount(types)).any())


def covariance(
    seen: Observation, quadrature: Quadrature, theta: Floats, tests: Callable[[Terms], Floats]
) -> Floats | None:
    """The covariance of θ from the equations with h = `tests`; None if it is not positive."""
    data, nodes = quadrature.data, quadrature.nodes
    if seen.family.trends and not seen.family.model.potential.theta:
        h, masses = tests(nodes), quadrature.masses(theta)  # a Poisson process's variance is known
        return _sandwiched((h.T * masses) @ h, quadrature, theta, tests)
    pairs = _close_pairs(seen)
    first, second = (_without_partner(seen, data, ordered) for ordered in (pairs[:, ::-1], pairs))
    h, h_first, h_second = tests(data), tests(first), tests(second)
    excess = np.expm1((first.statistics - data.statistics[pairs[:, 0]]) @ theta)
    cross = (h_first.T * excess) @ h_second
    cross += (h[pairs[:, 0]] - h_first).T @ (h[pairs[:, 1]] - h_second)
    variance = h.T @ h + cross + cross.T
    scale = np.sqrt(np.abs(np.diag(variance)))
    if not scale.all() or not np.linalg.eigvalsh(variance / np.outer(scale, scale))[0] > 0:
        return None
    return _sandwiched(variance, quadrature, theta, tests)


def _sandwiched(
    variance: Floats, quadrature: Quadrature, theta: Floats, tests: Callable[[Terms], Floats]
) -> Floats:
    nodes = quadrature.nodes
    inverse = np.linalg.inv((tests(nodes).T * quadrature.masses(theta)) @ nodes.statistics)
    return inverse @ variance @ inverse.T


def _close_pairs(seen: Observation) -> Integers:
    """Each pair of the used points that may interact, once."""
    from scipy.spatial import KDTree

    model, places, periods = seen.family.model, locations_of(seen.items[seen.used]), None
    if isinstance(model.reference.window, Torus):
        low, high = np.reshape(model.reference.window.bounds, (2, 2))
        places, periods = (places - low) % (high - low), high - low
    tree = KDTree(places, boxsize=periods)
    return tree.query_pairs(seen.family.reach * _MARGIN, output_type="ndarray")


def _without_partner(seen: Observation, data: Terms, pairs: Integers) -> Terms:
    """The terms at the second of each pair when the first is gone."""
    law, order = seen.law(seen.family.model), np.argsort(pairs[:, 0], kind="stable")
    slots = np.flatnonzero(seen.used)[pairs[order]]
    state = law.potential.new_state(seen.items, len(seen.items))
    found = np.empty((len(pairs), len(law.potential.statistics)))
    for start in counted(range(0, len(pairs), _PAIRS_PER_CALL), "batch", seen.progress):
        part = slice(start, start + _PAIRS_PER_CALL)
        probe_pairs(state, seen.items, np.ascontiguousarray(slots[part]), found[part])
    items = data.items[pairs[:, 1]]
    statistics = seen.family.added_by(items, found[np.argsort(order)])
    return Terms(items, statistics, data.offset[pairs[:, 1]])
