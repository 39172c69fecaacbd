"""The Candy model of line segments (van Lieshout and Stoica 2006, §2.1.3)."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion._jit import Record, Records, inlined, kernel
from discunion.errors import InputError, named
from discunion.models.base import declare
from discunion.models.base.declare import Kind
from discunion.models.base.model import Model, reference_of
from discunion.models.potentials.local_potential import LocalPotential, log_of
from discunion.models.reference.items import locations_of, new_items, refuse
from discunion.models.reference.process import Reference
from discunion.models.reference.radii import Radii
from discunion.patterns.segments import Segments, as_segments
from discunion.windows import Torus, WindowLike

_ZONE = 0.25  # the radius of the zone round each end, as a share of the length
_REACH = 1 + _ZONE  # two half lengths and a zone
_TOTAL_LENGTH, _CROSSING, _DISORIENTED = range(3)


class CandyRule(NamedTuple):
    """Short segments cost, and so do pairs that cross too sharply or join at a bend."""

    longest: float
    log_gamma_r: float
    log_gamma_o: float
    delta: float
    tau: float

    @inlined
    def log_interaction(self, node: Record, neighbours: Records, contribution: Floats) -> float:
        """The log of the length factor, and of a γ for each pair of either kind."""
        n_crossing = n_disoriented = 0
        for i in range(len(neighbours)):
            crossing, disoriented = _relations(self, node, neighbours[i])
            n_crossing += crossing
            n_disoriented += disoriented
        contribution[_TOTAL_LENGTH] = node.mark
        contribution[_CROSSING], contribution[_DISORIENTED] = n_crossing, n_disoriented
        total = node.mark / self.longest - 1
        total += n_crossing * self.log_gamma_r if n_crossing else 0.0
        return total + (n_disoriented * self.log_gamma_o if n_disoriented else 0.0)

    @inlined
    def can_affect(self, node: Record, other: Record) -> bool:
        """Whether the two are in a relation that costs."""
        crossing, disoriented = _relations(self, node, other)
        return (crossing and self.log_gamma_r != 0) or (disoriented and self.log_gamma_o != 0)


@inlined
def _relations(rule: CandyRule, node: Record, other: Record) -> tuple[bool, bool]:
    """Whether two segments are crossing, and whether they are disoriented."""
    turn = abs(node.angle - other.angle)
    turn = min(turn, math.pi - turn)
    if other.distance_squared <= (max(node.mark, other.mark) / 2) ** 2:
        return math.pi / 2 - turn > rule.delta, False
    return False, turn > rule.tau and _are_connected(node, other)


@kernel
def _are_connected(node: Record, other: Record) -> bool:
    """Whether exactly one end of either segment lies in the zone of the other."""
    x, y = node.mark / 2 * math.cos(node.angle), node.mark / 2 * math.sin(node.angle)
    u, v = other.mark / 2 * math.cos(other.angle), other.mark / 2 * math.sin(other.angle)
    # Grouped so that the two segments round alike when they change places.
    head_head = (other.dx + (u - x)) ** 2 + (other.dy + (v - y)) ** 2
    head_tail = (other.dx - (u + x)) ** 2 + (other.dy - (v + y)) ** 2
    tail_head = (other.dx + (u + x)) ** 2 + (other.dy + (v + y)) ** 2
    tail_tail = (other.dx - (u - x)) ** 2 + (other.dy - (v - y)) ** 2
    zone, own_zone = (_ZONE * other.mark) ** 2, (_ZONE * node.mark) ** 2
    if (min(head_head, head_tail) <= zone) != (min(tail_head, tail_tail) <= zone):
        return True
    return (min(head_head, tail_head) <= own_zone) != (min(head_tail, tail_tail) <= own_zone)


class _SegmentReference(Reference):
    """An item's mark is its length."""

    marks: Radii
    has_angles = True

    @property
    def has_marks(self) -> bool:
        return True

    def draw_marks(self, rng: np.random.Generator, items: Records) -> None:
        super().draw_marks(rng, items)
        items["angle"] = rng.uniform(0, math.pi, len(items))

    def pattern(self, items: Records) -> Segments:
        return Segments(locations_of(items), items["mark"], items["angle"])

    def unpack(self, pattern: Any) -> Records:
        segments, longest = as_segments(pattern), self.marks.high
        items = new_items(*segments.centers.T)
        items["mark"], items["angle"] = segments.lengths, segments.angles
        # The reach and the bound rest on this.
        refuse(items["mark"] > longest, items, f"the pattern have a length above {longest!r}")
        return items


def _acute(about: str, default: float) -> Any:
    def check(name: str, angle: Any) -> float:
        if not 0 <= (angle := _checks.number(name, angle)) <= math.pi / 2:
            raise InputError(f"{named(name)} must be from 0 to π/2 radians, not {angle!r}")
        return angle

    return declare.parameter(Kind.NUMBER, about, default=default, kw_only=True, check=check)


@declare.model("segments", "that avoid sharp crossings and bent joints")
class Candy(Model):
    """A process of line segments that avoid sharp crossings and bent joints.

    The density is proportional to βⁿ·∏exp(l/l_max − 1)·γ_r^n_r·γ_o^n_o. Here n_r counts the
    crossing pairs and n_o the disoriented ones. Orientations are uniform before the interaction.

    Parameters
    ----------
    window : Rectangle, Circle, Torus or shapely polygon
        It holds the centres.
    beta : float, LogLinear or callable
        The activity per unit area: a number, a trend, or a function of x and y.
    length : float or frozen scipy distribution
        Bounded above, by l_max.
    gamma_r, gamma_o : float
        The factors, from 0 to 1, for a crossing pair and for a disoriented one.
    delta : float
        Segments whose centres are within half the longer length are *crossing*, unless they are
        within this many radians of perpendicular.
    tau : float
        Other segments that meet end to end are *disoriented* if they turn by more than this.
    beta_bound : float, optional
        The largest value of `beta` in the window, if that is a function.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.Candy(du.Rectangle(0, 0, 1, 1), 50, length=0.2, gamma_r=0.5, gamma_o=0.5)
    >>> model.statistics(du.Segments([(0.3, 0.5), (0.5, 0.52)], 0.2, angles=[0, 0.3]))
    {'n_segments': 2, 'total_length': 0.4, 'n_crossing_pairs': 0, 'n_disoriented_pairs': 1}
    """

    window: WindowLike = declare.parameter(Kind.WINDOW)
    beta: declare.Activity = declare.activity()
    length: Any = declare.parameter(Kind.RADII, "One length of the segments, or a bounded law.")
    gamma_r: float = declare.cost("The factor for two segments that cross.", "n_crossing_pairs")
    gamma_o: float = declare.cost("The factor for a joint at a bend.", "n_disoriented_pairs")
    delta: float = _acute("Crossings within these radians of a right angle are free.", 0.05)
    tau: float = _acute("Joints that turn by at most these radians are free.", 0.1)
    beta_bound: float | None = declare.bound()

    @cached_property
    def reference(self) -> _SegmentReference:
        return reference_of(self, _SegmentReference, marks=Radii(self.length, "length"))

    @cached_property
    def potential(self) -> LocalPotential:
        window, longest = self.reference.window, self.reference.marks.high
        if math.isinf(longest):
            raise InputError(
                f"the distribution of {named('length')} must be bounded: the density has l_max"
            )
        xmin, ymin, xmax, ymax = window.bounds
        if isinstance(window, Torus) and 2 * _REACH * longest > min(xmax - xmin, ymax - ymin):
            raise InputError(
                f"the sides of a Torus must be at least {2 * _REACH} times the largest "
                f"{named('length')}, or two segments could meet both ways round it"
            )
        crossing, disoriented = log_of(self.gamma_r), log_of(self.gamma_o)
        pairs = {"n_crossing_pairs": crossing, "n_disoriented_pairs": disoriented}
        rule = CandyRule(longest, crossing, disoriented, self.delta, self.tau)
        return LocalPotential(
            window,
            lambda _: rule,
            statistics={"n_segments": int, "total_length": float, **dict.fromkeys(pairs, int)},
            theta={"n_segments": -1.0, "total_length": 1 / longest, **pairs},
            reach=_REACH * longest,
        )
