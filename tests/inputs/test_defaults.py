"""What is decided when the user decides nothing."""

import numpy as np
import pytest

import datasets as ds
import volcycle as vc
from oracles import rows_of
from support import circle, data_file, diagram_of, finite, random_cloud, write_xyz
from volcycle.pipeline import filters

POINTS = 9 * random_cloud(0)[0]
SIZES = np.linspace(0.1, 0.9, len(POINTS))
CELL = 'Lattice="9 0 0 0 9 0 0 0 9"'


def with_column(path, name):
    rows = np.column_stack([POINTS, SIZES])
    if path.suffix == ".csv":
        np.savetxt(path, rows, delimiter=",", header=f"x,y,z,{name}", comments="")
    else:
        write_xyz(path, [rows], "C" * len(rows), f"Properties=species:S:1:pos:R:3:{name}:R:1")
    return str(path)


@pytest.mark.parametrize(
    ("file", "column", "meant"),
    [
        ("a.xyz", "radius", {"radii": SIZES}),
        ("a.csv", "radius", {"radii": SIZES}),
        ("a.csv", "weight", {"weights": SIZES}),
        ("a.xyz", "weight", {}),
    ],
)
def test_a_radius_counts_anywhere_and_a_weight_only_in_a_table(tmp_path, file, column, meant):
    path, expected = with_column(tmp_path / file, column), rows_of(diagram_of(POINTS, **meant))
    diagram = diagram_of(vc.read(path)[0])
    assert np.array_equal(rows_of(diagram), expected)
    assert (column in diagram.decisions["radii"]) == bool(meant)
    reader = ds.run(filters.CoordinateReader, FileName=path)
    assert np.array_equal(ds.pair_rows(ds.run(filters.AlphaPersistence, reader)), expected)
    without = diagram_of(vc.read(path)[0], radii="none")
    assert np.array_equal(rows_of(without), rows_of(diagram_of(POINTS)))


def test_pore_diameters_need_a_cell_that_is_declared_periodic(tmp_path):
    path = write_xyz(tmp_path / "a.xyz", np.zeros((1, 1, 3)), "C", f'{CELL} pbc="F F F"')
    with pytest.raises(ValueError, match="declared periodic"):
        vc.pore_diameters(vc.read(path)[0], 1)
    reader = ds.run(filters.CoordinateReader, FileName=path)
    assert "declared periodic" in ds.apply(filters.PoreDiameters, reader).GetLastError()
    pores = ds.run(filters.PoreDiameters, reader, Periodic=1, ElementRadii="C=1")
    assert ds.row_data(pores, 2)["Diameter"][0] == pytest.approx(9 * 3**0.5 - 2)


def test_ions_are_left_out_of_a_network_that_stands_without_them():
    zeolite = vc.read(data_file("ITQ-29.cif"))[0]
    bare = diagram_of(zeolite, bonds="auto")
    six_rings = vc.measures(vc.bond_rings(bare[bare.is_bonded]))
    centres = six_rings["Center"][six_rings["Composition"] == "Si6O6"][:4]
    points, elements = np.vstack([zeolite.points, centres]), [*zeolite.elements, *["Na"] * 4]
    for bonds, has_sodium in ("auto", False), ("covalent", True):
        diagram = diagram_of(points, lattice=zeolite.lattice, elements=elements, bonds=bonds)
        formulas = vc.measures(vc.bond_rings(diagram[diagram.is_bonded]))["Composition"]
        assert any("Na" in formula for formula in formulas) == has_sodium
        assert ("Na-*=0" in diagram.decisions["bonds"]) != has_sodium


def test_a_cutoff_lies_at_the_first_minimum():
    path = data_file("a_Si_speed1e11K.xyz")
    side = float(path.read_text().splitlines()[1].split()[-1])
    diagram = diagram_of(vc.read(path)[0], lattice=side * np.eye(3), bonds="auto")
    assert 2.8 <= float(diagram.decisions["bonds"].removeprefix("Si-Si=")) <= 3.0


def test_no_free_radius_is_measured_to_the_centres_of_atoms():
    zeolite, radii = vc.read(data_file("ITQ-29.cif"))[0], []
    for given in None, 1.35:
        diagram = diagram_of(zeolite, radii=given, bonds="Si-O=2")
        table = vc.measures(vc.bond_rings(diagram[diagram.is_bonded]))
        row = np.flatnonzero(table["Composition"] == "Si6O6")[0]
        radii.append(table["FreeRadius"][row])
        if given is None:
            assert table["RadiusToCenters"][row] == pytest.approx(2.259, abs=1e-3)
    assert np.isnan(radii[0]) and radii[1] == pytest.approx(0.909, abs=1e-3)


def test_the_filters_table_is_that_of_python():
    elements = ["Si", "O"] * 20
    pairs = (
        diagram_of(POINTS, radii="Si=0.4, O=1", elements=elements).in_degree(1).most_persistent(6)
    )
    alpha = ds.run(
        filters.AlphaPersistence, ds.cloud(POINTS, element=elements), ElementRadii="Si=0.4, O=1"
    )
    for epsilon, kind in (0, "optimal volume"), (0.01, "stable volume"):
        table = vc.measures(
            vc.stable_volumes(pairs, epsilon) if epsilon else vc.optimal_volumes(pairs)
        )
        rows = ds.row_data(ds.run(filters.VolumeOptimalCycles, alpha, Count=6, Epsilon=epsilon), 4)
        assert list(rows) == list(table.unsplit)
        for name in rows.keys() - {"Status", "PointIds", "LoopSizes"}:
            np.testing.assert_equal(rows[name].tolist(), table[name].tolist(), name)
        assert set(rows["Representative"]) == {kind} and set(rows["Epsilon"]) == {epsilon}
        assert np.array_equal(rows["NearSurface"], vc.near_surface(pairs))


def test_an_essential_pair_never_dies():
    mask = np.ones((5, 5), bool)
    mask[2, 2] = False
    data = ds.image(np.arange(25.0).reshape(5, 5), on_cells=True)
    ds.add(data.GetCellData(), {"known": mask.ravel().astype(np.uint8)})
    diagram = ds.run(filters.ImagePersistence, data, ScalarArray="density", MaskArray="known")
    assert ds.row_data(ds.run(filters.OptimalCycles, diagram), 1)["Death"].tolist() == [np.inf]


def test_each_loop_is_a_ring():
    loops = np.vstack([circle(24, 5), circle(12, 1)])
    rings = finite(diagram_of(loops).in_degree(1))
    volumes = vc.optimal_volumes(rings.most_persistent(1))
    assert vc.measures(volumes)["Loops"].tolist() == [2]
    sizes = vc.ring_sizes(volumes)
    assert sizes["Size"].repeat(sizes["Count"]).tolist() == [12, 24]


def test_no_total_is_made_from_some_of_the_pairs(tmp_path):
    zeolite = data_file("LTA_SI.cif")
    diagram = diagram_of(vc.read(zeolite)[0], bonds="Si-O=2")
    with pytest.raises(ValueError, match="time_limit"):
        vc.ring_sizes(vc.bond_rings(diagram[diagram.is_bonded], time_limit=1e-9))
    reader = ds.run(filters.CoordinateReader, FileName=str(zeolite))
    alpha = ds.run(filters.AlphaPersistence, reader, Bonds="Si-O=2")
    for kind, settings in (
        (filters.RingSizes, {}),
        (filters.CycleTracks, {}),
        (filters.AtomScores, {"ScoreArray": "Persistence"}),
    ):
        assert kind().settings.TimeLimit == 0
        total = ds.apply(kind, alpha, TimeLimit=1e-9, **settings)
        assert "TimeLimit" in total.GetLastError() and not ds.output(total).GetNumberOfElements(6)


def test_renamed_atoms_get_their_own_formulas():
    for element in "C", "N":
        alpha = ds.run(filters.AlphaPersistence, ds.cloud(circle(6, 1.4), element=[element] * 6))
        rows = ds.row_data(ds.run(filters.VolumeOptimalCycles, alpha), 4)
        assert rows["Composition"].tolist() == [f"{element}6"]
