"""Small jobs for any model, which between them use the code of its samplers and fits."""

from contextlib import suppress
from functools import partial
from typing import Any

import discunion as du
from discunion.cli.simulate.chain_runs import SAMPLERS
from discunion.models.base.conditional import given_margin
from discunion.samplers.exact.choice import METHODS

_STEPS, _JUMPS, _FEW = 200, 10**5, 5
_SECONDS, _MARGIN = 3600, 0.2
_QUIET: dict[str, Any] = {"rng": 0, "progress": False}
# A method that does not suit a model says so, and there is then nothing to compile.
_if_it_suits = partial(suppress, du.InputError, du.BudgetError, du.FitError)


def _simulate(model: Any) -> None:
    chain = du.metropolis_hastings(model, _STEPS, start="dense", **_QUIET)
    model.statistics(chain.final)
    _draw_exactly(model)


def _draw_exactly(model: Any) -> None:
    for seconds in None, _SECONDS:  # with a limit, a small draw takes the code of a large one
        with _if_it_suits():
            du.sample_exact(model, max_jumps=_JUMPS, max_seconds=seconds, **_QUIET)


def _fit(model: Any) -> None:
    data = du.metropolis_hastings(model, 10 * _STEPS, **_QUIET).final
    for uncertainty in "sandwich", "bootstrap":
        with _if_it_suits():
            du.fit_pseudolikelihood(
                model, data, uncertainty=uncertainty, n_simulations=10, **_QUIET
            )
    with _if_it_suits():
        du.fit_takacs_fiksel(model, data, uncertainty="none", **_QUIET)
    du.envelope_test(model, data, n_simulations=3, alpha=0.25, **_QUIET)
    if not isinstance(model.reference.window, du.Torus):  # the check of a fit holds a border fixed
        _draw_exactly(given_margin(model, _MARGIN, model.reference.unpack(data)))


def _use_other_samplers(model: Any) -> None:
    marks = {"mark_changes": 0.5} if model.reference.has_marks else {}
    runs: list[tuple[str, dict[str, Any]]] = [
        *((name, {}) for name in SAMPLERS if name != "ripley"),
        ("ripley", {"n_points": _FEW}),
        ("birth-death", {"constant": "birth"}),
        ("metropolis-hastings", {"step_size": "auto"}),
        ("metropolis-hastings", {"n_points": _FEW, **marks}),
    ]
    for name, options in runs:
        with _if_it_suits():
            getattr(du, name.replace("-", "_"))(model, _STEPS, **options, **_QUIET)
    for method in METHODS:
        with _if_it_suits():
            du.sample_exact(model, method=method, max_jumps=_JUMPS, **_QUIET)


WORK = {"simulate": _simulate, "fit": _fit, "samplers": _use_other_samplers}
