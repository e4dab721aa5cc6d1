"""Pieces of periodic graphs, against a search that places each node in turn."""

import numpy as np
import pytest

from volcycle.pores.percolation import percolate


@pytest.mark.parametrize("width", [1, 2, 3])
def test_a_piece_has_the_rank_of_its_loops(width):
    random, count = np.random.default_rng(width), 12
    for _ in range(40):
        ends, shifts = random.integers(0, count, (13, 2)), random.integers(-2, 3, (13, width))
        found = percolate(ends, shifts, count)
        for start in range(count):
            places = {start: np.zeros(width, int)}
            for (first, second), shift in list(zip(ends, shifts, strict=True)) * count:
                if first in places:
                    places.setdefault(second, places[first] + shift)
                elif second in places:
                    places[first] = places[second] - shift
            links = zip(ends, shifts, strict=True)
            loops = [places[a] + shift - places[b] for (a, b), shift in links if a in places]
            rank = np.linalg.matrix_rank([np.zeros(width), *loops])
            assert set(np.flatnonzero(found.roots == found.roots[start])) == set(places)
            assert found.dimensions[start] == rank
            for node, place in places.items() if rank == 0 else ():
                assert (found.shifts[node] - found.shifts[start] == place).all()


def test_a_piece_too_long_to_count_its_cells_is_refused():
    ends = np.column_stack([np.arange(20), np.arange(20) + 1])
    assert np.ptp(percolate(ends, np.full((20, 1), 10_000), 21).shifts) == 200_000
    with pytest.raises(ValueError, match="spans over 262,144 periodic cells"):
        percolate(ends, np.full((20, 1), 200_000), 21)
