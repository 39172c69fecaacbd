"""Signs that local proposals have kept a fixed number of points near their start.

Most such proposals may be accepted, and the trace may look well mixed, all the same.
"""

import math

import numpy as np

from discunion._checks import Floats
from discunion.errors import named
from discunion.windows import Window
from discunion.windows.polygon import PolygonWindow

_SPACINGS = 2  # a point must leave its neighbours, and not just rattle among them
_SHARE_OF_WINDOW = 0.3  # of the side of a square of its area, which is enough for a few points
_LEAST_MARK_TRAVEL = 1.0  # a walk on [0, 1] forgets its start when its variance is 2/π²


def short_journeys(window: Window, farthest: Floats) -> str | None:
    """`farthest` holds each point's greatest distance from where it started."""
    needed = math.sqrt(window.area) * min(_SPACINGS / math.sqrt(len(farthest)), _SHARE_OF_WINDOW)
    if (usual := np.median(farthest)) >= needed:
        return None
    return (
        f"half of the points never went farther than {usual:.3g} from where they started, and "
        f"{needed:.3g} would show that they mix. Unless they form a solid, run it for more "
        f"{named('steps')}, or with another {named('step_size')}"
    )


def islands(window: Window, step_size: float) -> str | None:
    """Whether the window has parts that no move can pass between."""
    if not isinstance(window, PolygonWindow) or not hasattr(window.shape, "geoms"):
        return None
    if len(getattr(window.shape.buffer(step_size / 2), "geoms", [])) < 2:
        return None
    return (
        f"no move of {step_size:.3g} can pass between some parts of the window, so each keeps the "
        f"points that it started with. Raise {named('step_size')}, or leave it out"
    )


def lingering_marks(travel: float) -> str | None:
    """`travel` is the sum of a mark's squared shifts, as shares of its law, on average."""
    if travel >= _LEAST_MARK_TRAVEL:
        return None
    return (
        f"the marks changed too little to forget their start. Run it for more {named('steps')}, or "
        f"with another {named('mark_step')}"
    )
