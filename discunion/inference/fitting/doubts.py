"""What a user should know before trusting a fit."""

import warnings
from collections.abc import Mapping

import numpy as np

from discunion._jit import Records
from discunion.errors import ConvergenceWarning, InputWarning, named, note
from discunion.inference.fitting.family import listed
from discunion.inference.fitting.observation import Observation
from discunion.inference.fitting.optimise import Maximum
from discunion.inference.fitting.radius_law import RadiusLaw
from discunion.models.reference.items import locations_of

_MOST_EXTRAPOLATED = 0.2  # of the radii
_MOST_MONTE_CARLO = 0.5  # of a standard error; an interval is then a tenth too narrow


class FitConvergenceWarning(ConvergenceWarning, InputWarning):
    """A `ConvergenceWarning` that filters on a fit's other warnings catch too."""


def warn_of_doubts(seen: Observation, maximum: Maximum) -> None:
    """Warn the caller of the function that made a `Fit`."""
    messages = [
        *coincidences(seen.family.model.reference.unpack(seen.pattern)),
        *_held_at_the_edge(seen, maximum),
        *_vanished(seen),
        *_extrapolation(seen, maximum),
    ]
    for message in messages:
        note(message, stacklevel=4)
    if not maximum.converged:
        message = (
            "the fit did not converge, so the estimates are not to be trusted; "
            "try fewer terms, or another method"
        )
        warnings.warn(message, FitConvergenceWarning, stacklevel=4)


def monte_carlo_doubt(errors: Mapping[str, float], monte_carlo: Mapping[str, float]) -> str | None:
    """A sentence on the estimates whose Monte Carlo error is not small beside their `errors`."""
    shares = {
        name: error / errors[name]
        for name, error in monte_carlo.items()
        if error > _MOST_MONTE_CARLO * errors[name]
    }
    if not shares:
        return None
    return (
        f"the Monte Carlo error of {', '.join(shares)} is {'up to ' * (len(shares) > 1)}"
        f"{max(shares.values()):.0%} of the standard error, and the intervals leave it out"
    )


def coincidences(items: Records) -> list[str]:
    """A sentence on the items that share their location, if any do."""
    places, counts = np.unique(locations_of(items), axis=0, return_counts=True)
    if len(places) == len(items):
        return []
    x, y = places[np.argmax(counts > 1)]
    return [
        f"{counts[counts > 1].sum():,} of the {len(items):,} points coincide with another, as at "
        f"({x:.12g}, {y:.12g}). No model puts two points in one place, so they count as the "
        "tightest clustering; remove repeated records, or spread rounded positions at random"
    ]


def _held_at_the_edge(seen: Observation, maximum: Maximum) -> list[str]:
    family, held = seen.family, maximum.free > seen.family.largest
    if not held.any():
        return []
    quantities, frees, edges = family.quantities(maximum.theta), [], []
    for name in np.array(family.names)[held]:
        quantity = quantities[name]
        frees.append(f"{name} would be {quantity.value(quantity.coefficients @ maximum.free):.3g}")
        edges.append(f"{name} = {quantity.value(quantity.coefficients @ maximum.theta):.3g}")
    larger, refitted = (
        f"a larger {listed(family.statistics, held)}",
        f"It was refitted at {edges[0]}",
    )
    if len(edges) > 1:
        larger, refitted = "larger statistics", "They were refitted at the edge of their range"
    return [
        f"left free, {', '.join(frees)}, outside the model: the data have {larger} than any such "
        f"process, as clustered patterns do. {refitted}; try a trend, or another model, such as "
        f"{named('AreaInteraction')}"
    ]


def _vanished(seen: Observation) -> list[str]:
    if not (names := seen.family.vanished):
        return []
    return [
        f"the data have no close pairs for {', '.join(names)}, so the estimate is 0, a hard core. "
        "That is the boundary of its range, and has no standard error"
    ]


def _extrapolation(seen: Observation, maximum: Maximum) -> list[str]:
    family, used = seen.family, seen.items["mark"][seen.used]
    if not isinstance(family.radii, RadiusLaw):
        return []
    share = family.radii.extrapolated_share(maximum.theta[family.of_radii])
    if share <= _MOST_EXTRAPOLATED:
        return []
    return [
        f"the {len(used):,} discs that the fit uses have radii from {used.min():.3g} to "
        f"{used.max():.3g}, and about {share:.0%} of all radii lie beyond those, so the law of the "
        "radii and the intensity are guesses; give that law, or use a larger window"
    ]
