"""Items: the one record that stands for a point, a disc or a segment inside the samplers."""

from typing import Any

import numpy as np

from discunion._checks import Booleans, Floats
from discunion._jit import Record, Records, inlined, record_type
from discunion.errors import InputError

ITEM = record_type(
    x=np.float64,
    y=np.float64,
    # These two follow from the location.
    log_thinning=np.float64,  # the log of the intensity here, as a share of its bound
    local_radius=np.float64,  # the radius of a disc here, or the largest allowed
    # These two are drawn.
    mark=np.float64,  # a radius, the number of a type or a length
    angle=np.float64,
)


def new_items(x: Floats, y: Floats, marks: Any = 0.0) -> Records:
    """Items at these locations."""
    items = np.zeros(len(x), ITEM)
    items["x"], items["y"], items["local_radius"], items["mark"] = x, y, np.inf, marks
    return items


def locations_of(items: Records) -> Floats:
    """The (n, 2) locations of `items`."""
    locations = np.empty((len(items), 2))
    locations[:, 0], locations[:, 1] = items["x"], items["y"]
    return locations


def possible(items: Records) -> Booleans:
    """Which items can be part of a pattern at all."""
    return np.isfinite(items["log_thinning"]) & (items["mark"] <= items["local_radius"])


def joined(*arrays: Records) -> Records:
    """One array of them all, much faster than numpy joins records."""
    parts = [np.ascontiguousarray(items).view(np.float64) for items in arrays]
    return np.concatenate(parts).view(ITEM)


def refuse(faulty: Booleans, items: Records, complaint: str) -> None:
    """Raise if any item is faulty, with a count of them and the place of the first."""
    if faulty.any():
        i = np.argmax(faulty)
        raise InputError(
            f"{faulty.sum()} of the {len(items)} points of {complaint}; "
            f"the first is number {i}, at ({items['x'][i]:g}, {items['y'][i]:g})"
        )


@inlined
def copy_marks(source: Record, item: Record) -> None:
    """Give `item` the marks of `source`."""
    item.mark, item.angle = source.mark, source.angle


@inlined
def copy_location(source: Record, item: Record) -> None:
    """Put `item` where `source` is."""
    item.x, item.y = source.x, source.y
    item.log_thinning, item.local_radius = source.log_thinning, source.local_radius
