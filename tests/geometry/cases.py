"""Small unions with known characteristics, most of them at or next to a tie.

The values come from a separate integration over boundary arcs in 60-digit arithmetic.
"""

import json
from pathlib import Path
from typing import NamedTuple

from tests.geometry.oracles.oracle import Measures


class Case(NamedTuple):
    name: str
    discs: list[tuple[float, float, float]]
    expected: Measures


CASES = [
    Case(
        name,
        [tuple(map(float, disc)) for disc in case["discs"]],
        Measures(n_discs=len(case["discs"]), **case["expected"]),
    )
    for name, case in json.loads(Path(__file__).with_suffix(".json").read_bytes()).items()
]
