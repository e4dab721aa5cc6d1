"""Our triangulation against CGAL's, which gudhi wraps and which breaks ties by the same rule."""

import gudhi
import numpy as np
import pytest
from scipy.spatial import ConvexHull

from support import fcc, grid, rotation
from volcycle.geometry.closure import closure
from volcycle.geometry.delaunay import triangulate
from volcycle.geometry.delaunay.stitching import stitched
from volcycle.geometry.delaunay.triangulate import top_simplices
from volcycle.geometry.simplices import vertices_of


def sphere(random):
    points = random.normal(size=(150, 3))
    return points / np.linalg.norm(points, axis=1)[:, None] / 3


CLOUDS = {
    "uniform": lambda random: random.random((400, 3)),
    "integers": lambda random: grid(6) / 8,
    "scaled": lambda random: grid(6) * random.uniform(0.05, 0.15, 3),
    "rotated": lambda random: grid(6) @ rotation(random.integers(99)) / 16,
    "turned round one axis": lambda random: (
        grid(6) @ [[0.6, 0.8, 0], [-0.8, 0.6, 0], [0, 0, 1]] / 9
    ),
    "fcc": lambda random: fcc(3) * 0.213,
    "far away": lambda random: fcc(3) * 0.213 + 1e6,
    "sphere": sphere,
    "two planes": lambda random: np.column_stack(
        [random.random((99, 2)), random.choice([0, 0.3], 99)]
    ),
    "skew lines": lambda random: np.array(
        [[(t, 0, 0), (0, t, 0.5)] for t in np.linspace(-0.4, 0.4, 60)]
    ).reshape(-1, 3),
    "many scales": lambda random: (
        random.random((200, 3)) * 10.0 ** -random.integers(0, 12, (200, 1))
    ),
    "nearly flat": lambda random: random.random((100, 3)) * [0.5, 0.5, 1e-15] @ rotation(1),
    "few": lambda random: grid(2)[random.permutation(8)[:6]] / 2,
}


@pytest.mark.parametrize("weights", [[0.0], [0, 2.0**-6], np.linspace(0, 0.02, 50)], ids=len)
@pytest.mark.parametrize("name", CLOUDS)
def test_the_same_simplices(name, weights):
    for seed in range(4):
        random = np.random.default_rng(seed)
        points = random.permutation(CLOUDS[name](random))
        points = points[: len(points) - seed * len(points) // 10]
        masses = random.choice(weights, len(points))
        tree = gudhi.DelaunayComplex(
            points=points, weights=masses, precision="exact"
        ).create_simplex_tree()
        ids, faces = closure(top_simplices(points, masses))
        found = [ids[vertices_of(faces, d, np.arange(len(level)))] for d, level in enumerate(faces)]
        expected = sorted(
            (simplex for simplex, _ in tree.get_simplices()), key=lambda s: (len(s), s)
        )
        assert [row for rows in found for row in rows.tolist()] == expected


@pytest.mark.parametrize("weights", [[0.0], [0, 2.0**-6], np.linspace(-0.02, 0.02, 50)], ids=len)
@pytest.mark.parametrize("name", CLOUDS)
def test_layers_stitch_into_the_same_simplices(name, weights, monkeypatch):
    for layers in 2, 3, 4:
        random = np.random.default_rng(layers)
        points = CLOUDS[name](random)
        masses = random.choice(weights, len(points))
        whole = top_simplices(points, masses)
        with monkeypatch.context() as patch:
            patch.setenv("VOLCYCLE_THREADS", str(layers))
            patch.setattr(triangulate, "_LEAST_POINTS_PER_LAYER", 1)
            assert sorted(top_simplices(points, masses).tolist()) == sorted(whole.tolist())


@pytest.mark.parametrize("radius", [0, 0.04])
def test_thick_layers_against_cgal(radius):
    """Most cells are final here, and the seam has holes where they were."""
    random = np.random.default_rng(0)
    points, masses = random.random((3000, 3)), (radius * random.random(3000)) ** 2
    tree = gudhi.DelaunayComplex(points=points, weights=masses).create_simplex_tree()
    expected = sorted(simplex for simplex, _ in tree.get_simplices() if len(simplex) == 4)
    assert sorted(stitched(points, masses, 3, lambda size: None).tolist()) == expected


def test_a_cavity_with_more_walls_than_the_first_table_holds():
    """The heavy centre is inserted late, and is joined to every other point."""
    points = np.random.default_rng(0).normal(size=(3000, 3))
    points /= 3 * np.linalg.norm(points, axis=1)[:, None]
    tops = top_simplices(np.vstack([points, [0, 0, 0]]), np.append(np.zeros(3000), 0.01))
    hull = np.sort(ConvexHull(points).simplices, axis=1)
    assert sorted(tops.tolist()) == sorted([*face, 3000] for face in hull.tolist())
