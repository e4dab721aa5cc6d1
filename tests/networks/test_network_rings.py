"""Rings by the rules of the literature, and what ties them to the diagram."""

import itertools
from collections import Counter

import gudhi
import numpy as np
import pytest
from ase import Atoms, build
from ase.neighborlist import neighbor_list
from scipy import sparse
from scipy.optimize import linprog
from scipy.spatial import cKDTree

import crystals
import oracles
import ring_oracle
import volcycle as vc
from ring_tables import COUNTS, RULES, counts_in
from support import circle, data_file, diagram_of

PERIODIC = [(1, 1, 1), (1, 1, 1), (1, 1, 0), (0, 1, 0), (0, 0, 0)]


def counts(atoms, *arguments, element=None, **options):
    return counts_in(vc.ring_sizes(vc.network_rings(atoms, *arguments, **options), element=element))


def random_network(seed, most, bonds_each):
    """In a small, skewed cell that some atoms lie outside of. The atoms, the rule and the bonds."""
    random, periodic = np.random.default_rng(seed), PERIODIC[seed % 5]
    count = random.integers(2, most) * (4 - sum(periodic))
    cell = np.eye(3) + random.uniform(-0.25, 0.25, (3, 3))
    places = random.random((count, 3)) + random.integers(-2, 3, (count, 3)) * periodic
    atoms = Atoms(f"C{count}", places @ cell, cell=cell, pbc=periodic)
    i, j, lengths, steps = neighbor_list("ijdS", atoms, 1.3)
    cutoff = np.sort(lengths)[min(2 * int(bonds_each * count / 2), len(lengths) - 1)] + 1e-7
    rows = zip(i.tolist(), j.tolist(), map(tuple, steps.tolist()), lengths, strict=True)
    bonds = [(a, b, s) for a, b, s, d in rows if d < cutoff and (a, 0, 0, 0) < (b, *s)]
    return atoms, f"C-C={cutoff}", bonds


@pytest.mark.parametrize("row", COUNTS, ids=lambda row: row[0])
def test_the_counts_of_real_networks(row):
    name, bonds, largest, *expected = row
    frame = vc.read(data_file(name))[0]
    assert [counts(frame, bonds, rule, largest, element="Si") for rule in RULES] == expected


def test_the_smallest_cells_sheets_and_molecules():
    for rule in *RULES, "strong":
        assert counts(build.bulk("Si"), "Si-Si=2.6", rule, 8) == {6: 4}
        assert counts(build.graphene(), rule=rule) == {6: 1}
        assert counts(build.molecule("C60"), "covalent", rule, 12) == {5: 12, 6: 20}
        assert counts(build.molecule("C6H6"), rule=rule) == {6: 1}
    # A metal has billions of pairs of shortest paths within the default size.
    assert counts(build.bulk("Cu")) == {3: 8, 4: 3}


def test_strong_rings_are_no_finite_sums():
    zeolite, channels = (vc.read(data_file(name))[0] for name in ("ITQ-29.cif", "AFI_SI.cif"))
    assert counts(zeolite, rule="strong", element="Si") == {4: 18, 6: 8, 8: 3}
    assert counts(channels, rule="strong", element="Si")[12] == 2
    # On the torus, this sheet's octagon has the same bonds as its square.
    sheet = circle(4, 0.5**0.5)[:, :2]
    options = {"lattice": (1 + 2**0.5) * np.eye(2), "elements": ["C"] * 4}
    assert counts(sheet, "C-C=1.1", "strong", **options) == {4: 1, 8: 1}


@pytest.mark.parametrize("seed", range(40))
def test_random_networks_have_the_rings_of_brute_force(seed):
    atoms, text, bonds = random_network(seed, 7, 2.6 + seed % 4 * 0.5)
    largest = 7 + seed % 3
    for rule in RULES:
        assert counts(atoms, text, rule, largest) == ring_oracle.ring_counts(bonds, rule, largest)
    rings = []
    for ring in vc.network_rings(atoms, text, largest=largest):
        steps = atoms.cell.scaled_positions(ring.positions - atoms.positions[ring.point_ids])
        steps = np.rint(steps - atoms.cell.scaled_positions(ring.positions[0]) // 1 * atoms.pbc)
        rings.append(list(zip(ring.point_ids.tolist(), steps.astype(int).tolist(), strict=True)))
    around = list(itertools.product(*(range(-3 * p, 3 * p + 1) for p in atoms.pbc.tolist())))
    assert counts(atoms, text, "strong", largest) == ring_oracle.strong_counts(rings, around)


@pytest.mark.parametrize("seed", range(10))
def test_surfaces_and_values_are_those_of_a_large_piece_of_the_crystal(seed):
    atoms, text, _ = random_network(seed, 7, 3.4)
    rings = vc.network_rings(atoms, text, "king", 10)
    table, reach = vc.measures(rings), 4 * atoms.pbc + 1 - atoms.pbc
    around = np.array(list(itertools.product(*(range(1 - r, r) for r in reach)))) @ atoms.cell
    every = (around[:, None] + atoms.get_positions(wrap=True)).reshape(-1, 3)
    known = np.flatnonzero(table["Status"] == "optimal")
    assert len(known)
    for k in known[:: len(known) // 3 + 1].tolist():
        home = atoms.cell.scaled_positions(table["Center"][k]) // 1 * atoms.pbc @ atoms.cell
        points = every[np.linalg.norm(every + home - table["Center"][k], axis=1) < 2.4]
        ids = cKDTree(points).query(rings[k].positions - home)[1].tolist()
        path = list(zip(ids, ids[1:] + ids[:1], strict=True))
        ring = {tuple(sorted(edge)): 1 if edge[0] < edge[1] else -1 for edge in path}
        complex_ = gudhi.AlphaComplex(points=points).create_simplex_tree()
        cells = [(tuple(cell), value) for cell, value in complex_.get_filtration()]
        edges, triangles = ({c: v for c, v in cells if len(c) == width} for width in (2, 3))
        assert table["Birth"][k] == pytest.approx(max(map(edges.get, ring)))

        filled = ring_oracle.Span()
        for triangle in triangles:
            filled.add(itertools.combinations(triangle, 2))
            if not filled.remainder(ring):
                break
        assert table["Death"][k] == pytest.approx(triangles[triangle])
        if (pair := table["PairId"][k]) >= 0:
            assert rings.diagram[pair].death == table["Death"][k]

        matrix = sparse.csr_matrix(oracles.matrix_of(list(triangles), list(edges)))
        areas = area(points[list(triangles)])
        target = [ring.get(edge, 0) for edge in edges]
        least = linprog(np.tile(areas, 2), A_eq=sparse.hstack([matrix, -matrix]), b_eq=target).fun
        assert table["Area"][k] == pytest.approx(least, rel=1e-4)
        assert area(rings[k].surface).sum() == pytest.approx(least, rel=1e-4)
        corners = rings[k].surface.reshape(-1, 3)
        assert cKDTree(corners).query(rings[k].positions)[0].max() < 1e-9


def area(corners):
    return np.linalg.norm(np.cross(*np.diff(corners, axis=1).swapaxes(0, 1)), axis=1) / 2


def test_a_regular_ring_has_the_measures_of_its_polygon():
    rings = vc.network_rings(circle(12, 3), "C-C=1.6", elements=["C"] * 12, radii=0.5)
    table = {name: column[0] for name, column in vc.measures(rings, flat=True).items()}
    side = 6 * np.sin(np.pi / 12)
    expected = {"Birth": side**2 / 4 - 0.25, "Death": 8.75, "Length": 12 * side, "Area": 27}
    expected |= {"FreeRadius": 2.5, "Roundness": 1, "Planarity": 1, "VolumeCells": 10}
    assert {name: table[name] for name in expected} == pytest.approx(expected)
    assert (table["Composition"], table["Rule"]) == ("C12", "primitive")
    assert rings.pairs.pair_id.tolist() == [table["PairId"]] and rings.pairs.degree == 1


def test_a_zeolites_windows_are_tied_to_its_diagram():
    diagram = diagram_of(vc.read(data_file("ITQ-29.cif"))[0], radii="Si=1.35, O=1.35")
    rings = vc.network_rings(diagram)
    windows = rings[rings.sizes == 16]
    table = vc.measures(windows)
    assert 2 * table["FreeRadius"] == pytest.approx([4.00] * 3, abs=0.005)
    assert table["Death"] == pytest.approx([11.2072 - 1.35**2] * 3, abs=1e-4)
    widest = diagram.in_degree(1).most_persistent(2)
    assert sorted(windows.pairs.pair_id) == sorted(widest.pair_id)

    rings = vc.network_rings(vc.read(data_file("AFI_SI.cif"))[0])
    table = vc.measures(rings[rings.sizes == 24])
    assert table["Death"] == pytest.approx([24.8474] * 2, abs=1e-4)
    assert table["PairId"].tolist() == [-1, -1]


def test_a_supercell_has_the_same_values_where_surfaces_cross_a_channel_twice():
    frame = vc.read(data_file("TON.cif"))[0]
    cell = Atoms(frame.elements.tolist(), frame.points, cell=frame.lattice, pbc=True)
    one, three = (vc.measures(vc.network_rings(cell * (1, 1, count))) for count in (1, 3))
    for name in "Birth", "Death", "Area":
        assert np.sort(one[name]).repeat(3) == pytest.approx(np.sort(three[name]), rel=1e-4)


def test_a_ring_whose_bond_is_no_edge_says_so():
    points = np.vstack([circle(4, 1), circle(3, 0.1, (0.5, 0.5, 0))])
    table = vc.measures(vc.network_rings(points, [[0, 1], [1, 2], [2, 3], [3, 0]]))
    assert (table["Status"][0], table["PairId"][0]) == ("infeasible", -1)
    assert np.isnan([table["Area"], table["Death"], table["FreeRadius"]]).all()


def test_counts_are_averaged_over_frames():
    frames = [build.molecule(name) for name in ("C6H6", "C4H4O", "C6H6", "C6H6")]
    table = vc.ring_sizes(vc.network_rings(frame, rule="king") for frame in frames)
    assert counts_in(table) == {5: 0.25, 6: 0.75} and set(table["Rule"]) == {"king"}
    assert table["Deviation"] == pytest.approx([np.std([0, 1, 0, 0])] * 2)
    with pytest.raises(ValueError, match="one rule"):
        vc.ring_sizes(vc.network_rings(frames[0], rule=rule) for rule in RULES)


def test_no_rings_and_bad_arguments():
    with pytest.warns(UserWarning, match="No bonds"):
        none = vc.network_rings(build.molecule("H2O"))
    table, quartz = vc.measures(none), crystals.quartz()
    assert list(table) == list(vc.measures(vc.network_rings(quartz)))
    assert not any(map(len, [*table.values(), *vc.ring_sizes(none).values()]))
    for options, words in (
        ({"rule": "Kings"}, "'king'"),
        ({"largest": 2}, "from 3"),
        ({"largest": 12.5}, "from 3"),
    ):
        with pytest.raises(ValueError, match=words):
            vc.network_rings(quartz, **options)
    with pytest.raises(ValueError, match="its own radii"):
        vc.network_rings(diagram_of(quartz), radii="vdw")
    with pytest.raises(ValueError, match="need atoms"):
        vc.network_rings(vc.persistence(vc.cubical_filtration(np.eye(3))))
    assert Counter(vc.network_rings(quartz).sizes.tolist()) == {12: 3, 16: 15}
