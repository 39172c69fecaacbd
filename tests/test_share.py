"""The share of the slow tests that CI runs."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

TESTS = "import pytest\n@pytest.mark.parametrize('i', range(50))\ndef test(i): print(f'\\nran {i}')"


@pytest.mark.thorough
def test_a_share_follows_its_hash_and_stops_in_time(tmp_path):
    shutil.copy(Path(__file__).with_name("conftest.py"), tmp_path)
    (tmp_path / "test_many.py").write_text(TESTS)

    def ran(*options):
        command = [sys.executable, "-m", "pytest", "-sq", *options]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
        return [int(line[4:]) for line in done.stdout.splitlines() if line.startswith("ran ")]

    first, second = ran("--share=a1"), ran("--share=b2")
    assert sorted(first) == sorted(second) == list(range(50))
    assert first != second
    assert ran("--share=a1", "--share-seconds=0") == first[:1]
