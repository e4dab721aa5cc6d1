"""Sizes of cycles that converge as the grid is refined.

A cycle runs along the grid's edges or faces. However fine those are, a circle's staircase stays 4/π
times as long as the circle. So each step counts only as far as it goes in the cycle's own direction
there, which is the mean over a stretch of many steps that is still a small part of the whole.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..cycles.placement import Placed
from ..geometry.lattice import Lattice
from ..homology.complexes.cubes import CubeGeometry
from ..homology.complexes.filtration import Filtration
from ..inputs.recipes.image import ImageRecipe
from ..inputs.recipes.mesh import MeshRecipe
from ..runtime.arrays import Ids, Points, Values
from ..runtime.compiling import kernel

_ROUNDS = 2.0  # Of averaging, times the root of the number of cells along a cycle.


def through_values(rings: Placed, filtration: Filtration) -> Placed:
    """In a volume with values on its cells, a ring runs along the inner rim of those that make it.
    This moves it to their centres, where it would run if the values were on points."""
    recipe, edges = filtration.recipe, rings.chains.cells
    if filtration.dimension < 3 or not isinstance(recipe, ImageRecipe | MeshRecipe):
        return rings
    if not recipe.options["on_cells"] or not len(edges):
        return rings
    if isinstance(recipe, MeshRecipe):
        centres = recipe.positions(recipe.sources(filtration, 1, edges))
    else:
        assert isinstance(filtration.geometry, CubeGeometry)
        pixels = np.unravel_index(filtration.geometry.pixels(1, edges), recipe.values.shape)
        centres = recipe.first_centre + Lattice(recipe.axes).cartesian(np.column_stack(pixels))
    moves = centres - rings.positions[rings.corners].mean(axis=1)
    if (lattice := filtration.geometry.lattice) is not None:
        moves = Lattice(lattice).nearest_images(moves)
    ends = rings.corners.ravel()
    moved = np.transpose(
        [np.bincount(ends, axis.repeat(2)) / np.bincount(ends) for axis in moves.T]
    )
    return replace(rings, positions=rings.positions + moved)


def smooth_sizes(cycles: Placed) -> Values:
    """The length of each cycle of edges, or the area of each cycle of faces."""
    chains, steps = cycles.chains, _oriented_sizes(cycles)
    rounds = np.ceil(_ROUNDS * chains.sizes ** (0.5 / chains.dimension)).astype(np.int64)
    directions, corners = steps.copy(), np.ascontiguousarray(cycles.corners, np.int64)
    shares = 1 / np.bincount(corners.ravel(), minlength=len(cycles.positions)) / corners.shape[1]
    _average(corners, shares, chains.offsets, rounds, np.zeros((len(shares), 3)), directions)
    norms = np.linalg.norm(directions, axis=1)
    own = np.linalg.norm(steps, axis=1)
    along = np.divide((steps * directions).sum(axis=1), norms, out=own, where=norms > 0)
    return np.bincount(chains.owners, along, len(chains.sizes)).astype(float)


def projected_areas(rings: Placed) -> Values:
    """The largest area of each ring's shadow, which for a flat ring is the area inside it."""
    chains = rings.chains
    starts = rings.positions[rings.corners[:, 0]]
    triangles = np.cross(starts - starts[chains.offsets[chains.owners]], _oriented_sizes(rings)) / 2
    sums = [np.bincount(chains.owners, axis, len(chains.sizes)) for axis in triangles.T]
    areas: Values = np.linalg.norm(sums, axis=0)
    return areas


def _oriented_sizes(cycles: Placed) -> Points:
    """Each edge as a vector, or each face's normal times its area."""
    corners = cycles.positions[cycles.corners]
    vectors: Points = corners[:, 1] - corners[:, 0]
    if corners.shape[1] > 2:
        is_triangle = corners.shape[1] == 3
        vectors = np.cross(vectors, corners[:, -1] - corners[:, 0]) / (1 + is_triangle)
    return vectors * cycles.chains.coefficients[:, None]


@kernel
def _average(
    corners: Ids, shares: Values, offsets: Ids, rounds: Ids, at_points: Points, vectors: Points
) -> None:
    """Pass the `vectors` of each chain's cells to their corners and back, so many times."""
    for chain in range(len(rounds)):
        for _ in range(rounds[chain]):
            for cell in range(offsets[chain], offsets[chain + 1]):
                for k in range(corners.shape[1]):
                    for axis in range(3):
                        at_points[corners[cell, k], axis] = 0.0
            for cell in range(offsets[chain], offsets[chain + 1]):
                for k in range(corners.shape[1]):
                    point = corners[cell, k]
                    for axis in range(3):
                        at_points[point, axis] += shares[point] * vectors[cell, axis]
            for cell in range(offsets[chain], offsets[chain + 1]):
                for axis in range(3):
                    total = 0.0
                    for k in range(corners.shape[1]):
                        total += at_points[corners[cell, k], axis]
                    vectors[cell, axis] = total
