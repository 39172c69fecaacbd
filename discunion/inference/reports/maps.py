"""A fitted model as a raster."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Booleans, Floats
from discunion._jit import Records
from discunion.errors import InputError, named
from discunion.models.base.model import Model
from discunion.models.base.probing import probe_items
from discunion.models.reference.items import new_items
from discunion.models.reference.process import Reference
from discunion.models.reference.typed import TypedReference
from discunion.patterns.binary_image import checked_shape
from discunion.patterns.points import normal_label
from discunion.patterns.raster import Raster, pixel_centres
from discunion.windows import Rectangle, Window

Shape = tuple[int, int] | None

_PIXELS, _MOST_ACROSS = 200**2, 4096
_N_MARKS, _DRAWS_PER_MARK = 32, 128


def grid_on(window: Window, shape: Shape) -> tuple[Rectangle, Records, Booleans]:
    """The window's bounding box, an item at each pixel's centre, and which lie in the window."""
    box = Rectangle(*window.bounds)
    if shape is None:
        aspect = (box.ymax - box.ymin) / (box.xmax - box.xmin)
        sides = np.clip(np.sqrt([_PIXELS * aspect, _PIXELS / aspect]).round(), 1, _MOST_ACROSS)
        shape = int(sides[0]), int(sides[1])
    if max(shape := checked_shape(shape)) > _MOST_ACROSS:
        raise _checks.refusal("shape", f"must be at most {_MOST_ACROSS:,} each way, not {shape}")
    x, y = (each.ravel() for each in pixel_centres(box, shape))
    if not (inside := window._contains(x, y)).any():
        raise InputError(f"no pixel has its centre in the window; give a finer {named('shape')}")
    return box, new_items(x, y).reshape(shape), inside.reshape(shape)


def trend_map(model: Model, shape: Shape, of_type: Any) -> Raster:
    """The activity, which is the intensity that there would be without interaction."""
    reference = model.reference
    if reference.counts is not None:
        raise InputError(f"a model with {named('counts')} has no trend")
    marks = _marks(reference, of_type, n_random=1)
    return _mapped(reference, shape, marks, reference.log_activity)


def conditional_map(model: Model, data: Any, shape: Shape, of_type: Any) -> Raster:
    """The conditional intensity beside those of `data` that lie in the window."""
    reference, items = model.reference, model.reference.unpack(data)
    items = reference.located(items[reference.window._contains(items["x"], items["y"])])
    probe = partial(probe_items, reference, model.potential, items)
    marks = _marks(reference, of_type, _N_MARKS if model.potential.theta else 1)
    return _mapped(reference, shape, marks, lambda tried: probe(tried).log_intensity)


def type_number(reference: Reference, of_type: Any) -> int:
    """The mark of a type that a user names."""
    if not isinstance(reference, TypedReference):
        raise InputError(f"{named('of_type')} is for a model whose types have their own activities")
    if not isinstance(of_type, str | int | np.integer) or (
        normal_label(of_type) not in reference.numbers
    ):
        raise _checks.refusal("of_type", f"must be one of {reference.labels}, not {of_type!r}")
    return reference.numbers[normal_label(of_type)]


def _marks(reference: Reference, of_type: Any, n_random: int) -> list[tuple[float, float, float]]:
    """Marks and angles, each with its weight: types are added up, and random marks averaged."""
    if of_type is not None:
        return [(type_number(reference, of_type), 0.0, 1.0)]
    if isinstance(reference, TypedReference):
        return [(number, 0.0, 1.0) for number in range(len(reference.labels))]
    n = n_random if reference.has_marks or reference.has_angles else 1
    drawn = new_items(*np.zeros((2, n * _DRAWS_PER_MARK)))
    reference.draw_marks(np.random.default_rng(0), drawn)
    spread = np.sort(drawn, order=["mark", "angle"])[_DRAWS_PER_MARK // 2 :: _DRAWS_PER_MARK]
    return [(item["mark"], item["angle"], 1 / n) for item in spread]


def _mapped(
    reference: Reference,
    shape: Shape,
    marks: list[tuple[float, float, float]],
    log_value: Callable[[Records], Floats],
) -> Raster:
    box, pixels, inside = grid_on(reference.window, shape)
    items, values = pixels[inside], np.where(inside, 0.0, np.nan)
    for items["mark"], items["angle"], weight in marks:
        with np.errstate(over="ignore"):
            values[inside] += weight * np.exp(log_value(reference.located(items)))
    return Raster(np.minimum(values, np.finfo(float).max), box)
