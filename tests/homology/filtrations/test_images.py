"""Cubical filtrations against gudhi and a full LP."""

import gudhi
import numpy as np
import pytest

import volcycle as vc
from oracles import assert_same_pairs, least_cubical_l1, norm, pairs_of, rows_of
from support import finite


def random_image(seed, integer):
    random = np.random.default_rng(seed)
    shape = random.integers(1, 9, 3) if seed % 3 else random.integers(1, 16, 2)
    return random.integers(0, 5, shape).astype(np.uint8) if integer else random.random(shape)


@pytest.mark.parametrize("on_points", [False, True])
@pytest.mark.parametrize("superlevel", [False, True])
@pytest.mark.parametrize("integer", [False, True])
def test_diagrams_equal_gudhis(on_points, superlevel, integer):
    for seed in range(15):
        image, sign = random_image(seed, integer), -1.0 if superlevel else 1.0
        name = "vertices" if on_points else "top_dimensional_cells"
        expected = pairs_of(gudhi.CubicalComplex(**{name: sign * image})) * [1, sign, sign]
        expected[np.isinf(expected)] = np.inf
        diagram = vc.persistence(vc.cubical_filtration(image, superlevel, on_points=on_points))
        assert_same_pairs(rows_of(diagram), expected, 0)


@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize("shape", [(5, 5, 5), (9, 10)])
def test_volumes_equal_the_full_program(integer, shape):
    random = np.random.default_rng(len(shape))
    image = random.integers(0, 7, shape) if integer else random.random(shape)
    image[(2,) * len(shape)] = 7  # So that there is a cavity.
    values = gudhi.CubicalComplex(top_dimensional_cells=image).all_cells()
    pairs = finite(vc.persistence(vc.cubical_filtration(image)))
    assert set(pairs.degree) == set(range(len(shape)))
    for volume, degree, birth in zip(
        vc.optimal_volumes(pairs), pairs.degree, pairs.birth, strict=True
    ):
        corners = np.unravel_index(volume.cells[0], np.add(shape, 1))
        death = tuple(int(2 * axis.mean()) for axis in corners)
        assert volume.status == "optimal"
        assert norm(volume) == pytest.approx(least_cubical_l1(values, death, degree, birth))


def test_a_hollow_box_of_integers():
    image = np.zeros((6, 7, 8), np.int16)
    image[1:4, 2:4, 1:6] = 9
    cavity = vc.persistence(vc.cubical_filtration(image)).in_degree(2)
    table = vc.measures(vc.optimal_volumes(cavity))
    assert rows_of(cavity).tolist() == [[2, 0, 9]]
    assert (table["Volume"][0], table["Area"][0]) == (30, 62)
    assert table["Center"].tolist() == [[2.5, 3, 3.5]]


def test_superlevel_epsilon_moves_the_birth_down():
    image = np.full((3, 6), 9.0)
    image[1, 1:5] = 7, 4, 1, 8
    ring = vc.persistence(vc.cubical_filtration(image, superlevel=True)).in_degree(1)
    assert [len(vc.stable_volumes(ring, e)[0].cells) for e in (0, 1, 2.5, 5, 8)] == [4, 3, 2, 1, 0]


def test_odd_images():
    assert rows_of(vc.persistence(vc.cubical_filtration(np.ones((3, 4))))).tolist() == [
        [0, 1, np.inf]
    ]
    with pytest.raises(ValueError, match=r"nan at index \(0, 1\)"):
        vc.cubical_filtration([[0, np.nan], [1, 2]])
    with pytest.raises(ValueError, match="one number per pixel"):
        vc.cubical_filtration(np.zeros((2, 2, 2, 3)))
