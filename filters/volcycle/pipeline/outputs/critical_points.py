"""Where in the input a pair is born and dies, as an id of the input's and a position.

In a field that is the point, or for cell data the cell, whose value it is. Among points it is a
corner of the simplex, and that simplex's centre.
"""

from __future__ import annotations

from typing import cast

import numpy as np

from ...cycles.placement import placed_corners
from ...geometry.lattice import Lattice
from ...homology.complexes.compact import RankedValues
from ...homology.complexes.cubes import CubeGeometry
from ...homology.diagram import Diagram
from ...inputs.recipes.image import ImageRecipe
from ...inputs.recipes.mesh import MeshRecipe
from ...runtime.arrays import Ids, Points
from ..state.pair_set import PairSet


def pair_ends(given: PairSet, pairs: Diagram) -> tuple[Ids, Points]:
    """For each pair, of its birth and of its death. An essential pair dies at the id -1."""
    dimensions = np.column_stack([pairs.degree, pairs.degree + 1])
    cells = np.column_stack([pairs.birth_index, pairs.death_index])
    ids, places = np.full(cells.shape, -1), np.zeros((*cells.shape, 3))
    for dimension in np.unique(dimensions[cells >= 0]).tolist():
        chosen = (dimensions == dimension) & (cells >= 0)
        ids[chosen], places[chosen] = _of_cells(given, dimension, cells[chosen])
    return ids, places


def global_maximum(given: PairSet) -> tuple[float, int, Points]:
    """The last value to enter the filtration, as it is shown, with its id and position."""
    filtration = given.filtration
    if isinstance(geometry := filtration.geometry, CubeGeometry):
        levels, ranks = cast(RankedValues, filtration.values[0]).levels, geometry.pixel_ranks
        rank = ranks.max(where=ranks < len(levels), initial=0)  # Masked pixels rank after all.
        last = levels[rank]
        ids, places = _of_pixels(given, np.array([(ranks == rank).argmax()]))
    else:
        last, dimension = max((v.max(), d) for d, v in enumerate(filtration.values) if len(v))
        cell = filtration.values[dimension].argmax()
        ids, places = _of_cells(given, dimension, np.array([cell]))
    return float(filtration.scale.show(np.array([last]))[0]), int(ids[0]), places[0]


def _of_cells(given: PairSet, dimension: int, cells: Ids) -> tuple[Ids, Points]:
    recipe, filtration = given.recipe, given.filtration
    if isinstance(filtration.geometry, CubeGeometry):
        return _of_pixels(given, filtration.geometry.pixels(dimension, cells))
    if isinstance(recipe, MeshRecipe):
        sources = recipe.sources(filtration, dimension, cells)
        return recipe.input_ids(sources), recipe.positions(sources)
    corners, positions = placed_corners(filtration, dimension, cells)
    return corners[:, 0], positions.mean(axis=1)


def _of_pixels(given: PairSet, flat_indices: Ids) -> tuple[Ids, Points]:
    image = given.recipe
    assert isinstance(image, ImageRecipe)
    pixels = np.column_stack(np.unravel_index(flat_indices, image.values.shape))
    return image.input_ids(pixels), Lattice(image.axes).cartesian(pixels) + image.first_centre
