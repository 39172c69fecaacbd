"""What holds for every model: its three descriptions agree with the density written out."""

import dataclasses
import math
import pickle

import numpy as np
import pytest

import discunion as du
from discunion.models.base.probing import allowed_items, probe_items
from tests.models.cases import all_cases

CASES = all_cases()


def marked(name):
    return pytest.param(name, marks=[] if CASES[name].quick else pytest.mark.thorough)


@pytest.fixture(params=[marked(name) for name in CASES])
def case(request):
    return CASES[request.param]


def drawn(model, n_patterns):
    """Patterns that the model allows, of up to a dozen points, each with five candidates."""
    rng = np.random.default_rng(1)
    for i in range(n_patterns):
        items = model.reference.draw_items(rng, i % 12)
        items = items[allowed_items(model.potential, items)]
        items = items[model.reference.birth_rates(len(items)) > 0]
        yield items, model.reference.draw_items(rng, 5)


def test_the_log_density_is_the_one_written_out(case):
    model = case.model
    for items, others in drawn(model, 12):
        for pattern in map(model.reference.pattern, (items, np.concatenate([items, others]))):
            assert model.log_density(pattern) == pytest.approx(case.log_density(pattern), abs=1e-9)


def test_the_conditional_intensity_is_a_ratio_of_densities(case):
    model = case.model
    for items, tried in drawn(model, 12):
        pattern = model.reference.pattern(items)
        now = case.log_density(pattern)
        larger = [model.reference.pattern(np.concatenate([items, [item]])) for item in tried]
        found = model.conditional_intensity(pattern, model.reference.pattern(tried), log=True)
        assert found == pytest.approx([case.log_density(p) - now for p in larger], abs=1e-9)
        smaller = [pattern[np.arange(len(items)) != i] for i in range(len(items))]
        found = model.conditional_intensity(pattern, log=True)
        assert found == pytest.approx([now - case.log_density(p) for p in smaller], abs=1e-9)


def test_contributions_are_differences_of_statistics(case):
    model = case.model
    for items, tried in drawn(model, 12):
        tried = tried[
            np.isfinite(probe_items(model.reference, model.potential, items, tried).log_intensity)
        ]
        now = model.potential.measure(items)
        for item, found in zip(
            tried,
            probe_items(model.reference, model.potential, items, tried).contributions,
            strict=True,
        ):
            larger = model.potential.measure(np.concatenate([[item], items]))
            assert found == pytest.approx(larger - now, abs=1e-9)
        for i, found in enumerate(
            probe_items(model.reference, model.potential, items).contributions
        ):
            assert found == pytest.approx(
                now - model.potential.measure(np.delete(items, i)), abs=1e-9
            )


def test_the_bound_holds(case):
    model = case.model
    assert model.is_locally_stable == math.isfinite(model.log_bound)
    for items, tried in drawn(model, 60):
        assert (
            probe_items(model.reference, model.potential, items, tried).log_intensity.max()
            <= model.log_bound + 1e-9
        )


@pytest.mark.parametrize(
    "name",
    [
        name
        for name, (model, *_) in CASES.items()
        if model.reference.counts is None and not isinstance(model.reference.window, du.Torus)
    ],
)
def test_points_beyond_the_reach_do_not_matter(name):
    model = CASES[name].model
    for items, tried in drawn(model, 24):
        near = (
            np.hypot(items["x"] - tried["x"][0], items["y"] - tried["y"][0])
            <= model.potential.reach
        )
        all_of_them, nearby = (
            probe_items(model.reference, model.potential, some, tried[:1])
            for some in (items, items[near])
        )
        assert nearby.log_intensity == pytest.approx(all_of_them.log_intensity, abs=1e-9)


def test_a_model_is_frozen_and_survives_pickling(case):
    with pytest.raises(dataclasses.FrozenInstanceError):
        case.model.window = None
    *_, (items, _) = drawn(case.model, 8)
    pattern = case.model.reference.pattern(items)
    assert pickle.loads(pickle.dumps(case.model)).log_density(pattern) == case.model.log_density(
        pattern
    )
