"""The Candy model, as van Lieshout and Stoica (2006) define it in (3)."""

import cmath
import itertools
import math

from scipy import stats

import discunion as du
from tests.models.cases import POLYGON, Case


def ends(center, length, angle):
    return [center + cmath.rect(sign * length / 2, angle) for sign in (-1, 1)]


def has_one_end_in_zone(segment, other):
    inside = [any(abs(a - b) <= other[1] / 4 for b in ends(*other)) for a in ends(*segment)]
    return sum(inside) == 1


def count_pairs(segments, delta, tau, shifts=(0,)):
    """The crossing and the disoriented pairs. On a torus every `shifts` image counts."""
    rows = list(zip(segments.centers @ [1, 1j], segments.lengths, segments.angles, strict=True))
    n_r = n_o = 0
    for (a, b), shift in itertools.product(itertools.combinations(rows, 2), shifts):
        b = (b[0] + shift, *b[1:])
        rho = math.acos(abs(math.cos(a[2] - b[2])))
        close = abs(a[0] - b[0]) <= max(a[1], b[1]) / 2
        n_r += close and abs(rho - math.pi / 2) > delta
        n_o += not close and rho > tau and (has_one_end_in_zone(a, b) or has_one_end_in_zone(b, a))
    return n_r, n_o


def candy(window, beta, length, longest, gamma_r, shifts=(0,)):
    def log_density(segments):
        n_r, n_o = count_pairs(segments, 0.4, 0.3, shifts)
        density = math.prod(beta * math.exp((s - longest) / longest) for s in segments.lengths)
        density *= gamma_r**n_r * 0.3**n_o
        return math.log(density) if density else -math.inf

    return Case(du.Candy(window, beta, length, gamma_r, 0.3, delta=0.4, tau=0.3), log_density)


IMAGES = [complex(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1)]
CASES = {
    "candy": candy(POLYGON, 10, stats.uniform(0.1, 0.4), 0.5, 0.5),
    "candy without crossings on a torus": candy(du.Torus(0, 0, 1, 1), 6, 0.4, 0.4, 0, IMAGES),
}
