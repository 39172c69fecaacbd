import re
import sys

import numpy as np
import pytest

import discunion as du
from discunion import _notebook

SQUARE = du.Rectangle(0, 0, 1, 1)
MARKUP = "<b>$a$ & b</b>"


def cells(page):
    rows = re.findall("<tr>(.*?)</tr>", page)
    return [re.findall("<t[dh]>(.*?)</t[dh]>", row) for row in rows]


def open_figures():
    pyplot = sys.modules.get("matplotlib.pyplot")
    return pyplot.get_fignums() if pyplot else []


def test_a_long_table_shows_its_ends_and_map_coordinates_in_full():
    columns = {"n": np.arange(100), "y": 5_432_100.25 + np.arange(100)}
    expected = [["n", "y"], ["0", "5432100.2"], ["⋮", "⋮"], ["99", "5432199.2"]]
    assert cells(_notebook.table(columns, most_rows=2)) == expected


@pytest.mark.parametrize(
    "result",
    [
        du.Points([(0, 0), (1, 1)], [MARKUP, "b"]),
        du.Discs([(0, 0)], 1, {MARKUP: [MARKUP]}),
        du.Curves([0, 1], {MARKUP: [0, 1]}),
    ],
)
def test_the_users_text_stays_text(result):
    before, page = open_figures(), result._repr_html_()
    assert "&lt;b&gt;" in page
    assert "<b>" not in page
    assert "$a$" not in page
    assert "data:image/png" in page
    assert open_figures() == before


def test_segments_and_images_are_drawn_but_not_patterns_that_are_empty_or_huge():
    assert "<img" in du.Segments([(0, 0)], 1, 0)._repr_html_()
    assert "<img" in du.BinaryImage([[1, 0]], SQUARE)._repr_html_()
    for n in 0, 10**5:
        page = du.Points(np.zeros((n, 2)))._repr_html_()
        assert f"Points: {n}" in page
        assert len(page) < 1000


@pytest.mark.parametrize("steps", [0, 200])
def test_a_short_chain_states_its_doubt_and_does_not_warn(steps):
    model = du.Strauss(SQUARE, 100, 0.5, 0.05)
    chains = du.run_chains(du.metropolis_hastings, model, steps=steps, rng=1)
    for result in chains, chains[0]:
        page = result._repr_html_()
        assert cells(page)[1][0] == "n_points"
        assert _notebook.text(result._doubt) in page
    assert cells(chains._repr_html_())[0][-1] == "r_hat"


def test_an_envelope_gives_its_verdict():
    data = [(0.4, 0.5), (0.41, 0.5)]
    envelope = du.envelope_test(du.Poisson(SQUARE, 20), data, "G", n_simulations=19, rng=1)
    assert str(envelope).splitlines()[1] in envelope._repr_html_()
