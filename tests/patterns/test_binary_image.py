import numpy as np
import pytest
from matplotlib.figure import Figure

import discunion as du

WINDOW = du.Rectangle(10, 0, 16, 2)
IMAGE = du.BinaryImage([[1, 0, 1], [1, 1, 0]], WINDOW, observed=[[1, 1, 0], [1, 1, 1]])


def test_an_image_keeps_its_own_pixels_and_tabulates_the_observed_ones():
    mask = np.ones((2, 3), bool)
    du.BinaryImage(mask, WINDOW, IMAGE.observed)
    assert mask.all()
    assert not IMAGE.mask.flags.writeable
    assert np.column_stack(list(IMAGE.table().values())).tolist() == [
        [11, 1.5, 1], [13, 1.5, 0], [11, 0.5, 1], [13, 0.5, 1], [15, 0.5, 0],
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[0, 255]], WINDOW), "only True and False"),
        (([0, 1], WINDOW), "rows and columns"),
        (([[0, 1], [1]], WINDOW), "rows and columns"),
        (([[0, 1]], (0, 0, 1, 1)), "must be a Rectangle"),
        (([[0, 1]], WINDOW, [[1]]), "shape of mask"),
        (([[0, 1]], WINDOW, [[0, 0]]), "no pixel"),
        (([[0, 1]], WINDOW, None, 4326), "longitude"),
    ],
)
def test_bad_images_are_refused(arguments, message):
    with pytest.raises(du.InputError, match=message):
        du.BinaryImage(*arguments)


@pytest.mark.parametrize(
    "call",
    [
        du.characteristics,
        du.DiscUnion,
        du.PowerDiagram,
        du.Points,
        du.plot_tessellation,
        du.plot_points,
        lambda image: du.write_discs(image, "-"),
        lambda image: du.fit_pseudolikelihood(du.Boolean(WINDOW, 1, 1), image),
    ],
)
def test_what_needs_discs_says_what_takes_an_image(call):
    with pytest.raises(du.InputError, match=r"an image has no discs.*fit_moments"):
        call(IMAGE)


@pytest.mark.parametrize("measure", [du.coverage, du.estimate_boolean])
def test_an_image_takes_no_second_window_but_discs_need_one(measure):
    with pytest.raises(du.InputError, match="has its own window"):
        measure(IMAGE, WINDOW)
    with pytest.raises(du.InputError, match="window must be"):
        measure([(0, 0, 1)])


def test_the_picture_has_the_top_row_on_top_and_sets_unobserved_pixels_apart():
    figure = Figure(dpi=20, facecolor="white")
    ax = du.plot_union(IMAGE, color="red", ax=figure.subplots())
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    (canvas := FigureCanvasAgg(figure)).draw()
    x, y = ax.transData.transform([(13, 0.5), (13, 1.5), (15, 1.5)]).astype(int).T
    shown = np.asarray(canvas.buffer_rgba())[::-1][y, x, :3].tolist()
    assert shown == [[255, 0, 0], [255, 255, 255], [140, 140, 140]]
    with pytest.raises(du.InputError, match="not for an image"):
        du.plot_union(IMAGE, holes=True)
