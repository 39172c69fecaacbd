import re

import pytest
from click.testing import CliRunner

from simulation.benchmarks import cgal, spatstat
from simulation.benchmarks.command import main
from simulation.benchmarks.findings import Figure

ANY_TIME = " [mµn]?s"  # the unit follows the speed of the machine


@pytest.mark.thorough
def test_quick_rows_run_and_a_missing_peer_is_skipped(monkeypatch):
    monkeypatch.setattr(spatstat, "is_installed", lambda: False)
    monkeypatch.setattr(cgal, "_COMPILE", ["no-such-compiler"])
    arguments = ["characteristics", "chain-step", "threads", "--quick"]
    output = CliRunner().invoke(main, arguments, catch_exceptions=False).output
    assert re.search(r"speed-up on shapely +[\d.,]+× \[", output)
    assert "error of shapely" in output
    assert "skipped: needs Rscript" in output
    assert "skipped: needs g++ and CGAL" in output


@pytest.mark.slow
@pytest.mark.parametrize(
    ("row", "unit"),
    [
        ("arrangements", "×"),
        ("million", " MB"),
        ("threads", "×"),
        ("parquet", " MB"),
        ("updates", " µs"),
        ("union-step-scaling", "×"),
        ("torus", "×"),
        ("torus-step", "×"),
        ("few-discs", ANY_TIME),
        ("plots", "×"),
        ("depth", "×"),
        ("image", ANY_TIME),
        ("large-image", " MB"),
        ("local-moves", "/s"),
        ("start-up", " s"),
    ],
)
def test_the_rows_of_the_geometry_run(row, unit):
    output = CliRunner().invoke(main, [row, "--quick"], catch_exceptions=False).output
    assert re.search(rf"  [\d.,]+{unit}( \[|$)", output, re.MULTILINE)


def test_a_figure_is_its_median_and_range():
    assert Figure("ratio", [1, 2, 9]).describe() == "2.00× [1.00 to 9.00]"
    assert Figure("memory", 1234, " MB").describe() == "1,234 MB"
