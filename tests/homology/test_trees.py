"""Persistence trees, and the paper's theorems on them."""

import itertools

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

import volcycle as vc
from support import diagram_of, fcc, random_cloud


def ancestors(tree):
    parent = dict(zip(tree.pair_id.tolist(), tree.parent_id.tolist(), strict=True))
    found = {-1: []}
    for pair in tree.pair_id.tolist():
        found[pair] = [parent[pair], *found[parent[pair]]] if parent[pair] >= 0 else []
    del found[-1]
    return found


def clouds():
    for seed in range(4):
        points, weights = random_cloud(seed, 300)
        yield diagram_of(points, weights=weights)
    yield diagram_of(fcc(4)[np.random.default_rng(0).random(256) < 0.9])


@pytest.mark.parametrize("number", range(5))
def test_volumes_are_nested_as_the_tree_says_or_disjoint(number):
    diagram = next(itertools.islice(clouds(), number, None))
    tree = vc.persistence_tree(diagram)
    above, volumes = ancestors(tree), vc.optimal_volumes(diagram[tree.pair_id])
    assert set(above) == set(diagram.in_degree(diagram.degree.max()).pair_id)
    assert tree.depth.tolist() == [len(line) for line in above.values()]
    cells = {volume.pair_id: set(map(tuple, volume.cells.tolist())) for volume in volumes}
    for a, b in itertools.permutations(cells, 2):
        assert cells[a] < cells[b] if b in above[a] else a in above[b] or not cells[a] & cells[b]
    for volume in volumes:
        assert set(volume.children.pair_id) == {p for p in above if volume.pair_id in above[p]}


def test_pruning_and_subtrees():
    diagram = diagram_of(random_cloud(0, 600)[0])
    tree = vc.persistence_tree(diagram)
    above, least = ancestors(tree), np.median(diagram.in_degree(2).persistence)
    kept = set(tree.pair_id[diagram[tree.pair_id].persistence >= least].tolist())
    expected = {pair: [a for a in above[pair] if a in kept] for pair in kept}
    assert ancestors(tree.pruned(least)) == expected
    assert ancestors(vc.persistence_tree(diagram[sorted(kept)])) == expected
    chosen = diagram.in_degree(2).most_persistent(3)
    inside = {pair for pair in above if {pair, *above[pair]} & set(chosen.pair_id)}
    assert set(tree.subtree(chosen).pair_id) == inside and 3 < len(inside) < len(tree)
    with pytest.raises(ValueError, match="Pair 1 is not in this tree"):
        tree.subtree([1])
    with pytest.raises(ValueError, match="no tree in degree 1"):
        vc.persistence_tree(diagram, degree=1)


@pytest.mark.parametrize("seed", range(3))
def test_components_are_the_clusters_just_before_they_merge(seed):
    points, _ = random_cloud(seed, 50)
    diagram = diagram_of(points)
    pairs, above = (
        diagram.in_degree(0).most_persistent(50),
        ancestors(vc.persistence_tree(diagram, degree=0)),
    )
    volumes = vc.optimal_volumes(pairs)
    components = {volume.pair_id: set(volume.component.tolist()) for volume in volumes}
    for volume, death in zip(volumes, pairs.death, strict=True):
        labels = connected_components(cdist(points, points) ** 2 / 4 < death - 1e-12)[1]
        sides = [set(np.flatnonzero(labels == labels[end]).tolist()) for end in volume.cells[0]]
        assert components[volume.pair_id] in sides
        holders = {p for p in components if components[volume.pair_id] < components[p]}
        assert set(above[volume.pair_id]) == holders | {0}


def test_rings_in_3d_have_no_tree_and_are_told_so():
    diagram = vc.persistence(vc.alpha_filtration(np.random.default_rng(0).random((60, 3))))
    with pytest.raises(ValueError, match=r"None of these pairs .* the volumes' children"):
        vc.persistence_tree(diagram.in_degree(1))
    assert len(vc.persistence_tree(diagram[:0])) == 0
    assert len(vc.persistence_tree(vc.persistence(vc.alpha_filtration(np.eye(4, 3))))) == 0
