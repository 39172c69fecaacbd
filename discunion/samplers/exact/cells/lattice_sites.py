"""The lattice that approximates a model: §5.1 of van Lieshout and Stoica (2006)."""

import math
from typing import Any, NamedTuple

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion._jit import Records
from discunion.errors import InputError, named
from discunion.models.base.model import Model
from discunion.models.reference.items import possible
from discunion.models.reference.random_variables import is_discrete
from discunion.models.reference.typed import TypedReference
from discunion.samplers.exact.cells.cell_mesh import Mesh, as_mesh, log_box_mass

_MOST_ITEMS = 2**22  # cells times marks; each takes about 250 bytes
_USUAL_BINS = 5
_LEAST_CELLS, _CELLS_PER_POINT = 400, 50
_DISCRETE_BINS = 2**12  # a value less likely than one of these may be pooled with the next


class Sites(NamedTuple):
    """By site and mark: the item, and the log of its weight in (9) without the interaction."""

    items: Records
    log_weights: Floats


def new_sites(model: Model, mesh: Any, mark_bins: Any, angle_bins: Any) -> Sites:
    """The centres of the cells at which `model` can have a point, each with every mark."""
    mesh = as_mesh(_usual_mesh(model) if mesh is None else mesh, _MOST_ITEMS)
    marks, shares = _marks(model, mark_bins)
    n_angles = _n_bins("angle_bins", angle_bins, model.reference.has_angles, "angles")
    n_marks = len(marks) * n_angles
    if mesh.n_cells * n_marks > _MOST_ITEMS:
        raise InputError(
            f"a mesh of {mesh.n_cells:,} cells with {n_marks:,} marks each is past "
            f"the limit of {_MOST_ITEMS:,} in all"
        )
    middle = np.full(mesh.n_cells, 0.5)
    centers = mesh.items(model, np.arange(mesh.n_cells), middle, middle)
    items = np.repeat(centers[:, None], n_marks, axis=1)
    items["mark"] = np.repeat(marks, n_angles)
    if model.reference.has_angles:
        items["angle"] = np.tile(math.pi * _middles(n_angles), len(marks))
    log_shares = np.repeat(np.log(shares), n_angles) - math.log(n_angles * mesh.n_cells)
    if isinstance(typed := model.reference, TypedReference) and typed.marks_follow_places:
        logs = typed.log_activities(centers)
        log_shares = (
            logs - np.logaddexp.reduce(logs, axis=1, keepdims=True) - math.log(mesh.n_cells)
        )
    log_weights = log_box_mass(model) + log_shares + items["log_thinning"]
    log_weights[~possible(items)] = -np.inf
    kept = np.isfinite(log_weights).any(axis=1)
    if not kept.any():
        raise InputError(
            f"no cell of the {mesh.columns} × {mesh.rows} mesh has its centre where the model "
            "can have a point; use a finer mesh"
        )
    return Sites(items[kept], log_weights[kept])


def _usual_mesh(model: Model) -> Mesh:
    """Nearly square cells, so many that two reference points seldom share one."""
    xmin, ymin, xmax, ymax = model.reference.window.bounds
    mass = math.exp(min(log_box_mass(model), math.log(_checks.LARGEST_LENGTH)))
    n_cells = max(round(_CELLS_PER_POINT * mass), _LEAST_CELLS)
    columns = min(math.ceil(math.sqrt(n_cells * (xmax - xmin) / (ymax - ymin))), n_cells)
    return Mesh(columns, math.ceil(n_cells / columns))


def _marks(model: Model, bins: Any) -> tuple[Floats, Floats]:
    """The marks that stand for the bins, and the probabilities of those."""
    reference, radii = model.reference, model.reference.marks
    law: Any = None if radii is None or radii.fixed else radii.law
    discrete = is_discrete(law) and law.pmf(law.median()) > 0
    n_bins = _n_bins("mark_bins", bins, law is not None and not discrete, "continuous marks")
    if isinstance(reference, TypedReference):
        activities = reference.activities
        return np.arange(float(len(activities))), activities / activities.sum()
    if law is None:
        return np.array([0.0 if radii is None else radii.low]), np.ones(1)
    quantile = law.ppf if hasattr(law, "ppf") else law.icdf
    if discrete:
        marks = np.unique(quantile(_middles(_DISCRETE_BINS)))
        return marks, np.diff(law.cdf(marks[:-1]), prepend=0, append=1)
    marks = quantile(_middles(n_bins))
    marks[marks < _checks.SMALLEST_LENGTH] = 0
    _checks.lengths("the mark of bin {}", marks, signed=False)
    return marks, np.full(n_bins, 1 / n_bins)


def _n_bins(name: str, given: Any, applies: bool, what: str) -> int:
    if given is None:
        return _USUAL_BINS if applies else 1
    if not applies:
        raise InputError(f"{named(name)} does not apply: the model has no {what}")
    if _checks.count(name, given, minimum=1) > _MOST_ITEMS:
        raise InputError(f"{named(name)} must be at most {_MOST_ITEMS:,}")
    return int(given)


def _middles(n: int) -> Floats:
    return (np.arange(n) + 0.5) / n
