"""Saved diagrams and batches."""

import csv

import numpy as np
import pytest
from vtkmodules.vtkFiltersCore import vtkAppendFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader, vtkXMLUnstructuredGridWriter

import datasets as ds
from support import ROOT, random_cloud, two_rings
from volcycle.pipeline import filters
from volcycle.pipeline.bridge import writers
from volcycle.pipeline.state import cache

POINTS, WEIGHTS = random_cloud(1, 80)
ODD_NAME = 'a<b & "c" é'


def reopened(path):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


@pytest.fixture
def alpha():
    data = ds.cloud(POINTS, w=WEIGHTS, **{ODD_NAME: [f"<{k}>, é" for k in range(80)]})
    return ds.run(filters.AlphaPersistence, data, WeightArray="w")


@pytest.mark.parametrize("mode", ["Binary", "Appended", "Ascii"])
def test_a_saved_diagram_gives_the_same_cycles(alpha, tmp_path, mode):
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputConnection(alpha.GetOutputPort())
    writer.SetFileName(str(tmp_path / "d.vtu"))
    getattr(writer, f"SetDataModeTo{mode}")()
    writer.Write()
    expected = ds.run(filters.VolumeOptimalCycles, alpha)
    cache._in_use.clear()
    cycles = ds.apply(filters.VolumeOptimalCycles, reopened(tmp_path / "d.vtu"))
    if mode == "Ascii" and cycles.GetLastError():  # Some versions of VTK damage field data.
        assert "binary" in cycles.GetLastError()
    else:
        assert np.array_equal(ds.source_cells(cycles), ds.source_cells(expected))
        assert np.array_equal(ds.point_data(cycles)[ODD_NAME], ds.point_data(expected)[ODD_NAME])


def test_users_names_stay_text_in_our_files(alpha, tmp_path):
    writers.write_grid(ds.output(alpha, 1), tmp_path / "c.vtu")
    assert ds.point_data(reopened(tmp_path / "c.vtu"))[ODD_NAME][3] == "<3>, é"


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: data.GetFieldData().Initialize(), "Compute it again"),
        (lambda data: data.GetFieldData().RemoveArray("volcycle_1"), "Compute it again"),
        (lambda data: data.GetFieldData().GetArray("volcycle_0").SetValue(0, 5), "was changed"),
        (
            lambda data: data.GetFieldData().GetArray("volcycle_format_version").SetValue(0, 99),
            "Upgrade",
        ),
        (lambda data: data.GetPointData().RemoveArray("PairId"), "lost its array PairId"),
        (
            lambda data: data.GetPointData().GetArray("Birth").SetValue(90, 5),
            "Pair 90 does not belong",
        ),
    ],
)
def test_a_damaged_diagram_is_refused(alpha, damage, message):
    data = ds.output(alpha).NewInstance()
    data.DeepCopy(ds.output(alpha))
    damage(data)
    assert message in ds.apply(filters.VolumeOptimalCycles, data).GetLastError()


def test_appended_diagrams_are_refused(alpha):
    both, other = vtkAppendFilter(), ds.run(filters.AlphaPersistence, ds.cloud(POINTS))
    for part in alpha, other:
        both.AddInputConnection(part.GetOutputPort())
    assert "diagram" in ds.apply(filters.VolumeOptimalCycles, both).GetLastError()


@pytest.mark.parametrize(("name", "cells"), [("alpha", 12), ("image", 8), ("mesh", 3)])
def test_diagrams_of_format_1_still_open(name, cells):
    diagram = reopened(ROOT / "tests" / "stored" / f"{name}_diagram_1.vtu")
    assert len(ds.cells(ds.run(filters.VolumeOptimalCycles, diagram, Count=1))) == cells


@pytest.mark.parametrize(
    ("name", "written"), [("a\x01b", r"a\x01b"), ("a\x1b", r"a\x1b"), ("a\uffff", r"a\uffff")]
)
def test_a_batch_spells_out_control_characters_in_names(tmp_path, name, written):
    rows = "".join(f"{x},{y},{z},{k}\n" for k, (x, y, z) in enumerate(POINTS.tolist()))
    (tmp_path / "a.csv").write_text(f"x,y,z,{name}\n{rows}", encoding="utf-8")
    ds.run(filters.TrajectoryBatch, FileName=str(tmp_path / "a.csv"), Folder=str(tmp_path))
    atoms = ds.point_data(reopened(tmp_path / "frame_000000" / "cycles.vtu"))
    assert atoms[written].tolist() == atoms["SourcePointId"].tolist() != []


def test_a_batch_keeps_what_is_done_and_refuses_other_settings(tmp_path):
    settings = {
        "FileName": two_rings(tmp_path / "r.xyz"),
        "Folder": str(tmp_path / "out"),
        "Count": 1,
    }
    assert not ds.row_data(ds.run(filters.TrajectoryBatch, **settings))["Resumed"].any()
    with open(tmp_path / "out/frame_000001/measures.csv") as stream:
        assert [row["Composition"] for row in csv.DictReader(stream)] == ["S14"]
    (tmp_path / "out/frame_000001").rename(tmp_path / "out/.frame_000001.partial")
    assert ds.row_data(ds.run(filters.TrajectoryBatch, **settings))["Resumed"].tolist() == [1, 0, 1]
    assert (
        "other atoms or settings"
        in ds.apply(filters.TrajectoryBatch, **settings, ElementRadii="vdw").GetLastError()
    )
