"""Small jobs that between them use the code of measuring."""

import discunion as du

_SIDE = 30  # of the square that the example's discs lie in


def _example() -> "du.Discs":
    from discunion.cli.measure import EXAMPLE

    return du.read_discs(EXAMPLE)


def _unions() -> None:
    discs = _example()
    for torus in None, du.Torus(0, 0, _SIDE, _SIDE):
        du.characteristics(discs, torus)
        diagram = du.PowerDiagram(discs, torus=torus)
        diagram.remove(diagram.add(1, 1, 1))
        diagram.change_if_added(1, 1, 1)
        diagram.dual_graph()
        _ = diagram.characteristics


def _tables_and_shapes() -> None:
    union = du.DiscUnion(_example())
    for method in union.disc_table, union.component_table, union.hole_table, union.cell_edges:
        method()
    union.to_shapely()
    union.cells_to_shapely()
    union.covers([(1, 1)])


def _windows() -> None:
    import shapely

    discs, triangle = _example(), shapely.Polygon([(0, 0), (_SIDE, 0), (0, _SIDE)])
    square, torus = du.Rectangle(0, 0, _SIDE, _SIDE), du.Torus(0, 0, _SIDE, _SIDE)
    for window in square, torus, du.Circle(_SIDE / 2, _SIDE / 2, _SIDE / 3), triangle:
        du.coverage(discs, window)
        du.coverage([(1, 1, 2)], window)
        du.dilation_curves(discs, [0, 1], window)
    for window in square, torus:
        du.percolation(discs, window)
    du.coverage_table(discs, [triangle])
    du.coverage_by_depth(discs, square)
    du.overlap(discs, [(1, 1, 2)], square)
    du.DiscUnion(discs).gap_table(square)


def _tiles() -> None:
    import numpy as np

    from discunion.geometry.tiles.in_memory import UNTILED

    side = UNTILED**0.5
    discs = du.Discs(np.random.default_rng(0).uniform(0, side, (UNTILED + 1, 2)), 0.5)
    square, torus = du.Rectangle(0, 0, side, side), du.Torus(0, 0, side, side)
    du.characteristics(discs)
    du.characteristics(discs, torus)
    du.coverage(discs, square)
    du.coverage_table(discs, [square])


def _images() -> None:
    image = du.rasterize(_example(), du.Rectangle(0, 0, _SIDE, _SIDE), (64, 64))
    du.coverage(image)
    du.dilation_curves(image, [-1, 1])


WORK = _unions, _tables_and_shapes, _windows, _tiles, _images
