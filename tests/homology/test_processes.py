"""Filtrations, diagrams and trees in other processes."""

import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

import volcycle as vc
from support import random_cloud


def filtrations():
    points, weights = random_cloud(1)
    image = np.random.default_rng(0).random((5, 6, 4))
    return [
        vc.alpha_filtration(points, weights=weights),
        vc.alpha_filtration(points.astype(np.float32), squared=False, lattice=np.eye(3)),
        vc.cubical_filtration(image, superlevel=True),
        vc.simplicial_filtration([[0], [1], [2], [0, 1], [1, 2], [0, 2], [0, 1, 2]], range(7)),
    ]


def summary(diagram):
    rings = diagram.in_degree(1).most_persistent(3)
    volumes = vc.stable_volumes(rings, rings.persistence.min() / 10)
    cells = [volume.cells.tolist() for volume in volumes]
    return diagram.unit, diagram.birth.tolist(), diagram.death.tolist(), cells


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_workers_take_and_return_diagrams_in_any_unit(method):
    if method not in multiprocessing.get_all_start_methods():
        pytest.skip(f"this system cannot {method}")
    given = filtrations()
    expected = [summary(vc.persistence(filtration)) for filtration in given]
    with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as worker:
        diagrams = list(worker.map(vc.persistence, given))
        assert [summary(diagram) for diagram in diagrams] == expected
        trees = list(worker.map(vc.persistence_tree, diagrams))
    for tree, diagram in zip(trees, diagrams, strict=True):
        assert tree.parent_id.tolist() == vc.persistence_tree(diagram).parent_id.tolist()


def test_a_used_diagram_can_be_pickled():
    for diagram in map(vc.persistence, filtrations()):
        expected = summary(diagram)
        assert summary(pickle.loads(pickle.dumps(diagram))) == expected
