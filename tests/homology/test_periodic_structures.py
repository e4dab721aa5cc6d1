"""The diagram per cell of a periodic structure, and its volumes in real space."""

import itertools
from collections import Counter

import gudhi
import numpy as np
import pytest
from ase.build import bulk, nanotube

import volcycle as vc
from crystals import CRYSTALS, graphene, quartz, repeated, wurtzite
from oracles import assert_same_pairs, least_l1, pairs_of, rows_of
from support import data_file, diagram_of, rotation
from volcycle.cycles import in_space as search


def lasting(diagram):
    return rows_of(diagram[diagram.persistence > 1e-3])


def has_pair(diagram, *pair):
    return np.count_nonzero(np.abs(rows_of(diagram) - pair).max(axis=1) < 1e-4)


def random_cell(seed, vectors=3):
    """2D or 3D, weighted or not, by turns. Its points lie outside the cell too."""
    random, width = np.random.default_rng(seed), 2 if seed % 3 == 2 else 3
    lattice = np.eye(width) + random.uniform(-0.25, 0.25, (width, width))
    count = random.integers(1, 9)
    points = random.random((count, width)) @ lattice
    lattice = lattice[:vectors]
    points += random.integers(-3, 4, (count, len(lattice))) @ lattice
    return points, random.uniform(0, 0.03, count) * (seed % 2), lattice


def sheared_supercell(points, weights, lattice):
    """Of two or four cells."""
    repeats = [2, 1, 2][: len(lattice)]
    points, lattice = repeated(points, lattice, repeats)
    shear = np.eye(len(lattice)) + np.eye(len(lattice), k=1)
    return points, np.tile(weights, np.prod(repeats)), shear @ lattice


def in_space(result):
    """As a chain on rounded positions, so that an image is another point."""
    chain = Counter()
    for corners, coefficient in zip(
        result.positions.round(6) + 0.0, result.coefficients, strict=True
    ):
        corners = list(map(tuple, corners))
        swaps = sum(a > b for a, b in itertools.combinations(corners, 2))
        chain[tuple(sorted(corners))] += coefficient * (-1) ** swaps
    return chain


def boundary_of(chain):
    faces = Counter()
    for corners, coefficient in chain.items():
        for k in range(len(corners)):
            faces[corners[:k] + corners[k + 1 :]] += coefficient * (-1) ** k
    return {face: round(total, 6) for face, total in faces.items() if abs(total) > 1e-6}


def is_plain(volume, diagram):
    """It needs no image of its death cell, and no tie leaves a choice of that. In a supercell
    those images are other cells, of which each volume may use only the earlier ones."""
    pair = diagram[diagram.pair_id == volume.pair_id]
    values = np.asarray(diagram.filtration.values[pair.degree[0] + 1])
    is_tied = not diagram.filtration.geometry.cubical and np.isclose(values, pair.death).sum() > 1
    shapes = (volume.positions - volume.positions[:, :1]).round(9)
    same = (volume.cells == volume.cells[0]).all(axis=1) & (shapes == shapes[0]).all(axis=(1, 2))
    return same.sum() == 1 and not is_tied


def norms(volumes):
    assert {volume.status for volume in volumes} <= {"optimal"}
    return np.array([np.abs(volume.coefficients).sum() for volume in volumes])


@pytest.mark.parametrize("name", CRYSTALS)
def test_the_simplest_crystals(name):
    points, lattice, pairs = CRYSTALS[name]
    assert_same_pairs(lasting(diagram_of(points, lattice=lattice)), np.array(pairs))


def test_zeolites_and_silica():
    zeolite = diagram_of(vc.read(data_file("ITQ-29.cif"))[0])
    assert np.bincount(lasting(zeolite)[:, 0].astype(int)).tolist() == [72, 36, 8]
    assert (
        has_pair(zeolite, 1, 0.6495, 11.2072) == 2 and has_pair(zeolite, 2, 11.2072, 46.3595) == 1
    )
    etv = diagram_of(vc.read(data_file("ETV_triclinic.cif"))[0])
    assert np.bincount(lasting(etv)[:, 0].astype(int)).tolist()[1:] == [39, 24]
    for pair in (1, 0.6486, 7.7141), (1, 0.6486, 6.8982), (2, 8.5321, 17.9998):
        assert has_pair(etv, *pair)
    glass = diagram_of(vc.read(data_file("silica_8268.xyz"))[0], radii="Si=0.375, O=1.275")
    assert np.bincount(lasting(glass)[:, 0].astype(int)).tolist()[1:] == [26_347, 9_629]
    assert has_pair(glass, 2, 4.1307, 15.2163) and glass.is_finite.all()


@pytest.mark.parametrize(
    ("make", "rings"),
    [
        (lambda: vc.read(data_file("ITQ-29.cif"))[0], {"Si4O4": 15, "Si6O6": 7, "Si8O8": 2}),
        (lambda: vc.read(data_file("sio2_alpha_cristobalite.cif"))[0], {"Si6O6": 4}),
        (lambda: bulk("Si"), {"Si6": 2}),
        (quartz, {"Si6O6": 3}),
        (wurtzite, {"Zn3S3": 4}),
        (graphene, {"C6": 1}),
        (lambda: nanotube(20, 20, length=6), {"C6": 240}),
    ],
)
def test_rings_of_bonds_are_single_loops_of_the_crystal(make, rings):
    diagram = diagram_of(make(), bonds="auto")
    found = vc.bond_rings(diagram[diagram.is_bonded])
    table = vc.measures(found)
    assert Counter(table["Composition"]) == rings and set(table["Loops"]) == {1}
    for ring in found:
        assert ring.status == "optimal" and boundary_of(in_space(ring)) == in_space(ring.cycle)


@pytest.mark.parametrize("vectors", [3, 2, 1])
@pytest.mark.parametrize("seed", range(12))
def test_a_sheared_supercell_repeats_the_pairs_and_their_norms(seed, vectors):
    cell = random_cell(seed, vectors)
    larger = sheared_supercell(*cell)
    copies = len(larger[0]) // len(cell[0])
    small, large = (diagram_of(p, weights=w, lattice=vectors) for p, w, vectors in (cell, larger))
    small, large = (d[(d.persistence > 1e-6) & (d.death < 1e4)] for d in (small, large))
    assert_same_pairs(rows_of(large), rows_of(small).repeat(copies, axis=0), 1e-7)
    volumes, large_norms = vc.optimal_volumes(small), norms(vc.optimal_volumes(large))
    for row, norm, volume in zip(rows_of(small), norms(volumes), volumes, strict=True):
        twins = np.abs(rows_of(large) - row).max(axis=1) < 1e-7
        same = np.isclose(large_norms[twins], norm)
        assert same.all() if is_plain(volume, small) else same.any()
        assert boundary_of(in_space(volume)) == pytest.approx(in_space(volume.cycle))
    for cycle in vc.optimal_cycles(small[small.degree > 0]):
        assert cycle.status == "optimal" and not boundary_of(in_space(cycle))


@pytest.mark.parametrize("vectors", [3, 2, 1])
@pytest.mark.parametrize("seed", range(6))
def test_each_pair_is_one_of_a_large_block_by_gudhi_and_a_full_lp(seed, vectors):
    points, weights, lattice = random_cell(seed, vectors)
    points -= np.floor(points @ np.linalg.pinv(lattice)) @ lattice
    diagram = diagram_of(points, weights=weights, lattice=lattice)
    block = repeated(points, lattice, [7] * len(lattice))[0] - 3 * lattice.sum(axis=0)
    alpha = gudhi.AlphaComplex(
        points=block, weights=np.resize(weights, len(block)), precision="exact"
    )
    tree = alpha.create_simplex_tree()
    theirs, value_of = pairs_of(tree), {tuple(s): value for s, value in tree.get_simplices()}
    pairs = diagram[(diagram.persistence > 1e-6) & (diagram.death < 10)]
    for row in rows_of(pairs):
        assert (np.abs(theirs - row).max(axis=1) < 1e-8).sum() >= 3
    pairs = pairs.most_persistent(5)
    for row, volume in zip(rows_of(pairs), vc.optimal_volumes(pairs), strict=True):
        corners = volume.positions[0, :, : block.shape[1]]
        death = tuple(sorted(np.linalg.norm(block - c, axis=1).argmin() for c in corners))
        between = [s for s, value in value_of.items() if row[1] + 1e-9 < value < row[2] - 1e-9]
        cells, faces = ([s for s in between if len(s) == len(death) - k] for k in (0, 1))
        if is_plain(volume, diagram):
            assert norms([volume])[0] == pytest.approx(least_l1(death, cells, faces))


@pytest.mark.parametrize("on_points", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_images_repeat_too_and_agree_with_gudhis_torus(seed, on_points):
    random = np.random.default_rng(seed)
    image = random.random((3, 4, 2) if seed % 2 else (5, 4))
    periodic = [True, seed < 4, True][: image.ndim]
    small, large = (
        vc.persistence(vc.cubical_filtration(values, periodic=periodic, on_points=on_points))
        for values in (image, np.tile(image, 1 + np.array(periodic)))
    )
    assert small.is_finite.all()
    assert_same_pairs(rows_of(large), rows_of(small).repeat(2 ** sum(periodic), axis=0), 0)
    large_norms = norms(vc.optimal_volumes(large))
    for row, volume in zip(rows_of(small), vc.optimal_volumes(small), strict=True):
        twins = large_norms[(rows_of(large) == row).all(axis=1)]
        assert not is_plain(volume, small) or (twins == norms([volume])).sum() >= 2 ** sum(periodic)
    block = {
        "vertices" if on_points else "top_dimensional_cells": np.tile(
            image, 1 + 5 * np.array(periodic)
        )
    }
    theirs = Counter(
        map(tuple, pairs_of(gudhi.PeriodicCubicalComplex(**block, periodic_dimensions=periodic)))
    )
    per_cell = Counter({pair: round(n / 6 ** sum(periodic)) for pair, n in theirs.items()})
    assert Counter(map(tuple, rows_of(small))) == +per_cell


def test_volumes_that_wind_round_the_cell_are_solved_in_space():
    frame = vc.read(data_file("ges2.xyz"))[0]
    rings = diagram_of(frame, lattice=19.21 * np.eye(3)).in_degree(1)
    table = vc.measures(vc.optimal_volumes(rings))
    assert set(table["Status"]) == {"optimal"} and not table["Wraps"].any()
    assert {344, 166, 94} <= set(table["VolumeCells"].tolist())


def test_every_kind_of_volume_closes_in_a_tiny_cell():
    rings = diagram_of(quartz()).in_degree(1).most_persistent(4)
    epsilon = rings.persistence / 4
    for volumes in (
        vc.stable_volumes(rings, epsilon),
        vc.stable_volumes(rings, epsilon, sub_volume=True),
        vc.optimal_volumes(rings, radius=3),
        vc.optimal_volumes(rings, cost="size", method="integer"),
    ):
        for volume in volumes:
            assert (
                volume.status.startswith("optimal")
                and volume.pair_id not in volume.children.pair_id
            )
            assert boundary_of(in_space(volume)) == in_space(volume.cycle) != {}


def test_a_lone_vacancy_is_a_cavity_with_a_tree():
    points, lattice = repeated(np.zeros((1, 3)), 1 - np.eye(3), [3, 3, 3])
    diagram = diagram_of(points[1:], lattice=lattice)
    cavity = diagram.in_degree(2).most_persistent(1)
    assert cavity.death == pytest.approx(2)
    assert vc.persistence_tree(diagram).subtree(cavity).pair_id[0] == cavity.pair_id[0]
    assert vc.measures(vc.stable_volumes(cavity, 0.5))["PointCount"].tolist() == [12]


def test_a_slab_a_ribbon_and_a_wire_in_any_direction():
    turn = rotation(1)
    for points, vectors, degrees in (
        ([[0, 0, 0], [0, 0, 1]], 2, [2, 3, 1]),
        ([[0, 0, 0], [0, 1, 0]], 1, [2, 1]),
        ([[0, 0, 0]], 1, [1]),
    ):
        diagram = diagram_of(points @ turn, lattice=turn[:vectors])
        assert np.bincount(diagram.degree[diagram.persistence > 1e-9]).tolist() == degrees


def test_a_slabs_surface_is_flagged_and_its_bulk_is_the_crystals():
    points = np.random.default_rng(0).random((400, 3)) * [1, 1, 3]
    slab, bulk = (diagram_of(points, lattice=np.diag([1, 1, 3])[:count]) for count in (2, 3))
    inner = slab[(slab.degree == 2) & ~vc.near_surface(slab)]
    assert 0.3 < len(inner) / len(slab.in_degree(2)) < 1
    assert np.isin(inner.death.round(9), bulk.death.round(9)).all()


def test_an_atom_and_its_image_are_two_in_tracks():
    salt = bulk("NaCl", "rocksalt", 5.64, cubic=True)
    moved = salt.copy()
    moved.translate([-0.1, 3, 0])
    moved.wrap()
    for atoms in salt, moved:
        atoms.new_array("id", 2**40 + np.arange(8))
    diagrams = [diagram_of(atoms, bonds="Na-Cl=3") for atoms in (salt, moved)]
    count = diagrams[0].is_bonded.sum()
    lives = vc.track(diagrams[:1]).lives
    assert count == 16 and lives["Composition"].tolist() == ["Na2Cl2"] * count
    lives = vc.track(diagrams).lives
    assert set(lives["Frames"]) == {2} and count <= len(lives["Frames"]) <= 24
    assert lives["Atoms"][0].min() >= 2**40


def test_a_small_field_needs_the_torus():
    with pytest.raises(ValueError, match="ask for the torus"):
        vc.persistence(vc.alpha_filtration(graphene()), field=2)
    torus = vc.persistence(vc.alpha_filtration(graphene(), torus=True), field=2)
    assert torus.degree[~torus.is_finite].tolist() == [0, 1, 1, 2]


def test_chosen_elements_keep_their_ids_and_their_cell():
    atoms = quartz()
    oxygen = np.flatnonzero(atoms.symbols == "O")
    alone = diagram_of(atoms[oxygen])
    for select in "o", atoms.symbols == "O":
        chosen = diagram_of(atoms, select=select)
        assert np.array_equal(rows_of(chosen), rows_of(alone))
        assert np.array_equal(
            np.concatenate(chosen.death_cells), oxygen[np.concatenate(alone.death_cells)]
        )
    with pytest.raises(ValueError, match=r"'Ge'.*O, Si"):
        diagram_of(atoms, select="Si, Ge")


def test_a_volume_that_outgrows_every_torus_is_valid_and_says_so(monkeypatch):
    monkeypatch.setattr(search, "_EFFORT", 2e7)
    monkeypatch.setattr(search, "_EFFORT_PER_CELL", 0)
    monkeypatch.setattr(search, "_BLOCK_CELLS", 700_000)
    image = np.random.default_rng(0).random((7, 6, 8))
    rings = vc.persistence(vc.cubical_filtration(image, periodic=True)).in_degree(1)
    volumes = vc.optimal_volumes(rings)
    assert {volume.status for volume in volumes} == {"optimal", "too_large"}
    for volume in volumes:
        # Each square's sides, by their middles and their directions.
        ends = volume.positions, np.roll(volume.positions, -1, axis=1)
        sums = Counter()
        for start, end, coefficient in zip(
            *(e.reshape(-1, 3) for e in ends), volume.coefficients.repeat(4), strict=True
        ):
            sums[tuple(start + end)] += coefficient * (end - start).sum()
        cycle = {tuple(edge.sum(axis=0)) for edge in volume.cycle.positions}
        assert cycle and cycle == {middle for middle, total in sums.items() if abs(total) > 1e-6}


def test_the_widest_ring_of_the_silica_is_proven():
    """It needs four images of its death cell. The best chain in an open block has this norm too."""
    glass = diagram_of(vc.read(data_file("silica_8268.xyz"))[0], radii="Si=0.375, O=1.275")
    (volume,) = vc.optimal_volumes(
        glass[np.hypot(glass.birth + 0.0802, glass.death - 4.0058) < 1e-4]
    )
    assert volume.status == "optimal"
    assert np.abs(volume.coefficients).sum() == pytest.approx(7844)
