"""R-hat, against the values of ArviZ 0.23.4."""

import math

import numpy as np
import pytest

from discunion.samplers.diagnostics.r_hat import r_hat
from tests.test_docs import ROOT, blocks

ROW = np.arange(4)[:, None]
NOISE = (37 * np.arange(4 * 101).reshape(4, 101) ** 2 % 1009) / 1009


@pytest.mark.parametrize(
    ("draws", "expected"),
    [
        pytest.param(NOISE, 0.994417947821403, id="alike"),
        pytest.param(NOISE + 0.2 * ROW, 1.2183393891344538, id="shifted"),
        pytest.param((NOISE - 0.5) * (1 + ROW), 1.1737506593100593, id="spread"),
        pytest.param(NOISE + np.arange(101) / 100, 1.2770693425713515, id="drift"),
        pytest.param(np.floor(3 * NOISE + 0.3 * ROW), 1.0363410573532734, id="ties"),
        pytest.param(1 / (NOISE + 1e-3) + ROW, 1.1529263129930263, id="heavy tail"),
    ],
)
def test_r_hat_equals_that_of_arviz(draws, expected):
    assert r_hat(draws) == pytest.approx(expected, rel=1e-12)


def test_chains_that_are_stuck_apart_have_an_infinite_r_hat():
    assert r_hat(np.repeat(ROW[:2], 10, axis=1)) == math.inf


@pytest.mark.thorough
@pytest.mark.filterwarnings("ignore::FutureWarning:arviz")  # it announces its next version
def test_arviz_takes_the_draws_as_the_manual_says_and_agrees():
    arviz = pytest.importorskip("arviz")
    page, names = ROOT / "docs/parallel.md", {}
    exec(blocks(page, "python")[0] + blocks(page, "py")[0], names)
    chains = names["chains"]
    table = arviz.summary(chains.draws, round_to="none")
    for name, (mean, error, _) in chains.means.items():
        assert table["r_hat"][name] == pytest.approx(chains.r_hat[name], rel=1e-12)
        assert table["mean"][name] == pytest.approx(mean, rel=1e-12)
        # The two cut off the sum of autocorrelations in slightly different ways.
        assert table["mcse_mean"][name] == pytest.approx(error, rel=0.03)
