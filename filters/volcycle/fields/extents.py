"""Where a pair's volume lies, by which it is known again in the next step of a field.

A feature moves through a grid and keeps none of its points. So a volume is summed up by its centre
and its spread, and two are compared as normal distributions with those moments are: by how far the
one must be moved to become the other, which is their Wasserstein distance.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..cycles.costs import cell_sizes
from ..cycles.placement import placed_corners
from ..cycles.results import ResultSet
from ..geometry.lattice import Lattice
from ..geometry.neighbours import holding_balls
from ..homology.diagram import Diagram
from ..inputs.recipes.image import ImageRecipe
from ..inputs.recipes.mesh import MeshRecipe
from ..runtime.arrays import Array, Ids, Points, Values

MOST_CHANGE = 10  # The factor by which a lifetime may change in a step.
_ANYWHERE = 1e100


def is_field(recipe: object) -> bool:
    return isinstance(recipe, ImageRecipe | MeshRecipe)


def lifetimes_of(pairs: Diagram) -> Values:
    """Finite, so that they can be stored and divided."""
    lifetimes: Values = np.minimum(pairs.persistence, np.finfo(float).max)
    return lifetimes


class Extents(NamedTuple):
    """A row for each of some results."""

    centres: Points
    spreads: Array  # The roots of the covariance matrices.
    steps: Values  # How far each may move beyond its spread: mostly the width of its cells.
    lifetimes: Values

    @staticmethod
    def of(result_set: ResultSet) -> Extents:
        """Of the volumes, or else the cycles. Each result must have one."""
        if not len(result_set.pairs):
            return Extents.of_rows([])
        if not result_set.degree:
            return Extents._of_components(result_set.pairs)
        pairs, placed = result_set.pairs, result_set.placed_volumes or result_set.placed_cycles
        chains, corners = placed.chains, placed.positions[placed.corners]
        owners, cubical = chains.owners, result_set.filtration.geometry.cubical
        weights = np.maximum(cell_sizes(corners, chains.dimension, cubical), 1e-300)
        steps = _means(np.ptp(corners, axis=1).max(axis=1), owners, weights, len(pairs))
        centres = _means(corners.mean(axis=1), owners, weights, len(pairs))
        arms = corners - centres[owners, None]
        moments = np.einsum("cki,ckj->cij", arms, arms) / corners.shape[1]
        variances, axes = np.linalg.eigh(_means(moments, owners, weights, len(pairs)))
        spreads = axes * np.sqrt(variances.clip(0))[:, None] @ axes.transpose(0, 2, 1)
        return Extents(centres, spreads, steps, lifetimes_of(pairs))

    @staticmethod
    def _of_components(pairs: Diagram) -> Extents:
        """A component lies at its peak, which may move as far as the saddle at which it dies."""
        filtration, finite = pairs.filtration, pairs.is_finite
        peaks = placed_corners(filtration, 0, pairs.birth_index)[1][:, 0]
        lattice = filtration.geometry.lattice
        reaches = np.full(len(pairs), _ANYWHERE if lattice is None else np.linalg.norm(lattice) / 2)
        if finite.any():
            saddles = placed_corners(filtration, 1, pairs.death_index[finite])[1]
            arms = saddles[:, 0] - peaks[finite]
            arms = arms if lattice is None else Lattice(lattice).nearest_images(arms)
            edges = saddles[:, 1] - saddles[:, 0]
            reaches[finite] = np.linalg.norm([arms, 2 * edges], axis=2).sum(axis=0)
        return Extents(peaks, np.zeros((len(pairs), 3, 3)), reaches, lifetimes_of(pairs))

    @staticmethod
    def of_rows(rows: Array | list[list[float]]) -> Extents:
        table = np.reshape(rows, (-1, 14))
        return Extents(table[:, :3], table[:, 3:12].reshape(-1, 3, 3), table[:, 12], table[:, 13])

    def rows(self) -> Array:
        return np.column_stack([self.centres, self.spreads.reshape(-1, 9), *self[2:]])

    @property
    def reaches(self) -> Values:
        """How far each may move in a step: its own radius of gyration, and one cell."""
        reaches: Values = np.linalg.norm(self.spreads, axis=(1, 2)) + self.steps
        return reaches


def _means(values: Array, owners: Ids, weights: Values, count: int) -> Array:
    columns = values.reshape(len(values), -1).T
    sums = np.column_stack([np.bincount(owners, weights * column, count) for column in columns])
    means: Array = sums / np.bincount(owners, weights, count)[:, None]
    return means.reshape(count, *values.shape[1:])


def matches(
    earlier: Extents, later: Extents, lattice: Points | None
) -> list[tuple[int, int, float]]:
    """Each two that are within each other's reach, the likeliest first. Their match falls from 1,
    for the same place and shape, to a half at the end of that reach."""
    rows, columns, moves = within(earlier.centres, earlier.reaches, later.centres, lattice)
    a, b = earlier.spreads[rows], later.spreads[columns]
    shared = np.linalg.svd(a @ b, compute_uv=False).sum(axis=1)
    reshaping = ((a**2 + b**2).sum(axis=(1, 2)) - 2 * shared).clip(0)
    reaches = np.minimum(earlier.reaches[rows], later.reaches[columns])
    shares = 1 - np.sqrt((moves**2).sum(axis=1) + reshaping) / (2 * reaches)
    # Noise may lie just where a feature does, but it is short-lived.
    shorter, longer = np.sort([earlier.lifetimes[rows], later.lifetimes[columns]], axis=0)
    order = np.argsort(-shares * np.sqrt(shorter / longer), kind="stable")
    order = order[(shares[order] > 0.5) & (shorter[order] >= longer[order] / MOST_CHANGE)]
    found = rows[order].tolist(), columns[order].tolist(), shares[order].round(6).tolist()
    return list(zip(*found, strict=True))


def within(
    centres: Points, radii: Values, places: Points, lattice: Points | None
) -> tuple[Ids, Ids, Points]:
    """Each ball and place in it, and the vector between them."""
    found: list[tuple[Ids, Ids, Points]]
    found = [(np.empty(0, np.int64), np.empty(0, np.int64), np.empty((0, 3)))]
    octaves = np.frexp(radii)[1]  # One search for all would be as wide as the widest.
    for octave in np.unique(octaves):
        balls = np.flatnonzero(octaves == octave)
        held, holders, vectors = holding_balls(lattice, places, centres[balls], radii[balls])
        found.append((balls[holders], held, vectors))
    balls, held, vectors = map(np.concatenate, zip(*found, strict=True))
    return balls, held, vectors
