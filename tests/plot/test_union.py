import io
import math

import matplotlib.pyplot as plt
import numpy as np
import pytest
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

import discunion as du
from discunion.plot.canvas import ACCENT, FILL, segment_paths

PLOTS = [du.plot_union, du.plot_tessellation, du.plot_dual_graph]
WHITE, BLUE, RED = (
    tuple(round(255 * part) for part in to_rgb(color)) for color in ("white", FILL, ACCENT)
)
RING = [(4 * math.cos(k * math.pi / 4), 4 * math.sin(k * math.pi / 4), 1.8) for k in range(8)]


@pytest.fixture
def ax():
    return Figure(figsize=(6, 6)).subplots()


def colors_at(ax, points):
    canvas = FigureCanvasAgg(ax.figure)
    canvas.draw()
    image = np.asarray(canvas.buffer_rgba())[::-1, :, :3]
    columns, rows = ax.transData.transform(points).astype(int).T
    return list(map(tuple, image[rows, columns].tolist()))


def segments(ax, name):
    (layer,) = [layer for layer in ax.collections if layer.get_gid() == name]
    return layer.get_paths()[-1].vertices.reshape(-1, 2, 2)


@pytest.mark.parametrize("origin", [0, 5e6])
@pytest.mark.parametrize("torus", [False, True])
def test_exactly_the_covered_points_are_painted(ax, origin, torus):
    rng = np.random.default_rng(1)
    centers, radii = rng.uniform(0, 20, (90, 2)), rng.uniform(0, 2, 90)
    points = rng.uniform(0.2, 19.8, (3000, 2))
    offsets = points[:, None] - centers
    window = du.Torus(origin, origin, origin + 20, origin + 20) if torus else None
    if torus:
        offsets = (offsets + 10) % 20 - 10
    depth = (radii - np.linalg.norm(offsets, axis=2)).max(axis=1)
    du.plot_union(du.Discs(centers + origin, radii), window=window, ax=ax)
    assert set(colors_at(ax, points[depth > 0.15] + origin)) == {BLUE}
    assert set(colors_at(ax, points[depth < -0.15] + origin)) == {WHITE}


@pytest.mark.parametrize("holes", [False, True])
def test_a_hole_is_filled_on_request_but_never_its_island(ax, holes):
    du.plot_union([*RING, (0, 0, 1)], holes=holes, ax=ax)
    assert colors_at(ax, [(0, 0), (1.6, 0), (4, 0), (5.5, 5.5)]) == [
        BLUE,
        RED if holes else WHITE,
        BLUE,
        WHITE,
    ]


def test_each_component_has_one_colour_and_the_largest_is_blue(ax):
    du.plot_union([(0, 0, 1), (9, 0, 1), *RING], components=True, ax=ax)
    island, outside, left, right, hole = colors_at(ax, [(0, 0), (9, 0), (-4, 0), (4, 0), (1.6, 0)])
    assert (left, right, hole) == (BLUE, BLUE, WHITE)
    assert len({island, outside, BLUE, WHITE}) == 4


def test_a_component_keeps_its_colour_across_the_seam_of_a_torus(ax):
    discs = [(0.5, 5, 1), (9, 5, 1), (5, 5, 1), (3, 3, 0)]
    du.plot_union(discs, window=du.Torus(0, 0, 10, 10), components=True, ax=ax)
    left, right, middle, beyond = colors_at(ax, [(0.5, 5), (9, 5), (5, 5), (10.3, 5)])
    assert left == right != middle
    assert beyond == WHITE


@pytest.mark.parametrize("plot", PLOTS)
def test_the_view_of_a_torus_is_one_period(ax, plot):
    plot(RING, window=du.Torus(0, 0, 10, 10), ax=ax)
    assert ax.get_xlim() == pytest.approx((0, 10), abs=0.6)


def test_the_window_is_outlined_and_in_view(ax):
    window = shapely.box(-9, -9, 9, 9).difference(shapely.box(2, 2, 4, 4))
    du.plot_union([(0, 0, 1)], window=window, ax=ax)
    outline = ax.collections[-1].get_paths()[-1]
    shell, hole = outline.to_polygons()
    assert shapely.Polygon(shell, [hole]).equals(window)
    assert ax.get_xlim()[0] < -9 < 9 < ax.get_xlim()[1]


def test_the_tessellation_of_two_discs_has_their_chord(ax):
    du.plot_tessellation([(0, 0, 5), (8, 0, 5)], ax=ax)
    (chord,) = segments(ax, "tessellation")
    np.testing.assert_allclose(sorted(chord.tolist(), key=lambda end: end[1]), [(4, -3), (4, 3)])


def test_the_dual_graph_has_lone_discs_but_not_hidden_ones(ax):
    du.plot_dual_graph([(0, 0, 1), (1, 0, 1), (0, 0.1, 0.1), (7, 7, 1), (4, 4, 0)], ax=ax)
    assert ax.lines[0].get_xydata().tolist() == [[0, 0], [1, 0], [7, 7]]
    assert [sorted(edge) for edge in segments(ax, "dual-graph").tolist()] == [[[0, 0], [1, 0]]]


def test_no_segment_is_lost_between_paths():
    starts = np.arange(50_002.0).reshape(-1, 2)
    paths = segment_paths(starts, -starts)
    vertices = np.vstack([path.vertices for path in paths])
    assert len(paths) > 1
    np.testing.assert_array_equal(vertices[::2], starts)
    np.testing.assert_array_equal(vertices[1::2], -starts)


@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize("discs", [[], [(1, 1, 0)], [(0, 0, 1e-30)], [(1e30, 0, 1e30)]])
@pytest.mark.parametrize("window", [None, du.Torus(0, 0, 1, 1)])
def test_empty_and_extreme_patterns_draw(ax, plot, discs, window):
    assert plot(discs, window=window, ax=ax) is ax
    ax.figure.savefig(io.BytesIO(), dpi=20)


@pytest.mark.parametrize("plot", PLOTS)
def test_without_axes_a_figure_is_made(plot):
    figure = plot(RING).figure
    assert figure is plt.gcf()
    plt.close(figure)


@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize("name", ["ax", "color", "window"])
def test_a_bad_argument_is_named_and_leaves_no_figure(plot, name):
    before = plt.get_fignums()
    with pytest.raises(du.InputError, match=f"^{name} must be"):
        plot(RING, **{name: "nonsense"})
    assert plt.get_fignums() == before


@pytest.mark.thorough
def test_depths_have_the_shades_of_their_legend(ax):
    discs = [(x, y, 1) for x in range(4) for y in range(4)] + [(6, 1, 1)] * 2
    du.plot_union(discs, depth=3, ax=ax)
    keys = [key.get_facecolor()[:3] for key in ax.get_legend().legend_handles]
    places = [(-0.6, 0), (-0.3, 0.5), (6, 1), (1.5, 1.2), (1.5, 1.5), (5, 3)]
    expected = [*(keys[i] for i in (0, 1, 1, 2, 2)), (1, 1, 1)]
    np.testing.assert_allclose(colors_at(ax, places), 255 * np.array(expected), atol=1)


@pytest.mark.parametrize("options", [{"depth": 0}, {"depth": 13}, {"depth": 2, "components": True}])
def test_bad_depths(options, ax):
    with pytest.raises(du.InputError, match="depth"):
        du.plot_union(RING, ax=ax, **options)
