"""Periodic and masked images through the filters."""

import numpy as np
import pytest
from vtkmodules.vtkCommonCore import vtkCharArray

import datasets as ds
import volcycle as vc
from oracles import rows_of
from volcycle.pipeline import filters

IMAGE = np.random.default_rng(0).random((5, 6, 7))
MASK = IMAGE[::-1] < 0.85


def masked(values, on_cells):
    data = ds.image(values, on_cells)
    valid = vtkCharArray()  # As Resample To Image writes it.
    valid.SetName("vtkValidPointMask")
    for flag in MASK.ravel():
        valid.InsertNextTuple1(int(flag))
    (data.GetCellData() if on_cells else data.GetPointData()).AddArray(valid)
    return data


@pytest.mark.parametrize("on_cells", [False, True])
@pytest.mark.parametrize("distance", [False, True])
def test_the_options_are_those_of_python_with_x_first(on_cells, distance):
    data = masked(np.where(MASK, IMAGE, np.nan), on_cells)
    data.SetSpacing(1, 2, 3)
    settings = {"Periodic": (1, 1, 0), "MaskArray": "vtkValidPointMask", "Degrees": [1, 2]}
    settings["Connectivity"] = int(not on_cells)
    diagram = ds.run(
        filters.ImagePersistence, data, Filtration=2 * distance, SolidBelow=0, **settings
    )
    options = {"spacing": (3, 2, 1), "periodic": (False, True, True), "mask": MASK}
    values = vc.signed_distance(IMAGE >= 0.5, **options) if distance else IMAGE
    filtration = vc.cubical_filtration(values, on_points=not on_cells, **options)
    expected = vc.persistence(filtration, degrees=[1, 2])
    assert np.array_equal(ds.pair_rows(diagram), rows_of(expected))
    for kind in filters.VolumeOptimalCycles, filters.OptimalCycles:
        assert len(ds.shown(ds.run(kind, diagram, Count=3))) == 3


@pytest.mark.parametrize("on_cells", [False, True])
@pytest.mark.parametrize("values", [IMAGE, IMAGE[0]])
def test_pixels_are_the_inputs_own_points_or_cells(on_cells, values):
    data = ds.image(values, on_cells)
    data.SetSpacing(1, 2, 3)
    data.SetOrigin(10, 20, 30)
    diagram = ds.run(filters.ImagePersistence, data, Periodic=(1, 1, 1), Torus=1)
    rows = {**ds.point_data(diagram), **ds.cell_data(diagram)}
    finite = rows["IsFinite"] == 1
    assert (rows["DeathPixel"][~finite] == -1).all() and (~finite).sum() == 2**values.ndim
    for name in "Birth", "Death":
        ids = rows[f"{name}Pixel"][finite]
        assert np.array_equal(values.ravel()[ids], rows[name][finite])
        for pixel, position in zip(ids, rows[f"{name}Position"][finite], strict=True):
            bounds = data.GetCell(pixel).GetBounds() if on_cells else data.GetPoint(pixel)
            assert position == pytest.approx(np.reshape(bounds, (3, -1)).mean(axis=1))


def test_a_pore_across_the_boundary_is_drawn_whole():
    pores = np.zeros((12, 12, 12))
    pores[4:9, 4:9, 3:8] = 2  # This one becomes the class of degree 3.
    pores[np.ix_([11, 0], [11, 0, 1], [10, 11, 0])] = 1
    diagram = ds.run(
        filters.ImagePersistence,
        ds.image(pores, True),
        Filtration=0,
        Periodic=(1, 1, 1),
        Torus=1,
        Degrees=[2, 3],
    )
    volumes = ds.run(filters.VolumeOptimalCycles, diagram, Degree=2)
    trees = ds.run(filters.PersistenceTrees, diagram, PairIds=ds.shown(volumes))
    for source, port in (volumes, 0), (volumes, 1), (trees, 1):
        assert np.ptp(ds.positions(source, port), axis=0).tolist() == [3, 3, 2]
    assert ds.sizes(volumes, 1, "Volume") == pytest.approx(1)
    assert ds.sizes(volumes, 0, "Area") == pytest.approx(1)


@pytest.mark.parametrize("degrees", [[], [0], [1]])
def test_a_plot_without_cavities_has_an_empty_tree(degrees):
    diagram = ds.run(filters.ImagePersistence, ds.image(IMAGE), Degrees=degrees)
    plot = ds.run(filters.DiagramPlot, diagram, Degree=max(degrees, default=1))
    trees = ds.run(filters.PersistenceTrees, plot, Degree=2)
    assert len(ds.pair_rows(plot)) and not len(ds.pair_rows(trees))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"Periodic": (0, 2, 0)}, "0 or 1 for each of X, Y and Z"),
        ({"MaskArray": "core"}, "MaskArray: the input has no array 'core'"),
        ({"MaskArray": "density"}, "only 0 and one other value"),
        ({"MaskArray": "on cells"}, "must lie on the points"),
        ({"Degrees": [-1]}, "whole numbers from 0"),
    ],
)
def test_bad_settings(settings, message):
    data = ds.image(IMAGE)
    ds.add(data.GetCellData(), {"on cells": np.ones(data.GetNumberOfCells())})
    failed = ds.apply(filters.ImagePersistence, data, ScalarArray="density", **settings)
    assert message in failed.GetLastError()
