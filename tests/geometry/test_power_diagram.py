"""Keys, refusals, copies and the dual graph of `PowerDiagram`."""

import copy
import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import discunion as du
from tests.geometry.helpers import assert_same
from tests.geometry.oracles.oracle import measure
from tests.geometry.oracles.validator import validate

DISCS = [(0, 0, 1), (1.5, 0, 1), (9, 9, 2), (9, 9.5, 0.5), (4, 4, 0)]


@pytest.fixture
def diagram():
    return du.PowerDiagram(DISCS)


def assert_untouched_and_usable(diagram):
    validate(diagram)
    assert_same(diagram.characteristics, measure(DISCS))
    diagram.add(0.7, 1, 1)
    assert_same(diagram.characteristics, measure([*DISCS, (0.7, 1, 1)]))


@pytest.mark.parametrize("method", ["add", "change_if_added"])
@pytest.mark.parametrize(
    ("disc", "message"),
    [
        ((math.nan, 0, 1), "x is NaN"),
        ((0, -math.inf, 1), "y is infinite"),
        ((0, 0, np.float32("nan")), "radius is NaN"),
        ((0, 0, -1), "radius is negative"),
        ((-2e30, 0, 1), "x is -2e.30, outside the supported range"),
        ((0, 0, 1e-31), "radius is 1e-31, outside the supported range"),
        ((10**400, 0, 1), "x is too large"),
        (("1", 0, 1), "x must be a number"),
        ((0, None, 1), "y must be a number"),
        ((0, 0, True), "radius must be a number"),
        ((0, 0, 1j), "radius must be a number"),
    ],
)
def test_a_bad_disc_is_refused_by_name(diagram, method, disc, message):
    with pytest.raises(du.InputError, match=message):
        getattr(diagram, method)(*disc)
    assert_untouched_and_usable(diagram)


@pytest.mark.parametrize("method", ["remove", "change_if_removed"])
@pytest.mark.parametrize("key", [5, -1, 10**30, 1.0, True, "1", None, [1]])
def test_an_unknown_key_is_refused(diagram, method, key):
    with pytest.raises(KeyError, match="no disc has the key") as caught:
        getattr(diagram, method)(key)
    assert isinstance(caught.value, du.InputError)
    assert_untouched_and_usable(diagram)


@pytest.mark.parametrize("method", ["remove", "change_if_removed"])
def test_a_key_stays_stale_when_another_disc_takes_its_place(diagram, method):
    diagram.remove(1)
    assert diagram.add(*DISCS[1]) == 5
    assert 1 not in diagram
    with pytest.raises(KeyError, match="key 1 is stale"):
        getattr(diagram, method)(1)
    assert_untouched_and_usable(diagram)


@pytest.mark.parametrize("build", [du.PowerDiagram, du.characteristics])
@pytest.mark.parametrize(
    ("discs", "message"),
    [([(0, 0)], r"shape \(n, 3\)"), ([(0, 0, 1), (0, math.nan, 1)], "y of disc 1 is NaN")],
)
def test_bad_discs_are_refused_at_once(build, discs, message):
    with pytest.raises(du.InputError, match=message):
        build(discs)


def test_keys_keep_their_discs_while_the_diagram_grows(diagram):
    diagram.remove(np.int64(2))
    keys = [diagram.add(20 + 3 * i, 0, 1) for i in range(100)]
    assert keys == list(range(5, 105))
    assert diagram.keys() == [0, 1, 3, 4, *keys]
    assert len(diagram) == 104
    assert diagram.dual_graph().nodes[55]["pos"] == (170, 0)
    assert diagram.change_if_removed(3).area == pytest.approx(-math.pi / 4, rel=1e-12)


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda diagram: pickle.loads(pickle.dumps(diagram))]
)
def test_a_copy_has_the_same_keys_and_a_life_of_its_own(diagram, duplicate):
    diagram.remove(0)
    diagram.remove(4)
    other = duplicate(diagram)

    validate(other)
    assert (other.keys(), other.discs) == ([1, 2, 3], diagram.discs)
    assert other.add(*DISCS[0]) == 5
    other.remove(2)
    assert_same(other.characteristics, measure([DISCS[0], DISCS[1], DISCS[3]]))
    assert_same(diagram.characteristics, measure(DISCS[1:4]))
    assert duplicate(du.PowerDiagram()).add(0, 0, 1) == 0


def test_the_dual_graph_has_a_node_for_each_disc_with_a_cell(diagram):
    graph = diagram.dual_graph()
    assert dict(graph.nodes) == {
        0: {"pos": (0, 0), "radius": 1},
        1: {"pos": (1.5, 0), "radius": 1},
        2: {"pos": (9, 9), "radius": 2},
    }
    assert list(graph.edges) == [(0, 1)]

    diagram.remove(2)
    bridge = diagram.add(3.5, 0, 1)
    assert set(diagram.dual_graph()) == {0, 1, 3, bridge}
    assert list(diagram.dual_graph().edges) == [(0, 1), (1, bridge)]
    assert set(graph) == {0, 1, 2}


def test_results_are_plain_python_numbers(diagram):
    """So that they go into JSON as they are."""
    kinds = list(du.Characteristics.__annotations__.values())
    results = diagram.characteristics, diagram.change_if_removed(0), du.characteristics(DISCS)
    for result in results:
        assert list(map(type, result)) == kinds


def test_threads_can_share_a_diagram():
    discs = np.random.default_rng(1).uniform(0, (20, 20, 1), (400, 3))
    diagram = du.PowerDiagram()

    def add_and_ask(disc):
        key = diagram.add(*disc)
        diagram.change_if_removed(key)
        return key

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(add_and_ask, discs)) == list(range(len(discs)))
    validate(diagram)
    assert_same(diagram.characteristics, du.characteristics(discs))


def test_membership_is_that_of_a_dict_of_keys(diagram):
    diagram.remove(2)
    for key in 0, 1.0, np.int8(4), True, 2, 5, -1, 0.5, 10**30, math.nan, math.inf, "1", None:
        assert (key in diagram) == (key in {0, 1, 3, 4})


def test_keys_that_share_a_bucket_are_told_apart():
    diagram, rng, held = du.PowerDiagram(), np.random.default_rng(1), {}
    for x in range(2000):
        held[diagram.add(x, 0, 1)] = x
        if len(held) == 14:
            diagram.remove(key := rng.choice(list(held)))
            del held[key]
    validate(diagram)
    assert [key for key in range(2001) if key in diagram] == list(held)
    assert diagram.discs.centers[:, 0].tolist() == list(held.values())


def test_the_table_has_a_row_for_each_key(diagram):
    import pandas as pd

    diagram.remove(1)
    frame = pd.DataFrame(diagram.table())
    assert list(frame) == ["key", "x", "y", "radius"]
    assert frame.to_numpy().tolist() == [[key, *DISCS[key]] for key in (0, 2, 3, 4)]
    with pytest.raises(ValueError, match="DataFrame constructor not properly called"):
        pd.DataFrame(diagram)
