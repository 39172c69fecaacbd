"""Random numbers that compiled code makes for itself, so that it need not return to Python.

The generator is Doty-Humphrey's SFC64. From one state it gives what numpy's `SFC64` does.
"""

import math

import numpy as np

from discunion._jit import Record, inlined, record_type

_WORDS = ("a", "b", "c", "counter")
STREAM = record_type(**dict.fromkeys(_WORDS, np.uint64))


def seeded_stream(rng: np.random.Generator) -> tuple[int, ...]:
    """The fields of a `STREAM` in a random state."""
    return tuple(rng.bit_generator.random_raw(len(_WORDS)).tolist())


@inlined
def next_uniform(stream: Record) -> float:
    """A number from [0, 1)."""
    a, b, c, counter = stream.a, stream.b, stream.c, stream.counter
    # The sums wrap round, of which `+` would warn when this is run as plain Python.
    word = np.add(np.add(a, b), counter)
    stream.a, stream.b = b ^ (b >> 11), np.add(c, c << 3)
    stream.c, stream.counter = np.add((c << 24) | (c >> 40), word), counter + np.uint64(1)
    return float(np.int64(word >> 11)) * 2.0**-53


@inlined
def next_exponential(stream: Record) -> float:
    """An exponential number of mean 1."""
    return -math.log(1 - next_uniform(stream))
