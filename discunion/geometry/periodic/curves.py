"""The boundary of a union on a torus, as curves that are unrolled into the plane.

A curve either closes, around a hole or a component, or *winds*: it ends some laps from its start.
"""

import numpy as np

from discunion._checks import Floats, Integers
from discunion._jit import NONE, Records
from discunion.geometry.periodic.period import steps_of
from discunion.geometry.periodic.unrolled import Unrolled
from discunion.geometry.shapes.boundary import Boundary, cycles, signed_areas, sums
from discunion.geometry.shapes.dual_edges import measure_dual_edges
from discunion.geometry.shapes.power_cells import Table
from discunion.geometry.triangulation.mesh import N_FRAME


def edges_at_home(unrolled: Unrolled) -> Records:
    """The dual edges that leave home copies. An edge's `opposite` is its reverse on the torus."""
    union = unrolled.union
    edges = measure_dual_edges(union.mesh, union.dual, np.flatnonzero(unrolled.laps == 0))
    site, other, lap = edges["site"], unrolled.home[edges["other"]], unrolled.laps[edges["other"]]
    edges["opposite"][np.lexsort((-lap, site, other))] = np.lexsort((lap, other, site))
    return edges


def trace_curves(
    unrolled: Unrolled, edges: Records, component_of_disc: Integers, centers: Floats, sides: Floats
) -> Boundary:
    """As `trace_boundary`. A curve starts at its disc's place in `centers`, or inside its hole."""
    disc, exposed = unrolled.union.order[edges["site"] - N_FRAME], np.flatnonzero(edges["exposed"])
    successor = edges["opposite"][edges["following"]]
    rows, cycle = cycles(successor, exposed[np.argsort(disc[exposed], kind="stable")])
    cycle, sites = cycle[rows], unrolled.union.mesh.sites
    firsts = np.flatnonzero(np.diff(cycle, prepend=NONE))

    # Each arc's centre as seen from the first of its curve, by the laps of the steps between.
    steps = steps_of(unrolled.laps[edges["other"][edges["following"][rows]]])
    laps = np.cumsum(steps, axis=0) - steps
    homes = np.column_stack([sites[axis][edges["site"][rows]] for axis in "xy"])
    places = (homes - homes[firsts][cycle]) + (laps - laps[firsts][cycle]) * sides
    places += centers[disc[rows[firsts]]][cycle]
    winds = np.any([sums(cycle, step, len(firsts)) for step in steps.T], axis=0)
    is_hole = (sums(cycle, edges["turn"][rows], len(firsts)) < 0) & ~winds
    component = component_of_disc[disc[rows[firsts]]]
    order = np.lexsort((is_hole, component))
    winds, is_hole, component = winds[order], is_hole[order], component[order]

    curve, kept = np.argsort(order)[cycle], np.flatnonzero(edges["has_arc"][rows])
    kept = kept[np.argsort(curve[kept], kind="stable")]
    chosen = edges[rows[kept]]
    arcs = {
        "curve": curve[kept],
        "disc": disc[rows[kept]],
        "x": places[kept, 0],
        "y": places[kept, 1],
        "radius": sites["r"][chosen["site"]],
        "start": np.arctan2(chosen["dy"], chosen["dx"]),
        "sweep": chosen["sweep"].copy(),
    }
    area = signed_areas(arcs, chosen["dx"], chosen["dy"])
    curves = {
        "component": component,
        "is_hole": is_hole,
        "hole": np.where(is_hole, np.cumsum(is_hole) - 1, NONE),
        "area": np.where(winds, np.nan, np.where(is_hole, np.minimum(area, 0.0), area)),
        "length": sums(arcs["curve"], arcs["radius"] * arcs["sweep"], len(order)),
        "winds": winds,
    }
    if is_hole.any():
        _place_islands(arcs, curves, sides)
    return Boundary(arcs, curves)


def laps_across(bounds: Floats, corner: Floats, sides: Floats) -> tuple[Integers, Floats]:
    """For each copy of the rectangle at `corner` that a box meets: that box, and the shift."""
    first, last = np.floor((bounds.reshape(-1, 2, 2) - corner) / sides).astype(int).swapaxes(0, 1)
    columns, rows = (last - first + 1).T
    box = np.repeat(np.arange(len(bounds)), columns * rows)
    rank = np.arange(len(box)) - np.searchsorted(box, box)
    return box, (first[box] + np.column_stack(np.divmod(rank, rows[box]))) * sides


def _place_islands(arcs: Table, curves: Table, sides: Floats) -> None:
    """Give each island its hole, and move it by whole laps to lie in there.

    Its hole is the smallest one whose discs' centres make a ring around one of its own.
    """
    import shapely

    holes = np.flatnonzero(curves["is_hole"])
    islands = np.flatnonzero(~curves["is_hole"] & ~curves["winds"])
    places, on_hole = np.column_stack([arcs["x"], arcs["y"]]), curves["is_hole"][arcs["curve"]]
    ring = curves["hole"][arcs["curve"][on_hole]]
    rings = shapely.polygons(shapely.linearrings(places[on_hole], indices=ring))
    points = places[np.searchsorted(arcs["curve"], islands)]
    back = np.floor(points / sides) * sides
    bounds = shapely.bounds(rings)
    hole, shift = laps_across(bounds, np.zeros(2), sides)
    boxes = shapely.box(*(bounds[hole] - np.tile(shift, 2)).T)
    found, island = shapely.STRtree(shapely.points(points - back)).query(boxes)
    hole, shift = hole[found], shift[found] - back[island]
    shapely.prepare(rings)
    inside = shapely.contains_xy(rings[hole], *(points[island] + shift).T)
    inside &= curves["component"][holes[hole]] != curves["component"][islands[island]]
    hole, shift, island = hole[inside], shift[inside], island[inside]
    smallest_first = np.argsort(-curves["area"][holes[hole]], kind="stable")
    chosen = smallest_first[np.unique(island[smallest_first], return_index=True)[1]]
    moves = np.zeros((len(curves["hole"]), 2))
    curves["hole"][islands[island[chosen]]] = hole[chosen]
    moves[islands[island[chosen]]] = shift[chosen]
    arcs["x"], arcs["y"] = (places + moves[arcs["curve"]]).T.copy()
