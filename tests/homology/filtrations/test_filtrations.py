"""What every kind of filtration must do, and filtrations that users give."""

import itertools
from collections import Counter

import numpy as np
import pytest

import volcycle as vc
from oracles import assert_same_pairs, exact_alpha, norm, pairs_of, rows_of, simplex_boundary
from support import fcc, finite, random_cloud

RANDOM = np.random.default_rng(0)
POINTS, IMAGE = random_cloud(0, 60)[0], RANDOM.random((7, 6, 8))


def rips(points):
    import gudhi

    return gudhi.RipsComplex(points=points, max_edge_length=0.55).create_simplex_tree(4)


def listed(tree, points):
    return vc.simplicial_filtration(*zip(*tree.get_filtration(), strict=True), points=points)


KINDS = {
    "alpha": lambda: vc.alpha_filtration(POINTS),
    "alpha in 2D as radii": lambda: vc.alpha_filtration(POINTS[:, :2], squared=False),
    "weighted": lambda: vc.alpha_filtration(POINTS, radii=POINTS[::-1, 0] / 8),
    "periodic": lambda: vc.alpha_filtration(POINTS, lattice=np.eye(3)),
    "periodic in 2D": lambda: vc.alpha_filtration(POINTS[:, :2], lattice=np.eye(2)),
    "crystal": lambda: vc.alpha_filtration(fcc(3)),
    "given manifold": lambda: listed(exact_alpha(POINTS), POINTS),
    "given, not a manifold": lambda: listed(rips(POINTS[:30]), POINTS),
    "voxels": lambda: vc.cubical_filtration(IMAGE),
    "integer pixels": lambda: vc.cubical_filtration((IMAGE.reshape(21, 16) * 5).astype(int)),
    "superlevel points": lambda: vc.cubical_filtration(IMAGE, True, on_points=True),
    "torus": lambda: vc.alpha_filtration(POINTS, lattice=np.eye(3), torus=True),
    "slab": lambda: vc.alpha_filtration(POINTS, lattice=np.eye(3)[:2]),
    "periodic voxels": lambda: vc.cubical_filtration(IMAGE[1:], periodic=True, spacing=(1, 2, 3)),
    "torus of voxels": lambda: vc.cubical_filtration(IMAGE, periodic=True, torus=True),
    "points periodic in part": lambda: vc.cubical_filtration(
        IMAGE, on_points=True, periodic=(True, False, True)
    ),
    "periodic pixels": lambda: vc.cubical_filtration(IMAGE.reshape(21, 16), periodic=True),
    "masked voxels": lambda: vc.cubical_filtration(IMAGE, mask=IMAGE[::-1] < 0.8),
    "masked periodic points": lambda: vc.cubical_filtration(
        IMAGE, on_points=True, periodic=True, mask=IMAGE[::-1] < 0.9
    ),
    "signed distance": lambda: vc.cubical_filtration(
        vc.signed_distance(IMAGE > 0.8, 0.1, True), spacing=0.1, periodic=True
    ),
    "with a far point": lambda: vc.alpha_filtration(np.vstack([POINTS, [1e9, 0, 0]])),
}


def faces_of(row, cubical):
    """By the order of ids alone: a polygon's edges go round, as do a hexahedron's outer sides."""
    if not cubical or len(row) == 2:
        return simplex_boundary(row).items()
    if len(row) == 4:
        return [(edge, 1) for edge in zip(row, row[1:] + row[:1], strict=True)]
    sides = [(0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)]
    return [(tuple(row[k] for k in side), 1) for side in sides]


def oriented(terms, cubical):
    total = Counter()
    for row, coefficient in terms:
        if cubical and len(row) == 4:
            first = row.index(min(row))
            sign = 1 if row[first - 1] > row[first - 3] else -1
        else:
            sign = (-1) ** sum(a > b for a, b in itertools.combinations(row, 2))
        total[tuple(sorted(row))] += sign * coefficient
    return {row: value for row, value in total.items() if abs(value) > 1e-9}


@pytest.mark.parametrize("kind", KINDS)
def test_conformance(kind):
    filtration = KINDS[kind]()
    cubical, values, faces = filtration.geometry.cubical, filtration.values, filtration.faces
    for d in range(1, len(values)):
        assert (np.diff(values[d]) >= 0).all() and (values[d] >= values[d - 1][faces[d]].T).all()
    diagram = vc.persistence(filtration)
    euler = sum((-1) ** d * len(level) for d, level in enumerate(values))
    assert ((-1) ** diagram.degree[~diagram.is_finite]).sum() == euler
    pairs = finite(diagram)
    assert 1 in pairs.degree and (pairs.persistence > 0).all()
    volumes, epsilon = vc.optimal_volumes(pairs), np.median(pairs.persistence) / 2
    for volume, stable in zip(volumes, vc.stable_volumes(pairs, epsilon), strict=True):
        assert volume.status == "optimal" and stable.status in ("optimal", "beyond_lifetime")
        assert norm(stable) <= norm(volume)
        cells = zip(volume.cells.tolist(), volume.coefficients, strict=True)
        expected = [(face, c * sign) for row, c in cells for face, sign in faces_of(row, cubical)]
        cycle = zip(volume.cycle.cells.tolist(), volume.cycle.coefficients, strict=True)
        assert oriented(cycle, cubical) == pytest.approx(oriented(expected, cubical))
    assert {cycle.status for cycle in vc.optimal_cycles(diagram[diagram.degree > 0])} == {"optimal"}
    assert len(vc.persistence_tree(diagram, degree=0)) == len(diagram.in_degree(0))
    table = vc.measures(volumes)
    assert (table["Length"][pairs.degree == 1] > 0).all()
    assert np.array_equal(table["PairId"], pairs.pair_id)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("field", [2, 3, 251])
def test_given_filtrations_equal_gudhis(seed, field):
    tree = rips(random_cloud(seed, 25)[0])
    rows = [(np.array(simplex)[::-1] * 7, value) for simplex, value in tree.get_filtration()]
    diagram = vc.persistence(vc.simplicial_filtration(*zip(*rows[::-1], strict=True)), field=field)
    assert_same_pairs(rows_of(diagram), pairs_of(tree, field), 0)


@pytest.mark.parametrize(
    ("simplices", "values", "message"),
    [
        ([[0], [1], [0, 1], [1, 5]], [0, 0, 1, 1], r"Face \(5\) of simplex \(1, 5\) is missing"),
        ([[0], [1], [2], [0, 1, 2]], [0, 0, 0, 1], r"Face \(1, 2\) of simplex \(0, 1, 2\) is miss"),
        ([[3], [4], [4, 3]], [0, 2, 1], r"Face \(4\) enters at 2.0, after its coface \(3, 4\)"),
        ([[0], [1], [0, 1], [1, 0]], [0, 0, 1, 1], r"\(0, 1\) is listed twice"),
        ([[0], [0, 0]], [0, 1], "repeats a point"),
        ([[0], [1]], [0, np.nan], "simplex 1 .* is nan"),
        ([[0], [1]], [0], "one value per simplex"),
        ([[0.5]], [0], "whole numbers"),
        ([0, 1], [0, 1], "sequence of point ids"),
    ],
)
def test_faulty_filtrations_are_named(simplices, values, message):
    with pytest.raises(ValueError, match=message):
        vc.simplicial_filtration(simplices, values)


def test_measures_of_a_hexagon():
    angles = np.radians([0, 180, 60, 240, 120, 300])
    points = np.column_stack([np.cos(angles), np.sin(angles)]) * 2 + [5, 7]
    ring = vc.persistence(vc.alpha_filtration(points)).in_degree(1)
    table = vc.measures(vc.optimal_volumes(ring), elements=["O", "Si", "Si", "O", "O", "Si"])
    assert [table[name][0] for name in ("Composition", "PointCount", "Unit")] == [
        "Si3O3",
        6,
        "squared radius",
    ]
    assert (table["Length"][0], table["Area"][0]) == pytest.approx((12, 6 * 3**0.5))
    assert table["Center"][0] == pytest.approx([5, 7, 0])
    steps = np.diff(angles[table["PointIds"][0]]) % (2 * np.pi)
    assert np.allclose(steps, np.pi / 3) or np.allclose(steps, 5 * np.pi / 3)
