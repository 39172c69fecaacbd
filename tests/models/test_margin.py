"""Redrawing the inside of a margin, given the points in it, must leave the law as it is."""

import numpy as np
import pytest

import discunion as du
from discunion.models.base.conditional import given_margin
from discunion.models.reference.items import joined
from tests.models.cases import POLYGON
from tests.samplers.laws import assert_mean, independent_mean, states_of

UNIT = du.Rectangle(0, 0, 1, 1)
SLOW = pytest.mark.slow


def exactly(law, rng):
    return du.sample_exact(law, rng=rng)


def by_chain(law, rng):
    return du.metropolis_hastings(law, 1000, start="poisson", rng=rng).final


@pytest.mark.parametrize("redraw", [exactly, by_chain])
@pytest.mark.parametrize(
    "model",
    [
        pytest.param(du.Strauss(UNIT, 30, 0.2, 0.2), id="strauss"),
        pytest.param(du.AreaInteraction(POLYGON, 40, 25, 0.12, clip=True), id="area", marks=SLOW),
        pytest.param(du.WidomRowlinson(UNIT, (15, 10), 0.2), id="types", marks=SLOW),
        pytest.param(du.Quermass(UNIT, 40, 0.12, {"area": -25}), id="discs", marks=SLOW),
    ],
)
def test_a_redrawn_inside_leaves_the_means_unchanged(model, redraw):
    rng, changes = np.random.default_rng(1), []
    for pattern in states_of(du.metropolis_hastings(model, 5000, thin=10**6, rng=2), 250, 1000):
        law = given_margin(model, 0.15, model.reference.unpack(pattern))
        whole = model.reference.pattern(
            joined(*map(model.reference.unpack, (redraw(law, rng), law.given)))
        )
        before, after = (list(model.statistics(each).values())[:2] for each in (pattern, whole))
        changes.append(np.subtract(after, before))
    for column in np.transpose(changes):
        assert_mean(independent_mean(column), 0)
