"""What each version of the format stored keeps its meaning."""

import shutil

import numpy as np
import pytest
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import datasets as ds
import volcycle as vc
from support import ROOT
from volcycle.pipeline import filters

STORED = ROOT / "tests" / "stored"
FAR = np.vstack([10 * np.random.default_rng(0).random((60, 3)), [[1e13, 0, 0]]])


def reopened(name):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(STORED / name))
    reader.Update()
    return reader.GetOutput()


@pytest.mark.parametrize("name", sorted(path.name for path in STORED.glob("*_diagram_*.vtu")))
def test_a_saved_diagram_opens_with_its_own_pairs_and_ids(name):
    saved = reopened(name)
    stored = ds.point_data(saved)
    finite = stored["IsFinite"] == 1
    cycles = ds.run(filters.VolumeOptimalCycles, saved, Degree=-1, Count=0)
    rows = ds.row_data(cycles, 4)
    order = np.argsort(rows["PairId"])
    assert finite.any() and len(ds.positions(ds.run(filters.DiagramPlot, saved, Degree=-1)))
    # That cloud is projected onto a fitted plane, whose last digits depend on the LAPACK in use.
    tolerance = 1e-6 if name.startswith("flattened") else 1e-12
    for column in "PairId", "Degree", "Birth", "Death":
        np.testing.assert_allclose(rows[column][order], stored[column][finite], rtol=tolerance)


def test_each_format_keeps_its_margins_side_by_side():
    new = ds.run(filters.AlphaPersistence, ds.cloud(FAR))
    old = ds.run(filters.DiagramPlot, reopened("far_point_diagram_1.vtu"))
    rings = [ds.run(filters.VolumeOptimalCycles, diagram, Count=0) for diagram in (new, old)]
    assert len(ds.shown(rings[0])) > len(ds.shown(rings[1])) == 52


def test_a_pick_of_format_1_holds_though_the_ids_have_shifted():
    alpha = ds.run(filters.AlphaPersistence, ds.cloud(FAR))
    anchor = (STORED / "far_point_anchor_1.json").read_text().strip()
    cycles = ds.run(filters.VolumeOptimalCycles, alpha, PairIds=[113], PickAnchor=anchor)
    for _ in range(2):
        (pair,) = ds.shown(cycles)
        assert pair != 113 and not cycles.GetLastWarnings()
        assert ds.pair_rows(alpha)[pair] == pytest.approx([2, 5.68643055, 7.03554432])
        cycles.Modified()
        cycles.Update()


@pytest.mark.parametrize(("version", "bonds"), [(1, ""), (2, "O-O=2.2, S-S=1.5"), (3, ""), (4, "")])
def test_a_batch_of_each_format_is_resumed(tmp_path, version, bonds):
    folder = shutil.copytree(STORED / f"batch_{version}", tmp_path / "batch")
    shutil.rmtree(folder / "frame_000001")
    settings = {"FileName": str(STORED / "two_rings.xyz"), "Folder": str(folder), "Count": 1}
    settings["Bonds"] = bonds
    assert ds.row_data(ds.run(filters.TrajectoryBatch, **settings))["Resumed"].tolist() == [1, 0, 1]


@pytest.mark.parametrize(
    ("name", "bonds", "is_periodic"),
    [("unused_cell_1", "", False), ("unused_cell_2", "", False), ("command_2", "auto", True)],
)
def test_a_batch_is_finished_with_the_defaults_that_began_it(tmp_path, name, bonds, is_periodic):
    folder = shutil.copytree(STORED / f"batch_{name}", tmp_path / "batch")
    shutil.rmtree(folder / "frame_000001")
    settings = {"FileName": str(STORED / "cell.xyz"), "Folder": str(folder), "Count": 2}
    frames = ds.row_data(ds.run(filters.TrajectoryBatch, Bonds=bonds, **settings))
    assert frames["Resumed"].tolist() == [1, 0]
    for file in "frame_000001/diagram.vtu", "frame_000001/cycles.vtu":
        now, then = reopened(folder / file), reopened(f"batch_{name}/{file}")
        assert np.array_equal(ds.positions(now), ds.positions(then))
    decisions = vc.load(folder / "frame_000001/diagram.vtu").decisions
    assert decisions["cell"].startswith("periodic") == is_periodic


def test_a_batch_keeps_the_solid_that_format_3_guessed(tmp_path):
    folder = shutil.copytree(STORED / "batch_image_3", tmp_path / "batch")
    settings = {"FileName": str(STORED / "marked_pores.png"), "Folder": str(folder)}
    assert ds.row_data(ds.run(filters.TrajectoryBatch, **settings))["Resumed"].tolist() == [1]
    shutil.rmtree(folder)
    assert "which is the solid" in ds.apply(filters.TrajectoryBatch, **settings).GetLastError()


@pytest.mark.parametrize(
    ("name", "file", "bonds"),
    [
        ("bonds", "LaAlO3.xyz", "auto"),
        ("disorder", "../files/atoms/two_assemblies.cif", ""),
        ("table", "inverting_table.png", ""),
    ],
)
def test_a_batch_reads_its_file_as_format_3_did(tmp_path, name, file, bonds):
    folder = shutil.copytree(STORED / f"batch_{name}_3", tmp_path / "batch")
    settings = {"FileName": str(STORED / file), "Folder": str(folder), "Count": 1, "Bonds": bonds}
    assert ds.row_data(ds.run(filters.TrajectoryBatch, **settings))["Resumed"].tolist() == [1]


def test_format_3_stores_each_pairs_cells():
    saved = reopened("endless_diagram_3.vtu")
    cells, pairs = ds.cell_data(saved), vc.load(STORED / "endless_diagram_3.vtu")
    assert pairs.is_finite.all()
    for name, corners in ("BirthCell", pairs.birth_cells), ("DeathCell", pairs.death_cells):
        assert [row[row >= 0].tolist() for row in cells[name]] == [row.tolist() for row in corners]
    frame = vc.read(STORED / "cell.xyz")[0]
    shifts = cells["DeathCellShifts"].reshape(-1, 4, 3)
    stored = frame.points[cells["DeathCell"]] + shifts @ frame.lattice
    for corners, volume in zip(stored, vc.optimal_volumes(pairs), strict=True):
        np.testing.assert_allclose(corners[: volume.cells.shape[1]], volume.positions[0], atol=1e-9)
