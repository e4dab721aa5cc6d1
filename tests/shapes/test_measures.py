"""Tables of any selection of results."""

import numpy as np
import pytest

import volcycle as vc
from support import circle, diagram_of, finite, grid, random_cloud, rotation


@pytest.fixture(scope="module")
def volumes():
    points = random_cloud(0)[0]
    return vc.optimal_volumes(finite(diagram_of(points, elements=["Si", "O"] * 20))[::-1])


@pytest.mark.parametrize("index", [slice(3, 70, 2), np.array([60, 2, 2, 30]), [5], "mask"])
def test_a_selection_of_results_has_the_rows_of_the_whole(volumes, index):
    whole = vc.measures(volumes)
    index = whole["PointCount"] > 3 if isinstance(index, str) else index
    part = vc.measures(volumes[index])
    assert list(part) == list(whole)
    for name, column in whole.items():
        np.testing.assert_equal(list(part[name]), list(column[index]))


def test_no_results_have_all_columns(volumes):
    names = list(vc.measures(volumes))
    table = vc.measures(vc.optimal_volumes(volumes.pairs[:0]))
    assert list(table) == names and {len(column) for column in table.values()} == {0}
    assert list(vc.measures(volumes[:0])) == [
        name for name in names if name not in ("Composition", "RadiusToCenters")
    ]


def test_what_is_no_result_is_refused(volumes):
    with pytest.raises(ValueError, match="Give results of"):
        vc.measures([1, 2])
    with pytest.raises(ValueError, match=r"'Ge'.*O, Si"):
        vc.ring_sizes(volumes, element="Ge")


def test_shapes_are_those_of_known_bodies():
    def longest(points, degree):
        pairs = diagram_of(points @ rotation(1) + 5).in_degree(degree).most_persistent(1)
        table = vc.measures(vc.optimal_cycles(pairs))
        assert table["PointCount"] == len(points)
        return [table[name][0] for name in ("Roundness", "Planarity", "Asphericity")]

    chair = circle(6, 1) + np.outer([1, -1] * 3, [0, 0, 0.1])
    box = (grid(2) - 0.5) * [1, 1, 1.2]
    squares = np.array([1, 1, 1.44])
    for points, degree, expected in (
        (circle(40, 1) * [1, 0.6, 0], 1, [0.6, 1, np.nan]),
        (chair, 1, [1, 1 - 0.1 * 2**0.5, np.nan]),
        (np.vstack([np.eye(3), -np.eye(3)]), 2, [np.nan, np.nan, 0]),
        (box, 2, [np.nan, np.nan, 1.5 * (squares**2).sum() / squares.sum() ** 2 - 0.5]),
    ):
        assert longest(points, degree) == pytest.approx(expected, abs=1e-6, nan_ok=True)
