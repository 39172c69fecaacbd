"""Whether the pseudolikelihood has a maximum, and if not, why."""

import numpy as np

from discunion._checks import Floats
from discunion.errors import FitError
from discunion.inference.fitting.equations.quadrature import Quadrature
from discunion.inference.fitting.family import Family, listed
from discunion.inference.fitting.optimise import dependent_columns

_ROUNDING = 1e-9
# A maximum that is not attained shows as an information that has all but vanished on the way.
_VANISHED = 1e-6


def check_statistics(family: Family, quadrature: Quadrature) -> None:
    """Refuse a statistic that never varies, or that the data have at an extreme."""
    data, nodes = quadrature.data.statistics, quadrature.nodes.statistics
    for j, (name, statistic, *_) in enumerate(family.parameters):
        low, high, mean = nodes[:, j].min(), nodes[:, j].max(), data[:, j].mean()
        slack = _ROUNDING * max(abs(low), abs(high))
        lacking = f"the estimate of {name} does not exist"
        if family.is_activity[j]:
            if mean == 0:
                raise FitError(f"{lacking}: {statistic} is 0 inside the border")
        elif high - low <= slack and (high == 0 or family.is_activity.any()):
            raise FitError(
                f"{lacking}: a new point changes {statistic} by {low:g} wherever it lies"
            )
        elif mean == low == 0 and family.largest[j] == 0:
            raise FitError(f"{lacking}: the data have {statistic} = 0; {name} = 0 fits a hard core")
        elif extreme := _extreme(mean, low, high, slack, bool(family.is_activity.any())):
            raise FitError(f"{lacking}: the points add the {extreme} to {statistic} that any could")
    for j, (trend, _) in family.trends.items():
        trend.check_classes(quadrature.data.items, family.suffix(j))
    if (tied := dependent_columns(nodes.T @ nodes)).any():
        for trend, _ in family.trends.values():
            trend.check_independent(quadrature.nodes.items)
        raise FitError(
            f"no estimate exists: for these data {listed(family.statistics, tied)} are collinear"
        )


def check_attained(family: Family, before: Floats, after: Floats) -> None:
    """Refuse a maximum at infinity, from the information at the Poisson fit and at the end."""
    from scipy.linalg import eigh

    scale = np.outer(*2 * [np.sqrt(np.diag(before))])
    ratios, directions = eigh(after / scale, before / scale)
    if ratios[0] < _VANISHED:
        involved = np.abs(directions[:, 0]) > 0.01 * np.abs(directions[:, 0]).max()
        raise FitError(
            f"the estimates of {listed(family.names, involved)} do not exist: the data have a "
            "combination of their statistics at its extreme"
        )


def _extreme(mean: float, low: float, high: float, slack: float, has_activity: bool) -> str | None:
    """The end of the range `low` to `high` of the nodes that the data's `mean` reaches, if any."""
    if not has_activity:  # the total mass is not held to the count, so only the signs set limits
        low, high = (0 if low >= -slack else -np.inf), (0 if high <= slack else np.inf)
    if mean <= low + slack:
        return "least"
    return "most" if mean >= high - slack else None
