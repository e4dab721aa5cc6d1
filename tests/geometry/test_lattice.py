"""The lattice's arithmetic, against brute force and analytic answers."""

import itertools

import numpy as np
import pytest

from volcycle.geometry.lattice import FullLattice, Lattice, reduced

SKEWED = np.array([[2.0, 0, 0], [5, 3, 0], [-4, 7, 4]])


@pytest.mark.parametrize("count", [1, 2, 3])
def test_shortest_images_are_the_shortest_of_all(count):
    vectors = np.random.default_rng(count).uniform(-4, 4, (100, 3))
    every = list(itertools.product(range(-15, 16), repeat=count)) @ SKEWED[:count]
    least = [np.linalg.norm(vector + every, axis=1).min() for vector in vectors]
    found = Lattice(reduced(SKEWED[:count])).shortest_images(vectors)
    assert np.linalg.norm(found, axis=1) == pytest.approx(least)


@pytest.mark.parametrize("kind", [Lattice, FullLattice])
def test_a_skewed_cell_has_its_volume_and_thicknesses(kind):
    cell = kind(SKEWED)
    areas = np.linalg.norm(np.cross(SKEWED[[1, 2, 0]], SKEWED[[2, 0, 1]]), axis=1)
    assert [cell.volume, cell.volume_by_qr] == pytest.approx([24, 24])
    assert cell.thicknesses == pytest.approx(24 / areas)


def test_a_slab_wraps_only_along_its_vectors():
    slab, point = Lattice(SKEWED[:2]), np.array([[3.5, 1.5, 9]])
    image = point + 3 * SKEWED[0] - 2 * SKEWED[1]
    assert slab.wrapped(image) == pytest.approx(point)
    assert slab.nearest_shifts(image - point).tolist() == [[3, -2]]
    assert slab.volume == pytest.approx(6)
