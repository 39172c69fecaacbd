"""The package's own arctangent against the C library's."""

import math

import numpy as np
import pytest

from discunion._jit import entry
from discunion.geometry.arithmetic.angles import upper_angle


@entry
def _angles(y, x, angles):
    for i in range(len(angles)):
        angles[i] = upper_angle(y[i], x[i])


@pytest.mark.parametrize("decades", [0.3, 3, 100])
def test_angles_are_right_to_the_last_bits_however_small(decades):
    rng = np.random.default_rng(1)
    y, x = 10 ** rng.uniform(-decades, decades, (2, 10**5))
    x *= rng.choice([-1, 1], len(x))
    angles = np.empty(len(x))
    _angles(y, x, angles)
    np.testing.assert_array_max_ulp(angles, np.arctan2(y, x), maxulp=4)


def test_the_axes_and_the_zero_vector():
    y, x, angles = np.array([0.0, 2, 0, 0]), np.array([3.0, 0, -1, 0]), np.empty(4)
    _angles(y, x, angles)
    assert angles.tolist() == [0, math.pi / 2, math.pi, 0]
