"""Amorphous silica, against answers from gudhi and HomCloud."""

import numpy as np
import pytest
from scipy.spatial import cKDTree

import volcycle as vc
from oracles import rows_of
from support import diagram_of, finite, silica


def test_open_box():
    points, radii = silica()
    filtration = vc.alpha_filtration(points, radii)
    diagram = vc.persistence(filtration)
    assert len(filtration) == 200_677
    assert np.bincount(finite(diagram).degree).tolist() == [8267, 24906, 8972]
    rings, cavity = diagram.in_degree(1).most_persistent(3), diagram.in_degree(2).most_persistent(1)
    assert (diagram.in_degree(1).persistence > 2).sum() == 1504
    assert (rings.birth[0], rings.death[0]) == pytest.approx((-0.0050165, 7.7146163), abs=1e-7)
    assert (cavity.birth[0], cavity.death[0]) == pytest.approx((5.0234049, 15.2163126), abs=1e-7)
    assert [len(volume.cells) for volume in vc.optimal_volumes(rings)] == [23, 23, 41]
    assert [len(vc.stable_volumes(rings[0], e)[0].cells) for e in (0.05, 0.2)] == [22, 8]
    volume = vc.optimal_volumes(cavity)[0]
    assert (len(volume.cells), len(volume.cycle.cells)) == (216, 202)
    assert len(vc.persistence_tree(diagram).subtree(cavity)) == len(volume.children) + 1 == 33


def test_a_hard_ring():
    """Born where the network first connects. One LP over its whole window also gives 600."""
    points, radii = silica()
    volume = vc.optimal_volumes(diagram_of(points, radii=radii).in_degree(1)[92])[0]
    assert (volume.status, abs(volume.coefficients).sum()) == ("optimal", 600)


def test_periodic_box():
    points, radii = silica()
    diagram = diagram_of(points, radii=radii, lattice=50 * np.eye(3), torus=True)
    assert np.bincount(finite(diagram).degree).tolist() == [8267, 27179, 10678]
    assert np.bincount(diagram.degree[~diagram.is_finite]).tolist() == [1, 3, 3, 1]
    assert diagram.in_degree(3).birth[0] == pytest.approx(15.2163126)
    assert (finite(diagram).in_degree(1).persistence > 2).sum() == 1715
    for degree, expected in ((1, (-0.06026, 4.83752)), (2, (4.11542, 12.65202))):
        pair = diagram.in_degree(degree).most_persistent(1)
        assert (pair.birth[0], pair.death[0]) == pytest.approx(expected, abs=1e-5)


def test_every_pair_that_the_periodic_box_lacks_is_flagged():
    points, radii = silica()
    pairs = finite(diagram_of(points, radii=radii))
    periodic = finite(diagram_of(points, radii=radii, lattice=50 * np.eye(3)))
    real = cKDTree(rows_of(periodic)).query(rows_of(pairs))[0] < 1e-7
    assert (vc.near_surface(pairs) | real).all() and vc.near_surface(pairs).mean() < 1 / 3
    assert vc.near_surface(pairs.in_degree(1).most_persistent(10)).all()
    assert not vc.near_surface(periodic).any()


def test_a_hard_periodic_ring():
    points, radii = silica()
    rings = diagram_of(points, radii=radii, lattice=50 * np.eye(3)).in_degree(1).most_persistent(15)
    volume = vc.optimal_volumes(rings[14])[0]  # The simplex method also gives 472.
    assert (volume.status, abs(volume.coefficients).sum()) == ("optimal", 472)
