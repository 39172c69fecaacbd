"""Measuring a binary image."""

import importlib.util
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import discunion as du
from simulation.benchmarks.findings import Figure, Finding, Note, Skipped, Times
from simulation.benchmarks.measuring import Timed, interleave, peak_megabytes
from simulation.benchmarks.workloads import INTENSITY, LARGEST_RADIUS, standard_discs

_PIXEL = 0.05  # so that the mean radius is 20 pixels
_MARGIN = LARGEST_RADIUS + 1  # scikit-image would count the covered part of the edge


def beside_scikit_image(quick: bool) -> Iterator[Finding]:
    """The perimeter and Euler number of an image, beside scikit-image."""
    discs, image = _picture(200 if quick else 4000)
    trials = {"discunion": Timed(du.coverage, image)}
    if importlib.util.find_spec("skimage"):
        trials["scikit-image"] = Timed(_scikit_image, image.mask)
    else:
        yield Skipped("scikit-image", "needs pip install scikit-image")
    seconds, exact = interleave(trials, rounds=5), du.coverage(discs, image.window)
    for name, trial in trials.items():
        perimeter, euler = trial.result[-2:]
        yield Times(f"{name}, {image.mask.size:,} pixels", seconds[name])
        yield Note("  error of the perimeter", f"{perimeter / exact.perimeter - 1:+.1%}")
        yield Note("  Euler number", f"{euler:,}, where that of the discs is {exact.euler:,}")
    if "scikit-image" in seconds:
        yield Figure("speed-up on scikit-image", seconds["scikit-image"] / seconds["discunion"])


def large_file(quick: bool) -> Iterator[Finding]:
    """Reading and measuring a PNG of 10,000 × 10,000 pixels."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "mask.png")
        du.write_image(_picture(200 if quick else 10**4)[1], path)
        yield Times("time", interleave({"time": Timed(_read_and_measure, path)}, rounds=3)["time"])
        yield Figure("peak memory", peak_megabytes(_read_and_measure, path), " MB")


def _picture(n_across: int) -> tuple[du.Discs, du.BinaryImage]:
    n = round(INTENSITY * (n_across * _PIXEL - 2 * _MARGIN) ** 2)
    discs, side = standard_discs(n), n_across * _PIXEL
    window = du.Rectangle(-_MARGIN, -_MARGIN, side - _MARGIN, side - _MARGIN)
    return discs, du.rasterize(discs, window, (n_across, n_across))


def _scikit_image(mask: np.ndarray) -> tuple[float, int]:
    from skimage import measure

    return _PIXEL * measure.perimeter_crofton(mask), measure.euler_number(mask, connectivity=1)


def _read_and_measure(path: Path) -> du.Coverage:
    return du.coverage(du.read_image(path))


ROWS = {"image": beside_scikit_image, "large-image": large_file}
