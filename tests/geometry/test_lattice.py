"""The lattice's arithmetic, against brute force and analytic answers."""

import itertools
from fractions import Fraction

import numpy as np
import pytest

from volcycle.geometry.arithmetic import PORTABLE
from volcycle.geometry.lattice import Lattice, reduced

SKEWED = np.array([[2.0, 0, 0], [5, 3, 0], [-4, 7, 4]])


@pytest.mark.parametrize("count", [1, 2, 3])
def test_shortest_images_are_the_shortest_of_all(count):
    vectors = np.random.default_rng(count).uniform(-4, 4, (100, 3))
    every = list(itertools.product(range(-15, 16), repeat=count)) @ SKEWED[:count]
    least = [np.linalg.norm(vector + every, axis=1).min() for vector in vectors]
    found = Lattice(reduced(SKEWED[:count])).shortest_images(vectors)
    assert np.linalg.norm(found, axis=1) == pytest.approx(least)


def test_a_skewed_cell_has_its_volume_and_thicknesses():
    cell = Lattice(SKEWED)
    areas = np.linalg.norm(np.cross(SKEWED[[1, 2, 0]], SKEWED[[2, 0, 1]]), axis=1)
    assert cell.volume == pytest.approx(24)
    assert cell.thicknesses == pytest.approx(24 / areas)


def test_a_slab_wraps_only_along_its_vectors():
    slab, point = Lattice(SKEWED[:2]), np.array([[3.5, 1.5, 9]])
    image = point + 3 * SKEWED[0] - 2 * SKEWED[1]
    assert slab.wrapped(image) == pytest.approx(point)
    assert slab.nearest_shifts(image - point).tolist() == [[3, -2]]
    assert slab.volume == pytest.approx(6)


def test_a_product_rounds_once_for_each_term():
    random = np.random.default_rng(0)
    rows, matrix = random.normal(size=(50, 3)), random.normal(size=(3, 3))
    rows[:25] = random.integers(-9, 9, (25, 3))
    for (i, j), found in np.ndenumerate(PORTABLE.product(rows, matrix)):
        total = 0.0
        for a, b in zip(rows[i], matrix[:, j], strict=True):
            total = float(Fraction(a) * Fraction(b) + Fraction(total))
        assert found == total


@pytest.mark.parametrize("shape", [(1, 2), (2, 2), (1, 3), (2, 3), (3, 3)])
def test_inverses_and_frames_are_those_of_lapack(shape):
    for vectors in np.random.default_rng(0).normal(size=(10, *shape)):
        cell = Lattice(vectors)
        assert cell.inverse == pytest.approx(np.linalg.pinv(vectors))
        assert cell.frame @ cell.frame.T == pytest.approx(np.eye(shape[1]))
        along = np.linalg.norm(vectors @ cell.frame.T, axis=0)
        assert along == pytest.approx(np.append(cell.spans, [0] * (shape[1] - shape[0])))
