"""Rings of bonds against a plain full LP, and on real structures."""

from collections import Counter

import numpy as np
import pytest
from ase import Atoms
from scipy.spatial.distance import pdist, squareform

import oracles
import volcycle as vc
from support import SILICA_RADII, circle, data_file, diagram_of, finite, random_cloud


def rings_of(atoms, **options):
    diagram = diagram_of(atoms, **options)
    return vc.bond_rings(diagram[diagram.is_bonded])


@pytest.mark.filterwarnings("ignore:.*no edges of the complex")
@pytest.mark.parametrize("seed", range(8))
def test_the_bonded_pairs_and_their_rings_are_those_of_a_full_lp(seed):
    points, weights = random_cloud(seed, 30)
    order = oracles.Ordered(oracles.exact_alpha(points, weights))
    edges = [simplex for simplex in order.simplices if len(simplex) == 2]
    # Any edges will do as bonds, late ones too.
    bonds = [edge for edge in edges if np.random.default_rng([seed, *edge]).random() < 0.55]
    others = [edge for edge in edges if edge not in bonds]
    pairs = finite(diagram_of(points, weights=weights, bonds=np.array(bonds))).in_degree(1)
    least = []
    for cell in pairs.death_cells:
        death = tuple(sorted(cell.tolist()))
        earlier = [s for s in order.simplices[: order.simplices.index(death)] if len(s) == 3]
        alone = np.inf if set(oracles.simplex_boundary(death)) & set(others) else 1.0
        least.append(oracles.least_l1(death, earlier, others) if earlier else alone)
    assert pairs.is_bonded.tolist() == np.isfinite(least).tolist() and pairs.is_bonded.any()
    rings = vc.bond_rings(pairs[pairs.is_bonded])
    assert [oracles.norm(ring) for ring in rings] == pytest.approx([x for x in least if x < np.inf])
    for ring in rings:
        boundary = oracles.boundary_of(oracles.as_chain(ring))
        assert boundary == pytest.approx(oracles.as_chain(ring.cycle))
        assert set(boundary) <= set(bonds) and ring.status == "optimal"


@pytest.mark.parametrize(
    ("file", "options", "bonds", "count", "norm", "single_loops"),
    [
        ("silica_8268.xyz", {"bonds": "Si-O=2.0", "radii": SILICA_RADII}, 10891, 2623, 26402, 2623),
        ("silica_8268.xyz", {"bonds": "Si-O=2.0"}, 10891, 2623, 26258, 2623),
        ("LTA_SI.cif", {"bonds": "Si-O=2.0"}, 768, 190, 1476, 190),
        ("LTA_SI.cif", {"bonds": "covalent"}, 768, 190, 1476, 190),
        ("ges2.xyz", {"bonds": "Ge-S=2.8", "lattice": 19.21 * np.eye(3)}, 334, 74, 616, 72),
    ],
)
def test_real_networks(file, options, bonds, count, norm, single_loops):
    rings = rings_of(vc.read(data_file(file))[0], torus=True, **options)
    table = vc.measures(rings)
    assert (len(rings.pairs.filtration.bonds.ends), len(rings)) == (bonds, count)
    assert sum(map(oracles.norm, rings)) == pytest.approx(norm)
    assert set(table["Status"]) == {"optimal"} and (table["Loops"] == 1).sum() == single_loops
    for ring in rings[:: len(rings) // 50]:
        assert np.linalg.norm(np.diff(ring.cycle.positions, axis=1), axis=2).max() <= 2.8
    if "radii" in options:
        sizes = vc.ring_sizes(rings, element="Si")
        assert sizes["Size"][1:7].tolist() == [3, 4, 5, 6, 7, 8]
        # Equal optima may shift these a little.
        assert sizes["Count"][1:7] == pytest.approx([140, 432, 693, 663, 361, 174], abs=12)
        assert (rings.pairs.persistence > 2).sum() == 1690
    if "LTA" in file:
        assert Counter(table["Composition"]) == {"Si4O4": 120, "Si6O6": 56, "Si8O8": 14}


def test_covalent_bonds_in_silica_do_not_cross_a_shared_edge():
    frame = vc.read(data_file("silica_8268.xyz"))[0]
    kinds = frame.elements[vc.alpha_filtration(frame, bonds="covalent").bonds.ends]
    # Five silicon pairs are near each other with no oxygen well between them.
    assert Counter(map(frozenset, kinds)) == {frozenset(["Si", "O"]): 11006, frozenset(["Si"]): 5}


def test_a_cage_is_walled_by_the_silicon_behind_its_oxygen():
    diagram = diagram_of(vc.read(data_file("LTA_SI.cif"))[0], bonds="Si-O=2.0")
    table = vc.measures(vc.optimal_volumes(diagram.in_degree(2).most_persistent(7)))
    assert set(table["Composition"]) == {"O72"} and set(table["Framework"]) == {"Si48O72"}
    assert {len(ids) for ids in table["FrameworkIds"]} == {120}


@pytest.mark.parametrize("bonds", ["C-C=1.5", "c - c : 1,5", "*-*=1.5", "covalent", "list"])
def test_a_sheet_of_graphene_across_its_cell(bonds):
    cell = 2.46 * np.array([[1, 0, 0], [0.5, 0.75**0.5, 0], [0, 0, 9]])
    sheet = Atoms("C2", scaled_positions=[[0, 0, 0], [1 / 3, 1 / 3, 0]], cell=cell, pbc=[1, 1, 0])
    sheet = sheet.repeat((4, 3, 1))
    sheet.positions[::3] += 2 * sheet.cell[0] - sheet.cell[1]
    if bonds == "list":
        bonds = np.argwhere(abs(sheet.get_all_distances(mic=True) - 1.42) < 0.01)
    table = vc.measures(rings_of(sheet, bonds=bonds))
    assert table["Composition"].tolist() == ["C6"] * 12
    assert table["Length"] == pytest.approx([6 * 2.46 / 3**0.5] * 12)
    assert table["RadiusToCenters"] == pytest.approx([2.46 / 3**0.5] * 12)


def test_bonds_leave_the_diagram_as_it_is_and_rings_keep_their_children():
    points = np.vstack([circle(12, 2.0), [[0.9, 0.1, 0], [0.7, -0.9, 0]]])
    ring = np.column_stack([np.arange(12), np.roll(np.arange(12), 1)])
    plain, bonded = diagram_of(points), diagram_of(points, bonds=ring)
    assert np.array_equal(oracles.rows_of(plain), oracles.rows_of(bonded))
    assert not plain.is_bonded.any()
    (volume,) = vc.bond_rings(bonded[bonded.is_bonded])
    assert sorted(set(volume.cycle.cells.ravel())) == list(range(12))
    assert len(volume.children) == len(plain.in_degree(1)) - 1 > 0


def test_a_ring_of_least_area_is_no_larger_and_still_of_bonds():
    diagram = diagram_of(
        vc.read(data_file("ges2.xyz"))[0], bonds="Ge-S=2.8", lattice=19.21 * np.eye(3)
    )
    fewest, least = (vc.bond_rings(diagram[diagram.is_bonded], cost=c) for c in ("count", "size"))
    areas, smallest = vc.measures(fewest)["Area"], vc.measures(least)["Area"]
    assert (smallest <= areas + 1e-9).all() and smallest.sum() < areas.sum()
    for ring, area in zip(least, smallest, strict=True):
        assert ring.status == "optimal" and ring.lower_bound == pytest.approx(area)
        assert np.linalg.norm(np.diff(ring.cycle.positions, axis=1), axis=2).max() <= 2.8


def test_several_loops_are_told_apart():
    wide = np.vstack([circle(24, 4.0), circle(18, 3.0)])[:, :2]
    pairs = np.argwhere(np.triu(squareform(pdist(wide)) < 1.05, 1))
    bonds = pairs[(pairs < 24).all(axis=1) | (pairs >= 24).all(axis=1)]
    table = vc.measures(rings_of(wide, bonds=bonds))
    (band,) = np.flatnonzero(table["Loops"] == 2)
    loops = np.split(table["PointIds"][band], np.cumsum(table["LoopSizes"][band])[:-1])
    assert sorted(map(len, loops)) == [18, 24]
    for loop in loops:
        assert np.linalg.norm(wide[loop] - wide[np.roll(loop, 1)], axis=1).max() < 1.05


HEXAGON = {"points": circle(6, 1.4), "elements": ["C"] * 6}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bonds": "C-Xx=2"}, "'Xx' is no element"),
        ({"bonds": "C=2"}, "'C=2' is not understood"),
        ({"bonds": "C-C=nan"}, "needs a length"),
        ({"bonds": "C-C=2", "elements": None}, "Give the elements"),
        ({"bonds": [[0, 6]]}, r"points \[0, 6\]"),
        ({"bonds": [[0.5, 1]]}, "whole numbers"),
        ({"bonds": "C-C=900", "lattice": 9 * np.eye(3)}, "unit of the coordinates"),
        ({"radii": {"O": 1}}, "no radius for C"),
    ],
)
def test_bad_bonds_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        vc.alpha_filtration(**{**HEXAGON, **options})


@pytest.mark.parametrize(
    ("bonds", "message"),
    [
        ("C-C=1.5, Si-O=2", "'Si-O=2' matches no two atoms"),
        ("C-C=0.15", "'C-C=0.15' matches no"),
        ("C-C=3", r"6 bonds are no edges.*points \d and \d \(C-C\)"),
    ],
)
def test_doubtful_bonds_are_named(bonds, message):
    with pytest.warns(UserWarning, match=message):
        vc.alpha_filtration(**HEXAGON, bonds=bonds)


def test_a_pair_with_no_ring_of_bonds_is_refused():
    with pytest.raises(ValueError, match="no bonds"):
        vc.bond_rings(diagram_of(circle(6, 1.4)))
    with pytest.raises(ValueError, match="Pair 6 has no ring of bonds"):
        vc.bond_rings(diagram_of(circle(6, 1.4), bonds=[[0, 1]]).in_degree(1))
