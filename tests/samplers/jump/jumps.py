"""The samplers in continuous time, and the models that each should suit."""

import math
from dataclasses import dataclass, replace
from functools import partial

import discunion as du
from discunion.models.base.protocols import Stability

SQUARE = du.Rectangle(0, 0, 1, 1)
TIMED = {
    "constant death": du.birth_death,
    "constant birth": partial(du.birth_death, constant="birth"),
    "coupled": du.coupled_birth_death,
    "catastrophe": du.birth_catastrophe,
    "multiple": du.multiple_birth_death,
}


def suits(name, model):
    """Told from the family of the counts, not by the checks under test."""
    counts = getattr(model, "counts", None)
    family = "poisson" if counts is None else counts.dist.name
    families = {
        "coupled": family in ("poisson", "geom", "nbinom"),
        "catastrophe": family == "geom" or (family == "nbinom" and counts.args[0] <= 1),
        "multiple": family == "poisson",
    }
    bounded = model.potential.stability.log_bound < math.inf
    return name == "constant birth" or (bounded and families.get(name, True))


def free(counts):
    """A model with no interaction."""
    return du.Strauss(SQUARE, gamma=1, distance=0.1, counts=counts)


@dataclass(frozen=True)
class LooselyBounded(du.Strauss):
    """The same law, with a higher bound on its interaction than it needs."""

    log_slack: float = 0.1

    @property
    def potential(self):
        return replace(du.Strauss.potential.func(self), stability=Stability(self.log_slack))
