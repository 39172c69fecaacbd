"""Segments: their ends, and that they behave as the other patterns do."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest

import discunion as du
from discunion.patterns.segments import as_segments

SEGMENTS = du.Segments([(0, 0), (5, 5)], [2, 10], [math.pi / 2, math.atan2(4, -3)])


def test_endpoints():
    expected = [[(0, -1), (0, 1)], [(8, 1), (2, 9)]]
    np.testing.assert_allclose(SEGMENTS.endpoints, expected, atol=1e-14)
    assert du.Segments([], [], []).endpoints.shape == (0, 2, 2)


def test_angles_are_reduced_to_half_a_turn():
    segments = du.Segments(np.zeros((4, 2)), 1, [math.pi, -1e-20, -1, 4])
    assert segments.angles == pytest.approx([0, 0, math.pi - 1, 4 - math.pi])


def test_indexing_equality_and_pickling():
    assert SEGMENTS[-1] == SEGMENTS[SEGMENTS.lengths > 2] == SEGMENTS[1:]
    assert len(SEGMENTS[0]) == 1
    assert du.Segments(SEGMENTS.centers, SEGMENTS.lengths, 0) != SEGMENTS
    assert pickle.loads(pickle.dumps(SEGMENTS)) == SEGMENTS == as_segments(np.array(SEGMENTS))


@pytest.mark.parametrize("name", ["centers", "lengths", "angles"])
def test_segments_are_immutable(name):
    with pytest.raises(ValueError, match="read-only"):
        getattr(SEGMENTS, name)[0] = 1
    with pytest.raises(AttributeError):
        setattr(SEGMENTS, name, None)


@pytest.mark.parametrize(
    ("lengths", "angles", "message"),
    [
        (-1, 0, "length of segment 0 is negative"),
        (1, math.nan, "angle of segment 0 is NaN"),
        ([1, 2], 0, r"lengths must have shape \(1,\)"),
        (1, "up", "angles must be an array of real numbers"),
    ],
)
def test_bad_segments_are_refused(lengths, angles, message):
    with pytest.raises(du.InputError, match=message):
        du.Segments([(0, 0)], lengths, angles)


def test_a_frame_is_never_read_by_position():
    ends = pd.DataFrame({"x0": [1.0], "y0": [1.0], "x1": [2.0], "y1": [1.0]})
    with pytest.raises(du.InputError, match="read_segments"):
        as_segments(ends)
