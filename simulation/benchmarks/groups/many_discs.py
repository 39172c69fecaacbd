"""Measuring by tiles: on threads beside CGAL, and from files that are never in memory."""

import contextlib
import io
import pickle
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import discunion as du
from discunion.cli import main
from discunion.geometry.tiles.blocks import BLOCK_SIZE
from discunion.geometry.tiles.in_memory import in_tiles
from discunion.geometry.tiles.tile import Box, Tile, rows_of
from discunion.geometry.tiles.totals import Totals
from simulation.benchmarks import cgal
from simulation.benchmarks.findings import Figure, Finding, Note, Skipped, Times
from simulation.benchmarks.measuring import Timed, interleave, peak_megabytes
from simulation.benchmarks.workloads import LARGEST_RADIUS, side_for, standard_discs

_ROWS_PER_GROUP = 10**6


def threads(quick: bool) -> Iterator[Finding]:
    """All characteristics on one thread and on two, beside CGAL's bare triangulation."""
    discs = standard_discs(10**5 if quick else 10**6)
    ours = {
        name: Timed(partial(du.characteristics, n_jobs=n_jobs), discs)
        for name, n_jobs in [("one thread", 1), ("two threads", 2)]
    }
    with cgal.triangulating(discs) as peer:
        seconds = interleave(ours | ({"CGAL": peer} if peer else {}), rounds=1 if quick else 9)
    for name in seconds:
        yield Times(f"{name}, {len(discs):,} discs", seconds[name])
    yield Figure("speed-up with two", seconds["one thread"] / seconds["two threads"])
    yield Note(
        "results", "identical" if len({t.result for t in ours.values()}) == 1 else "DIFFERENT"
    )
    if peer is None:
        yield Skipped("CGAL", cgal.MISSING)
        return
    for name in ours:
        yield Figure(f"speed-up on CGAL, {name}", seconds["CGAL"] / seconds[name])


def parquet(quick: bool) -> Iterator[Finding]:
    """The command on 10^7 and 10^8 unsorted discs, on two threads. It needs 6 GB of disk."""
    seconds = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "discs.parquet")
        _write_standard(path, 10**5)
        _measure(path)  # which compiles
        for n in (10**5, 10**6) if quick else (10**7, 10**8):
            _write_standard(path, n)
            start = time.perf_counter()
            peak = peak_megabytes(_measure, path)
            seconds.append(time.perf_counter() - start)
            yield Times(f"{n:,} discs, from start to end", seconds[-1])
            yield Figure("  peak memory", peak, " MB")
    yield Figure("ratio of the times", seconds[1] / seconds[0])


def block(quick: bool) -> Iterator[Finding]:
    """What a worker spends on one block of a large union, and what it sends back."""
    n = BLOCK_SIZE // 16 if quick else BLOCK_SIZE
    # No disc with its centre outside the square would reach the box.
    low, high = LARGEST_RADIUS, side_for(n) - LARGEST_RADIUS
    rows = rows_of(standard_discs(n))
    reach = [(rows[axis] + rows["r"] >= low) & (rows[axis] - rows["r"] <= high) for axis in "xy"]
    trial = Timed(in_tiles, Totals(), Tile(rows[np.all(reach, axis=0)], Box(low, low, high, high)))
    yield Times(f"a block of {n:,} discs", interleave({"block": trial}, rounds=5)["block"])
    yield Figure("discs on its border", len(trial.result.open.discs), "")
    yield Figure("its share, pickled", len(pickle.dumps(trial.result)) / 1e3, " kB")


def _write_standard(path: Path, n: int) -> None:
    """Every row group is spread over the whole square."""
    import pyarrow.parquet

    rng, highs = (
        np.random.default_rng(n),
        {"x": side_for(n), "y": side_for(n), "radius": LARGEST_RADIUS},
    )
    schema = pyarrow.schema(dict.fromkeys(highs, pyarrow.float64()))
    with pyarrow.parquet.ParquetWriter(path, schema, use_dictionary=False) as writer:
        for start in range(0, n, _ROWS_PER_GROUP):
            size = min(_ROWS_PER_GROUP, n - start)
            writer.write(pyarrow.table({name: rng.uniform(0, highs[name], size) for name in highs}))


def _measure(path: Path) -> None:
    with contextlib.redirect_stdout(io.StringIO()):
        if main(["measure", str(path), "--jobs", "2", "--scratch", str(path.parent)]):
            raise RuntimeError("the command failed")


ROWS = {"threads": threads, "parquet": parquet, "block": block}
