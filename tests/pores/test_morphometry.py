"""Local thickness, drainage and topology of images, against brute force and analytic answers."""

import gudhi
import numpy as np
import pandas as pd
import pytest
from scipy import ndimage

import thickness_oracle as oracle
import volcycle as vc
from support import data_file
from volcycle.pores.images import balls, void, wide_balls


@pytest.fixture
def thin_slabs(monkeypatch, seed):
    monkeypatch.setattr(balls, "_WIDE", 1 if seed // 4 % 2 else 100)
    monkeypatch.setattr(wide_balls, "_IN_LEAF", 6)
    monkeypatch.setattr(void, "_SLAB", 300)
    monkeypatch.setattr(balls, "_LAYERS", 3)


def foam(seed, sides=(26, 16)):
    random = np.random.default_rng(seed)
    shape = random.integers(5, sides[seed % 2], 2 + seed % 2)
    noise = ndimage.gaussian_filter(random.random(shape), random.choice([0.5, 2]), mode="wrap")
    return noise < np.quantile(noise, random.choice([0.35, 0.6, 0.97])), random


def radii_from(shape, centre, spacing=1):
    return np.linalg.norm((np.moveaxis(np.indices(shape), 0, -1) - centre) * spacing, axis=-1)


@pytest.mark.parametrize("seed", range(16))
def test_thickness_and_drainage_are_the_oracles(seed, thin_slabs):
    phase, random = foam(seed, (60, 24))
    expected, found = oracle.local_thickness(phase), vc.image_pores(phase, solid="dark")
    assert np.array_equal(vc.local_thickness(phase), expected)
    assert np.array_equal(found.thickness("solid").image(), oracle.local_thickness(~phase))
    thickness, values = found.thickness(), expected[phase]
    assert (thickness.mean, thickness.deviation) == pytest.approx((values.mean(), values.std()))
    sizes = pd.DataFrame(thickness.distribution())
    assert sizes.Fraction.tolist() == pytest.approx([(values >= d).mean() for d in sizes.Diameter])
    assert sizes.Density[:-1].tolist() == pytest.approx(
        np.histogram(values, sizes.Diameter, density=True)[0]
    )
    axis = random.integers(phase.ndim)
    curve = pd.DataFrame(found.drainage(axis))
    for row in curve.sample(min(3, len(curve)), random_state=seed).itertuples():
        assert row.Fraction == pytest.approx(oracle.drainage(phase, axis, row.Diameter - 1e-9))
    assert curve.Diameter[curve.Breakthrough].to_numpy().max(initial=0) == found.crossing[axis]


@pytest.mark.parametrize("seed", range(24))
def test_any_spacing_mask_and_periodic_axes_by_brute_force(seed, thin_slabs):
    phase, random = foam(seed, (24, 11))
    spacing, periodic = random.choice([0.1, 0.3, 0.7], phase.ndim), random.random(phase.ndim) < 0.5
    mask = random.random(phase.shape) < (0.9, 1, 1)[seed % 3]
    mask[~phase] = True
    options = {"spacing": spacing, "periodic": periodic, "mask": mask, "on_points": seed % 4 > 1}
    found = vc.image_pores(phase, solid="dark", **options)
    pixels, inside = np.argwhere(mask), phase[mask]
    steps = np.abs(pixels[:, None] - pixels)

    def shortest(wraps):
        return np.where(wraps, np.minimum(steps, phase.shape - steps), steps)

    def covered(radii, wraps):
        lengths = np.linalg.norm(shortest(wraps) * spacing, axis=2)
        return 2 * (radii * (lengths < radii - 1e-9)).max(axis=1)

    radii = np.linalg.norm(shortest(periodic) * spacing, axis=2)[:, ~inside].min(axis=1)
    thickness = found.thickness().image()
    assert thickness[mask] == pytest.approx(covered(radii, periodic)) and not thickness[~mask].any()

    periodic[0] = False
    touches = (np.max if options["on_points"] else np.sum)(shortest(periodic), axis=2) <= 1
    entering, before = radii * (pixels[:, 0] == 0), None
    while not np.array_equal(entering, before):
        before, entering = entering, np.minimum(radii, (entering * touches).max(axis=1))
    filled, curve = covered(entering, periodic)[inside], found.drainage(0)
    assert curve["Fraction"] == pytest.approx(
        [(filled > d - 1e-9).mean() for d in curve["Diameter"]]
    )


def test_a_nearly_empty_image_is_the_oracles():
    phase = np.ones((30, 34, 38), bool)
    phase[tuple(np.random.default_rng(0).integers(0, 30, (3, 12)))] = False
    assert np.array_equal(vc.local_thickness(phase), oracle.local_thickness(phase))


def test_a_ball_a_cylinder_and_a_plate_are_as_thick_as_they_are_wide():
    ball, disc = radii_from((31,) * 3, 15) < 13, radii_from((31,) * 2, 15) < 10
    assert np.array_equal(vc.local_thickness(ball, 0.5), 13 * ball)
    assert np.array_equal(vc.local_thickness(np.array([disc] * 5)), [20 * disc] * 5)
    plate = np.pad(np.ones((9, 4, 4), bool), [(2, 2), (0, 0), (0, 0)])
    assert np.array_equal(vc.local_thickness(255 * plate, (2, 1, 1), True), 20 * plate)
    assert not vc.local_thickness(np.zeros((3, 3))).any()


def test_a_wide_pore_behind_a_narrow_throat_drains_only_with_that():
    tube = np.array([radii_from((31, 31), 15) < 5] * 60)
    bubble = radii_from(tube.shape, (30, 15, 15)) < 13
    found = vc.image_pores(tube | bubble, solid="dark")
    curve = found.drainage(0, [10, 10.01])
    assert curve["Fraction"].tolist() == [1, 0] and curve["Breakthrough"].tolist() == [True, False]
    assert found.thickness().distribution([26])["Fraction"] == bubble.sum() / (tube | bubble).sum()
    assert found.drainage(1)["Fraction"].tolist() == [0]


@pytest.mark.parametrize("seed", range(16))
def test_betti_numbers_are_gudhis(seed):
    phase, random = foam(seed)
    mask, on_points = (random.random(phase.shape) < 0.97) | (seed < 8), seed % 4 > 1
    found = vc.image_pores(phase, solid="dark", mask=mask, on_points=on_points)
    for name, pixels, closed in ("void", phase, on_points), ("solid", ~phase, not on_points):
        values = 1.0 - (pixels & mask)
        cubes = gudhi.CubicalComplex(**{"top_dimensional_cells" if closed else "vertices": values})
        cubes.compute_persistence()
        betti, topology = cubes.persistent_betti_numbers(0, 0)[: phase.ndim], found.topology(name)
        assert list(topology.betti) == betti and topology.fraction == pixels[mask].mean()
        assert topology.euler_characteristic == sum(betti[::2]) - betti[1]
        assert topology.connectivity_density == betti[1] / mask.sum()


def test_a_gyroid_has_its_known_loops_and_area_per_cell():
    x, y, z = (np.indices((48,) * 3) + 0.3) * 2 * np.pi / 48
    solid = np.sin(x) * np.cos(y) + np.sin(y) * np.cos(z) + np.sin(z) * np.cos(x) > 0
    found = vc.image_pores(solid, solid="bright", periodic=True, spacing=1 / 48)
    for topology in found.topology("void"), found.topology("solid"):
        assert topology.betti == (0, 4, 0) and topology.connectivity_density == pytest.approx(4)
        assert topology.specific_surface == pytest.approx(3.09, rel=0.01)


@pytest.mark.parametrize("spacing", [(1, 1, 1), (0.5, 1, 2), (1, 1), (0.3, 1)])
def test_the_surface_of_a_ball_is_its_own_and_not_its_staircases(spacing):
    shape = np.int64(np.divide(120, spacing))
    ball = radii_from(shape, shape / 2 + 0.3, spacing) < 50
    surface = vc.image_pores(ball, solid="bright", spacing=spacing).topology().specific_surface
    area = 4 * np.pi * 50**2 if len(shape) == 3 else 2 * np.pi * 50
    assert surface == pytest.approx(area / 120 ** len(shape), rel=0.025)


def test_the_sandstones_and_the_bones_figures():
    rock = vc.image_pores(vc.read_image(data_file("berea_100.tif")), solid="dark")
    assert rock.thickness().mean == pytest.approx(8.668, abs=5e-4)
    assert rock.drainage(0, [4, 6, 8])["Fraction"].round(4).tolist() == [0.8284, 0.4157, 0.0762]
    bone = vc.image_pores(vc.read_image(data_file("Shrew.nrrd")), solid="bright").topology("solid")
    assert (round(bone.fraction, 5), bone.betti, bone.neighbours) == (0.29349, (1, 20, 0), 26)


def test_wrong_arguments_are_named():
    found = vc.image_pores(foam(0)[0], solid="dark")
    sheared = vc.Image(values=foam(0)[0], spacing=(1, 1), directions=np.tril(np.ones((2, 3))))
    for call, message in [
        (lambda: found.thickness("bone"), '"void" or "solid"'),
        (lambda: found.drainage(2), "from 0 to 1"),
        (lambda: found.drainage("x"), "from 0 to 1"),
        (lambda: found.drainage(0, [np.nan]), "lengths from 0"),
        (lambda: found.thickness().distribution([2, 1]), "must ascend"),
        (lambda: vc.image_pores(sheared, solid="dark").thickness(), "sheared"),
        (lambda: vc.local_thickness(np.arange(9).reshape(3, 3)), "by a threshold"),
        (lambda: vc.local_thickness(np.ones((3, 3))), "nothing limits"),
        (lambda: vc.local_thickness(sheared), "which phase"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
