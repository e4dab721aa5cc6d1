"""Simplified fields, against flooding by brute force and against gudhi."""

from itertools import pairwise

import gudhi
import numpy as np
import pytest
from scipy import ndimage
from vtkmodules.vtkCommonDataModel import VTK_TRIANGLE, VTK_WEDGE
from vtkmodules.vtkFiltersSources import vtkSphereSource
from vtkmodules.vtkImagingCore import vtkExtractVOI, vtkRTAnalyticSource

import datasets as ds
import grids
import volcycle as vc
from oracles import assert_same_pairs, pairs_of, rows_of
from volcycle.pipeline.filters import ImagePersistence, MeshPersistence, SimplifyField

LEAST = 0.3


def flooded(values, least, neighbours, is_open=False):
    """Each value rises to the first level at which its basin is `least` deep, or spills over into
    a deeper one. With `is_open`, the outside is a basin without a bottom."""
    padded = np.pad(values, 1, constant_values=-np.inf if is_open else np.inf)
    result, levels = padded.copy(), np.unique(values)
    structure = ndimage.generate_binary_structure(values.ndim, neighbours)
    for level, following in pairwise(levels):
        basins, count = ndimage.label(padded <= level, structure)
        bottoms = ndimage.minimum(padded, basins, np.arange(1, count + 1))
        later = ndimage.label(padded <= following, structure)[0]
        for basin, bottom in enumerate(bottoms, 1):
            is_absorbed = padded[later == later[basins == basin][0]].min() < bottom
            if is_absorbed and following - bottom < least:
                result[basins == basin] = following
    return result[(slice(1, -1),) * values.ndim]


def lasting(rows, degree, least=0):
    return rows[(rows[:, 0] == degree) & (np.abs(rows[:, 2] - rows[:, 1]) >= least)]


@pytest.mark.parametrize("on_points", [False, True])
@pytest.mark.parametrize("top", [False, True])
@pytest.mark.parametrize("shape", [(9, 11), (6, 6, 7)])
def test_images_and_grids_against_flooding(shape, top, on_points):
    values, degree = np.random.default_rng(0).random(shape), top * (len(shape) - 1)
    neighbours = 1 if on_points != top else len(shape)
    expected = (
        -flooded(-values, LEAST, neighbours, True) if top else flooded(values, LEAST, neighbours)
    )
    assert (expected != values).sum() > 1 or (top and not on_points)
    for sign in 1, -1:
        diagram = vc.persistence(
            vc.cubical_filtration(sign * values, sign < 0, on_points=on_points)
        )
        np.testing.assert_array_equal(
            vc.simplify(diagram.in_degree(degree), LEAST), sign * expected
        )
    sides = [np.arange(side + (not on_points)) ** 2 for side in shape[::-1]]
    mesh = grids.with_field(
        grids.rectilinear(*sides, *[[0]] * (3 - len(shape))), values, not on_points
    )
    image = ds.image(values, not on_points)
    for data in mesh, image:
        output = ds.run(SimplifyField, data, Degree=-top, MinPersistence=LEAST, Connectivity=2)
        assert ds.output(output).GetClassName() == data.GetClassName()
        assert ds.output(output).GetExtent() == data.GetExtent()
        arrays = (ds.point_data if on_points else ds.cell_data)(output)
        np.testing.assert_array_equal(arrays["Simplified"], expected.ravel())
        assert "Simplified" not in ds.point_data(data) | ds.cell_data(data)


@pytest.mark.parametrize("degree", [0, 1])
def test_a_periodic_image_with_ties_keeps_its_other_pairs(degree):
    values = np.random.default_rng(1).integers(0, 20, (12, 13)).astype(np.uint8)
    diagram = vc.persistence(vc.cubical_filtration(values, periodic=True, torus=True))
    simple = vc.simplify(diagram.in_degree(degree), 6)
    assert simple.dtype == np.uint8 and 0 < np.abs(1.0 * simple - values).max() < 6
    after = gudhi.PeriodicCubicalComplex(
        top_dimensional_cells=simple, periodic_dimensions=[True] * 2
    )
    kept, found = lasting(rows_of(diagram), degree, 6), lasting(pairs_of(after), degree)
    assert_same_pairs(found[np.isfinite(found[:, 2])], kept[np.isfinite(kept[:, 2])], 0)


@pytest.mark.parametrize("on_cells", [False, True])
@pytest.mark.parametrize("top", [False, True])
@pytest.mark.parametrize("kind", ["blocks", "triangles", "sphere"])
def test_meshes_keep_their_other_pairs(kind, top, on_cells):
    if kind == "sphere":
        parts = [grids.through(vtkSphereSource())]
    else:
        parts = [grids.of_type(*{"blocks": (VTK_WEDGE, 5), "triangles": (VTK_TRIANGLE, 9)}[kind])]
    if kind == "blocks":
        parts.append(grids.curvilinear(grids.lattice_of(range(6), range(5, 9), range(6))))
    for part in parts:
        grids.with_noise(part, on_cells)
        if kind == "blocks" and not on_cells:
            grids.with_field(
                part, np.sin(grids.points_of(part) @ [91.7, 53.1, 27.9] * 777) % 0.01 * 1500
            )
    data, degree = grids.in_blocks(*parts), top * (1 + (kind == "blocks"))
    before = ds.pair_rows(ds.run(MeshPersistence, data))
    output = ds.output(ds.run(SimplifyField, data, Degree=degree, MinPersistence=3))
    after = lasting(ds.pair_rows(ds.run(MeshPersistence, output)), degree)
    assert_same_pairs(after, lasting(before, degree, 3), 0)
    assert len(after) < len(lasting(before, degree))
    for number in range(len(parts)):
        arrays = (ds.cell_data if on_cells else ds.point_data)(output.GetBlock(number))
        assert np.abs(arrays["Simplified"] - arrays["f"]).max() < 3


@pytest.mark.parametrize("connectivity", [0, 1])
def test_each_point_has_the_innermost_pair_that_stays(connectivity):
    values = np.random.default_rng(2).random((12, 12))
    image, settings = ds.image(values), {"Connectivity": connectivity}
    pairs = ds.point_data(ds.run(ImagePersistence, image, **settings))
    expected = np.full(values.shape, -1)
    structure = ndimage.generate_binary_structure(2, 2 - connectivity)
    for pair in np.flatnonzero((pairs["Degree"] == 0) & (pairs["Persistence"] >= 0.15)):
        basins = ndimage.label(values < pairs["Death"][pair], structure)[0]
        expected[basins == basins[values == pairs["Birth"][pair]]] = pair
    regions = ds.point_data(ds.run(SimplifyField, image, MinPersistence=0.15, **settings))["Region"]
    assert len(set(regions)) > 3 and regions.tolist() == expected.ravel().tolist()


def test_what_cannot_be_simplified():
    values = np.random.default_rng(0).random((5, 5, 5))
    diagram = vc.persistence(vc.cubical_filtration(values))
    for pairs, least, words in (
        (diagram, 0.1, "several degrees"),
        (diagram.in_degree(1), 0.1, "degree 1"),
        (diagram.in_degree(0), -1, "0 or more"),
        (vc.persistence(vc.alpha_filtration(np.eye(3))).in_degree(0), 1, "level sets"),
    ):
        with pytest.raises(ValueError, match=words):
            vc.simplify(pairs, least)
    np.testing.assert_array_equal(vc.simplify(diagram[:0], 1), values)
    assert "degree 1" in ds.apply(SimplifyField, ds.image(values), Degree=1).GetLastError()


def test_a_ghost_cell_leaves_the_change_to_its_owner():
    values = np.zeros((3, 3))
    values[1, 1] = 1
    ghost = grids.with_field(grids.rectilinear([1, 2], [1, 2], [0]), [1.0], True)
    ds.add(ghost.GetCellData(), {"vtkGhostType": np.ones(1, np.uint8)})
    owner = grids.with_field(grids.rectilinear(range(4), range(4), [0]), values, True)
    output = ds.output(
        ds.run(SimplifyField, grids.in_blocks(ghost, owner), Degree=1, MinPersistence=2)
    )
    assert not ds.cell_data(output.GetBlock(1))["Simplified"].any()


def test_a_slice_of_the_output_is_that_of_the_whole():
    wavelet, simplifier, part = vtkRTAnalyticSource(), SimplifyField(), vtkExtractVOI()
    simplifier.SetInputConnection(wavelet.GetOutputPort())
    simplifier.SetMinPersistence(30)
    part.SetInputConnection(simplifier.GetOutputPort())
    part.SetVOI(-10, 10, -10, 10, 0, 0)
    ds.KEPT.append(simplifier)
    found = ds.point_data(grids.through(part))["Simplified"]
    values = ds.point_data(grids.through(vtkRTAnalyticSource()))["RTData"].reshape(21, 21, 21)
    whole = vc.simplify(vc.persistence(vc.cubical_filtration(values)).in_degree(0), 30)
    np.testing.assert_array_equal(found, whole[10].ravel())


@pytest.mark.parametrize("degree", [0, 1])
def test_masked_values_stay_as_they_are(degree):
    values = np.random.default_rng(0).random((12, 12)) + 5
    mask = np.arange(144).reshape(12, 12) > 20
    values[0, 0] = np.nan
    diagram = vc.persistence(vc.cubical_filtration(values, mask=mask))
    simple = vc.simplify(diagram.in_degree(degree), LEAST)
    np.testing.assert_array_equal(simple[~mask], values[~mask])
    assert 0 < np.abs(simple - values)[mask].max() < LEAST


def test_a_files_masked_values_stay_with_the_default_filtration():
    values = np.random.default_rng(0).random((8, 9)) + 1
    mask = np.indices(values.shape)[0] > 1
    pairs = vc.persistence(vc.cubical_filtration(vc.Image(values, (1.0, 1.0)), mask=mask))
    assert np.array_equal(vc.simplify(pairs.in_degree(0), 0.3)[~mask], values[~mask])
