"""The oracle is checked without the engine, so that a disagreement points at the engine."""

import math

import pytest
from hypothesis import given

from tests.geometry.cases import CASES
from tests.geometry.helpers import assert_same
from tests.geometry.oracles.inclusion_exclusion import (
    EMPTY,
    Additive,
    full_inclusion_exclusion,
    intersection,
)
from tests.geometry.oracles.oracle import measure
from tests.geometry.strategies import any_discs

POINT = Additive(0.0, 0.0, 1)
UNIT_LENS = Additive(2 * math.pi / 3 - math.sqrt(3) / 2, 4 * math.pi / 3, 1)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_oracle_reproduces_the_reference(case):
    assert_same(measure(case.discs), case.expected)


def test_a_disc_of_radius_zero_is_only_counted():
    discs = [(0, 0, 1), (1, 0, 1)]
    points = [(0, 0, 0), (2, 0, 0), (9, 9, 0)]
    assert measure(discs + points) == measure(discs)._replace(n_discs=5)


@pytest.mark.parametrize(
    ("discs", "expected"),
    [
        pytest.param([(0, 0, 1), (3, 0, 1)], EMPTY, id="apart"),
        pytest.param([(0, 0, 1), (2, 0, 1)], POINT, id="touching"),
        pytest.param([(0, 0, 1), (1, 0, 1)], UNIT_LENS, id="lens"),
        pytest.param([(0, 0, 1), (1, 0, 1), (0.5, 0, 0.9)], UNIT_LENS, id="covered lens"),
        pytest.param([(1, 0, 1), (0, 0, 2)], Additive(math.pi, 2 * math.pi, 1), id="nested"),
        pytest.param([(0, 0, 1), (1.9, 0, 1), (0.95, 1.6, 1)], EMPTY, id="around a hole"),
        pytest.param([(3, 4, 5), (-3, 4, 5), (0, -5, 5)], POINT, id="through one point"),
    ],
)
def test_intersection(discs, expected):
    assert_same(intersection(discs), expected)


@given(any_discs)
def test_oracle_agrees_with_inclusion_exclusion(discs):
    assert_same(measure(discs[:5]), full_inclusion_exclusion(discs[:5]))
