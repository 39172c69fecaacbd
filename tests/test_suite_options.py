"""The options of the suite: a share of the slow tests, and shifted seeds."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

TESTS = "import pytest\n@pytest.mark.parametrize('i', range(50))\ndef test(i): print(f'\\nran {i}')"
SEEDED = """
import numpy as np
from hypothesis import given, settings, strategies as st
import discunion as du

def test_numpy():
    print(f"\\nran {np.random.default_rng(1).integers(2**60)}")

def test_package():
    points = du.sample_exact(du.Poisson(du.Rectangle(0, 0, 1, 1), 50), rng=1)
    print(f"\\nran {int(points.locations.sum() * 2**40)}")

def test_hypothesis():
    seen = []
    settings(max_examples=20)(given(st.integers())(lambda n: seen.append(n)))()
    print(f"\\nran {sum(seen)}")
"""


@pytest.fixture
def ran(tmp_path):
    """Run these tests with these options, and return the numbers that they print."""
    shutil.copy(Path(__file__).with_name("conftest.py"), tmp_path)

    def run(tests, *options):
        (tmp_path / "test_some.py").write_text(tests)
        command = [sys.executable, "-m", "pytest", "-sq", *options]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
        return [int(line[4:]) for line in done.stdout.splitlines() if line.startswith("ran ")]

    return run


@pytest.mark.thorough
def test_a_share_follows_its_hash_and_stops_in_time(ran):
    first, second = ran(TESTS, "--share=a1"), ran(TESTS, "--share=b2")
    assert sorted(first) == sorted(second) == list(range(50))
    assert first != second
    assert ran(TESTS, "--share=a1", "--share-seconds=0") == first[:1]


@pytest.mark.thorough
def test_a_shift_changes_every_kind_of_seed_and_repeats(ran):
    plain, shifted = ran(SEEDED), ran(SEEDED, "--seed-shift=1000")
    assert [a != b for a, b in zip(plain, shifted, strict=True)] == [True] * 3
    assert ran(SEEDED, "--seed-shift=1000") == shifted
