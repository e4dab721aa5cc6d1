"""Which of several tied cells comes first does not lengthen a result."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

import volcycle as vc
from crystals import repeated
from homology.test_periodic_structures import boundary_of, in_space, lasting, norms
from oracles import assert_same_pairs, norm
from scans import as_scan, random_case, stored
from support import diagram_of, finite, rotation
from volcycle.storage.former_diagrams import as_of

CUBE = 3.905 * np.eye(3)
PEROVSKITE = 3.905 / 2 * np.array([[0, 0, 0], [1, 1, 1], [1, 1, 0], [1, 0, 1], [0, 1, 1]])


def moved(points, weights, lattice, seed, **options):
    """The diagram under another origin, rotation and order of the atoms."""
    random, turn = np.random.default_rng(seed), rotation(seed) if seed % 2 else np.eye(3)
    order = random.permutation(len(points))
    points = (points[order] + random.random(3) @ lattice) @ turn
    if "tolerance" in options:
        points = points.round(5)
    return diagram_of(points, weights=weights[order], lattice=lattice @ turn, **options)


def rings(diagram, least=1e-6):
    return diagram[(diagram.degree == 1) & (diagram.persistence > least)]


@pytest.mark.parametrize(("repeats", "count"), [((1, 1, 1), 60), ((2, 1, 1), 6), ((2, 2, 2), 4)])
def test_the_windows_of_a_perovskite_have_eight_triangles(repeats, count):
    """Four lead from the ring Ti4O4 to its oxygens, and four from those to a strontium."""
    points, lattice = repeated(PEROVSKITE, CUBE, repeats)
    cells = len(points) // 5
    for seed in range(count):
        pairs = rings(moved(points, np.zeros(len(points)), lattice, seed))
        assert norms(vc.optimal_volumes(pairs)).tolist() == [8] * 2 * cells + [1] * 11 * cells


def test_so_they_have_in_a_file_of_five_decimals():
    for seed in range(8):
        pairs = rings(moved(PEROVSKITE, np.zeros(5), CUBE, seed, tolerance=5e-6), 1e-2)
        assert norms(vc.optimal_volumes(pairs)).tolist() == [8] * 2 + [1] * 11


def test_with_ionic_radii_its_oldest_rings_are_rhombi():
    weights = np.array([1.44, 0.6, 1.4, 1.4, 1.4]) ** 2
    for seed in range(10):
        pairs = rings(moved(PEROVSKITE, weights, CUBE, seed))
        assert norms(vc.optimal_volumes(pairs[:8])).tolist() == [2] * 8


def test_the_two_nets_of_cuprite_have_the_same_rings_in_any_placement():
    copper = np.array([[1, 1, 1], [1, 3, 3], [3, 1, 3], [3, 3, 1]])
    points = 4.27 / 4 * np.vstack([[0, 0, 0], [2, 2, 2], copper])
    for seed in range(24):
        pairs = rings(moved(points, np.zeros(6), 4.27 * np.eye(3), seed))
        assert sorted(norms(vc.optimal_volumes(pairs[:2]))) == [12, 24]


def test_the_order_of_ties_changes_no_pair_and_keeps_faces_first():
    points, lattice = repeated(PEROVSKITE, CUBE, (2, 1, 1))
    diagram = moved(points, np.zeros(10), lattice, 1)
    filtration = diagram.filtration
    assert_same_pairs(lasting(diagram), lasting(as_of(filtration.recipe, 3).diagram()))
    for dimension in 2, 3:
        values, below = filtration.values[dimension], filtration.values[dimension - 1]
        assert (np.diff(values) >= 0).all()
        assert (below[filtration.faces[dimension]].max(axis=1) <= values).all()


def holds_images(volume):
    """Whether it has several periodic images of its death cell, whatever the cell."""
    shapes = np.sort((volume.positions - volume.positions.mean(axis=1, keepdims=True)), axis=1)
    return np.isclose(shapes, shapes[0], atol=1e-9).all(axis=(1, 2)).sum() > 1


@pytest.mark.parametrize("seed", range(16))
def test_all_rings_of_a_random_cell_are_proven_and_keep_their_norms(seed):
    """Under shifts and rotations all do, and in a supercell those that need no images."""
    random = np.random.default_rng(seed)
    lattice = np.eye(3) + random.uniform(-0.25, 0.25, (3, 3))
    points = random.random((random.integers(2, 15), 3)) @ lattice
    weights = random.uniform(0, 0.02, len(points)) * (seed % 2)

    def solved(diagram):
        pairs = rings(diagram)
        volumes = vc.optimal_volumes(pairs[np.argsort(pairs.death)])
        for volume in list(volumes)[-3:]:
            assert boundary_of(in_space(volume)).keys() == in_space(volume.cycle).keys()
        return norms(volumes), np.array([not holds_images(volume) for volume in volumes], bool)

    own, is_plain = solved(moved(points, weights, lattice, 0))
    for other in 1, 2:
        assert solved(moved(points, weights, lattice, other))[0] == pytest.approx(own)
    for repeats in (2, 1, 1), (1, 2, 2):
        larger, cell = repeated(points, lattice, repeats)
        copies = len(larger) // len(points)
        found = solved(moved(larger, np.tile(weights, copies), cell, 3))[0].reshape(-1, copies)
        assert found[is_plain] == pytest.approx(own[is_plain, None].repeat(copies, axis=1))


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize("on_points", [False, True])
@pytest.mark.parametrize("shape", [(24, 24), (8, 9, 7)])
def test_in_an_image_of_integers_no_optimal_cycle_is_longer_than_its_volumes(
    shape, on_points, periodic
):
    image = np.random.default_rng(0).integers(0, 5, shape)
    pairs = finite(
        vc.persistence(vc.cubical_filtration(image, on_points=on_points, periodic=periodic))
    )
    pairs = pairs[pairs.degree > 0]
    cycles, volumes = vc.optimal_cycles(pairs), vc.optimal_volumes(pairs)
    assert len(pairs) > 10 and {cycle.status for cycle in cycles} == {"optimal"}
    for cycle, volume in zip(cycles, volumes, strict=True):
        assert 0 < norm(cycle) <= len(volume.cycle.cells)
    for found in cycles.result_sets:
        values = np.asarray(found.filtration.values[found.degree])[found.cycles.cells]
        assert np.array_equal(
            np.maximum.reduceat(values, found.cycles.offsets[:-1]), found.pairs.birth
        )
    assert len(vc.measures(cycles)["Status"]) == len(pairs)


@pytest.mark.parametrize("on_points", [False, True])
def test_nor_is_one_of_a_signed_distance(on_points):
    field = gaussian_filter(np.random.default_rng(0).random((14, 14, 14)), 1)
    distances = vc.signed_distance(field > np.median(field))
    pairs = finite(vc.persistence(vc.cubical_filtration(distances, on_points=on_points)))
    pairs = pairs.in_degree(1)
    assert len(pairs) > 10
    for cycle, volume in zip(vc.optimal_cycles(pairs), vc.optimal_volumes(pairs), strict=True):
        assert 0 < norm(cycle) <= len(volume.cycle.cells)


def test_nor_one_that_ties_only_with_its_own_periodic_images():
    image, options = random_case(367, side=10)
    for diagram in stored(image, **options), as_scan(image, 2, **options):
        pairs = finite(diagram).in_degree(1)
        for cycle, volume in zip(vc.optimal_cycles(pairs), vc.optimal_volumes(pairs), strict=True):
            assert 0 < norm(cycle) <= norm(volume.cycle)
