"""The estimate that Baddeley and van Lieshout (1995, (5.6)) take from the J function."""

from typing import Any

import numpy as np

from discunion._checks import Columns
from discunion.errors import FitError, InputError, note
from discunion.inference.fitting.doubts import coincidences
from discunion.inference.summaries.border_method import Estimates
from discunion.inference.summaries.erosion import Erosions
from discunion.models.area_interaction import AreaInteraction
from discunion.models.reference.items import locations_of
from discunion.models.strauss import Strauss


class IsolatedIntensity(float):
    """A number that has a table, like the other results."""

    def table(self) -> Columns:
        """Columns for `pandas.DataFrame`: isolated_intensity, in one row."""
        return {"isolated_intensity": np.array([float(self)])}


def estimate_isolated_intensity(model: AreaInteraction | Strauss, data: Any) -> IsolatedIntensity:
    """Estimate from J the conditional intensity at a place with no point in range.

    For area interaction that is β·γ^(−πr²), which is spatstat's β; for a Strauss process it is β.
    It equals the intensity times J(s) at any s from the model's range on. The range itself is
    used, since it leaves the most data. J says nothing there of β and γ apart.

    Parameters
    ----------
    model : AreaInteraction or Strauss
        It gives the window and the range. Its activity must be constant.
    data : Points

    Returns
    -------
    float
        Inside a border of the range: the points with no other in range, over the area with none.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.AreaInteraction(du.Rectangle(0, 0, 10, 10), beta=1, log_gamma=0, radius=0.5)
    >>> round(du.estimate_isolated_intensity(model, [(3, 3), (7, 7)]), 5)  # 2 / (64 − 2π)
    0.03465
    """
    if not isinstance(model, AreaInteraction | Strauss):
        raise InputError(f"model must be an AreaInteraction or Strauss, not {type(model).__name__}")
    if callable(model.beta):
        raise InputError("J needs a stationary model, so beta must be a number")
    items = model.reference.items(data, "the data")
    locations = locations_of(items)
    erosions = Erosions(model.reference.window, np.array([model.potential.reach]))
    estimates = Estimates(erosions, locations, locations)
    (area,), (n_used,), (j,) = erosions.areas, estimates.n_used, estimates.curve("J")
    if area == 0 or n_used == 0:
        cause = f"a border of {model.potential.reach:g} leaves none of the {len(locations)} points"
    elif np.isnan(j):
        cause = f"every place inside the border is within {model.potential.reach:g} of a point"
    elif j == 0:
        cause = f"every point inside the border is within {model.potential.reach:g} of another"
    else:
        for message in coincidences(items):
            note(message, stacklevel=2)
        return IsolatedIntensity(n_used / area * j)
    raise FitError(f"no estimate exists: {cause}")
