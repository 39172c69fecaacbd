"""The thinning and the components behind the sweep samplers, against all pairs of discs."""

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

import discunion as du
from discunion.samplers.core.births import Births
from discunion.samplers.core.variates import VariateSource
from discunion.samplers.sweeps.batches import Batches
from discunion.samplers.sweeps.cell_lists import DISC
from discunion.samplers.sweeps.component_types import try_to_paint
from discunion.samplers.sweeps.two_component_gibbs import run_sweeps
from discunion.samplers.sweeps.typed_discs import new_typed_discs, present

WINDOWS = [du.Rectangle(-1, 2, 1, 3), du.Torus(-1, 2, 1, 3), du.Torus(0, 0, 0.05, 40)]
RADII = {
    "equal": lambda rng, n: np.ones(n),
    "heavy tail": lambda rng, n: rng.pareto(2, n),
    "some of 0": lambda rng, n: rng.integers(0, 3, n),
}
SIZES = [(n, scale) for n in (0, 1, 2, 30, 400) for scale in (0.004, 0.02, 0.045, 0.3, 1e3)]


def random_discs(window, rng, radii, of_type):
    discs = np.empty(len(radii), DISC)
    discs["x"], discs["y"] = window._uniform(rng, len(radii))
    discs["x"][:1], discs["y"][1:2] = window.xmax, window.ymin
    discs["radius"], discs["type"] = radii, of_type
    return discs


def touching(window, first, second):
    gaps = [np.abs(first[axis][:, None] - second[axis]) for axis in "xy"]
    if isinstance(window, du.Torus):
        sides = window.xmax - window.xmin, window.ymax - window.ymin
        gaps = [np.minimum(gap, side - gap) for gap, side in zip(gaps, sides, strict=True)]
    r, s = first["radius"][:, None], second["radius"]
    return (np.hypot(*gaps) <= r + s) & (r > 0) & (s > 0)


@pytest.mark.parametrize("window", WINDOWS, ids=repr)
@pytest.mark.parametrize("radii", RADII)
def test_a_type_is_replaced_by_the_offered_discs_that_touch_no_other(window, radii):
    rng = np.random.default_rng(1)
    for n, scale in SIZES:
        old = random_discs(window, rng, scale * RADII[radii](rng, n), rng.integers(0, 2, n))
        offered = random_discs(window, rng, scale * RADII[radii](rng, 200), 0)
        typed = new_typed_discs(window, old, len(offered))
        assert run_sweeps(typed, Batches(offered, np.array([[0, len(offered)]])), 0, 1, 0) == 1
        others = old[old["type"] == 1]
        free = offered[~touching(window, offered, others).any(axis=1)]
        assert sorted(present(typed).tolist()) == sorted(others.tolist() + free.tolist())


@pytest.mark.parametrize("window", WINDOWS, ids=repr)
@pytest.mark.parametrize("radii", RADII)
def test_among_very_many_types_each_component_gets_its_own(window, radii):
    rng = np.random.default_rng(1)
    supplier = VariateSource(Births(du.Poisson(window, 1)), rng)
    for n, scale in SIZES:
        before = random_discs(window, rng, scale * RADII[radii](rng, n), 0)
        typed = new_typed_discs(window, before)
        while not try_to_paint(typed, supplier.restocked(), 0.0, 2**50):
            pass
        discs, place = present(typed), ["x", "y", "radius"]
        assert sorted(discs[place].tolist()) == sorted(before[place].tolist())
        assert ((discs["type"] == 0) == (discs["radius"] == 0)).all()
        discs = discs[discs["radius"] > 0]
        _, labels = connected_components(touching(window, discs, discs))
        assert ((labels[:, None] == labels) == (discs["type"][:, None] == discs["type"])).all()
