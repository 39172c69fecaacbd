"""Births by rejection, which need a bound K on the interaction."""

import math

from discunion import _checks
from discunion._jit import inlined
from discunion.errors import InputError, named
from discunion.models.base.model import Model
from discunion.samplers.core.population import Population, propose_birth, settle_birth
from discunion.samplers.core.proposals import newcomer
from discunion.samplers.core.starts import checked_model
from discunion.samplers.core.variates import Variates, take_exponential

_LEAST_LOG_BOUND = -50.0  # a higher bound is as valid, and keeps rates from underflowing


def refuse_model(sampler: str, model: Model, obstacle: str) -> None:
    """Raise if there is an `obstacle`, which is a clause."""
    if obstacle:
        raise InputError(
            f"{named(sampler)} does not suit this {type(model).__name__}: {obstacle}; use "
            f"{named('metropolis_hastings')}"
        )


def log_bound_for(sampler: str, model: Model) -> float:
    """The log of K, if it is finite."""
    log_bound, obstacle = checked_model(model).potential.stability
    if log_bound == math.inf:
        refuse_model(sampler, model, f"it is not locally stable, since {obstacle}")
    return log_bound


def log_rate_factor(sampler: str, model: Model) -> float:
    """The log of K, for a sampler that proposes births K times as fast as the reference process."""
    log_bound = log_bound_for(sampler, model)
    if model.reference.birth_rates(1)[0] > _checks.MAX_DISCS * math.exp(-max(log_bound, 0)):
        size = f"with an interaction of up to exp({log_bound:.4g})"
        births = f"{_checks.MAX_DISCS:,} births in the lifetime of a point"
        refuse_model(sampler, model, f"{size}, it would propose more than {births}")
    return max(log_bound, _LEAST_LOG_BOUND)


@inlined
def try_birth(population: Population, variates: Variates, log_divisor: float) -> bool:
    """Keep the next item with probability its interaction over a divisor. Uses one uniform."""
    item, needed = newcomer(population, variates), log_divisor - take_exponential(variates)
    return settle_birth(population, item, propose_birth(population, item) > needed)
