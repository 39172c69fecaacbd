"""Small draws in batches: they are the very draws that are made one at a time."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

import discunion as du
from discunion._parallel.replicates import generator_of_run
from discunion.samplers.exact import dominated
from discunion.samplers.exact.dominating import batch
from discunion.samplers.exact.dominating.past import Past
from discunion.samplers.exact.dominating.stream import STREAM, next_uniform
from discunion.samplers.exact.method import Budget
from tests.models.cases import POLYGON, models_where
from tests.samplers.exact.helpers import assert_count_law, suits
from tests.samplers.laws import assert_mean, independent_mean

SQUARE = du.Rectangle(0, 0, 1, 1)
# Its draws take from one to many runs, so some outgrow the first arrays.
SLOW_TO_MEET = du.Strauss(SQUARE, 20, 0, 0.22)


def new_budget(max_jumps=10**7):
    return Budget(max_jumps, math.inf)


def rngs(n):
    return (generator_of_run([1], i) for i in range(n))


def plainly(draws):
    return [draw and (draw.items.tolist(), draw.time, draw.n_jumps) for draw in draws]


def one_by_one(model, n):
    return plainly(dominated.draw(model, rng, new_budget()) for rng in rngs(n))


def is_batched(model):
    return suits("dominated")(model) and batch.suits(model, new_budget())


def numpy_stream(state):
    bits = np.random.SFC64()
    bits.state = bits.state | {"state": {"state": np.array(state, np.uint64)}}
    return np.random.Generator(bits)


def test_the_stream_is_numpy_s_sfc64_in_python_and_compiled():
    state = np.random.default_rng(1).bit_generator.random_raw(4).tolist()
    expected = numpy_stream(state).random(300)
    stream = np.array([tuple(state)], STREAM)[0]
    assert [next_uniform(stream) for _ in expected] == expected.tolist()

    past = Past(du.Strauss(SQUARE, 500, 0.5, 0.01), np.random.default_rng(1), new_budget())
    rng = np.random.default_rng(1)
    assert rng.poisson(500) == past.n_final
    expected = numpy_stream(rng.bit_generator.random_raw(4)).random((past.n_final, 3))
    final = past.path.items[: past.n_final]
    assert np.array_equal([final["x"], final["y"]], expected.T[1:])


@pytest.mark.parametrize("model", models_where(is_batched))
def test_a_batch_gives_the_draws_that_are_made_alone(model):
    n = batch.SIZE + 6
    assert plainly(batch.draw_all(model, rngs(n), new_budget())) == one_by_one(model, n)


def test_a_draw_that_outgrows_the_arrays_is_made_again_with_the_same_numbers():
    drawn = list(batch.draw_all(SLOW_TO_MEET, rngs(40), new_budget()))
    lengths = [draw.n_jumps for draw in drawn]
    assert max(lengths) > 8 * min(lengths)
    assert plainly(drawn) == one_by_one(SLOW_TO_MEET, 40)


@pytest.mark.parametrize(
    "limits", [{"_MOST_JUMPS": 1500}, {"_SLOTS_PER_POINT": 0, "_SPARE_SLOTS": 34}]
)
def test_a_draw_too_large_for_any_batch_keeps_its_place(limits, monkeypatch):
    expected = du.sample_exact(SLOW_TO_MEET, 40, report=True, rng=1)
    for name, value in limits.items():
        monkeypatch.setattr(batch, name, value)
    n_left = sum(draw is None for draw in batch.draw_all(SLOW_TO_MEET, rngs(40), new_budget()))
    assert 5 < n_left < 35
    assert du.sample_exact(SLOW_TO_MEET, 40, report=True, rng=1) == expected


def test_a_batch_pauses_inside_a_draw_and_that_changes_nothing():
    class Hesitant(Budget):
        n_calls = 0

        def pieces(self, n):
            for start in itertools.count(0, 37):
                self.n_calls += 1
                yield start, start + 37

    budget = Hesitant(10**7, math.inf)
    drawn = list(batch.draw_all(SLOW_TO_MEET, rngs(5), budget))
    assert plainly(drawn) == one_by_one(SLOW_TO_MEET, 5)
    assert budget.n_calls >= sum(draw.n_jumps for draw in drawn) / 37


def test_a_budget_is_that_of_each_draw():
    draws = du.sample_exact(SLOW_TO_MEET, 40, report=True, rng=1)
    longest = max(draw.n_jumps for draw in draws)
    assert du.sample_exact(SLOW_TO_MEET, 40, report=True, max_jumps=longest, rng=1) == draws
    with pytest.raises(du.BudgetError, match=r"max_jumps = 400: from 400 jumps back"):
        du.sample_exact(SLOW_TO_MEET, 40, max_jumps=400, rng=1)


@pytest.mark.parametrize("window", [du.Rectangle(-3, 5, -1, 5.5), du.Torus(-3, 5, -2, 6)])
def test_the_law_when_all_pairs_are_close(window):
    n = np.arange(50)
    weights = stats.poisson(4).pmf(n) * 0.6 ** (n * (n - 1) / 2)
    model = du.Strauss(window, 4, 0.6, 3)
    assert is_batched(model)
    draws = du.sample_exact(model, 2500, rng=1)
    assert_count_law([len(p) for p in draws], lambda k: weights[k] / weights.sum())
    x, y = np.concatenate([p.locations for p in draws]).T
    assert_mean(independent_mean(x), (window.xmin + window.xmax) / 2)
    assert_mean(independent_mean(y), (window.ymin + window.ymax) / 2)


@pytest.mark.parametrize(
    "model",
    [
        du.Strauss(POLYGON, 10, 0.5, 0.1),
        du.Strauss(SQUARE, lambda x, y: 10 * x, 0.5, 0.1, beta_bound=10),
        du.Strauss(SQUARE, gamma=0.5, distance=0.1, counts=stats.poisson(4)),
        du.TInteraction(SQUARE, 10, stats.uniform(0.1, 0.1), {"area": 1}),
        du.Candy(SQUARE, 8, 0.4, 1, 0.3),
        du.Strauss(SQUARE, 10**4, 0.5, 0.001),
    ],
)
def test_what_is_not_plain_and_small_is_left_out(model):
    assert not batch.suits(model, new_budget())


@pytest.mark.thorough
def test_workers_share_batches():
    assert du.sample_exact(SLOW_TO_MEET, 101, rng=1, n_jobs=2) == du.sample_exact(
        SLOW_TO_MEET, 101, rng=1
    )
