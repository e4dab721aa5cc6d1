"""Whole cages, their face symbols and their windows."""

import numpy as np
import pytest
from ase import build
from scipy.spatial import cKDTree

import volcycle as vc
from ring_tables import CAGES, cages_in
from support import data_file, diagram_of
from volcycle.networks import cages as cage_search
from volcycle.shapes.shapes import Shapes


def cavities_of(atoms, **options):
    return diagram_of(atoms, **{"bonds": "auto", **options}).in_degree(2)


@pytest.mark.parametrize("name", CAGES)
def test_each_cage_of_a_crystal_belongs_to_one_cavity(name):
    table = vc.measures(vc.optimal_volumes(cavities_of(vc.read(data_file(name))[0])))
    assert cages_in(table) == CAGES[name]
    assert table["Framework"][0] == next(iter(CAGES[name]))[0]
    assert set(table["WindowIds"][0]) <= set(table["FrameworkIds"][0])


@pytest.mark.parametrize("solve", [vc.optimal_volumes, vc.optimal_cycles])
def test_a_cage_is_drawn_whole_and_round_its_cycle(solve):
    frame = vc.read(data_file("ITQ-29.cif"))[0]
    steps = np.random.default_rng(0).integers(-2, 3, frame.points.shape)
    cell = {"lattice": frame.lattice, "elements": frame.elements}
    pairs = cavities_of(frame.points + steps @ frame.lattice, **cell).most_persistent(1)
    shapes = Shapes(solve(pairs).result_sets[0])
    cage = cKDTree(shapes.framework.positions)
    assert cage.n == 120 and len(cage.query_pairs(2.0)) == 144
    assert cage.query(shapes.cycles.positions)[0].max() < 1e-9


def test_molecules_and_the_smallest_cells():
    for atoms, bonds, cages in (
        (build.molecule("C60"), "covalent", {("C60", "[5¹² 6²⁰]", "C6"): 1}),
        (build.bulk("Si"), "Si-Si=2.6", {("Si10", "[6⁴]", "Si6"): 2}),
    ):
        assert cages_in(vc.measures(vc.optimal_volumes(cavities_of(atoms, bonds=bonds)))) == cages


def test_a_channels_window_is_the_birth_of_a_cavity():
    widest = cavities_of(vc.read(data_file("AFI_SI.cif"))[0]).most_persistent(2)
    table = vc.measures(vc.optimal_volumes(widest))
    assert table["Birth"] == pytest.approx([24.8474] * 2, abs=1e-4)
    assert table["Window"].tolist() == ["Si12O12"] * 2


def test_most_of_a_glass_has_no_cage_and_the_rest_are_closed():
    frame = vc.read(data_file("a_SiO2_speed1e11K.xyz"))[0]
    pairs = cavities_of(frame, bonds="Si-O=2.0").most_persistent(100)
    table = vc.measures(volumes := vc.optimal_volumes(pairs))
    caged = np.flatnonzero(table["Framework"] != "")
    assert (
        0 < len(caged) < 30 and sum(map(len, table["FrameworkIds"][table["Framework"] == ""])) == 0
    )
    atoms = Shapes(volumes.result_sets[0]).framework
    for row in caged:
        own = (atoms.owners == row) & np.isin(atoms.point_ids, table["FrameworkIds"][row])
        bonds = cKDTree(atoms.positions[own]).query_pairs(2.0, output_type="ndarray")
        assert np.bincount(bonds.ravel(), minlength=own.sum()).min() >= 2


def test_a_large_network_is_searched_only_near_the_cavity(monkeypatch):
    monkeypatch.setattr(cage_search, "_MOST_BONDS", 0)
    pairs = cavities_of(vc.read(data_file("FAU_SI.cif"))[0]).most_persistent(1)
    assert list(cages_in(vc.measures(vc.optimal_volumes(pairs)))) == list(CAGES["FAU_SI.cif"])[:1]


@pytest.mark.parametrize("bonds", [[], [[0, 1]]])
def test_bonds_that_close_no_ring_make_no_cage(bonds):
    pairs = cavities_of(np.vstack([np.eye(3), -np.eye(3)]), bonds=bonds, elements=["C"] * 6)
    table = vc.measures(vc.optimal_volumes(pairs))
    assert [table[name].tolist() for name in ("Framework", "FaceSymbol", "Window")] == [[""]] * 3
