"""The exact draws of `discunion simulate --exact`."""

import math
import statistics
from collections.abc import Mapping
from typing import Any

import discunion as du
from discunion.cli import outputs
from discunion.cli.options.flags import is_number, merged, named_values, number, whole
from discunion.cli.options.usage import refuse_idle
from discunion.errors import note
from discunion.samplers.exact.choice import choose


def _options(text: str) -> list[tuple[str, Any]]:
    pairs = named_values(text, "NAME=VALUE, such as scheme=refined")
    return [(name.replace("-", "_"), _value(value)) for name, value in pairs]


def _value(text: str) -> Any:
    if not is_number(text):
        return text
    return int(value) if (value := number(text)).is_integer() else value


_COUNT = {"type": whole, "metavar": "N"}
EXACT_FLAGS: dict[str, dict[str, Any]] = {
    "exact": {"is_flag": True, "help": "Draw from exactly the model's law, in place of a chain."},
    "size": _COUNT
    | {"help": "How many draws. --output then needs {} for their numbers, as in draw-{}.csv."},
    "method": {
        "metavar": "NAME",
        "help": "auto, direct, dominated, clan, plain, catastrophe, gibbs, metropolis or lattice. "
        "The last is exact only for a lattice approximation.  [default: auto]",
    },
    "method_option": {
        "type": _options,
        "multiple": True,
        "callback": merged,
        "metavar": "NAME=VALUE",
        "help": "An option of --method, such as scheme=refined. Repeat it for several.",
    },
    "max_jumps": _COUNT | {"help": "The budget of one draw, in jumps.  [default: 2e7]"},
    "max_seconds": {"type": number, "metavar": "SECONDS", "help": "The same in time."},
}


def draw_exactly(model: Any, given: dict[str, Any], seed: int) -> list["du.ExactDraw"]:
    """The draws that the `given` flags ask for."""
    arguments = {"size": 1, **given}
    del arguments["exact"]
    options = arguments.pop("method_option", {})
    if "method" not in given:
        refuse_idle(given.keys() & {"method_option"}, "--method")
    choose(model, given.get("method", "auto"), options)  # so that no option passes for an argument
    return du.sample_exact(model, report=True, rng=seed, **arguments, **options)


def report_draws(
    draws: list["du.ExactDraw"], model: Any, paths: list[str], files: Mapping[str, str]
) -> dict[str, Any]:
    """Write each draw to its path, write the other `files`, and return the summary."""
    patterns = [draw.pattern for draw in draws]
    for pattern, path in zip(patterns, paths, strict=False):
        outputs.write_pattern(pattern, path)
    rows = [
        model.statistics(draw.pattern)
        | {"coalescence_time": draw.coalescence_time, "n_jumps": draw.n_jumps}
        for draw in draws
    ]
    table = {name: [row[name] for row in rows] for name in rows[0]}
    if "trace" in files:
        du.write_table({"draw": range(1, len(draws) + 1), **table}, files["trace"])
    if "plot" in files:
        from discunion.cli.figures import save_draws

        save_draws(patterns, model, files["plot"])
    if draws[0].method == "lattice":
        note("the lattice method is exact only for a lattice approximation of the model")
    means = {name: _mean(column) for name, column in table.items()}
    return {"size": len(draws), "method": draws[0].method, "means": means}


def readable_draws(summary: dict[str, Any]) -> str:
    """The summary as text."""
    rows = [["", "mean", "error"]] + [
        [name, outputs.rounded(mean["mean"], ".6g"), outputs.rounded(mean["error"], ".2g")]
        for name, mean in summary["means"].items()
    ]
    heading = "{size:,} {} by the method {method}, seed {seed}"
    noun = "draw" if summary["size"] == 1 else "draws"
    return f"{heading.format(noun, **summary)}\n{outputs.as_table(rows)}"


def _mean(values: list[float]) -> dict[str, float]:
    spread = statistics.stdev(values) if len(values) > 1 else math.nan
    return {"mean": statistics.fmean(values), "error": spread / math.sqrt(len(values))}
