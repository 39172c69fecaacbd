"""Spatial birth–death processes in continuous time (Baddeley and van Lieshout 1995, §4)."""

from typing import Any, Literal

from discunion import _checks
from discunion.errors import named
from discunion.models.base.model import Model
from discunion.samplers.chain import Chain, Process, run_chain
from discunion.samplers.core.rejection import log_rate_factor
from discunion.samplers.core.starts import starting_items
from discunion.samplers.jump.constant_birth import ConstantBirth
from discunion.samplers.jump.constant_death import ConstantDeath


def birth_death(
    model: Model,
    steps: int,
    *,
    constant: Literal["death", "birth"] = "death",
    thin: int = 100,
    burn_in: int | None = None,
    start: Any = "empty",
    rng: Any = None,
    progress: bool | None = None,
) -> Chain:
    """Run a birth–death process in continuous time.

    Parameters
    ----------
    model : Model
    steps : int
        The number of deaths and proposed births.
    constant : "death" or "birth"
        With "death", each point dies at rate 1 and births follow the conditional intensity, by
        rejection; the model's interaction must be bounded. With "birth", points arrive as in the
        reference process and die at the inverse of their interaction; it suits every model.
    thin, burn_in, start, rng, progress
        As for `metropolis_hastings`.

    Returns
    -------
    Chain
        Its means are weighted by holding times. Its trace and final pattern are states just after
        a step, which favours those that are soon left.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.Strauss(du.Rectangle(0, 0, 1, 1), beta=100, gamma=0.5, distance=0.05)
    >>> count = du.birth_death(model, steps=10**5, rng=1).means["n_points"]
    >>> abs(count.mean - 74.75) < 4 * count.error
    True
    """
    if not isinstance(constant, str) or constant not in ("death", "birth"):
        raise _checks.refusal("constant", f"must be 'death' or 'birth', not {constant!r}")
    generator = _checks.generator(rng)
    items = starting_items(model, start, generator)
    process: Process
    if constant == "birth":
        process = ConstantBirth(model, items, generator, ["birth"])
    else:
        sampler = named("birth_death") + " with " + named("constant='death'")
        log_bound = log_rate_factor(sampler, model)
        process = ConstantDeath(model, items, generator, log_bound, coupled=False)
    return run_chain(process, steps, thin, burn_in, progress)
