"""The quermass-interaction process (Kendall, van Lieshout and Baddeley 1999)."""

from collections.abc import Mapping

from discunion.models.base import declare
from discunion.models.t_interaction import TInteraction, terms

_TERMS = "area", "perimeter", "euler"


@declare.model("discs", "weighted by area, perimeter and euler")
class Quermass(TInteraction):
    """A `TInteraction` process whose `theta` names only "area", "perimeter" and "euler".

    With these terms a disc interacts only with those that it overlaps.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.Quermass(du.Rectangle(0, 0, 30, 30), 0.2, 1, {"area": 0.1, "euler": -0.5})
    >>> model.is_locally_stable
    False
    """

    theta: Mapping[str, float] = terms(_TERMS, start=_TERMS)
