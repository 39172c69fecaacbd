"""`Discs`, and the forms that stand for it."""

import math
import pickle

import numpy as np
import pytest

import discunion as du
from discunion.patterns.discs import as_discs

ROWS = [[0, 1, 2], [3, 4, 0], [-5, 6, 0.5]]


@pytest.fixture
def discs():
    return du.Discs([row[:2] for row in ROWS], [row[2] for row in ROWS], {"tag": ["a", "b", "c"]})


def test_rows_of_x_y_and_radius_go_in_and_come_out(discs):
    assert np.asarray(discs).tolist() == ROWS
    assert as_discs(ROWS) == as_discs(np.asfortranarray(ROWS, np.float32)) == discs
    assert as_discs(discs) is discs


def test_one_radius_serves_for_all():
    assert du.Discs([(0, 0), (1, 1)], 2).radii.tolist() == [2, 2]


@pytest.mark.parametrize("empty", [du.Discs([], []), du.Discs([], 1), as_discs([])])
def test_no_discs(empty):
    assert (len(empty), empty.centers.shape, np.shape(empty)) == (0, (0, 2), (0, 3))


def test_the_callers_arrays_are_copied():
    centers, radii, tags = np.zeros((1, 2)), np.ones(1), np.array([7])
    discs = du.Discs(centers, radii, {"tag": tags})
    centers[:] = radii[:] = tags[:] = 5
    assert np.asarray(discs).tolist() == [[0, 0, 1]]
    assert discs.attributes["tag"].tolist() == [7]


def test_discs_cannot_be_changed_even_after_pickling(discs):
    restored = pickle.loads(pickle.dumps(discs))
    assert restored == discs
    assert restored.attributes["tag"].tolist() == ["a", "b", "c"]
    for each in discs, restored:
        for array in each.centers, each.radii, each.attributes["tag"]:
            with pytest.raises(ValueError, match="read-only"):
                array[0] = 1
        with pytest.raises(AttributeError):
            each.radii = [1, 1, 1]
        with pytest.raises(TypeError):
            each.attributes["other"] = [1, 2, 3]


@pytest.mark.parametrize(
    ("index", "rows"),
    [(-1, [2]), (slice(1, None), [1, 2]), ([2, 0], [2, 0]), ([True, False, True], [0, 2])],
)
def test_attributes_follow_their_discs_through_indexing(discs, index, rows):
    assert np.asarray(discs[index]).tolist() == [ROWS[row] for row in rows]
    assert discs[index].attributes["tag"].tolist() == ["abc"[row] for row in rows]


def test_equality_is_exact_and_minds_the_order(discs):
    assert discs != discs[::-1]
    assert discs != discs[:2]
    assert discs != du.Discs(discs.centers, discs.radii * (1 + 2**-52))
    assert discs != ROWS


def test_both_ends_of_the_range_are_supported():
    assert du.Discs([(-1e30, 1e-30), (1e30, -1e-30)], [1e-30, 1e30]).radii.tolist() == [1e-30, 1e30]


@pytest.mark.parametrize(
    ("centers", "radii", "message"),
    [
        ([(0, 0), (math.nan, 0)], 1, "x of disc 1 is NaN"),
        ([(0, math.inf)], 1, "y of disc 0 is infinite"),
        ([(0, 0), (1, 1)], [1, -2], "radius of disc 1 is negative"),
        ([(0, 0)], -1, "radius is negative"),
        ([(math.nextafter(1e30, math.inf), 0)], 1, "x of disc 0 .* outside the supported range"),
        ([(0, 0)], [math.nextafter(1e-30, 0)], "radius of disc 0 .* outside the supported range"),
        ([0, 0], 1, r"centers must have shape \(n, 2\), not \(2,\)"),
        ([(0, 0, 0)], 1, r"centers must have shape \(n, 2\), not \(1, 3\)"),
        ([(0, 0)], [1, 2], r"radii must have shape \(1,\)"),
        ([(0, 0), (1,)], 1, "centers must be an array of real numbers"),
        ([("0", "0")], 1, "centers must be an array of real numbers"),
        ([(0, 0)], [1j], "radii must be an array of real numbers"),
        ([(0, 0)], np.ma.array([1], mask=True), "radii has masked values"),
    ],
)
def test_bad_discs_are_refused_by_name(centers, radii, message):
    with pytest.raises(du.InputError, match=message):
        du.Discs(centers, radii)


def test_an_attribute_needs_an_entry_for_each_disc():
    with pytest.raises(du.InputError, match=r"attribute 'tag' must have shape \(1,\)"):
        du.Discs([(0, 0)], 1, {"tag": [1, 2]})


@pytest.mark.parametrize("rows", [(0, 0, 1), [(0, 0, 1, 2)], np.zeros((3, 2)), 1.0])
def test_rows_of_the_wrong_shape_are_refused(rows):
    with pytest.raises(du.InputError, match=r"discs must have shape \(n, 3\)"):
        as_discs(rows)
