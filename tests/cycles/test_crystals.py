"""Ties give the tight ring or cage."""

import numpy as np
import pytest

import volcycle as vc
from support import case, diagram_of, finite, random_cloud


def clouds():
    for name in ("cubic", "cubic_rotated"):
        points = case(name)[0]
        yield pytest.param(points, 0, id=name)
        yield pytest.param(points * 1e-10, 0, id=f"{name} in metres")
        yield pytest.param(points.astype(np.float32), 0, id=f"{name} as float32")
        yield pytest.param((points / 1.1).round(3), 0.0005, id=f"{name} to three decimals")


@pytest.mark.parametrize(("points", "tolerance"), list(clouds()))
def test_a_cubic_lattice_has_only_squares_and_cubes(points, tolerance):
    diagram, side = diagram_of(points, tolerance=tolerance), np.linalg.norm(points[1] - points[0])
    if points.dtype == np.float32:  # Its rounding makes real pairs, if very short ones.
        diagram = diagram[diagram.persistence > 1e-3]
    rings, cavities = (vc.measures(vc.optimal_volumes(diagram.in_degree(q))) for q in (1, 2))
    assert rings["VolumeCells"].tolist() == [2] * 176 and set(rings["CycleCells"]) == {4}
    assert cavities["PointCount"].tolist() == [8] * 64 and set(cavities["CycleCells"]) == {12}
    np.testing.assert_allclose(cavities["Volume"], float(side) ** 3, 3e-3)
    assert {len(cycle.cells) for cycle in vc.optimal_cycles(diagram.in_degree(1))} == {4}


def test_the_number_of_threads_changes_nothing(monkeypatch):
    def everything(threads):
        monkeypatch.setenv("VOLCYCLE_THREADS", threads)
        points = (random_cloud(0, 1500)[0] * 14).round() * 0.7
        volumes = vc.optimal_volumes(finite(diagram_of(points, lattice=10.5 * np.eye(3))))
        return [(volume.cells.tolist(), volume.coefficients.tolist()) for volume in volumes]

    assert everything("1") == everything("5")
