import io
from itertools import pairwise

import numpy as np
import pytest
from matplotlib.figure import Figure

import discunion as du


def test_each_type_has_its_own_points_look_and_literal_label():
    pattern = du.Points([(0, 0), (1, 2), (3, 1)], ["_b", r"$\oops$", "_b"])
    ax = du.plot_points(pattern, ax=Figure().subplots())
    first, second = ax.lines
    assert (first.get_xydata().tolist(), second.get_xydata().tolist()) == (
        [[1, 2]],
        [[0, 0], [3, 1]],
    )
    assert first.get_marker() != second.get_marker()
    assert [text.get_text() for text in ax.get_legend().texts] == [r"$\oops$", "_b"]
    ax.figure.savefig(io.BytesIO(), format="svg")


def test_a_segment_is_drawn_between_its_ends_and_wraps_on_a_torus():
    segment = du.Segments([(9, 5)], 4, 0)
    ax = du.plot_segments(segment, ax=Figure().subplots())
    assert ax.collections[0].get_paths()[-1].vertices.tolist() == [[7, 5], [11, 5]]
    ax = du.plot_segments(segment, window=du.Torus(0, 0, 10, 10), ax=Figure().subplots())
    assert [[-3, 5], [1, 5]] in ax.collections[0].get_paths()[-1].vertices.reshape(
        -1, 2, 2
    ).tolist()
    np.testing.assert_array_equal(ax.dataLim.extents, (0, 0, 10, 10))


def test_empty_patterns_show_their_window():
    for plot in du.plot_points, du.plot_segments:
        ax = plot([], window=du.Rectangle(0, 0, 2, 1), ax=Figure().subplots())
        ax.figure.savefig(io.BytesIO(), format="svg")
        np.testing.assert_array_equal(ax.dataLim.extents, (0, 0, 2, 1))


@pytest.mark.parametrize(("inches", "width"), [(2.5, 900), (4, 3), (6.4, 1200), (6.4, 23_000)])
def test_map_coordinates_stay_apart(inches, width):
    window = du.Rectangle(5_412_300, 5_300_000, 5_412_300 + width, 5_300_000 + width)
    figure = Figure(figsize=(inches, inches), layout="constrained")
    ax = du.plot_points([], window=window, ax=figure.subplots())
    figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in ax.get_xticklabels()]
    assert all(left.x1 + 3 < right.x0 for left, right in pairwise(boxes))
    assert any(window.xmin <= tick <= window.xmax for tick in ax.get_xticks())


def test_very_many_types_share_their_layers():
    points = du.Points([(i, 0) for i in range(1000)], range(1000))
    layers = du.plot_points(points, ax=Figure().subplots()).lines
    assert (len(layers), sum(len(layer.get_xdata()) for layer in layers)) == (35, 1000)
