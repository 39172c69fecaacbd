"""The pattern from which a chain starts."""

import math
from functools import reduce
from typing import Any

import numpy as np

from discunion import _checks
from discunion._jit import Records
from discunion.errors import InputError, named
from discunion.models.base.model import Model
from discunion.models.base.probing import allowed_items
from discunion.models.reference.items import joined, refuse
from discunion.samplers.chain import Chain
from discunion.samplers.core.lattice_start import lattice_items

_ROUNDS = 50
_LEAST_TRIES = 1000
_DENSE_LAYERS, _DENSE_POINTS, _MOST_LAYERS = 3, 200, 100


def checked_model(model: Any) -> Model:
    """`model`, if it is one whose patterns are within the size limit."""
    if not isinstance(model, Model):
        raise _checks.not_a_model(model)
    model.reference.check_size()
    if fault := model._explosion:
        raise InputError(fault)
    return model


def starting_items(
    model: Model, start: Any, rng: np.random.Generator, n_points: int | None = None
) -> Records:
    """The pattern that a sampler's `start` stands for, filled up at random to any `n_points`."""
    is_named = isinstance(start, str)
    if is_named and start == "lattice":
        return _on_lattice(checked_model(model), _checked_count(model, n_points), rng)
    items = _as_items(checked_model(model), start, rng)
    if n_points is None:
        return items
    n_points = _checked_count(model, n_points)
    if not is_named and len(items) > n_points:
        raise InputError(
            f"{named('start')} has {len(items)} points, more than {named('n_points')} ({n_points})"
        )
    for _ in range(_ROUNDS):
        if len(items) >= n_points:
            break
        items = joined(items, model.reference.draw_items(rng, max(n_points, _LEAST_TRIES)))
        items = items[allowed_items(model.potential, items)]
    if len(items) >= n_points:
        return items[:n_points]
    if is_named:
        return _on_lattice(model, n_points, rng, len(items))
    raise _no_room(len(items), n_points, "at random")


def _checked_count(model: Model, n_points: int | None) -> int:
    if n_points is None:
        raise InputError(f"a lattice as {named('start')} needs {named('n_points')}")
    n_points = _checks.count("n_points", n_points)
    _checks.within_size_limit(n_points, "points")
    if not model.reference.birth_rates(n_points).all():
        raise _checks.refusal("n_points", f"is {n_points}, more than {named('counts')} allows")
    return n_points


def _on_lattice(model: Model, n: int, rng: np.random.Generator, n_at_random: int = 0) -> Records:
    items = lattice_items(model.reference, n, rng)
    n_placed = int(allowed_items(model.potential, items).sum())
    if n_placed < n:
        ways = "at random or on a lattice" if n_at_random else "on a lattice"
        raise _no_room(max(n_placed, n_at_random), n, ways)
    return items


def _no_room(n_placed: int, n_points: int, how: str) -> InputError:
    return InputError(
        f"only {n_placed} of the n_points = {n_points} could be placed {how}; lower "
        f"{named('n_points')}, or pass a {named('start')} that has them all"
    )


def _as_items(model: Model, start: Any, rng: np.random.Generator) -> Records:
    if isinstance(start, Chain):
        raise InputError(
            f"{named('start')} takes a pattern: pass chain.final, or call chain.resume(steps)"
        )
    if not isinstance(start, str):
        return _given_items(model, start)
    if start == "empty":
        return model.reference.draw_items(rng, 0)
    if start not in ("poisson", "dense"):
        raise InputError(
            f"{named('start')} must be 'empty', 'poisson', 'dense', 'lattice' or a pattern, "
            f"not {start!r}"
        )
    n_layers = _dense_layers(model) if start == "dense" else 1
    items = reduce(joined, (model.reference.draw(rng) for _ in range(n_layers)))
    return items[allowed_items(model.potential, items)]


def _given_items(model: Model, pattern: Any) -> Records:
    start = named("start")
    items = model.reference.items(pattern, start)
    refuse(np.isinf(items["log_thinning"]), items, f"{start} lie where the intensity is 0")
    forbidden = ~allowed_items(model.potential, items)
    refuse(forbidden, items, f"{start} make a pattern that the model forbids")
    if not model.reference.birth_rates(len(items)).all():
        raise InputError(f"{start} has {len(items)} points, more than {named('counts')} allows")
    return items


def _dense_layers(model: Model) -> int:
    """How many draws of the reference process make a dense start.

    If the interaction is at most K, then K of them hold more points than the model does. But a
    loose bound must not give a start that takes longer to forget than the empty one.
    """
    if model.reference.counts is not None:
        return 1
    enough = min(max(_DENSE_LAYERS, _DENSE_POINTS / model.reference.mass), _MOST_LAYERS)
    most = min(enough, _checks.MAX_DISCS / (2 * model.reference.mass))
    log_layers = min(model.potential.stability.log_bound, math.log(most))
    return max(math.ceil(math.exp(log_layers) - 1e-9), 1)
