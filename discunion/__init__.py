"""Exact geometry of unions of discs, and simulation of Gibbs disc processes."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from discunion._version import __version__ as __version__

if TYPE_CHECKING:
    from discunion.errors import BudgetError, ConvergenceWarning, FitError, InputError, InputWarning
    from discunion.geometry.build import characteristics
    from discunion.geometry.characteristics import Characteristics
    from discunion.geometry.coverage import Coverage, coverage
    from discunion.geometry.disc_union import DiscUnion
    from discunion.geometry.power_diagram import PowerDiagram
    from discunion.geometry.split import split_components
    from discunion.inference.boolean import boolean_means, estimate_boolean
    from discunion.inference.curves import Curves
    from discunion.inference.dilation import dilation_curves
    from discunion.inference.envelopes.checking import envelope_test
    from discunion.inference.envelopes.envelope import Envelope
    from discunion.inference.fitting.fit import Fit
    from discunion.inference.fitting.likelihood import fit_likelihood
    from discunion.inference.fitting.likelihood_ratio import LikelihoodRatio, likelihood_ratio_test
    from discunion.inference.fitting.pseudolikelihood import fit_pseudolikelihood
    from discunion.inference.fitting.takacs_fiksel import fit_takacs_fiksel
    from discunion.inference.isolated import estimate_isolated_intensity
    from discunion.inference.summaries import summary_curves
    from discunion.io.geojson_shapes import write_geojson
    from discunion.io.model_file import read_model, write_model
    from discunion.io.points import read_points, write_points
    from discunion.io.read import read_discs
    from discunion.io.segments import read_segments, write_segments
    from discunion.io.svg import write_svg
    from discunion.io.windows import read_window
    from discunion.io.write import write_discs, write_table
    from discunion.models.area_interaction import AreaInteraction
    from discunion.models.boolean import Boolean
    from discunion.models.candy import Candy
    from discunion.models.conditional_on_border import ConditionalOnBorder
    from discunion.models.conditional_on_components import ConditionalOnComponents
    from discunion.models.custom import CustomModel
    from discunion.models.general_area_interaction import GeneralAreaInteraction
    from discunion.models.model import Model
    from discunion.models.multitype_pairwise import MultitypePairwise
    from discunion.models.poisson import Poisson
    from discunion.models.quermass import Quermass
    from discunion.models.random_cluster import RandomCluster
    from discunion.models.strauss import Strauss
    from discunion.models.t_interaction import TInteraction
    from discunion.models.widom_rowlinson import WidomRowlinson
    from discunion.patterns.discs import Discs
    from discunion.patterns.points import Points
    from discunion.patterns.segments import Segments
    from discunion.plot.patterns import plot_points, plot_segments
    from discunion.plot.trace import plot_trace
    from discunion.plot.union import plot_dual_graph, plot_tessellation, plot_union
    from discunion.samplers.birth_catastrophe import birth_catastrophe
    from discunion.samplers.birth_death import birth_death
    from discunion.samplers.chain import Chain
    from discunion.samplers.chains import Chains
    from discunion.samplers.coupled_birth_death import coupled_birth_death
    from discunion.samplers.estimates import Estimate
    from discunion.samplers.exact.sample import ExactDraw, sample_exact
    from discunion.samplers.metropolis_hastings import metropolis_hastings
    from discunion.samplers.multiple_birth_death import multiple_birth_death
    from discunion.samplers.ripley import ripley
    from discunion.samplers.run_chains import run_chains
    from discunion.samplers.swendsen_wang import swendsen_wang
    from discunion.samplers.two_component_gibbs import two_component_gibbs
    from discunion.windows.rectangle import Rectangle
    from discunion.windows.torus import Torus

__all__ = [
    "AreaInteraction",
    "Boolean",
    "BudgetError",
    "Candy",
    "Chain",
    "Chains",
    "Characteristics",
    "ConditionalOnBorder",
    "ConditionalOnComponents",
    "ConvergenceWarning",
    "Coverage",
    "Curves",
    "CustomModel",
    "DiscUnion",
    "Discs",
    "Envelope",
    "Estimate",
    "ExactDraw",
    "Fit",
    "FitError",
    "GeneralAreaInteraction",
    "InputError",
    "InputWarning",
    "LikelihoodRatio",
    "Model",
    "MultitypePairwise",
    "Points",
    "Poisson",
    "PowerDiagram",
    "Quermass",
    "RandomCluster",
    "Rectangle",
    "Segments",
    "Strauss",
    "TInteraction",
    "Torus",
    "WidomRowlinson",
    "birth_catastrophe",
    "birth_death",
    "boolean_means",
    "characteristics",
    "coupled_birth_death",
    "coverage",
    "dilation_curves",
    "envelope_test",
    "estimate_boolean",
    "estimate_isolated_intensity",
    "fit_likelihood",
    "fit_pseudolikelihood",
    "fit_takacs_fiksel",
    "likelihood_ratio_test",
    "metropolis_hastings",
    "multiple_birth_death",
    "plot_dual_graph",
    "plot_points",
    "plot_segments",
    "plot_tessellation",
    "plot_trace",
    "plot_union",
    "read_discs",
    "read_model",
    "read_points",
    "read_segments",
    "read_window",
    "ripley",
    "run_chains",
    "sample_exact",
    "split_components",
    "summary_curves",
    "swendsen_wang",
    "two_component_gibbs",
    "write_discs",
    "write_geojson",
    "write_model",
    "write_points",
    "write_segments",
    "write_svg",
    "write_table",
]

# Names load on first use, so that `discunion --help` does not wait for numba.
_HOMES = {
    "errors": ["BudgetError", "ConvergenceWarning", "FitError", "InputError", "InputWarning"],
    "geometry.build": ["characteristics"],
    "geometry.characteristics": ["Characteristics"],
    "geometry.coverage": ["Coverage", "coverage"],
    "geometry.disc_union": ["DiscUnion"],
    "geometry.power_diagram": ["PowerDiagram"],
    "geometry.split": ["split_components"],
    "inference.boolean": ["boolean_means", "estimate_boolean"],
    "inference.curves": ["Curves"],
    "inference.dilation": ["dilation_curves"],
    "inference.envelopes.checking": ["envelope_test"],
    "inference.envelopes.envelope": ["Envelope"],
    "inference.fitting.fit": ["Fit"],
    "inference.fitting.likelihood": ["fit_likelihood"],
    "inference.fitting.likelihood_ratio": ["LikelihoodRatio", "likelihood_ratio_test"],
    "inference.fitting.pseudolikelihood": ["fit_pseudolikelihood"],
    "inference.fitting.takacs_fiksel": ["fit_takacs_fiksel"],
    "inference.isolated": ["estimate_isolated_intensity"],
    "inference.summaries": ["summary_curves"],
    "io.geojson_shapes": ["write_geojson"],
    "io.model_file": ["read_model", "write_model"],
    "io.points": ["read_points", "write_points"],
    "io.read": ["read_discs"],
    "io.segments": ["read_segments", "write_segments"],
    "io.svg": ["write_svg"],
    "io.windows": ["read_window"],
    "io.write": ["write_discs", "write_table"],
    "models.area_interaction": ["AreaInteraction"],
    "models.boolean": ["Boolean"],
    "models.candy": ["Candy"],
    "models.conditional_on_border": ["ConditionalOnBorder"],
    "models.conditional_on_components": ["ConditionalOnComponents"],
    "models.custom": ["CustomModel"],
    "models.general_area_interaction": ["GeneralAreaInteraction"],
    "models.model": ["Model"],
    "models.multitype_pairwise": ["MultitypePairwise"],
    "models.poisson": ["Poisson"],
    "models.quermass": ["Quermass"],
    "models.random_cluster": ["RandomCluster"],
    "models.strauss": ["Strauss"],
    "models.t_interaction": ["TInteraction"],
    "models.widom_rowlinson": ["WidomRowlinson"],
    "patterns.discs": ["Discs"],
    "patterns.points": ["Points"],
    "patterns.segments": ["Segments"],
    "plot.patterns": ["plot_points", "plot_segments"],
    "plot.trace": ["plot_trace"],
    "plot.union": ["plot_dual_graph", "plot_tessellation", "plot_union"],
    "samplers.birth_catastrophe": ["birth_catastrophe"],
    "samplers.birth_death": ["birth_death"],
    "samplers.chain": ["Chain"],
    "samplers.chains": ["Chains"],
    "samplers.coupled_birth_death": ["coupled_birth_death"],
    "samplers.estimates": ["Estimate"],
    "samplers.exact.sample": ["ExactDraw", "sample_exact"],
    "samplers.metropolis_hastings": ["metropolis_hastings"],
    "samplers.multiple_birth_death": ["multiple_birth_death"],
    "samplers.ripley": ["ripley"],
    "samplers.run_chains": ["run_chains"],
    "samplers.swendsen_wang": ["swendsen_wang"],
    "samplers.two_component_gibbs": ["two_component_gibbs"],
    "windows.rectangle": ["Rectangle"],
    "windows.torus": ["Torus"],
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(import_module(f"{__name__}.{home}"), name)
            return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
