import io
import random
import warnings

import numpy as np
import pytest

from discunion.errors import InputError, InputWarning
from discunion.io.disc_files import read_discs
from discunion.io.tables import delimited
from tests.io.tables.test_delimited import FORMS
from tests.io.tables.test_sources import geojson, npy, workbook

ROUNDS = 1000
LABELLED = ['id,x,y,r,t\na,1,2,3,"b, c"\nd,4.5,5,6,e\n', 'x y r t\n1 2 3 "a b"\n4 5 6 c\n']
TEXTS = [text.encode() for text in [*FORMS.values(), *LABELLED * 8] if len(text) < 200]
PIECES = [bytes([byte]) for byte in b',;\t \n\r"#.-e019x([{\0\x0c\x1c\xff'] + [
    piece.encode() for piece in ["\xa0", "\u2028", "nan", "1e999", "null", "Total", '""', "\n\n"]
]


def mutated(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(data) + 1)
        data[start : start + rng.choice([0, 0, 1, 1, 5])] = rng.choice([b"", *PIECES])
    return bytes(data)


def outcome(data):
    """What was read, or the message. Any other exception or warning fails the test."""
    try:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            discs = read_discs(io.BytesIO(data))
    except InputError as error:
        return str(error)
    return discs, {name: repr(column) for name, column in discs.attributes.items()}


@pytest.mark.parametrize(
    "sample",
    [
        geojson([5e5, 4e6], r=1, name="oak").read().encode(),
        npy([[1.0, 2, 3]]).read(),
        workbook(a=[["x", "y", "r"], [1, 2, 3]]).read(),
        LABELLED[0].encode("utf-16"),
    ],
    ids=["geojson", "npy", "xlsx", "utf-16"],
)
def test_damaged_files_end_in_discs_or_an_error_of_one_line(sample):
    rng = random.Random(np.random.default_rng(1).random())
    outcomes = [outcome(mutated(sample, rng)) for _ in range(ROUNDS // 5)]
    messages = [result for result in outcomes if isinstance(result, str)]
    assert messages
    assert all(len(message.splitlines()) == 1 for message in messages)


@pytest.mark.thorough
def test_the_fast_parser_never_changes_the_outcome(monkeypatch):
    rng = random.Random(np.random.default_rng(2).random())
    files = [mutated(rng.choice(TEXTS), rng) for _ in range(ROUNDS)]
    outcomes = list(map(outcome, files))
    assert ROUNDS / 10 < sum(isinstance(result, str) for result in outcomes) < ROUNDS * 0.9
    monkeypatch.setattr(delimited, "load_regular", lambda *_: None)
    for data, expected in zip(files, outcomes, strict=True):
        assert outcome(data) == expected, data
