"""A scan's pairs against gudhi's, and its very cells against those of the stored filtration."""

import gudhi
import numpy as np
import pytest

import volcycle as vc
from oracles import assert_same_pairs, pairs_of, rows_of
from scans import as_scan, random_case, stored
from volcycle.homology.filtrations import cubical
from volcycle.homology.filtrations.distances import distances_across
from volcycle.homology.scans import gradient, trees, walls
from volcycle.homology.scans.scan import Scan
from volcycle.storage import former_diagrams


def cells_of(diagram):
    return [
        [cell.tolist() for cell in cells] for cells in (diagram.birth_cells, diagram.death_cells)
    ]


def by_gudhi(image, on_points, superlevel, mask=None, periodic=None, **_):
    sign = -1.0 if superlevel else 1.0
    values = np.where(True if mask is None else mask, sign * image, np.inf)
    periodic = [False] * image.ndim if periodic is None else periodic.tolist()
    given = {"vertices" if on_points else "top_dimensional_cells": values}
    rows = pairs_of(gudhi.PeriodicCubicalComplex(**given, periodic_dimensions=periodic))
    rows = rows[np.isfinite(rows[:, 1])] * [1, sign, sign]
    return np.where(np.isinf(rows), np.inf, rows)


@pytest.mark.parametrize("slabs", [1, 3])
def test_pairs_equal_gudhis(slabs):
    for seed in range(60):
        image, options = random_case(seed)
        options |= {"torus": True} if "torus" in options else {}
        assert_same_pairs(rows_of(as_scan(image, slabs, **options)), by_gudhi(image, **options), 0)


@pytest.mark.parametrize("slabs", [1, 2, 100])
def test_each_pair_has_the_id_and_the_cells_of_the_stored_filtration(slabs):
    scans = 0
    for seed in range(50):
        image, options = random_case(seed)
        found, expected = as_scan(image, slabs, **options), stored(image, **options)
        scans += isinstance(found.filtration, Scan)
        assert rows_of(found).tolist() == rows_of(expected).tolist(), seed
        assert cells_of(found) == cells_of(expected), seed
        assert found.death_pixels.tolist() == expected.death_pixels.tolist(), seed
    assert scans > 45


@pytest.mark.parametrize("options", [{"degrees": 0}, {"degrees": 1}, {"degrees": 2}, {"field": 2}])
def test_chosen_degrees_and_fields(options):
    for seed in range(1, 12):
        image, own = random_case(seed)
        own |= options | ({"torus": True} if "torus" in own else {})
        assert cells_of(as_scan(image, 2, **own)) == cells_of(stored(image, **own))


def test_many_blocks_many_values_and_little_room(monkeypatch):
    monkeypatch.setattr(gradient, "_BLOCK_SITES", 1 << 12)
    monkeypatch.setattr(walls, "_FIRST_ROOM", 8)
    image = np.random.default_rng(0).random((42, 41, 40)).astype(np.float32)
    found, expected = as_scan(image, 2), stored(image)
    assert found.filtration.geometry.pixel_ranks.dtype == np.int32
    assert np.array_equal(rows_of(found), rows_of(expected))
    assert np.array_equal(found.birth_pixels, expected.birth_pixels)


@pytest.mark.parametrize("shape", [(1, 8, 9), (8, 1, 9), (8, 9, 1), (1, 1, 30)])
@pytest.mark.parametrize("on_points", [False, True])
def test_flat_images(shape, on_points):
    image = np.random.default_rng(1).integers(-9, 9, shape).astype(np.int16)
    expected = by_gudhi(image, on_points, False)
    assert_same_pairs(rows_of(as_scan(image, 2, on_points=on_points)), expected, 0)


def regions_of(tree):
    cells, owners = tree.regions()
    dimension = tree.degree and tree.degree + 1
    corners = tree.pairs.filtration.geometry.corners(dimension, cells)[:, 0]
    return sorted(zip(corners.tolist(), tree.pair_id[owners].tolist(), strict=True))


def test_trees_and_their_regions(monkeypatch):
    monkeypatch.setattr(trees, "_FIRST_ROOM", 8)
    nested = 0
    for seed in range(60):
        image, options = random_case(seed)
        diagrams = as_scan(image, 2, **options), stored(image, **options)
        for degree in (0, image.ndim - 1) if diagrams[1].filtration.manifold else (0,):
            found, expected = (vc.persistence_tree(d, degree=degree) for d in diagrams)
            parents = [dict(zip(t.pair_id, t.parent_id, strict=True)) for t in (found, expected)]
            assert parents[0] == parents[1], seed
            assert regions_of(found) == regions_of(expected), seed
            nested += found.depth.max(initial=0) > 1
    assert nested > 20


@pytest.mark.parametrize("periodic", [False, True])
def test_a_former_format_keeps_the_order_of_its_ties(monkeypatch, periodic):
    """That of scipy's distances, with all cells stored."""
    solid, spacing = np.random.default_rng(0).random((12, 11, 10)) < 0.06, np.full(3, 0.3)
    distances = distances_across(solid, spacing, (periodic,) * 3, None)
    expected = vc.persistence(vc.cubical_filtration(distances, periodic=periodic))
    expected = expected[expected.persistence > 1e-9]
    for module in cubical, former_diagrams:
        monkeypatch.setattr(module, "MOST_STORED", 0)
    today = vc.cubical_filtration(solid, solid="bright", spacing=spacing, periodic=periodic).recipe
    assert cells_of(former_diagrams.as_of(today, 3).diagram()) == cells_of(expected)
    assert cells_of(today.diagram()) != cells_of(expected)


@pytest.mark.parametrize("degree", [0, 2])
def test_simplifying(degree):
    image = np.random.default_rng(2).random((9, 9, 9))
    found, expected = (vc.simplify(d(image).in_degree(degree), 0.2) for d in (as_scan, stored))
    assert np.array_equal(found, expected) and not np.array_equal(found, image)
