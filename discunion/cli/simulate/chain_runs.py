"""The Markov chains of `discunion simulate`."""

import math
from collections.abc import Mapping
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
_SHARED = "[steps] [thin] [burn_in] [start] [start_radius]"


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
    "start": {
        "metavar": "FILE|NAME",
        "help": "The first pattern: a file; empty; poisson, a draw of the reference process; "
        "dense, several together; or lattice, with --n-points.  [default: empty]",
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
    name = given.get("sampler", _DEFAULT)
    check_usage(f"the sampler {name!r}", f"[sampler] {_SHARED} {SAMPLERS[name][1]}", given)
    arguments = {"steps": _SWEEPS if name in _SWEEPING else _STEPS, "start": "empty", **given}
    arguments.pop("sampler", None)
    if arguments.pop("percolation", False):
        if kind_of_pattern(model) != "discs":
            raise click.UsageError("--percolation needs a model of discs")
        arguments["observe"] = partial(du.percolation, window=model.reference.window)
    radius, start = arguments.pop("start_radius", None), arguments["start"]
    if start in NAMED_STARTS:
        refuse_idle(given.keys() & {"start_radius"}, "--start FILE")
    else:
        kind = kind_of_pattern(model)
        arguments["start"] = read_pattern(kind, start, settings, radius, "--start-radius")
    return getattr(du, name.replace("-", "_"))(model, rng=seed, **arguments)


def report_chain(chain: "du.Chain", files: Mapping[str, str]) -> dict[str, Any]:
    """Write the `files`, and return the summary."""
    if "output" in files:
        outputs.write_pattern(chain.final, files["output"])
    if "trace" in files:
        du.write_table(chain.table(), files["trace"])
    if "plot" in files:
        from discunion.cli.figures import save_chain

        save_chain(chain, files["plot"])
    final = chain.model.statistics(chain.final)
    if "largest_share" in chain.trace:
        final |= du.percolation(chain.final, chain.model.reference.window)._asdict()
    return {
        "steps": chain.steps,
        "thin": chain.thin,
        "burn_in": chain.burn_in,
        "acceptance": chain.acceptance,
        **{name: size for name in _SIZES if (size := getattr(chain, name))},
        "final": final,
        "means": {name: estimate._asdict() for name, estimate in chain.means.items()},
    }


def readable_chain(summary: dict[str, Any]) -> str:
    """The summary as text."""
    rows = [["", "final", "mean", "error", "ess"]]
    for name, mean in summary["means"].items():
        cells = map(outputs.rounded, [mean[k] for k in rows[0][2:]], [".6g", ".2g", ".0f"])
        rows.append([name, outputs.formatted(summary["final"][name]), *cells])
    rates = [
        f"{share:.1%} of {kind.replace('_', ' ')}s"
        for kind, share in summary["acceptance"].items()
        if not math.isnan(share)
    ]
    heading = "{steps:,} steps, burn-in {burn_in:,}, seed {seed}".format(**summary)
    heading += "".join(f", {k.replace('_', ' ')} {summary[k]:.3g}" for k in _SIZES if k in summary)
    accepted = f"; accepted {' and '.join(rates)}" if rates else ""
    return f"{heading}{accepted}\n{outputs.as_table(rows)}"
