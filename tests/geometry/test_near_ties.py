import numpy as np
import pytest
from hypothesis import given, settings

import discunion as du
from discunion.geometry.near_ties import rounding_doubt
from tests.geometry.oracles import oracle
from tests.geometry.strategies import float_discs, generic_discs, lattice_discs


@settings(max_examples=60)
@given(lattice_discs)
@pytest.mark.parametrize("offset", [(0.7, -0.1, 0), (512345, 6712345, 0)])
def test_growth_recovers_the_counts_that_decimal_data_means(offset, discs):
    meant = oracle.measure(discs)
    blurred = np.reshape(discs, (-1, 3)) / 10 + offset
    found = du.characteristics(blurred)
    if doubt := rounding_doubt(blurred, found):
        assert doubt.given == (found.n_components, found.n_holes)
        assert doubt.growth <= 1e-6
        blurred[blurred[:, 2] > 0, 2] += doubt.growth
        assert rounding_doubt(blurred) is None
        found = du.characteristics(blurred)
        assert doubt.settled == (found.n_components, found.n_holes)
    assert (found.n_components, found.n_holes) == (meant.n_components, meant.n_holes)


@settings(max_examples=30)
@given(generic_discs)
def test_general_position_leaves_no_doubt(discs):
    assert rounding_doubt(discs) is None


@settings(max_examples=40)
@given(float_discs)
def test_larger_discs_never_have_more_components(discs):
    if doubt := rounding_doubt(discs):
        assert doubt.shrunk.n_components >= doubt.given.n_components >= doubt.grown.n_components


def test_exact_touching_is_in_doubt_one_way():
    doubt = rounding_doubt([(0, 0, 1), (2, 0, 1), (9, 9, 0)])
    assert (doubt.shrunk, doubt.given, doubt.grown) == ((2, 0), (1, 0), (1, 0))


def test_a_far_disc_does_not_set_the_growth():
    assert rounding_doubt([(0.1, 0, 0.15), (0.4, 0, 0.15), (1e20, 0, 1)]).growth < 1e-12
