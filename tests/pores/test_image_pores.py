"""The pores of a signed distance, against the voxels that were carved out."""

import numpy as np
import pytest
from scipy import ndimage

import datasets as ds
import volcycle as vc
from support import data_file
from volcycle.pipeline import filters


def ball(shape, centre, radius):
    return ((np.moveaxis(np.indices(shape), 0, -1) - centre) ** 2).sum(axis=-1) <= radius**2


@pytest.mark.parametrize("on_cells", [False, True])
@pytest.mark.parametrize("side", [27, 35])
def test_a_closed_pore_has_its_own_voxels_in_an_image_of_any_size(on_cells, side):
    shape = (side,) * 3
    pore, other = ball(shape, 13, 10), ball(shape, 3, 1)
    image = ds.image(1.0 * ~(pore | other), on_cells)
    image.SetSpacing(1, 2, 0.25)
    diagram = ds.run(filters.ImagePersistence, image, SolidBelow=0)
    cycles = ds.run(filters.VolumeOptimalCycles, diagram, Degree=2, Count=1)
    assert pore.sum() == 4169
    assert ds.row_data(cycles, 4)["PoreVolume"] == pytest.approx([4169 / 2])
    assert ds.sizes(cycles, 7, "Volume") == pytest.approx([0.5] * 4169)
    assert ds.positions(cycles, 7).mean(axis=0) == pytest.approx(
        (13 + on_cells / 2) * np.array([1, 2, 0.25])
    )


@pytest.mark.parametrize("width", [2, 3])
@pytest.mark.parametrize("on_points", [False, True])
def test_a_pore_behind_a_throat_is_its_bubble_across_a_periodic_boundary(width, on_points):
    shape = (44, 26, 26)[:width]
    large, small = ball(shape, (14, 13, 13)[:width], 9), ball(shape, (28, 13, 13)[:width], 6.5)
    solid = np.roll(~(large | small), (15, 12), (0, 1))
    distances = vc.signed_distance(solid, periodic=True)
    diagram = vc.persistence(vc.cubical_filtration(distances, on_points=on_points, periodic=True))
    cavities = diagram.in_degree(width - 1).most_persistent(2)
    cavity = cavities[cavities.death < 8]
    whole = vc.measures(vc.optimal_volumes(cavities[cavities.death > 8]), pores=True)
    assert whole["PoreVolume"].tolist() == [np.count_nonzero(~solid)]
    table = vc.measures(vc.optimal_volumes(cavity), pores=True)
    assert cavity.birth > 0 and table["Area" if width == 2 else "Volume"] < small.sum() / 2
    unrolled = np.roll(distances, (-15, -12), (0, 1))
    cores = ndimage.label(unrolled > cavity.birth, np.ones((3,) * width) if on_points else None)[0]
    core = np.argwhere(cores == cores[(28, 13, 13)[:width]])
    covered = np.any([ball(shape, at, unrolled[tuple(at)] - 1e-6) for at in core], axis=0)
    assert table["PoreVolume"] == pytest.approx([covered.sum()]) and covered[small].all()


def test_other_values_have_no_pores():
    diagram = ds.run(filters.ImagePersistence, ds.image(1.0 * ball((9, 9, 9), 4, 2)), Filtration=0)
    cycles = ds.run(filters.VolumeOptimalCycles, diagram, Degree=2)
    assert (
        "PoreVolume" not in ds.row_data(cycles, 4) and not ds.output(cycles, 7).GetNumberOfCells()
    )
    with pytest.raises(ValueError, match="signed_distance"):
        vc.measures(
            vc.optimal_volumes(vc.persistence(vc.alpha_filtration(np.eye(3)))[-1]), pores=True
        )


def crosses(is_open, axis, structure):
    labels = ndimage.label(is_open, structure)[0]
    return len(np.intersect1d(labels.take(0, axis), labels.take(-1, axis)).nonzero()[0]) > 0


def foam(seed, shape):
    noise = ndimage.gaussian_filter(np.random.default_rng(seed).random(shape), 1.5, mode="wrap")
    return noise > np.quantile(noise, 0.3 if len(shape) == 3 else 0.6)


def test_the_sandstones_pores_add_up_to_its_void():
    image = vc.read_image(data_file("berea_100.tif"))
    rock, void = vc.image_pores(image, solid="dark"), image.values > 127
    assert np.array_equal(rock.labels >= 0, void) and rock.porosity == void.mean()
    assert rock.pores["Volume"].tolist() == np.bincount(rock.labels[void]).tolist()
    rim = np.pad(np.zeros((98, 98, 98), bool), 1, constant_values=True)
    assert np.flatnonzero(rock.pores["AtEdge"]).tolist() == np.unique(rock.labels[rim])[1:].tolist()
    closed = ndimage.binary_fill_holes(~void) & void
    assert (rock.open_porosity, rock.closed_porosity) == ((void & ~closed).mean(), closed.mean())


@pytest.mark.parametrize("seed", range(8))
def test_pores_and_crossing_spheres_are_those_of_a_flood_fill(seed):
    shape, on_points = ((22, 18, 15), (50, 40))[seed % 2], seed % 4 > 1
    solid, spacing = foam(seed, shape), (1, 1.5, 0.8)[: len(shape)] if seed > 3 else 1
    found = vc.image_pores(solid, solid="bright", on_points=on_points, spacing=spacing)
    distances = ndimage.distance_transform_edt(~solid, spacing)
    joined = np.ones((3,) * len(shape)) if on_points else None
    for axis, diameter in enumerate(found.crossing):
        assert not crosses(distances > diameter / 2 + 1e-9, axis, joined)
        assert not diameter or crosses(distances > diameter / 2 - 1e-9, axis, joined)
    for pore, diameter in enumerate(found.pores["Diameter"]):
        assert ndimage.label(found.labels == pore, joined)[1] == 1
        assert diameter == pytest.approx(2 * distances[found.labels == pore].max())
    throats = found.throats
    for (one, other), diameter in zip(throats["PoreIds"], throats["Diameter"], strict=True):
        roomy = np.isin(found.labels, (one, other)) & (distances > diameter / 2 - 1e-9)
        labels = ndimage.label(roomy, joined)[0]
        assert np.intersect1d(labels[found.labels == one], labels[found.labels == other]).any()


def test_two_bubbles_are_cut_at_their_throat():
    shape = (36, 36, 36)
    large, small, closed = ball(shape, 12, 9), ball(shape, 20, 7), ball(shape, (30, 5, 5), 2)
    found = vc.image_pores(~(large | small | closed), solid="bright", spacing=2)
    assert found.pores["Center"].tolist() == [[25] * 3, [41] * 3, [61, 11, 11]]
    assert (found.labels[large & ~small] == 0).mean() > 0.995
    assert (found.labels[small & ~large] == 1).mean() > 0.995
    assert found.pores["Volume"][2] == 8 * closed.sum() and found.open_porosity == 0
    assert found.throats["PoreIds"].tolist() == [[0, 1]] and found.crossing == (0, 0, 0)
    distances, (throat,) = (
        ndimage.distance_transform_edt(large | small, 2),
        found.throats["Diameter"],
    )
    assert [ndimage.label(distances > throat / 2 + off)[1] for off in (-1e-9, 1e-9)] == [1, 2]
    assert (
        len(vc.image_pores(~(large | small), solid="bright", min_persistence=5).pores["Volume"])
        == 1
    )


@pytest.mark.parametrize("seed", range(4))
def test_a_periodic_image_is_crossed_as_its_repetition_is(seed):
    solid = foam(seed, ((14, 12, 10), (24, 20))[seed % 2])
    found = vc.image_pores(solid, solid="bright", periodic=True)
    distances = vc.signed_distance(solid, periodic=True)
    assert not found.pores["AtEdge"].any()
    repeated = np.tile(distances, (5,) * solid.ndim)
    for axis, diameter in enumerate(found.crossing):
        assert not crosses(repeated > diameter / 2 + 1e-9, axis, None)
        assert not diameter or crosses(repeated > diameter / 2 - 1e-9, axis, None)


def test_a_tube_is_open_through_a_periodic_image_or_at_a_mask():
    _, y, x = np.indices((6, 15, 15)) - 7
    tube, aside = np.hypot(x, y) < 2.5, (x == 5) & (y == 0)
    aside[1:] = False
    options = {"solid": "bright", "periodic": (True, False, False)}
    found = vc.image_pores(~(tube | aside), **options)
    assert found.pores["IsOpen"].tolist() == [True, False] and not found.pores["AtEdge"].any()
    assert found.crossing == pytest.approx((2 * 8**0.5, 0, 0))
    core = np.hypot(x, y) < 5.5
    found = vc.image_pores(~(tube | aside), mask=core, **options)
    assert found.pores["AtEdge"].tolist() == [False, True]
    assert found.open_porosity == found.porosity == (tube | aside).sum() / core.sum()


def test_an_image_without_two_phases_needs_a_threshold():
    ramp = np.arange(400.0).reshape(20, 20)
    with pytest.raises(ValueError, match="needs a threshold"):
        vc.image_pores(ramp)
    assert vc.image_pores(ramp, threshold=100).porosity == 0.25
