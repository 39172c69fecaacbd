"""Record what a release offers and writes: `python -m tests.promises.record`, once, at a release.

It makes a folder in `releases`, named by the version, which then never changes.
"""

import gzip
import io
import json
import pickle
import warnings
from pathlib import Path

import numpy as np
import shapely
from scipy import stats

import discunion as du
from tests.promises.facts import behaviour, facts, interface

RELEASES = Path(__file__).parent / "releases"
SQUARE, TORUS = du.Rectangle(0, 0, 1, 1), du.Torus(0, 0, 1, 1)
POLYGON = shapely.Polygon([(0, 0), (1, 0), (1, 0.6), (0.6, 1), (0, 1)])
DISCS = [(0.2, 0.2, 0.1), (0.5, 0.2, 0.2), (0.2, 0.6, 0.3), (0.2, 0.6, 0.1), (0.95, 0.9, 0.1)]


# Pickles name these two, so they must stay here.
def slope(x, y):
    return 10 + 10 * x


def soft_core(point, neighbours):
    return np.log(neighbours.distance / 0.1).sum()


def saved_models():
    """Those that a model file can hold."""
    radii, table = stats.uniform(0.02, 0.08), stats.rv_discrete(values=([0.05, 0.1], [0.3, 0.7]))
    quermass = du.Quermass(SQUARE, 15, radii, {"area": 5, "perimeter": -1, "euler": 0.2})
    return {
        "poisson": du.Poisson(POLYGON, 12),
        "boolean": du.Boolean(TORUS, 12, table),
        "quermass": quermass,
        "t_interaction": du.TInteraction(POLYGON, 12, 0.08, {"n_holes": 0.5, "n_isolated": -0.2}),
        "random_cluster": du.RandomCluster(SQUARE, 12, 0.5, 0.06),
        "area": du.AreaInteraction(SQUARE, 15, 20, 0.07),
        "area_clipped": du.AreaInteraction(POLYGON, 15, 15, 0.1, clip=True),
        "general_area": du.GeneralAreaInteraction(
            SQUARE, 15, [-30, 10], [0.03, 0.08], [(SQUARE, 1), (POLYGON, 2)]
        ),
        "strauss": du.Strauss(TORUS, 20, 0.5, 0.1),
        "strauss_counts": du.Strauss(SQUARE, None, 0.5, 0.1, counts=stats.geom(0.1, loc=-1)),
        "widom_rowlinson": du.WidomRowlinson(SQUARE, {"chêne": 10, "pin": 10}, 0.1),
        "multitype": du.MultitypePairwise(SQUARE, (10, 8), [[0.2, 0.6], [0.6, 0.9]], 0.1),
        "cauchy": du.MultitypePairwise(SQUARE, (10, 8), 0.1, 0.15, "cauchy"),
        "candy": du.Candy(SQUARE, 20, stats.uniform(0.1, 0.1), 0.5, 0.4),
        "on_border": du.ConditionalOnBorder(quermass, SQUARE, DISCS),
        "on_components": du.ConditionalOnComponents(quermass, SQUARE, DISCS),
    }


def models():
    return saved_models() | {
        "custom": du.CustomModel(SQUARE, 20, 0.1, soft_core, log_bound=0),
        "trend": du.AreaInteraction.from_eta(SQUARE, slope, 1.5, 0.05, beta_bound=20),
    }


def patterns():
    labelled = io.StringIO("x,y,radius,species\n0.1,0.2,0.3,chêne\n1e-7,1e7,2.5,Scots pine\n")
    return {
        "discs": du.Discs([disc[:2] for disc in DISCS], [disc[2] for disc in DISCS]),
        "discs_with_attributes": du.read_discs(labelled),
        "discs_empty": du.Discs([], []),
        "points": du.Points([(0.1, 0.2), (1 / 3, 0.7)]),
        "points_with_names": du.Points([(0.1, 0.2), (0.5, 0.7)], ["chêne", "pin"]),
        "points_with_numbers": du.Points([(0.1, 0.2), (0.5, 0.7)], [3, 1]),
        "segments": du.Segments([(0.3, 0.5), (0.5, 0.52)], [0.2, 0.1], [0, 0.3]),
    }


def results(model):
    diagram, union = du.PowerDiagram(DISCS), du.DiscUnion(DISCS)
    diagram.remove(1)
    diagram.add(0.5, 0.25, 0.25)
    facts(union)  # so that all that it caches is pickled too
    points = du.metropolis_hastings(du.AreaInteraction(SQUARE, 60, 20, 0.07), 2000, rng=1).final
    discs = du.metropolis_hastings(model["quermass"], 2000, rng=1).final
    fit = du.fit_pseudolikelihood(model["area"], points, profile=[0.06, 0.07], n_nodes=1000, rng=1)
    smaller = du.Quermass(SQUARE, 15, model["quermass"].radius, {})
    larger = du.Quermass(SQUARE, 15, model["quermass"].radius, {"area": 0})
    fits = [du.fit_likelihood(m, discs, complete=True, ess=100, rng=1) for m in (smaller, larger)]
    return {
        "rectangle": SQUARE,
        "torus": TORUS,
        "power_diagram": diagram,
        "disc_union": union,
        "characteristics": du.characteristics(DISCS),
        "coverage": du.coverage(DISCS, SQUARE),
        "curves": du.summary_curves(points, [0.05, 0.1], SQUARE),
        "fit": fit,
        "fit_takacs_fiksel": du.fit_takacs_fiksel(model["area"], points, n_nodes=1000, rng=1),
        "fit_likelihood": fits[1],
        "likelihood_ratio": du.likelihood_ratio_test(*fits, ess=100, rng=1),
        "envelope": du.envelope_test(
            fit, points, "L", distances=[0.05, 0.1], n_simulations=19, rng=1
        ),
        "exact_draw": du.sample_exact(model["strauss"], report=True, rng=1),
        "estimate": du.Estimate(1.0, 0.1, 50.0),
    }


def chains(model):
    """Every sampler and every kind of compiled state, since a chain holds its sampler."""
    short = {"steps": 20, "thin": 2, "rng": 1}
    repulsive = du.AreaInteraction(SQUARE, 15, -20, 0.07)
    states = ["poisson", "quermass", "area", "general_area", "multitype", "candy", "custom"]
    return {f"chain_{name}": du.metropolis_hastings(model[name], **short) for name in states} | {
        "chain_ripley": du.ripley(model["strauss"], n_points=5, **short),
        "chain_constant_death": du.birth_death(model["strauss"], **short),
        "chain_constant_birth": du.birth_death(model["strauss"], constant="birth", **short),
        "chain_catastrophe": du.birth_catastrophe(model["strauss_counts"], **short),
        "chain_multiple": du.multiple_birth_death(model["strauss"], **short),
        # After a first sweep these would hold a large block of random numbers.
        "chain_gibbs": du.two_component_gibbs(model["widom_rowlinson"], 0, rng=1),
        "chain_marginal": du.two_component_gibbs(model["area_clipped"], 0, rng=1),
        "chain_inhibitory": du.two_component_gibbs(repulsive, 0, rng=1),
        "chain_swendsen_wang": du.swendsen_wang(model["random_cluster"], 0, rng=1),
        "chains": du.run_chains(du.birth_death, model["strauss"], n_chains=2, **short),
    }


def record(folder):
    folder.mkdir(parents=True)
    model, pattern = models(), patterns()
    for each in model.values():
        behaviour(each)  # so that all that it caches is pickled too
    seen = {}
    for name, thing in (model | pattern | results(model) | chains(model)).items():
        (folder / f"{name}.pickle.gz").write_bytes(gzip.compress(pickle.dumps(thing), mtime=0))
        seen[name] = facts(thing)
    for name in saved_models():
        du.write_model(model[name], folder / f"{name}.model.json")
    for name, each in pattern.items():
        getattr(du, f"write_{name.split('_')[0]}")(each, folder / f"{name}.csv")
    for name, content in ("facts", seen), ("interface", interface()):
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    from tests.promises import record as importable  # so that pickles do not name __main__

    warnings.simplefilter("ignore")
    importable.record(RELEASES / du.__version__)
