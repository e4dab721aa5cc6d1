"""Alpha diagrams against gudhi's exact mode."""

import numpy as np
import pytest
from scipy.spatial import cKDTree

import volcycle as vc
from oracles import assert_same_pairs, exact_alpha, pairs_of, rows_of
from support import diagram_of, fcc, finite, grid, random_cloud, rotation
from volcycle.geometry.delaunay import planar


def assert_exact(points, weights=None):
    expected = pairs_of(exact_alpha(points.astype(float), weights))
    assert_same_pairs(rows_of(diagram_of(points, weights=weights)), expected)


@pytest.mark.parametrize("seed", range(12))
def test_random_clouds(seed):
    assert_exact(*random_cloud(seed, 150))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("noise", [0, 1e-15, 1e-12, 1e-7])
def test_nearly_degenerate_lattices(seed, noise):
    random = np.random.default_rng(seed)
    points = (fcc(2) if seed % 2 else grid(4)) @ rotation(seed)
    points = points[random.random(len(points)) < 0.85]
    weights = random.choice([0.0, 0.09], len(points)) if seed % 4 > 1 else None
    assert_exact(points + noise * random.normal(size=points.shape), weights)


@pytest.mark.parametrize("seed", range(6))
def test_every_simplex_has_the_exact_value(seed):
    """Slivers and needles too, whose spheres are up to 1e16 times their size."""
    random = np.random.default_rng(seed)
    points = random.random((30, 3))
    points[:20, 2] *= 10.0 ** (-3 * seed)
    points[:8, 1] *= 10.0 ** (-3 * seed)
    points = points @ rotation(seed)
    weights = random.uniform(0, 0.003, 30)
    filtration, tree = vc.alpha_filtration(points, weights=weights), exact_alpha(points, weights)
    assert len(filtration) == tree.num_simplices()
    for dimension, values in enumerate(filtration.values):
        rows = filtration.geometry.corners(dimension, np.arange(len(values)))
        expected = [tree.filtration(row) for row in rows.tolist()]
        np.testing.assert_allclose(values, expected, rtol=3e-13, atol=1e-15)


@pytest.mark.parametrize("count", range(1, 7))
def test_tiny_clouds(count):
    assert_exact(*random_cloud(count, count))


def test_float32_lattice():
    assert_exact((grid(4) @ rotation(1)).astype(np.float32))


@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_points_in_a_tilted_plane_are_2d(kind):
    flat = random_cloud(3)[0]
    diagram = diagram_of((flat @ rotation(0)[:2] + 2).astype(kind))
    assert_same_pairs(rows_of(diagram), rows_of(diagram_of(flat)), 1e-6)
    assert len(vc.persistence_tree(diagram)) == len(diagram.in_degree(1)) > 5


@pytest.mark.parametrize("scale", [1e-60, 1e-10, 1e10, 1e60])
def test_the_unit_does_not_matter(scale):
    points, weights = random_cloud(1)
    rows = rows_of(diagram_of(points * scale, weights=weights * scale**2)) / [1, scale**2, scale**2]
    assert_same_pairs(rows, rows_of(diagram_of(points, weights=weights)))


def test_the_order_of_the_points_does_not_matter():
    points = fcc(3)
    order = np.random.default_rng(0).permutation(len(points))
    first, second = (
        vc.optimal_volumes(diagram_of(p).in_degree(1)) for p in (points, points[order])
    )
    assert all(np.array_equal(a.cells, order[b.cells]) for a, b in zip(first, second, strict=True))


def test_of_two_balls_in_one_place_the_larger_counts():
    filtration = vc.alpha_filtration([[0, 0], [3, 0], [0, 0]], radii=[0.5, 1, 1])
    assert filtration.duplicate_points.tolist() == [0]
    assert vc.persistence(filtration).death.tolist() == [np.inf, 1.25]


def test_values_as_radii():
    diagram = diagram_of([[0, 0], [5, 0]], radii=[1.5, 1.5], squared=False)
    assert (diagram.birth.tolist(), diagram.death[1]) == ([-1.5] * 2, 2)
    assert diagram.unit == "root of power distance"
    assert diagram_of([[0, 0], [5, 0]], squared=False).unit == "radius"


def test_an_unknown_gudhi_buffer_falls_back_on_its_simplices(monkeypatch):
    assert planar._buffer_is_understood()
    monkeypatch.setattr(planar, "_buffer_is_understood", lambda: False)
    assert_exact(*random_cloud(3, 100))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"points": np.zeros((3, 4))}, r"\(n, 2\) or \(n, 3\)"),
        ({"points": [[0, 0], [1]]}, "regular array"),
        ({"points": [["a", "b"]]}, "real numbers"),
        ({"points": [[1e200, 0]]}, "beyond"),
        ({"radii": [1, -1]}, "Point 1 .* negative radius"),
        ({"radii": [1, np.nan]}, "Point 1 .* not finite"),
        ({"weights": [1, 2, 3]}, "each of the 2 points"),
        ({"weights": [1, 1], "radii": [1, 1]}, "not both"),
        ({"lattice": np.eye(3)}, "shape"),
        ({"lattice": [[1, 1], [2, 2]]}, "flat"),
        ({"tolerance": -1}, "tolerance"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        vc.alpha_filtration(**{"points": [[0, 0], [1, 1]], **arguments})


def test_subsets_keep_their_ids():
    diagram = diagram_of(random_cloud(0)[0])
    rings = diagram.in_degree(1).most_persistent(5)
    assert np.array_equal(diagram[rings.pair_id].birth, rings.birth)
    assert np.array_equal(rings[::-1][[0, 1]].pair_id, rings.pair_id[[4, 3]])
    assert len(rings[rings.persistence >= rings.persistence[2]]) == 3
    assert len(diagram.most_persistent(10**6)) == len(diagram) - 1
    assert len(rings[[]]) == len(vc.optimal_volumes(rings[:0])) == 0


@pytest.mark.parametrize("seed", range(4))
def test_pairs_away_from_the_surface_survive_more_points_beyond_it(seed):
    points, weights = random_cloud(seed, 4000)
    weights = np.zeros(4000) if weights is None else weights / 50
    inner = abs(points - 0.5).max(axis=1) < 0.4
    pairs = finite(diagram_of(points[inner], weights=weights[inner]))
    whole = finite(diagram_of(points, weights=weights))
    survives = cKDTree(rows_of(whole)).query(rows_of(pairs))[0] < 1e-12
    flagged = vc.near_surface(pairs)
    assert survives[~flagged].all() and not survives.all() and flagged.mean() < 0.6
