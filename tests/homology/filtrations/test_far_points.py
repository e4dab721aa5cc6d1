"""A far point, or a far cluster, changes nothing among the others."""

import numpy as np
import pytest

import volcycle as vc
from oracles import exact_alpha, pairs_of, rows_of
from support import diagram_of, fcc, grid, rotation

NEAR = 1e4  # No pair within a box of side 10 dies later, bar a few slivers on its hull.


def box(seed, count=120, width=3):
    return 10 * np.random.default_rng(seed).random((count, width))


def with_far(points, distance, seed=0):
    """In a random direction and at a random place among the rows."""
    random = np.random.default_rng(seed)
    far = distance * random.choice([-1, 1], points.shape[1]) * random.uniform(1, 2, points.shape[1])
    return np.insert(points, seed % 3 * len(points) // 2, far, axis=0)


def near_rows(rows):
    rows = rows[(rows[:, 2] < NEAR) & (rows[:, 2] - rows[:, 1] > 1e-8 * np.abs(rows[:, 2]))]
    return rows[np.lexsort(np.round(rows, 7).T)]


def assert_exact_nearby(points, weights=None):
    found = rows_of(diagram_of(points, weights=weights))
    expected = pairs_of(exact_alpha(points.astype(float), weights))
    assert len(near_rows(expected)) > 100
    np.testing.assert_allclose(near_rows(found), near_rows(expected), rtol=1e-11, atol=1e-12)
    # Components join at any distance.
    deaths = [np.sort(rows[rows[:, 0] == 0, 2]) for rows in (found, expected)]
    np.testing.assert_allclose(*deaths, rtol=1e-11, atol=1e-12)


@pytest.mark.parametrize("kind", [np.float32, np.float64])
@pytest.mark.parametrize("seed", range(8))
def test_far_points_against_exact_arithmetic(seed, kind):
    distance = [1e6, 1e8, 1e13, 1e15, 1e20, 1e23, 1e11, 1e17][seed]
    points = with_far(box(seed, width=2 if seed % 4 == 3 else 3), distance, seed)
    if seed > 4:
        points = with_far(points, distance**0.5, seed + 1)
    weights = np.random.default_rng(seed).random(len(points)) if seed % 2 else None
    assert_exact_nearby(points.astype(kind), weights)


@pytest.mark.parametrize("seed", range(6))
def test_far_clusters_against_exact_arithmetic(seed):
    offset = [1e5, 1e9, 1e13][seed % 3] * rotation(seed)[0]
    clusters = [box(seed, 40), box(seed + 9, 80) + offset]
    assert_exact_nearby(np.vstack(clusters[:: 1 if seed < 3 else -1]))


def test_points_at_every_scale():
    tail = np.random.default_rng(0).normal(size=(40, 3)) * np.geomspace(20, 1e16, 40)[:, None]
    assert_exact_nearby(np.vstack([tail, box(0)]))


def test_a_far_ball_of_huge_radius():
    assert_exact_nearby(np.vstack([box(0), [1e10, 0, 0]]), np.append(np.zeros(120), 1e16))


@pytest.mark.parametrize("no_data", [-999999, 1e8])
def test_a_no_data_value_leaves_the_volumes_as_they_are(no_data):
    points = box(0, 300).astype(np.float32)
    spoiled = diagram_of(np.vstack([points, np.full((1, 3), no_data, np.float32)]))
    cells = []
    for diagram in diagram_of(points), spoiled[spoiled.death < NEAR]:
        volumes = vc.optimal_volumes(diagram.in_degree(1).most_persistent(50))
        cells.append([len(volume.cells) for volume in volumes])
    assert cells[0] == cells[1] and sum(cells[0]) > 400


@pytest.mark.parametrize("far", [0, 1e7])
def test_a_crystal_that_was_centred_in_float32_keeps_its_ties(far):
    points = (grid(7) @ rotation(2) + 9).astype(np.float32)
    points -= points.mean(axis=0)
    diagram = diagram_of(with_far(points, far) if far else points)
    squares = diagram.in_degree(1)
    squares = squares[(squares.persistence > 0.2) & (squares.death < 1)]
    assert len(squares) == 3 * 6 * 49 - 343 + 1
    assert {len(volume.cells) for volume in vc.optimal_volumes(squares)} == {2}


@pytest.mark.parametrize("kind", [np.float32, np.float64])
@pytest.mark.parametrize("seed", range(3))
def test_a_tilted_plane_with_a_far_point_is_still_flat(seed, kind):
    flat = with_far(box(seed, width=2), 1e13, seed)
    diagram = diagram_of((flat @ rotation(seed)[:2]).astype(kind))
    assert diagram.filtration.dimension == 2
    found, expected = (d.in_degree(1) for d in (diagram, diagram_of(box(seed, width=2))))
    deaths = [d[(d.death < 5) & (d.persistence > 0.01)].death for d in (found, expected)]
    np.testing.assert_allclose(*deaths, rtol=1e-4)


@pytest.mark.parametrize("arguments", [{"points": 3e38}, {"points": 1e30}, {"radii": 1e40}])
def test_a_point_beyond_exact_arithmetic_is_named(arguments):
    given = {"points": box(0), "radii": np.zeros(120)}
    for name, value in arguments.items():
        given[name][17] = value
    with pytest.raises(ValueError, match=r"Point 17 .* beyond exact arithmetic"):
        vc.alpha_filtration(**given)


def test_rounding_noise_at_the_origin_is_no_small_cluster():
    assert_exact_nearby(np.vstack([box(0), [[1e-200, 0, 0]]]))
    points = np.vstack([1e4 * box(0), 1e-17 * np.eye(3)])
    assert len(diagram_of(points).in_degree(0)) == len(points)


def test_a_far_point_in_a_periodic_cell_merges_no_others():
    points = np.vstack([fcc(3), [[-299999.75, 0.25, 0.25]]]).astype(np.float32)
    points[0] = points[1] + 0.01
    filtration = vc.alpha_filtration(points, lattice=3 * np.eye(3))
    assert not len(filtration.duplicate_points)
    points[-1] = 1e8
    with pytest.raises(ValueError, match=r"Point 108 .* its place in the cell"):
        vc.alpha_filtration(points, lattice=3 * np.eye(3))


@pytest.mark.parametrize("turn", [np.eye(3), rotation(0)])
def test_the_tolerance_is_a_length_along_every_cell_vector(turn):
    points = np.array([[1, 1, 10], [1, 1, 11.15], [1, 1, 30], [1.02, 3.57, 90.02]]) @ turn
    cell = np.diag([2.55, 2.55, 60]) @ turn
    filtration = vc.alpha_filtration(points, lattice=cell, tolerance=0.025)
    assert filtration.duplicate_points.tolist() == [3]
    assert vc.persistence(filtration).in_degree(0).death.min() == pytest.approx(1.15**2 / 4)


@pytest.mark.parametrize("lattice", [None, 10 * np.eye(3)])
def test_a_tolerance_as_large_as_the_cell_is_refused(lattice):
    with pytest.raises(ValueError, match=r"The tolerance is 10, .* three decimals"):
        vc.alpha_filtration(box(0, 200_000), lattice=lattice, tolerance=10)


def test_a_tolerance_that_merges_a_whole_droplet_is_refused():
    with pytest.raises(ValueError, match="pairs of points within the tolerance"):
        vc.alpha_filtration(box(0, 20_000), lattice=1000 * np.eye(3), tolerance=10)
