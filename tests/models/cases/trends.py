"""Models with log-linear trends."""

import math

import discunion as du
from tests.models.cases import POLYGON, Case
from tests.models.cases.multitype import SQUARE, pairwise

SOIL = du.Raster([["clay", "sand"], ["sand", "peat"]], SQUARE)
EAST = du.LogLinear(coefficients={"intercept": 0.3, "x": 2}, polynomial=["x"])
BY_SOIL = du.LogLinear({"soil": SOIL}, {"intercept": 0.5, "soil[sand]": 1.2, "soil[peat]": -1})


def log_east(x, y):
    return 0.3 + 2 * x


def log_by_soil(x, y):
    return 0.5 + ([1.2, -1] if y < 0.5 else [0, 1.2])[x >= 0.5]


def with_trends(model, logs, factor):
    flat = pairwise(model, dict.fromkeys(logs, 1), factor).log_density

    def log_density(points):
        typed = zip(points.locations.tolist(), points.types.tolist(), strict=True)
        return flat(points) + math.fsum(logs[label](*place) for place, label in typed)

    return Case(model, log_density)


CASES = {
    "mixture with trends": with_trends(
        du.WidomRowlinson(SQUARE, (EAST, BY_SOIL), 0.25),
        {0: log_east, 1: log_by_soil},
        lambda t, a, b: a == b or t > 0.25,
    ),
    "multitype strauss with one trend": with_trends(
        du.MultitypePairwise(POLYGON, {"a": EAST, "b": 3}, [[0.7, 0.3], [0.3, 1]], 0.3),
        {"a": log_east, "b": lambda x, y: math.log(3)},
        lambda t, a, b: {"aa": 0.7, "bb": 1}.get(a + b, 0.3) if t <= 0.3 else 1,
    ),
}
