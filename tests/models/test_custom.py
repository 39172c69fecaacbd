"""Users' own models: the manual's example, the checks on a function, and how it travels."""

import math
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import discunion as du
from discunion.models.compiled.local_state import _fill
from tests.models.cases.custom import CASES, constant
from tests.samplers.laws import assert_gnz, assert_mean, states_of
from tests.test_package import printed_json

SQUARE = du.Rectangle(0, 0, 1, 1)
MANUAL = Path(__file__).parents[2] / "docs" / "writing-a-model.md"


@pytest.fixture(scope="module")
def manual():
    names = {}
    exec(re.search(r"```python\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)[1], names)
    return names


def log_geyer_density(locations, manual):
    distances = np.linalg.norm(locations[:, None] - locations, axis=2)
    saturated = np.minimum((distances <= manual["R"]).sum(axis=1) - 1, manual["SATURATION"])
    return len(locations) * math.log(manual["model"].beta) + saturated.sum() * manual["LOG_GAMMA"]


@pytest.mark.thorough
def test_the_manuals_model_has_geyers_density(manual):
    model, rng = manual["model"], np.random.default_rng(1)
    for n in 1, 30, 100, 400:
        points = rng.random((n, 2))
        whole = log_geyer_density(points, manual)
        assert model.log_density(points) == pytest.approx(whole)
        ratios = [whole - log_geyer_density(np.delete(points, i, 0), manual) for i in range(n)[:30]]
        assert model.conditional_intensity(points, log=True)[:30] == pytest.approx(ratios)


@pytest.mark.thorough
def test_the_manuals_chain_has_its_law(manual):
    chain = du.metropolis_hastings(manual["model"], 10**4, thin=10**4, rng=1)
    assert_gnz(manual["model"], states_of(chain, 200, 1000))


@pytest.mark.parametrize(
    ("name", "shape", "q"), [("geometric", 1, 0.95), ("negative binomial", 5, 0.6)]
)
def test_a_power_of_the_count_tilts_the_counts(name, shape, q):
    chain = du.metropolis_hastings(CASES[f"power of the count, {name}"].model, 10**6, rng=1)
    assert_mean(chain.means["n_points"], shape * 0.8 * q / (1 - 0.8 * q))
    assert chain.means["n_points"].error < 0.1


def fails_in_a_crowd(point, neighbours):
    """In the right half, the number of neighbours picks the fault."""
    n = len(neighbours) if point.x >= 0.5 else 0
    if n == 1:
        raise ValueError("too close")
    if n == 2:
        return neighbours[2].distance
    if n == 3:
        return 1 / (n - 3)
    if n < 7:
        return (0.0, 0.0, 0.0, 0.0, math.nan, 0.5, math.inf)[n]


FAULTY = du.CustomModel(SQUARE, 50, 0.2, fails_in_a_crowd, log_bound=0, check=False)
FAULTS = [
    r"raised ValueError\('too close'\) for a point at \(0.5, 0.5\) with 1 neighbours",
    "raised IndexError",
    "raised ZeroDivisionError",
    "returned nan",
    "returned 0.5 .* at most log_bound = 0",
    "returned inf",
    "raised TypeError",
]


@pytest.mark.parametrize(("n", "message"), list(enumerate(FAULTS, 1)))
def test_a_fault_is_named_and_leaves_the_model_usable(n, message):
    crowd = [(0.4, 0.5 + i / 100) for i in range(n)]
    with pytest.raises(du.InputError, match=message):
        FAULTY.conditional_intensity(crowd, [(0.5, 0.5)])
    assert FAULTY.conditional_intensity(crowd) == pytest.approx([50] * n)


def test_a_fault_stops_a_sampler_and_can_cross_between_processes():
    with pytest.raises(du.InputError, match=r"log_interaction (raised|returned)") as caught:
        du.metropolis_hastings(FAULTY, 1000, rng=1)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (lambda p, near: stats.norm.logpdf(p.x), {}, "numba cannot compile log_interaction"),
        (lambda p, near: (1, 2), {}, "must return one number"),
        (lambda p, near: min(len(near), 2), {}, "no conditional intensity"),
        (lambda p, near: -len(near), {"behavior": "attractive"}, "neighbour lowers"),
        (lambda p, near: len(near), {"behavior": "repulsive"}, "neighbour raises"),
        (constant, {"behavior": "shy"}, "behavior must be"),
        (constant, {"log_bound": math.nan}, "log_bound is NaN"),
        (constant, {"counts": stats.poisson(3)}, "either beta or counts"),
        (0.5, {}, "must be a def or a lambda"),
    ],
)
def test_a_bad_model_is_refused(function, options, message):
    with pytest.raises(du.InputError, match=message):
        du.CustomModel(SQUARE, 10, 0.1, function, **options)


def test_stability_is_declared_and_includes_beta():
    assert not du.CustomModel(SQUARE, 10, 0, constant, check=False).is_locally_stable
    bounded = du.CustomModel(SQUARE, 10, 0, constant, log_bound=1, check=False)
    assert bounded.log_bound == pytest.approx(math.log(10) + 1)


@pytest.mark.thorough
def test_whole_marks_become_types():
    model = du.CustomModel(SQUARE, 30, math.inf, lambda p, near: -p.mark, marks=stats.randint(1, 3))
    points = du.metropolis_hastings(model, 2000, rng=1).final
    assert set(points.types) == {1, 2}
    assert model.statistics(points)["log_interaction"] == -points.types.sum()


def test_another_function_needs_no_more_of_the_package_compiled():
    FAULTY.log_density([(0.1, 0.1)])
    before = list(getattr(_fill, "signatures", []))
    du.CustomModel(SQUARE, 10, 0, constant)
    assert list(getattr(_fill, "signatures", [])) == before


@pytest.mark.parametrize("disabled", ["1", pytest.param("0", marks=pytest.mark.thorough)])
@pytest.mark.thorough
def test_a_pickled_chain_goes_on_in_another_process(disabled, tmp_path):
    chain = du.metropolis_hastings(CASES["hard discs"].model, 200, rng=1)
    path = tmp_path / "chain.pickle"
    path.write_bytes(pickle.dumps(chain))
    code = (
        f"import pickle, pathlib; chain = pickle.loads(pathlib.Path({str(path)!r}).read_bytes())\n"
        "print(json.dumps(chain.resume(300).final.radii.tolist()))"
    )
    assert printed_json(code, NUMBA_DISABLE_JIT=disabled) == chain.resume(300).final.radii.tolist()
