"""Record what a release offers and writes: `python -m tests.promises.record`, once, at a release.

It makes a folder in `releases`, named by the version, which then never changes.
"""

import gzip
import io
import json
import pickle
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import shapely
from scipy import stats

import discunion as du
from tests.promises.facts import behaviour, facts, interface

RELEASES = Path(__file__).parent / "releases"
SQUARE, TORUS = du.Rectangle(0, 0, 1, 1), du.Torus(0, 0, 1, 1)
POLYGON = shapely.Polygon([(0, 0), (1, 0), (1, 0.6), (0.6, 1), (0, 1)])
DISCS = [(0.2, 0.2, 0.1), (0.5, 0.2, 0.2), (0.2, 0.6, 0.3), (0.2, 0.6, 0.1), (0.95, 0.9, 0.1)]
CIRCLE = du.Circle(0.5, 0.5, 0.5)
HEIGHT = du.Raster([[0.5, 0.6, 0.9], [0.1, 0.2, 0.4]], SQUARE)
SOIL = du.Raster([[10, 30], [30, 10]], SQUARE, classes={10: "clay", 30: "sand"})
PLOT = du.Rectangle(500_000, 4_300_000, 500_020, 4_300_010)


# Pickles name these three, so they must stay here.
def slope(x, y):
    return 10 + 10 * x


def soft_core(point, neighbours):
    return np.log(neighbours.distance / 0.1).sum()


def close_pairs(point, neighbours):
    return (len(neighbours),)


def saved_models():
    """Those that a model file can hold."""
    radii, table = stats.uniform(0.02, 0.08), stats.rv_discrete(values=([0.05, 0.1], [0.3, 0.7]))
    quermass = du.Quermass(SQUARE, 15, radii, {"area": 5, "perimeter": -1, "euler": 0.2})
    on_rasters = du.LogLinear(
        {"height": HEIGHT, "soil": SOIL}, {"intercept": 2, "height": 1, "soil[sand]": 0.5}
    )
    curved = du.LogLinear(
        {}, {"intercept": 3, "x": 0.5, "x^2": -1}, polynomial=["x", "x^2"], origin=(0.5, 0.5)
    )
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
        "geyer": du.Geyer(SQUARE, 15, 1.2, 0.1, 2),
        "hard_core": du.HardCore(CIRCLE, 20, 0.05),
        "quermass_torus": du.Quermass(TORUS, 15, radii, {"area": 5, "euler": 0.2}),
        "random_variable": du.Boolean(CIRCLE, 12, stats.Uniform(a=0.02, b=0.1)),
        "trend_rasters": du.Strauss(SQUARE, on_rasters, 0.5, 0.1),
        "trend_polynomial": du.Boolean(POLYGON, curved, radii),
        "trend_types": du.MultitypePairwise(SQUARE, {"oak": on_rasters, "ash": 8}, 0.5, 0.1),
    }


def models():
    return saved_models() | {
        "custom": du.CustomModel(SQUARE, 20, 0.1, soft_core, log_bound=0),
        "trend": du.AreaInteraction.from_eta(SQUARE, slope, 1.5, 0.05, beta_bound=20),
        "trend_function": du.Poisson(
            SQUARE, du.LogLinear({"s": slope}, {"intercept": 1, "s": 0.1})
        ),
        "custom_family": du.CustomFamily(SQUARE, 20, 0.1, close_pairs, {"pairs": -0.5}),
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


def maps():
    """Patterns, images and rasters that have a coordinate system, and their like without one."""
    crowns = {"x": [500_005, 500_008, 500_015, 500_005], "y": [4_300_005] * 4}
    crowns |= {"radius": [2, 2.5, 1, 0.5], "tag": ["007", "chêne", "pin", "hidden"]}
    masts = {"lon": [179.99, -179.99], "lat": [-16.8, -16.8], "radius_km": [2, 3]}
    places = [(500_005, 4_300_005), (500_008, 4_300_002)]
    mask = du.rasterize(DISCS, SQUARE, (12, 16)).mask
    return {
        "crowns": du.read_discs(crowns, crs=32617),
        "masts": du.read_discs(masts),
        "stems": du.Points(places, ["oak", "ash"], crs=32617),
        "logs": du.Segments(places, [2, 3], [0, 0.5], crs=32617),
        "image": du.BinaryImage(mask, SQUARE),
        "image_in_part": du.BinaryImage(mask, SQUARE, np.tri(12, 16, 8, bool)),
        "image_on_a_map": du.BinaryImage(mask, PLOT, np.tri(12, 16, 8, bool), crs=32617),
        "raster": du.Raster([[1.5, np.nan], [2, 3]], PLOT, crs=32617),
        "raster_of_classes": SOIL,
    }


def write_maps(folder):
    """Write layers and images. Returns the arguments of `read_back` for each."""
    folder.mkdir()
    mapped, written = maps(), []
    for suffix in "gpkg", "shp", "zip", "fgb", "parquet", "geojson":
        for name, layer, reader in [
            ("crowns", "discs", "read_discs"),
            ("masts", "discs", "read_discs"),
            ("stems", None, "read_points"),
            ("logs", None, "read_segments"),
            ("crowns", "components", "read_window"),
            ("crowns", "gaps", "read_window"),
        ]:
            title = f"{name}_{layer}" if layer else name
            file = "all.gpkg" if suffix == "gpkg" else f"{title}.{suffix}"
            window = PLOT if layer == "gaps" else None
            du.write_layer(mapped[name], folder / file, 0.1, layer=layer, window=window, name=title)
            written.append([reader, file, {"layer": title} if suffix == "gpkg" else {}])
        # The hidden disc has no cell, so this layer has a null shape.
        file = "all.gpkg" if suffix == "gpkg" else f"crowns_cells.{suffix}"
        du.write_layer(mapped["crowns"], folder / file, 0.1, layer="cells", name="crowns_cells")
    for name in "image", "image_in_part", "image_on_a_map":
        for file in f"{name}.png", f"{name}.tif":
            du.write_image(mapped[name], folder / file)
            written.append(["read_image", file, {}])
    for name in "crowns", "masts":
        du.write_discs(mapped[name], folder / f"{name}.csv")
        written.append(["read_discs", f"{name}.csv", {}])
    return written


def read_back(folder, reader, file, options):
    with warnings.catch_warnings(action="ignore", category=du.InputWarning):
        return facts(getattr(du, reader)(folder / file, **options))


def results_in_windows(model):
    mapped, on_torus = maps(), du.DiscUnion(DISCS[:2] + DISCS[3:], torus=TORUS)
    projected = du.DiscUnion(mapped["masts"])
    facts([on_torus, projected])  # so that all that they cache is pickled too
    trend = du.LogLinear({"height": HEIGHT, "soil": SOIL})
    points = du.sample_exact(du.Poisson(SQUARE, 80), rng=1)
    fit = du.fit_pseudolikelihood(du.Strauss(SQUARE, trend, 1, 0.05), points, n_nodes=1000, rng=1)
    boolean = du.Boolean(du.Rectangle(-1, -1, 9, 9), 0.8, 0.5)
    image = du.rasterize(du.sample_exact(boolean, rng=1), du.Rectangle(0, 0, 8, 8), (64, 64))
    few_nodes = {"_LEAST_NODES": 64, "first_nodes": lambda seen: 64}  # or they take megabytes
    with mock.patch.multiple("discunion.inference.reports.residuals", **few_nodes):
        residuals = fit.residuals()
    return {
        "circle": CIRCLE,
        "log_linear": model["trend_rasters"].beta,
        "disc_union_torus": on_torus,
        "disc_union_projected": projected,
        "power_diagram_torus": du.PowerDiagram(on_torus.discs, torus=TORUS),
        "power_diagram_mapped": du.PowerDiagram(mapped["crowns"]),
        "overlap": du.overlap(DISCS[:2], DISCS[2:], CIRCLE),
        "percolation": du.percolation(DISCS, SQUARE),
        "dilation_curves": du.dilation_curves(mapped["image"], [0, 0.1]),
        "fit_trend": fit,
        "residuals": residuals,
        "fit_moments": du.fit_moments(boolean, image),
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
    states += ["quermass_torus", "trend_rasters"]
    return {f"chain_{name}": du.metropolis_hastings(model[name], **short) for name in states} | {
        "chain_local": du.metropolis_hastings(model["hard_core"], step_size=0.1, **short),
        "chain_fixed_count": du.metropolis_hastings(model["geyer"], n_points=5, **short),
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
    things = model | pattern | maps() | results(model) | results_in_windows(model) | chains(model)
    for name, thing in things.items():
        (folder / f"{name}.pickle.gz").write_bytes(gzip.compress(pickle.dumps(thing), mtime=0))
        seen[name] = facts(thing)
    for name in saved_models():
        du.write_model(model[name], folder / f"{name}.model.json")
    for name, each in pattern.items():
        getattr(du, f"write_{name.split('_')[0]}")(each, folder / f"{name}.csv")
    opened = {
        " ".join([file, *options.values()]): {
            "call": [reader, file, options],
            "facts": read_back(folder / "maps", reader, file, options),
        }
        for reader, file, options in write_maps(folder / "maps")
    }
    for name, content in ("facts", seen), ("interface", interface()), ("maps", opened):
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    from tests.promises import record as importable  # so that pickles do not name __main__

    warnings.simplefilter("ignore")
    importable.record(RELEASES / du.__version__)
