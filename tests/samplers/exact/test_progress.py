"""What is shown while exact draws are made."""

import io
import re
import sys
from functools import partial

import pytest
from scipy import stats
from tqdm import tqdm

import discunion as du
from discunion._parallel import progress
from discunion.samplers.exact import direct
from discunion.samplers.exact.choice import METHODS
from tests.samplers.exact.helpers import assert_count_law

SQUARE = du.Rectangle(0, 0, 1, 1)
STRAUSS = du.Strauss(SQUARE, 8, 0.5, 0.2)
LONGER = du.Strauss(SQUARE, 500, 0.5, 0.02)  # so that its batch pauses
SPECIAL = {
    "dominated": LONGER,
    "clan": LONGER,
    "direct": du.Poisson(SQUARE, 50),
    "catastrophe": du.Strauss(SQUARE, gamma=0.5, distance=0.2, counts=stats.geom(0.01, loc=-1)),
    "gibbs": du.WidomRowlinson(SQUARE, (4, 4), 0.25),
}
COUNTER = r"[1-9][\d.]*k? jumps \["


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture(autouse=True)
def every_update_is_drawn(monkeypatch):
    monkeypatch.setattr(progress, "tqdm", partial(tqdm, mininterval=0))


def shown_by(monkeypatch, screen, quiet_seconds, *arguments, **options):
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(progress, "_QUIET_SECONDS", quiet_seconds)
    du.sample_exact(*arguments, rng=1, **options)
    return screen.getvalue()


@pytest.mark.parametrize("method", METHODS)
def test_one_draw_counts_its_jumps_in_every_method(method, capsys):
    model, options = SPECIAL.get(method, STRAUSS), {"mesh": 4} if method == "lattice" else {}
    draw = partial(du.sample_exact, model, method=method, rng=1, **options)
    unwatched = draw()
    assert capsys.readouterr().err == ""
    assert draw(progress=True) == unwatched
    assert re.search(COUNTER, capsys.readouterr().err)


def test_a_terminal_shows_only_long_draws(monkeypatch):
    assert re.search(COUNTER, shown_by(monkeypatch, Terminal(), 0, LONGER))
    assert "jumps" not in shown_by(monkeypatch, Terminal(), 1000, LONGER)
    assert "jumps" not in shown_by(monkeypatch, Terminal(), 0, LONGER, progress=False)
    assert shown_by(monkeypatch, io.StringIO(), 0, LONGER) == ""


def test_a_bar_of_draws_adds_the_jumps_of_a_long_one(monkeypatch):
    shown = partial(shown_by, monkeypatch, method="clan", progress=True)
    assert re.search(r"1/3 \[[^]]*, [\d,]+ jumps\]", shown(Terminal(), 0, LONGER, 3))
    quick = shown(Terminal(), 1000, LONGER, 3)
    assert "3/3" in quick
    assert "jumps" not in quick


def test_a_direct_draw_in_blocks_keeps_its_law(monkeypatch):
    monkeypatch.setattr(direct, "_BLOCK", 3)
    model = du.Poisson(SQUARE, lambda x, y: 8 * x, intensity_bound=8)
    assert_count_law([len(p) for p in du.sample_exact(model, 1000, rng=1)], stats.poisson(4).pmf)
