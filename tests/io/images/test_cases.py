"""Files that were once misread. Each shows the same twenty discs, which cover 412.75."""

from pathlib import Path

import numpy as np
import pytest

import discunion as du
from tests.cli.conftest import run  # noqa: F401
from tests.io.images.masks import npy

CASES = Path(__file__).parent / "cases"


@pytest.mark.parametrize(
    "line",
    [
        "scaled_heights.tif --threshold 2",
        "big_endian.tif --pixel-size 0.5 --threshold 300",
        "signed.tif --pixel-size 0.5",
        "unsigned_32.tif --pixel-size 0.5",
        "white_is_zero.tif",
        "per_centimetre.tif",
        "two_units.tif",
        "stack.ome.tif --page 2",
        "twelve_bits.pgm --pixel-size 0.5 --threshold 300",
    ],
)
def test_the_area_is_right_and_needs_no_note(run, monkeypatch, line):  # noqa: F811
    monkeypatch.chdir(CASES)
    outcome = run(f"measure {line} --json")
    assert outcome.json()["coverage"]["area"] == pytest.approx(412.75)
    assert outcome.err == ""


def test_a_void_among_classes_is_named_and_the_advice_works(run):  # noqa: F811
    Path("void.png").write_bytes((CASES / "void.png").read_bytes())
    assert "0, 1 and 255" in run("measure void.png --pixel-size 0.5").err
    band = '<PAMRasterBand band="1"><NoDataValue>255</NoDataValue></PAMRasterBand>'
    Path("void.png.aux.xml").write_text(f"<PAMDataset>{band}</PAMDataset>")
    outcome = run("measure void.png --pixel-size 0.5 --json")
    assert (outcome.json()["coverage"]["area"], outcome.err) == (pytest.approx(1624 / 4), "")


@pytest.mark.parametrize("dtype", [np.float32, np.uint16])
def test_the_circles_of_opencv_are_no_image(run, dtype):  # noqa: F811
    Path("hough.npy").write_bytes(npy(np.array([[(5, 5, 1), (9, 5, 2)]], dtype)))
    assert run("measure hough.npy --json").json()["area"] == pytest.approx(5 * np.pi)
    with pytest.raises(du.InputError, match="read_discs"):
        du.read_image("hough.npy")
