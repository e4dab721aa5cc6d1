"""Bonds through the filters."""

import csv

import numpy as np
import pytest
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkMolecule
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import datasets as ds
from support import ROOT, circle, write_xyz
from volcycle.pipeline import filters

# A ring of twelve carbons. Two argon atoms inside it cut the optimal cycle short.
POINTS = np.vstack([circle(12, 2.8), [[1.7, 0.5, 0], [1.7, -0.6, 0]]])
ELEMENTS = ["C"] * 12 + ["Ar"] * 2
RING = list(range(12))


def atoms_shown(alpha, **settings):
    cycles = ds.run(filters.VolumeOptimalCycles, alpha, Count=1, **settings)
    return sorted(ds.point_data(cycles)["SourcePointId"])


def as_polyline():
    data, lines = ds.cloud(POINTS), vtkCellArray()
    lines.InsertNextCell(13, [*RING, 0])
    data.SetLines(lines)
    return data


def as_molecule():
    molecule = vtkMolecule()
    for point in POINTS:
        molecule.AppendAtom(6, *point)
    for atom in RING:
        molecule.AppendBond(atom, (atom + 1) % 12, 1)
    return molecule


@pytest.mark.parametrize(
    ("make", "bonds"),
    [
        (lambda: ds.cloud(POINTS, element=ELEMENTS), "C-C=1.5"),
        (lambda: ds.cloud(POINTS, type=[1] * 12 + [2] * 2), "1-1=1.5"),
        (lambda: ds.cloud(POINTS, element=ELEMENTS), "covalent, Ar-*=0"),
        (as_polyline, "input"),
        (as_molecule, "input"),
    ],
)
def test_a_bonded_pair_shows_its_ring_of_bonds(make, bonds):
    alpha = ds.run(filters.AlphaPersistence, make(), Bonds=bonds)
    assert ds.point_data(alpha)["IsBonded"].sum() == 1 and not alpha.GetLastWarnings()
    assert atoms_shown(alpha) == atoms_shown(alpha, Method=1) == RING
    assert atoms_shown(alpha, FollowBonds=0) != RING
    assert sorted(np.sort(ds.source_cells(alpha, 2)).tolist()) == sorted(
        sorted([atom, (atom + 1) % 12]) for atom in RING
    )
    sizes = ds.row_data(ds.run(filters.RingSizes, alpha))
    assert (sizes["Size"].tolist(), sizes["Count"].tolist()) == ([12], [1])


def test_bonds_are_never_used_unasked_and_auto_needs_a_ring():
    assert "IsBonded" not in ds.point_data(ds.run(filters.AlphaPersistence, as_molecule()))
    for count, bonded in (12, True), (11, False):
        data = ds.cloud(POINTS[:count], element=ELEMENTS[:count])
        alpha = ds.run(filters.AlphaPersistence, data, Bonds="auto")
        assert ("IsBonded" in ds.point_data(alpha)) == bonded
    assert "Set Bonds" in ds.run(filters.RingSizes, alpha).GetLastWarnings()
    assert (
        "no bonds or lines"
        in ds.apply(filters.AlphaPersistence, data, Bonds="input").GetLastError()
    )


def test_a_pick_stays_when_bonds_are_added_and_epsilon_gives_a_stable_volume():
    alpha = ds.run(filters.AlphaPersistence, ds.cloud(POINTS, element=ELEMENTS))
    cycles = ds.run(filters.VolumeOptimalCycles, alpha, PairIds=[14])
    alpha.SetBonds("C-C=1.5")
    cycles.Update()
    assert (
        ds.row_data(cycles, 4)["Composition"].tolist() == ["C12"] and not cycles.GetLastWarnings()
    )
    for follow, version, kind, epsilon in (
        (-1, 0, "stable volume", 0.1),
        (1, 0, "stable volume", 0.1),
        (1, 3, "ring of bonds", 0),  # As in a stored state.
    ):
        settings = {
            "PairIds": [14],
            "Epsilon": 0.1,
            "FollowBonds": follow,
            "FormatVersion": version,
        }
        cycles = ds.run(filters.VolumeOptimalCycles, alpha, **settings)
        rows = ds.row_data(cycles, 4)
        assert (rows["Representative"].tolist(), rows["Epsilon"].tolist()) == ([kind], [epsilon])


def test_a_batch_follows_bonds_and_its_diagrams_keep_them(tmp_path):
    settings = {"FileName": write_xyz(tmp_path / "a.xyz", [POINTS], ELEMENTS), "Count": 1}
    settings |= {"Folder": str(tmp_path), "Bonds": "C-C=1.5"}
    ds.run(filters.TrajectoryBatch, **settings)
    with open(tmp_path / "frame_000000/measures.csv") as stream:
        assert [(r["Composition"], r["LoopSizes"]) for r in csv.DictReader(stream)] == [
            ("C12", "12")
        ]
    saved = vtkXMLUnstructuredGridReader()
    saved.SetFileName(str(tmp_path / "frame_000000/diagram.vtu"))
    assert atoms_shown(saved) == RING
    other = ds.apply(filters.TrajectoryBatch, **settings, FollowBonds=0)
    assert "other atoms or settings" in other.GetLastError()


def test_a_stored_diagram_keeps_its_bonds():
    saved = vtkXMLUnstructuredGridReader()
    saved.SetFileName(str(ROOT / "tests" / "stored" / "bonds_diagram_2.vtu"))
    assert atoms_shown(saved) == RING
