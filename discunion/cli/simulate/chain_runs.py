"""The Markov chains of `discunion simulate`."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import click

import discunion as du
from discunion.cli import outputs
from discunion.cli.options.flags import number, whole
from discunion.cli.options.reading import kind_of_pattern, read_pattern
from discunion.cli.options.usage import check_usage, listing, refuse_idle

NAMED_STARTS = ("empty", "poisson", "dense", "lattice")
# Each is the function of that name, with what it suits and the flags that only it takes.
SAMPLERS = {
    "metropolis-hastings": (
        "every model",
        "[moves] [step_size] [mark_changes] [mark_step] [n_points] [percolation]",
    ),
    "ripley": ("a fixed number of points, with a bounded interaction", "n_points"),
    "birth-death": ("continuous time; every model with --constant birth", "[constant]"),
    "coupled-birth-death": ("a bounded interaction, with or without --counts", ""),
    "birth-catastrophe": ("geometric --counts, or negative binomial of shape at most 1", ""),
    "multiple-birth-death": ("locally stable models, in batches of points", "[retention]"),
    "two-component-gibbs": (
        "sweeps for widom-rowlinson, clipped or repulsive area-interaction, and random-cluster "
        "with --gamma 0.5",
        "",
    ),
    "swendsen-wang": (
        "sweeps for widom-rowlinson with equal activities, and random-cluster with --gamma at "
        "most 1",
        "",
    ),
}
SAMPLERS_HELP = listing("Samplers, what each suits, and the flags that only it takes", SAMPLERS)

_DEFAULT, _SWEEPING = "metropolis-hastings", ("two-component-gibbs", "swendsen-wang")
_SIZES = ("step_size", "mark_step")
_STEPS, _SWEEPS = 10**6, 1000
_SHARED = "[steps] [thin] [burn_in] [start] [start_radius] [chains] [n_jobs]"


def _size(text: str) -> float | str:
    return text if text == "auto" else number(text)


_COUNT, _SHARE = {"type": whole, "metavar": "N"}, {"type": number, "metavar": "SHARE"}
CHAIN_FLAGS: dict[str, dict[str, Any]] = {
    "sampler": {
        "type": click.Choice(list(SAMPLERS), case_sensitive=False),
        "metavar": "NAME",
        "help": f"One of the samplers below.  [default: {_DEFAULT}]",
    },
    "steps": _COUNT | {"help": "Proposals, jumps or sweeps.  [default: 1e6, or 1000 sweeps]"},
    "thin": _COUNT | {"help": "Steps between entries of the trace.  [default: 100, or 1 sweep]"},
    "burn_in": _COUNT | {"help": "Steps that the means leave out.  [default: a tenth]"},
    "chains": _COUNT
    | {
        "help": "Run this many independent chains, pool them, and give R-hat. --output then needs "
        "{} for their numbers, as in chain-{}.csv, and --start may have it."
    },
    "start": {
        "metavar": "FILE|NAME",
        "help": "The first pattern: a file; empty; poisson, a draw of the reference process; "
        "dense, several together; or lattice, with --n-points.  [default: empty; with --chains, "
        "empty, dense, poisson and dense in turn]",
    },
    "start_radius": {"type": number, "metavar": "R", "help": "For bare points in --start."},
    "moves": _SHARE | {"help": "The share of proposals that move a point."},
    "step_size": {
        "type": _size,
        "metavar": "LENGTH|auto",
        "help": "Make every move local, and at most this long. auto tunes it in the burn-in.",
    },
    "mark_changes": _SHARE | {"help": "The share that redraw a radius, type, or length and angle."},
    "mark_step": {
        "type": _size,
        "metavar": "SHARE|auto",
        "help": "Make these changes small: at most this share of the marks' distribution.",
    },
    "n_points": _COUNT | {"help": "Hold the number of points at this."},
    "percolation": {
        "is_flag": True,
        "help": "Also trace whether discs wind round the torus, or cross the rectangle.",
    },
    "constant": {
        "type": click.Choice(["death", "birth"]),
        "help": "Which rate is constant.  [default: death]",
    },
    "retention": _SHARE | {"help": "The share of the points that survives a thinning."},
}


def run_chain(model: Any, given: dict[str, Any], settings: dict[str, Any], seed: int) -> "du.Chain":
    """Run the chain that the `given` flags ask for. `settings` are for reading its start."""
    sampler, arguments = sampler_call(model, given)
    start = read_start(model, given.get("start", "empty"), given, settings)
    return sampler(model, start=start, rng=seed, **arguments)


def sampler_call(
    model: Any, given: dict[str, Any]
) -> tuple[Callable[..., "du.Chain"], dict[str, Any]]:
    """The sampler that the `given` flags ask for, and its arguments but for the start."""
    name = given.get("sampler", _DEFAULT)
    check_usage(f"the sampler {name!r}", f"[sampler] {_SHARED} {SAMPLERS[name][1]}", given)
    if given.get("start", "empty") in NAMED_STARTS:
        refuse_idle(given.keys() & {"start_radius"}, "--start FILE")
    arguments = {"steps": _SWEEPS if name in _SWEEPING else _STEPS, **given}
    for keyword in "sampler", "start", "start_radius", "chains":
        arguments.pop(keyword, None)
    if arguments.pop("percolation", False):
        if kind_of_pattern(model) != "discs":
            raise click.UsageError("--percolation needs a model of discs")
        arguments["observe"] = partial(du.percolation, window=model.reference.window)
    return getattr(du, name.replace("-", "_")), arguments


def read_start(model: Any, start: str, given: dict[str, Any], settings: dict[str, Any]) -> Any:
    """The pattern in the file `start`, unless that is the name of a kind of start."""
    if start in NAMED_STARTS:
        return start
    kind, radius = kind_of_pattern(model), given.get("start_radius")
    return read_pattern(kind, start, settings, radius, "--start-radius")


def report_chain(chain: "du.Chain", files: Mapping[str, str]) -> dict[str, Any]:
    """Write the `files`, and return the summary."""
    if "output" in files:
        outputs.write_pattern(chain.final, files["output"])
    if "trace" in files:
        du.write_table(chain.table(), files["trace"])
    if "plot" in files:
        from discunion.cli.figures import save_chain

        save_chain(chain, files["plot"])
    means = {name: estimate._asdict() for name, estimate in chain.means.items()}
    return {**lengths_of(chain), **outcome_of(chain), "means": means}


def lengths_of(chain: "du.Chain") -> dict[str, int]:
    """The part of a summary that counts steps."""
    return {"steps": chain.steps, "thin": chain.thin, "burn_in": chain.burn_in}


def outcome_of(chain: "du.Chain") -> dict[str, Any]:
    """The part of a summary that tells how the proposals fared, and where the chain ended."""
    final = chain.model.statistics(chain.final)
    if "largest_share" in chain.trace:
        final |= du.percolation(chain.final, chain.model.reference.window)._asdict()
    sizes = {name: size for name in _SIZES if (size := getattr(chain, name))}
    return {"acceptance": chain.acceptance, **sizes, "final": final}


def readable_chain(summary: dict[str, Any]) -> str:
    """The summary as text."""
    rows = [["", "final", "mean", "error", "ess"]] + [
        [name, outputs.formatted(summary["final"][name]), *cells_of(mean)]
        for name, mean in summary["means"].items()
    ]
    return f"{heading_of(summary)}\n{outputs.as_table(rows)}"


def cells_of(mean: Mapping[str, float]) -> list[str]:
    """A mean, its error and its effective sample size, as text."""
    styles = {"mean": ".6g", "error": ".2g", "ess": ".0f"}
    return [outputs.rounded(mean[field], style) for field, style in styles.items()]


def heading_of(summary: dict[str, Any]) -> str:
    """The line above the table."""
    rates = [
        f"{share:.1%} of {kind.replace('_', ' ')}s"
        for kind, share in summary["acceptance"].items()
        if not math.isnan(share)
    ]
    heading = "{steps:,} steps, burn-in {burn_in:,}, seed {seed}".format(**summary)
    heading += "".join(f", {k.replace('_', ' ')} {summary[k]:.3g}" for k in _SIZES if k in summary)
    return heading + (f"; accepted {' and '.join(rates)}" if rates else "")
