"""Periodic and masked images, their pixels, their distances and some of their degrees."""

import itertools

import gudhi
import numpy as np
import pytest

import volcycle as vc
from oracles import assert_same_pairs, least_cubical_l1, norm, pairs_of, rows_of
from support import finite, random_cloud
from volcycle.cycles.meshes import placed_regions
from volcycle.shapes.shapes import Shapes


def random_case(seed, sides=(2, 8)):
    """An image and its options, of every kind by turns."""
    random = np.random.default_rng(seed)
    shape = random.integers(*sides, 3 if seed % 3 else 2)
    image = random.integers(0, 6, shape) if seed % 5 < 2 else random.random(shape)
    mask = random.random(shape) < random.choice([0.4, 0.85, 2])
    mask.flat[0] = True
    periodic = tuple(random.random(len(shape)) < 0.6)
    return image, {"mask": mask, "periodic": periodic, "on_points": seed % 2 == 0}


def gudhi_complex(image, mask, periodic, on_points):
    values = {"vertices" if on_points else "top_dimensional_cells": np.where(mask, image, np.inf)}
    return gudhi.PeriodicCubicalComplex(**values, periodic_dimensions=list(map(bool, periodic)))


@pytest.mark.parametrize("first", range(0, 120, 30))
def test_diagrams_equal_gudhis(first):
    for seed in range(first, first + 30):
        image, options = random_case(seed)
        expected = pairs_of(gudhi_complex(image, **options))
        spoiled = np.where(options["mask"], image, np.nan)
        diagram = vc.persistence(vc.cubical_filtration(spoiled, torus=True, **options))
        assert_same_pairs(rows_of(diagram), expected[np.isfinite(expected[:, 1])], 0)


@pytest.mark.parametrize("seed", range(1, 13))
def test_volumes_equal_the_full_program(seed):
    image, options = random_case(seed, (5, 7) if seed % 3 else (9, 12))
    options["mask"] |= np.random.default_rng(seed).random(image.shape) < 0.9
    values = gudhi_complex(image, **options).all_cells()
    diagram = vc.persistence(vc.cubical_filtration(image, torus=True, **options))
    pairs = diagram[diagram.degree > 0].most_persistent(8)
    assert len(pairs)
    for volume, degree, birth in zip(
        vc.optimal_volumes(pairs), pairs.degree, pairs.birth, strict=True
    ):
        corners = np.unravel_index(volume.cells[0], np.add(image.shape, not options["on_points"]))
        death = tuple(int(2 * axis[0] + (np.ptp(axis) > 0)) for axis in corners)
        assert volume.status == "optimal"
        assert norm(volume) == pytest.approx(least_cubical_l1(values, death, degree, birth))


@pytest.mark.parametrize("on_points", [False, True])
def test_a_cavity_and_a_ring_are_whole_across_the_boundary(on_points):
    image = np.zeros((9, 10, 11))
    image[1:4, 2:4, 1:6] = 5  # A pore,
    image[6:8, 5:9, 7:10] = 9  # and a larger one, which becomes the class of degree 3.
    ring = np.full(image.shape, 9.0)
    ring[4, 2:7, 3:9] = 0
    ring[4, 3:6, 4:8] = 5
    spacing = np.array([1, 2, 0.5])
    for values, degree, roll in (image, 2, (-2, -3, -3)), (ring, 1, (5, -4, -6)):
        tables, boxes = [], []
        for moved in values, np.roll(values, roll, (0, 1, 2)):
            options = {"on_points": on_points, "spacing": spacing, "periodic": True}
            diagram = vc.persistence(vc.cubical_filtration(moved, torus=True, **options))
            volumes = vc.optimal_volumes(diagram.in_degree(degree).most_persistent(1))
            tables.append(vc.measures(volumes))
            shapes = Shapes(volumes.result_sets[0])
            placed = [shapes.cycles, shapes.volumes]
            if degree == 2:
                tree = vc.persistence_tree(diagram)
                assert tree.parent_id.tolist() == [-1, tree.pair_id[0]]
                placed.append(placed_regions(tree.subtree(volumes[0].pair_id))[0])
            boxes.append([np.ptp(part.positions, axis=0) for part in placed])
        pixels = np.array([3, 2, 5] if degree == 2 else [0, 3, 4])
        for box in boxes[0] + boxes[1]:
            assert box == pytest.approx((pixels + on_points * (pixels > 0)) * spacing)
        for column in "Length", "Area", "Volume", "PointCount":
            assert tables[0][column] == pytest.approx(tables[1][column])
        assert not tables[1]["Wraps"].any()
        steps = (tables[1]["Center"] - tables[0]["Center"]) / spacing - roll
        assert (np.round(steps, 9) % values.shape == 0).all()


def test_essential_rings_wrap_along_the_periodic_axes():
    flat = vc.cubical_filtration(np.zeros((4, 5, 6)), periodic=(1, 0, 1), spacing=0.5, torus=True)
    table = vc.measures(vc.optimal_cycles(vc.persistence(flat).in_degree(1)))
    assert sorted(table["Length"]) == [2, 3] and table["Wraps"].all()


def test_a_mask_makes_no_cavity_of_what_lies_outside_a_core():
    _, y, x = np.mgrid[:8, -7:8, -7:8]
    core, image = np.hypot(x, y) < 6.5, np.zeros((8, 15, 15))
    image[3:5, 6:8, 6:8] = 4  # A closed pore.
    image[3:5, 6:8, 11:] = 7  # One that is open at the core's side, and closed by the padding.
    image[~core] = 0
    assert len(vc.persistence(vc.cubical_filtration(image)).in_degree(2)) == 2
    cavities = vc.persistence(vc.cubical_filtration(image, mask=core)).in_degree(2)
    assert rows_of(cavities).tolist() == [[2, 0, 4]]


@pytest.mark.parametrize("superlevel", [False, True])
def test_pixels_have_the_values_of_births_and_deaths(superlevel):
    for seed in range(30):
        image, options = random_case(seed)
        diagram = vc.persistence(vc.cubical_filtration(image, superlevel, **options))
        dying = finite(diagram)
        for pixels, values, cells in (
            (diagram.birth_pixels, diagram.birth, diagram.birth_cells),
            (dying.death_pixels, dying.death, dying.death_cells),
        ):
            assert np.array_equal(image[tuple(pixels.T)], values)
            assert options["mask"][tuple(pixels.T)].all()
            points = np.add(image.shape, not options["on_points"])
            for pixel, corners in zip(pixels, cells, strict=True):
                away = np.column_stack(np.unravel_index(corners, points)) - pixel
                assert (away % image.shape <= (not options["on_points"])).all(axis=1).any()
        assert (diagram.death_pixels[~diagram.is_finite] == -1).all()
    with pytest.raises(ValueError, match="Only an image"):
        vc.persistence(vc.alpha_filtration(np.eye(3))).birth_pixels  # noqa: B018


@pytest.mark.parametrize("seed", range(12))
def test_signed_distances_equal_brute_force(seed):
    image, options = random_case(seed, (4, 11))
    random = np.random.default_rng(seed)
    solid, mask = random.random(image.shape) < [0.03, 0.5][seed % 2], options["mask"]
    solid.flat[:2], mask.flat[:2] = (True, False), True
    spacing = random.uniform(0.2, 2, image.ndim)
    pixels = np.argwhere(mask)
    gaps = np.abs(pixels[:, None] - pixels)
    gaps = np.where(options["periodic"], np.minimum(gaps, image.shape - gaps), gaps)
    lengths = np.linalg.norm(gaps * spacing, axis=2)
    lengths[solid[mask][:, None] == solid[mask]] = np.inf
    found = vc.signed_distance(255 * solid, spacing, options["periodic"], mask=mask)
    np.testing.assert_allclose(found[mask], lengths.min(axis=1) * (1 - 2 * solid[mask]))
    assert np.isnan(found[~mask]).all()


def test_a_spacing_makes_no_pairs_out_of_rounding():
    solid = np.random.default_rng(0).random((24, 24, 24)) < 0.003
    whole, tenths = (
        vc.persistence(vc.cubical_filtration(vc.signed_distance(solid, step))) for step in (1, 0.1)
    )
    assert len(whole) == len(tenths)
    assert_same_pairs(rows_of(whole) * [1, 0.1, 0.1], rows_of(tenths))


@pytest.mark.parametrize("seed", range(12))
def test_some_degrees_are_those_of_the_whole_diagram(seed):
    image, options = random_case(seed)
    points, weights = random_cloud(seed)
    for filtration in (
        vc.cubical_filtration(image, **options),
        vc.cubical_filtration(image),
        vc.alpha_filtration(points, weights=weights),
        vc.alpha_filtration(points, lattice=np.eye(points.shape[1])),
    ):
        whole = vc.persistence(filtration)
        for degrees in *itertools.combinations(range(4), 2), 0, 1, 2, 3, [7]:
            part = vc.persistence(filtration, degrees=degrees)
            expected = whole[np.isin(whole.degree, degrees)]
            assert np.array_equal(rows_of(part), rows_of(expected))
            assert np.array_equal(part.death_index, expected.death_index)


def test_cavities_alone_need_no_reduction_and_still_give_volumes(monkeypatch):
    filtration = vc.cubical_filtration(np.random.default_rng(0).random((7, 7, 7)))
    expected = vc.optimal_volumes(vc.persistence(filtration).in_degree(2))
    monkeypatch.delattr("volcycle.homology.pairing.reduce")
    cavities = vc.persistence(filtration, degrees=2)
    found = vc.optimal_volumes(cavities)
    assert [v.cells.tolist() for v in found] == [v.cells.tolist() for v in expected]
    assert len(vc.persistence_tree(cavities)) == len(cavities) > 0
    with pytest.raises(ValueError, match="computed without degree 0"):
        vc.persistence_tree(cavities, degree=0)
    with pytest.raises(ValueError, match="whole numbers from 0"):
        vc.persistence(filtration, degrees=[-1])


def test_more_distinct_values_than_sixteen_bits_hold():
    for count in 2**16 - 1, 2**16:
        image = np.random.default_rng(0).permutation(260 * 256).reshape(260, 256) % count
        options = {"mask": np.ones(image.shape, bool), "periodic": (1, 0), "on_points": False}
        found = rows_of(vc.persistence(vc.cubical_filtration(image, torus=True, **options)))
        expected = pairs_of(gudhi_complex(image, **options))
        assert sorted(found.tolist()) == sorted(expected.tolist())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"spacing": (1, 2, 3)}, "one for each of 2 axes"),
        ({"spacing": (1, 0)}, "above 0"),
        ({"periodic": (0, 2)}, "True or False"),
        ({"periodic": "xy"}, "real numbers"),
        ({"image": [[0, 1, 1]], "periodic": True}, "axis of one pixel"),
        ({"mask": np.ones((3, 2))}, r"the image's, \(2, 3\)"),
        ({"mask": np.zeros((2, 3))}, "every pixel"),
        ({"mask": [[0, 1, 2], [1, 1, 1]]}, "only 0 and one other value"),
        ({"mask": [[0, 1, np.nan], [1, 1, 1]]}, "only 0 and one other value"),
    ],
)
@pytest.mark.parametrize("function", [vc.cubical_filtration, vc.signed_distance])
def test_bad_options(function, options, message):
    options = dict(options)
    with pytest.raises(ValueError, match=message):
        function(options.pop("image", np.eye(2, 3)), **options)


def test_a_grey_image_is_no_solid():
    with pytest.raises(ValueError, match="by a threshold"):
        vc.signed_distance(np.arange(6).reshape(2, 3))
