"""Periodic cells as tori."""

import itertools
from functools import partial

import numpy as np
import pytest

import support
import volcycle as vc
from oracles import assert_same_pairs, exact_alpha, pairs_of, rows_of
from support import FCC_BASIS, data_file, fcc, finite, grid, rotation

diagram_of = partial(support.diagram_of, torus=True)


def random_cell(seed, count):
    random, width = np.random.default_rng(seed), 2 if seed % 3 == 2 else 3
    lattice = np.eye(width) + random.uniform(-0.25, 0.25, (width, width))
    weights = random.uniform(0, 0.03, count) if seed % 2 else np.zeros(count)
    return random.random((count, width)) @ lattice, weights, lattice


def essentials(diagram):
    return np.bincount(diagram.degree[~diagram.is_finite]).tolist()


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("count", [1, 2, 10, 60])
def test_the_diagram_belongs_to_the_crystal_not_to_its_description(seed, count):
    points, weights, lattice = random_cell(seed, count)
    diagram = diagram_of(points, weights=weights, lattice=lattice)
    assert essentials(diagram) == ([1, 3, 3, 1] if len(lattice) == 3 else [1, 2, 1])
    random = np.random.default_rng(seed)
    order, other_basis = (
        random.permutation(count),
        np.tril(random.integers(-9, 9, lattice.shape), -1),
    )
    moved = (
        points + random.normal(size=len(lattice)) + random.integers(-5, 5, points.shape) @ lattice
    )
    rebased = (other_basis + np.eye(len(lattice))) @ lattice
    other = diagram_of(moved[order], weights=weights[order], lattice=rebased[::-1])
    assert_same_pairs(rows_of(other), rows_of(diagram))
    assert {volume.status for volume in vc.optimal_volumes(finite(other))} <= {"optimal"}


@pytest.mark.parametrize("seed", range(3))
def test_values_are_those_of_a_large_open_block(seed):
    points, weights, lattice = random_cell(seed, 12)
    shifts = np.array(list(itertools.product(range(-2, 3), repeat=len(lattice)))) @ lattice
    tree = exact_alpha(
        (shifts[:, None] + points).reshape(-1, len(lattice)), np.tile(weights, len(shifts))
    )
    home = len(shifts) // 2
    expected = sorted(value for simplex, value in tree.get_simplices() if simplex[0] // 12 == home)
    filtration = vc.alpha_filtration(points, weights=weights, lattice=lattice)
    np.testing.assert_allclose(np.sort(np.concatenate(filtration.values)), expected, atol=1e-11)
    short = finite(vc.persistence(filtration)).in_degree(len(lattice) - 1)[-1]
    assert abs(np.nan_to_num(pairs_of(tree)) - rows_of(short)).max(axis=1).min() < 1e-11


@pytest.mark.parametrize("name", ["LTA_SI.cif", "ETV_triclinic.cif"])
def test_zeolites_are_tori(name):
    frame = vc.read(data_file(name))[0]
    assert essentials(diagram_of(frame.points, lattice=frame.lattice)) == [1, 3, 3, 1]


def test_zeolite_a_has_its_rings_and_cages():
    frame = vc.read(data_file("LTA_SI.cif"))[0]
    diagram = finite(diagram_of(frame.points, lattice=frame.lattice))
    rings = diagram[(diagram.degree == 1) & (diagram.birth < 1)]
    found = set(vc.measures(vc.optimal_volumes(rings), elements=frame.elements)["Composition"])
    assert found >= {"Si4O4", "Si6O6", "Si8O8"}


@pytest.mark.parametrize("side", [1, 2, 3])
@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_every_fcc_cavity_is_a_tetrahedron_or_an_octahedron(side, kind):
    turn = 3.615 * rotation(side)
    diagram = diagram_of((fcc(side) @ turn).astype(kind), lattice=side * turn)
    cavities = finite(diagram[(diagram.degree == 2) & (diagram.persistence > 1e-3)])
    table, atoms = vc.measures(vc.optimal_volumes(cavities)), len(FCC_BASIS) * side**3
    shapes = list(zip(table["PointCount"], table["CycleCells"], strict=True))
    assert sorted(shapes) == [(4, 4)] * (2 * atoms) + [(6, 8)] * (atoms - 1)
    np.testing.assert_allclose(
        table["Volume"] / 3.615**3, np.where(table["PointCount"] == 4, 1, 4) / 24, 1e-4
    )
    tree = vc.persistence_tree(diagram)
    assert diagram[tree.pair_id[tree.parent_id < 0]].degree.tolist() == [3]


def test_rings_are_whole_across_the_faces_and_essential_ones_wrap():
    diagram = diagram_of(grid(3) + 0.5, lattice=3 * np.eye(3))
    rings = diagram.in_degree(1)
    squares = vc.measures(vc.optimal_volumes(finite(rings)))
    assert set(squares["PointCount"]) == {4} and not squares["Wraps"].any()
    np.testing.assert_allclose([squares["Length"] / 4, squares["Area"]], 1)
    assert vc.measures(vc.optimal_cycles(diagram[~diagram.is_finite][1:]))["Wraps"].all()


def test_a_point_and_its_listed_image_are_duplicates():
    turn = 0.37 * rotation(2)
    filtration = vc.alpha_filtration(grid(4) @ turn, lattice=3 * turn, torus=True)
    assert len(filtration.duplicate_points) == 4**3 - 3**3
    assert_same_pairs(
        rows_of(vc.persistence(filtration)), rows_of(diagram_of(grid(3) @ turn, lattice=3 * turn))
    )


def test_a_plane_with_two_cell_vectors_and_a_slab_in_a_vacuum():
    points, _, lattice = random_cell(2, 20)
    tilt, flat = rotation(0), diagram_of(points, lattice=lattice)
    assert_same_pairs(
        rows_of(diagram_of(points @ tilt[:2], lattice=lattice @ tilt[:2])), rows_of(flat)
    )
    slab = diagram_of(points @ tilt[:2], lattice=np.vstack([lattice @ tilt[:2], 6 * tilt[2]]))
    assert essentials(slab) == [1, 3, 3, 1]
    slab = slab[slab.birth < 8]  # At 9 it meets its image across the vacuum.
    assert_same_pairs(rows_of(finite(slab).in_degree(1)), rows_of(finite(flat).in_degree(1)))
