"""The tables and polygons of a union on a torus."""

import math
import pickle

import numpy as np
import pytest
import shapely

import discunion as du
from tests.geometry.oracles.torus_oracle import measure_on_torus


def ring(x, y, radius, n):
    angles = np.linspace(0, 2 * math.pi, n, endpoint=False)
    return [(x + radius * math.cos(angle), y + radius * math.sin(angle), 1) for angle in angles]


def test_rings_within_rings_across_the_corner_beside_a_band():
    band = [(x, 15, 1) for x in range(0, 30, 2)]
    discs = [*ring(0, 0, 9, 30), *ring(30, 0, 4, 14), (0.5, 29.5, 1), (15, 5, 1), *band]
    union = du.DiscUnion(discs, du.Torus(0, 0, 30, 30))
    components, holes = union.component_table(), union.hole_table()
    assert components["winds"].tolist() == [False] * 4 + [True]
    assert components["n_holes"].tolist() == [1, 1, 0, 0, 0]
    assert holes["n_islands"].tolist() == [1, 1]
    flat = du.DiscUnion([*ring(0, 0, 9, 30), *ring(0, 0, 4, 14), (0.5, -0.5, 1)]).hole_table()
    assert holes["area"] == pytest.approx(flat["area"])
    assert union.curve_table()["winds"].sum() == 2
    assert union.covers([(30.5, -0.5), (2, 0), (29, 15)]).tolist() == [True, False, True]
    assert pickle.loads(pickle.dumps(union)).characteristics == union.characteristics


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(40))
def test_the_parts_add_up(seed):
    rng = np.random.default_rng(seed)
    n, largest = [(0, 1), (3, 6), (12, 2), (45, 1.2), (60, 1.2)][seed % 5]
    step, torus = (0.5 if seed % 2 else 2**-20), du.Torus(1, -3, 9, 7)
    discs = (rng.uniform((-9, -9, 0), (9, 9, largest), (n, 3)) / step).round() * step
    union, expected = du.DiscUnion(discs, torus), measure_on_torus(discs.tolist(), 8, 10)
    parts, holes, each = union.component_table(), union.hole_table(), union.disc_table()
    assert len(parts["area"]) == expected.n_components
    assert len(holes["area"]) == parts["n_holes"].sum() == expected.n_holes
    assert (~parts["winds"]).sum() - expected.n_holes == expected.euler
    assert union.curve_table()["length"].sum() == pytest.approx(expected.perimeter)
    for members, area in zip(parts["discs"], parts["area"], strict=True):
        alone = measure_on_torus(discs[members].tolist(), 8, 10)
        assert (alone.n_components, alone.area) == (1, pytest.approx(area))
    for i in range(min(n, 3)):
        rest = measure_on_torus(np.delete(discs, i, 0).tolist(), 8, 10)
        assert each["area_alone"][i] == pytest.approx(expected.area - rest.area, abs=1e-9)

    cover, box = union.to_shapely(1e-4), shapely.box(*torus.bounds)
    for shapes, areas in [
        (union.components_to_shapely(1e-4), parts["area"]),
        (union.holes_to_shapely(1e-4), holes["area"]),
        (union.cells_to_shapely(1e-4), each["cell_area"]),
    ]:
        assert shapely.is_valid(shapes).all()
        assert (shapely.covers(box, shapes) | shapely.is_empty(shapes)).all()
        assert shapely.area(shapes) == pytest.approx(areas, abs=0.01)
    assert shapely.area(shapely.intersection(union.holes_to_shapely(1e-4), cover)).sum() < 0.01
    points = rng.uniform((1, -3), (9, 7), (50, 2))
    assert (union.covers(points - 40) == shapely.contains_xy(cover, *points.T)).all()
    edges = union.cell_edges()
    for end in "01":  # the ends of a power edge have the same power from both its discs
        places = np.column_stack([edges[f"x{end}"], edges[f"y{end}"]])
        own, other = (discs[edges[name]] for name in ("disc", "other"))
        gaps = [(places - disc[:, :2] + (4, 5)) % (8, 10) - (4, 5) for disc in (own, other)]
        powers = [(gap**2).sum(axis=1) for gap in gaps]
        assert powers[0] - own[:, 2] ** 2 == pytest.approx(powers[1] - other[:, 2] ** 2, abs=1e-9)


def test_what_has_no_form_on_a_torus(tmp_path):
    union, square = du.DiscUnion([(0, 0, 1)], du.Torus(0, 0, 2, 9)), du.Rectangle(0, 0, 1, 1)
    for call in (
        lambda: union.gap_table(square),
        lambda: du.write_svg(union, tmp_path / "band.svg"),
        lambda: du.plot_union(union, window=square),
    ):
        with pytest.raises(du.InputError, match="on a torus"):
            call()
