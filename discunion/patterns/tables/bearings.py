"""Places given by distance and azimuth from the centre of a plot."""

import re
from collections.abc import Callable

import numpy as np

from discunion._checks import Floats
from discunion.errors import InputError, note
from discunion.patterns.tables.columns import SKIP_MISSING, shown

_TURNS = {r"gons?|grads?|gradians?": 400.0, r"rad|radians?": 2 * np.pi, r"mils?": 6400.0}


def offsets(distances: Floats, azimuths: Floats, header: str, name: Callable[[int], str]) -> Floats:
    """East and north. Azimuths run clockwise from north, in degrees unless `header` says not."""
    words = re.findall(r"[a-z]+", header.casefold())
    stated = [turn for unit, turn in _TURNS.items() if any(re.fullmatch(unit, w) for w in words)]
    turn = stated[0] if stated else 360.0
    if not (fine := np.abs(azimuths) <= turn * 1.001).all():
        row = int(np.argmin(fine))
        fault = "exceeds a full turn; if it is not in degrees, say so as in 'azimuth (gon)'"
        fault = f"is NaN{SKIP_MISSING}" if np.isnan(azimuths[row]) else fault
        raise InputError(f"{name(row)}: the azimuth {fault}")
    is_unstated = not stated and "deg" not in header.casefold() and "°" not in header
    if is_unstated and len(azimuths) > 2 and 0 < np.abs(azimuths).max() < 6.3:
        note(f"{shown(header)} was read as degrees; for radians, call it 'azimuth (rad)'")
    angles = azimuths * (2 * np.pi / turn)
    return distances[:, None] * np.column_stack([np.sin(angles), np.cos(angles)])
