"""Optimal cycles against Algorithm 1 as the paper writes it."""

import numpy as np
import pytest
from scipy.optimize import linprog

import volcycle as vc
from oracles import Ordered, as_chain, boundary_of, exact_alpha, matrix_of, norm
from support import diagram_of, random_cloud, torus


def persistence_cycles(ordered, degree):
    """Each pair's cycle from the textbook reduction, with 1 at its birth cell."""
    below, faces, cells = ([s for s in ordered.simplices if len(s) == degree + k] for k in range(3))
    cycles = {}
    for matrix, is_filling in ((matrix_of(faces, below), False), (matrix_of(cells, faces), True)):
        reduced, used, owner = matrix.toarray().T, np.eye(matrix.shape[1]), {}
        for k, column in enumerate(reduced):
            while len(rows := np.flatnonzero(abs(column) > 1e-9)) and rows[-1] in owner:
                factor = column[rows[-1]] / reduced[owner[rows[-1]], rows[-1]]
                column -= factor * reduced[owner[rows[-1]]]
                used[k] -= factor * used[owner[rows[-1]]]
            if len(rows):
                owner[rows[-1]] = k
            if len(rows) and is_filling:
                cycles[faces[rows[-1]]] = column / column[rows[-1]]
            elif not len(rows) and not is_filling:
                cycles[faces[k]] = used[k]
    return cycles, faces, cells


def algorithm_1(ordered, birth, cycles, faces, cells):
    """Minimise |z| with z = z_i + ∂w + the sum of a_j z_j over the older living pairs."""
    at = {simplex: k for k, simplex in enumerate(ordered.simplices)}
    living = [
        cycles[b]
        for b, d in ordered.pairs
        if len(b) == len(birth) and at[b] < at[birth] < at.get(d, np.inf)
    ]
    present = matrix_of([cell for cell in cells if at[cell] < at[birth]], faces).toarray()
    free, identity = np.column_stack([present, *living]), np.eye(len(faces))
    return linprog(
        [1] * (2 * len(faces)) + [0] * free.shape[1],
        A_eq=np.hstack([identity, -identity, -free]),
        b_eq=cycles[birth],
        bounds=[(0, None)] * (2 * len(faces)) + [(None, None)] * free.shape[1],
    ).fun


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("cut_short", [False, True])
def test_cycles_equal_the_literal_program(seed, cut_short):
    points, weights = random_cloud(seed, 30)
    tree = exact_alpha(points, weights)
    diagram = diagram_of(points, weights=weights)
    if cut_short:  # The pairs alive here become essential.
        last = diagram.in_degree(diagram.degree.max())[0]
        tree.prune_above_filtration((last.birth[0] + last.death[0]) / 2)
        diagram = vc.persistence(
            vc.simplicial_filtration(*zip(*tree.get_filtration(), strict=True))
        )
        assert (~diagram.is_finite & (diagram.degree > 0)).any()
    ordered = Ordered(tree)
    for degree in set(diagram.degree) - {0}:
        pairs, basis = diagram.in_degree(degree), persistence_cycles(ordered, degree)
        for cycle, *values in zip(vc.optimal_cycles(pairs), pairs.birth, pairs.death, strict=True):
            birth, chain = ordered.nearest(degree, *values)[0], as_chain(cycle)
            assert (cycle.status, boundary_of(chain), abs(chain[birth])) == ("optimal", {}, 1)
            assert max(map(ordered.value.get, chain)) == ordered.value[birth]
            assert norm(cycle) == pytest.approx(algorithm_1(ordered, birth, *basis))


def test_no_volume_optimal_cycle_is_shorter():
    diagram = diagram_of(torus(400))
    pairs = diagram[diagram.degree > 0]
    shortest = np.array([norm(cycle) for cycle in vc.optimal_cycles(pairs, method="integer")])
    tightest = np.array([norm(volume.cycle) for volume in vc.optimal_volumes(pairs)])
    assert (shortest > 0).all() and (shortest <= tightest).all() and (shortest < tightest).any()


def test_degree_0_is_refused():
    with pytest.raises(ValueError, match="Pair 0 has degree 0"):
        vc.optimal_cycles(diagram_of(torus(20)))
