"""The cages of frameworks, and the table of their kinds."""

from collections import Counter

import numpy as np
import pytest
from ase import Atoms, build
from scipy.spatial import cKDTree

import datasets as ds
import volcycle as vc
from ring_tables import cages_in
from support import ROOT, data_file, diagram_of, grid, rotation
from volcycle.cli.pore_rows import row_of
from volcycle.pipeline import filters

# The textbooks' cages: how many, their metal clusters, faces and metal atoms, and their windows.
TEXTBOOK = {
    "mofs/UIO-66.cif": [
        (4, 6, "[3⁸]", "Zr36C144O180", "8 × Zr3C18O6"),
        (8, 4, "[3⁴]", "Zr24C84O120", "4 × Zr3C18O6"),
    ],
    "Cu-BTC.cif": [
        (4, 12, "[3⁸ 4⁶]", "Cu24C192O96", "6 × Cu4C20O8, 8 × Cu3C15O6"),
        (4, 12, "[4⁶]", "Cu24C96O96", "6 × Cu4C20O8"),
        (8, 6, "[3⁴]", "Cu12C48O48", "4 × Cu3C15O6"),
    ],
    "MOF-5.cif": [(4, 8, "[4⁶]", "Zn32C120O104", "6 × Zn4C24O8")] * 2,
    "ZIF-8.cif": [(2, 24, "[4⁶ 6⁸]", "Zn24C36N72", "8 × Zn6C6N12, 6 × Zn4C4N8")],
    "RHO.cif": [
        (2, 48, "[4¹² 6⁸ 8⁶]", "Si48O72", "6 × Si8O8, 8 × Si6O6, 12 × Si4O4"),
        (6, 16, "[4⁸ 8²]", "Si16O24", "2 × Si8O8, 8 × Si4O4"),
    ],
}


def path_of(name):
    return ROOT / "tests" / "files" / "atoms" / name if name == "MOF-5.cif" else data_file(name)


def kinds_in(table):
    names = "Count", "Nodes", "FaceSymbol", "Formula", "Windows"
    return list(zip(*(table[name].tolist() for name in names), strict=True))


@pytest.mark.parametrize("name", TEXTBOOK)
def test_the_cages_of_the_textbooks_fill_the_cell(name):
    frame = vc.read(path_of(name))[0]
    table = vc.cages(frame)
    assert kinds_in(table) == TEXTBOOK[name]
    # These come from the triangulation, and share no code with the cages' spheres.
    sizes, space = vc.pore_diameters(frame), vc.pore_space(frame, probe_radius=0)
    assert table["Diameter"][0] == pytest.approx(sizes.largest, abs=1e-4)
    assert table["WindowDiameter"][0] == pytest.approx(sizes.limiting[0], abs=1e-3)
    assert table["Count"] @ table["Volume"] == pytest.approx(space.cell_volume)
    free = space.volume + space.blocked_volume
    assert table["Count"] @ table["FreeVolume"] == pytest.approx(free, rel=0.005)


@pytest.mark.parametrize("name", ["Cu-BTC.cif", "MOF-5.cif"])
def test_any_cell_of_a_warm_framework_has_the_same_cages(name):
    frame = vc.read(path_of(name))[0]
    cell = (1 - np.eye(3)) / 2 @ frame.lattice  # The primitive one.
    fractions = (frame.points @ np.linalg.inv(cell) + 2.0123) % 1
    once = np.unique(
        [min(same) for same in cKDTree(fractions, boxsize=1).query_ball_point(fractions, 0.01)]
    )
    assert 4 * len(once) == len(frame.points)
    random, turn = np.random.default_rng(0), rotation(0)
    places = frame.points[once] + random.normal(0, 0.03, (len(once), 3)) + random.random(3)
    atoms = Atoms(frame.elements[once].tolist(), places @ turn, cell=cell @ turn, pbc=True)
    assert kinds_in(vc.cages(atoms)) == [(row[0] // 4, *row[1:]) for row in TEXTBOOK[name]]


def test_a_missing_linker_joins_the_four_cages_round_it():
    frame = vc.read(data_file("mofs/UIO-66.cif"))[0]
    atoms = Atoms(frame.elements.tolist(), frame.points, cell=frame.lattice, pbc=True)
    distances, linker = atoms.get_all_distances(mic=True), atoms.numbers == 0
    linker[np.argmax(atoms.numbers == 6)] = True
    for _ in range(8):
        linker = (distances[linker] < 1.7).any(axis=0)
    table = vc.cages(atoms[~linker])
    assert [row[:3] for row in kinds_in(table)] == [
        (1, 10, "[3¹⁶]"),
        (2, 6, "[3⁸]"),
        (6, 4, "[3⁴]"),
    ]
    assert table["Diameter"][0] == pytest.approx(vc.pore_diameters(atoms[~linker]).largest)


def test_a_cubic_net_and_a_molecule_have_the_measures_of_their_solids():
    table = vc.cages(grid(1), 0.25, lattice=1, elements=["Po"], bonds="Po-Po=1.1")
    expected = {"Diameter": 3**0.5 - 0.5, "WindowDiameter": 2**0.5 - 0.5, "Volume": 1}
    expected["FreeVolume"] = 1 - 4 / 3 * np.pi / 64
    assert {name: table[name].item() for name in expected} == pytest.approx(expected, rel=2e-3)
    table = vc.cages(build.molecule("C60"))
    assert kinds_in(table) == [(1, 60, "[5¹² 6²⁰]", "C60", "20 × C6, 12 × C5")]
    assert table["WindowDiameter"].tolist() == [0]


def test_without_a_cage_the_table_is_empty():
    with pytest.warns(UserWarning, match="no cage"):
        table = vc.cages(build.molecule("C6H6"))
    assert "Diameter" in table and not any(map(len, table.values()))
    shown = ds.run(filters.Cages, ds.cloud(10 * np.eye(3), element=["Ar"] * 3))
    assert "no cage" in shown.GetLastWarnings()


@pytest.mark.parametrize("name", ["mofs/UIO-66.cif", "Cu-BTC.cif", "MOF-5.cif"])
def test_a_frameworks_cavities_have_their_cages_and_windows(name):
    pairs = diagram_of(vc.read(path_of(name))[0], bonds="auto").in_degree(2).most_persistent(60)
    found, expected = Counter(), Counter()
    for (formula, symbol, window), count in cages_in(
        vc.measures(vc.optimal_volumes(pairs))
    ).items():
        found[formula, symbol] += count
        assert any(row[3] == formula and f"× {window}," in f"{row[4]}," for row in TEXTBOOK[name])
    for count, _, symbol, formula, _ in TEXTBOOK[name]:
        expected[formula, symbol] += count
    assert found == expected


def test_the_filter_draws_whole_cages_and_the_command_counts_them():
    path = str(path_of("MOF-5.cif"))
    reader = ds.run(filters.CoordinateReader, FileName=path)
    for every, count in (0, 2), (1, 8):
        shown = ds.run(filters.Cages, reader, AllCages=every)
        assert kinds_in(ds.row_data(shown, 3)) == TEXTBOOK["MOF-5.cif"]
        # A node has 4 + 12 + 12 bonds, and a linker 8.
        assert len(ds.cells(shown)) == count * 2 * (8 * 28 + 12 * 8)
    halves = np.linalg.norm(np.diff(ds.positions(shown)[ds.cells(shown)], axis=1), axis=2)
    assert 0.6 < halves.min() < halves.max() < 1
    assert cKDTree(ds.positions(shown)).query(ds.positions(shown, 1))[0].min() > 1.5
    row = row_of(path, 0, {"probe_radius": None})
    assert (row["Cages"], row["CageDiameters"]) == (8, "4 × 15.076; 4 × 12.041")
