"""Dilation curves, and the type that holds them."""

import io
import math
import pickle
from types import SimpleNamespace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import discunion as du

SQUARE = [(0, 0), (2, 0), (2, 2), (0, 2)]


@pytest.mark.parametrize(
    "points",
    [SQUARE, SimpleNamespace(locations=SQUARE), pd.DataFrame(SQUARE, columns=["X", "Y"])],
)
def test_points_in_the_plane(points):
    curves = du.dilation_curves(points, [1, 0, 0.5, 1.5])
    assert curves.distance.tolist() == [1, 0, 0.5, 1.5]
    assert curves["area"][:3] == pytest.approx([4 * math.pi, 0, math.pi])
    assert curves["n_components"].tolist() == [1, 0, 4, 1]
    assert curves["n_holes"].tolist() == [1, 0, 0, 0]
    assert not curves.reference


@pytest.mark.parametrize("discs", [[(0, 0, 0.5)], {"diameter": [1], "y": [0], "x": [0]}])
def test_discs_in_a_window(discs):
    curves = du.dilation_curves(discs, [0, 0.5, 9], du.Rectangle(0, 0, 2, 2))
    assert list(curves) == ["area", "fraction", "perimeter", "euler"]
    assert curves["fraction"] == pytest.approx([math.pi / 64, math.pi / 16, 1])
    assert curves["perimeter"] == pytest.approx([math.pi / 4, math.pi / 2, 0])


def test_the_perimeter_is_the_rate_at_which_the_area_grows():
    discs = np.random.default_rng(0).uniform(0, (9, 9, 1), (40, 3))
    curves = du.dilation_curves(discs, 0.3 + np.array([-1e-6, 0, 1e-6]), du.Rectangle(1, 1, 8, 8))
    rate = (curves["area"][2] - curves["area"][0]) / 2e-6
    assert rate == pytest.approx(curves["perimeter"][1], rel=1e-7)


def test_the_reference_on_a_torus():
    torus = du.Torus(0, 0, 4, 5)
    curves = du.dilation_curves([(0, 0, 0.25), (1, 3, 0.75)], [0.75, 1.5], torus)
    means = du.boolean_means(0.1, stats.rv_discrete(values=([1, 1.5], [0.5, 0.5]))())
    assert curves.reference["euler"][0] == pytest.approx(20 * means.euler)
    assert curves.reference["fraction"][0] == pytest.approx(means.fraction)
    assert np.isnan(curves.reference["area"][1])
    assert du.dilation_curves([], [0, 1], torus).reference["euler"].tolist() == [0, 0]


def test_table_and_pickle():
    curves = du.Curves([0, 1], {"a": [1, 2], "b": [0.5, np.nan]}, {"b": [1, 1]})
    copy = pickle.loads(pickle.dumps(curves))
    frame = pd.DataFrame(copy.table())
    assert list(frame) == ["distance", "a", "b", "b_reference"]
    assert frame["a"].dtype == np.int64
    assert not copy["a"].flags.writeable
    with pytest.raises(KeyError, match="use a, b"):
        curves["c"]


def test_plot():
    curves = du.Curves([1, 0], {"a": [1, 2], r"$\b$": [3, 4]}, {r"$\b$": [5, 6]})
    first, second = curves.plot()
    assert first.lines[0].get_xydata().tolist() == [[0, 2], [1, 1]]
    assert second.lines[1].get_ydata().tolist() == [6, 5]
    first.figure.savefig(io.BytesIO(), format="svg")  # a name read as a formula would fail here
    plt.close(first.figure)
    ax = Figure().subplots()
    assert curves.plot(ax) is ax
    assert len(ax.lines) == 3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: du.dilation_curves(SQUARE, [1, -1]), r"distances\[1\] is negative"),
        (lambda: du.dilation_curves(SQUARE, [np.nan]), "NaN"),
        (lambda: du.dilation_curves(SQUARE, []), "at least 1"),
        (lambda: du.dilation_curves([1, 2], [1]), r"\(n, 2\) for points"),
        (lambda: du.dilation_curves([(0, 0, 1e30)], [1e30]), "after dilation"),
        (lambda: du.Curves([0], {"a": [1, 2]}), r"must have shape \(1,\)"),
        (lambda: du.Curves([0], {"distance": [1]}), "cannot be named"),
        (lambda: du.Curves([0], {"a": [1]}, {"b": [1]}), "not among the values"),
        (lambda: du.Curves([0], {"a": [1]}).plot("a"), "ax must be"),
        (lambda: du.Curves([0], {"a": [1]}).plot(names="b"), "names must be among a"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(du.InputError, match=message):
        call()
