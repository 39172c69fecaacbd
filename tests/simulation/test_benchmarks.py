import pytest
from click.testing import CliRunner

from simulation.benchmarks import spatstat
from simulation.benchmarks.command import main
from simulation.benchmarks.findings import Figure


def test_quick_rows_run_and_a_missing_peer_is_skipped(monkeypatch):
    monkeypatch.setattr(spatstat, "is_installed", lambda: False)
    arguments = ["characteristics", "chain-step", "--quick"]
    output = CliRunner().invoke(main, arguments, catch_exceptions=False).output
    assert "target at least 150×: not judged" in output
    assert "error of shapely" in output
    assert "skipped: needs Rscript" in output


@pytest.mark.slow
@pytest.mark.parametrize(
    ("row", "target"),
    [
        ("arrangements", "5×"),
        ("million", "600 MB"),
        ("updates", "15 µs"),
        ("union-step-scaling", "3×"),
        ("start-up", "1.5 s"),
    ],
)
def test_the_rows_of_the_geometry_run(row, target):
    output = CliRunner().invoke(main, [row, "--quick"], catch_exceptions=False).output
    assert f"target at most {target}: not judged" in output


@pytest.mark.parametrize(
    ("target", "verdict"),
    [
        ({"at_least": 2}, "met"),
        ({"at_least": 3}, "MISSED"),
        ({"at_most": 2}, "met"),
        ({"at_most": 1.5}, "MISSED"),
    ],
)
def test_the_median_is_held_against_the_target(target, verdict):
    text = Figure("ratio", [1, 2, 9], **target).describe(judged=True)
    assert text.startswith("2.00× [1.00 to 9.00]")
    assert text.endswith(verdict)
