"""The independent chains of `discunion simulate --chains`, and what they say together."""

import statistics
from collections.abc import Mapping
from typing import Any

import discunion as du
from discunion.cli import outputs
from discunion.cli.simulate import chain_runs


def run_chains(
    model: Any, given: dict[str, Any], starts: list[str], settings: dict[str, Any], seed: int
) -> "du.Chains":
    """Run the chains that the `given` flags ask for, from one of the `starts` or from one each."""
    sampler, arguments = chain_runs.sampler_call(model, given)
    patterns = [chain_runs.read_start(model, start, given, settings) for start in starts]
    if patterns:
        arguments |= {"start": patterns[0]} if len(patterns) == 1 else {"starts": patterns}
    return du.run_chains(sampler, model, n_chains=given["chains"], rng=seed, **arguments)


def report_chains(
    chains: "du.Chains", paths: list[str], files: Mapping[str, str]
) -> dict[str, Any]:
    """Write each last pattern to its path, write the other `files`, and return the summary."""
    for chain, path in zip(chains, paths, strict=False):
        outputs.write_pattern(chain.final, path)
    if "trace" in files:
        table = chains.table()
        du.write_table({**table, "chain": table["chain"] + 1}, files["trace"])  # as in the paths
    if "plot" in files:
        from discunion.cli.simulate.chains_figure import save_chains

        save_chains(chains, files["plot"])
    return {
        **chain_runs.lengths_of(chains[0]),
        "acceptance": {
            kind: statistics.fmean(chain.acceptance[kind] for chain in chains)
            for kind in chains[0].acceptance
        },
        "means": {
            name: estimate._asdict() | {"r_hat": chains.r_hat[name]}
            for name, estimate in chains.means.items()
        },
        "chains": [chain_runs.outcome_of(chain) for chain in chains],
    }


def readable_chains(summary: dict[str, Any]) -> str:
    """The summary as text."""
    rows = [["", "mean", "error", "ess", "r_hat"]] + [
        [name, *chain_runs.cells_of(mean), outputs.rounded(mean["r_hat"], ".3f")]
        for name, mean in summary["means"].items()
    ]
    n = len(summary["chains"])
    heading = f"{n:,} chain{'' if n == 1 else 's'} of {chain_runs.heading_of(summary)}"
    return f"{heading}\n{outputs.as_table(rows)}"
