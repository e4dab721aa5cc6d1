"""Where in an image each pair is born and dies, and the pixels of its pore."""

from __future__ import annotations

import numpy as np

from ...cycles.meshes import right_handed
from ...geometry.lattice import Lattice
from ...homology.complexes.cubes import CUBE_CORNERS
from ...inputs.columns import Columns, rows
from ...inputs.recipes.image import ImageRecipe
from ...runtime.arrays import unique_rows
from ...shapes.shapes import Shapes
from ..bridge.convert import CUBE_TYPES, Grid
from ..state.pair_set import PairSet
from .diagrams import stored_columns


def pixel_columns(given: PairSet) -> Columns:
    """For the whole diagram. An essential pair dies at pixel -1, and at its place of birth."""
    image, diagram = given.recipe, given.diagram
    assert isinstance(image, ImageRecipe)
    finite = diagram.is_finite
    births = diagram.birth_pixels
    deaths = np.where(finite[:, None], diagram.death_pixels, births)
    columns: Columns = {}
    for name, pixels in ("Birth", births), ("Death", deaths):
        columns[f"{name}Pixel"] = image.input_ids(pixels).astype(np.int32)
        columns[f"{name}Position"] = Lattice(image.axes).cartesian(pixels) + image.first_centre
    columns["DeathPixel"][~finite] = -1
    return columns


def pore_grid(given: PairSet, shapes: Shapes) -> Grid:
    """A square or a cube round each pixel. Neighbours share their corners."""
    pores, image = shapes.pores, given.recipe
    assert pores is not None and isinstance(image, ImageRecipe)
    dimension, axes, origin = len(image.axes), image.axes, image.origin
    steps = CUBE_CORNERS[: 2**dimension, :dimension]
    # In half pixels, since a centre is a point of the image or lies between its points.
    centres = Lattice(axes).nearest_shifts(2 * (pores.centres - origin))
    listed = (centres[:, None] + 2 * steps - 1).reshape(-1, dimension)
    distinct, places = unique_rows(listed)
    positions = Lattice(axes).cartesian(distinct / 2) + origin
    corners = places.reshape(-1, 2**dimension)
    right_handed(corners, positions, True)
    columns = {**stored_columns(given, shapes.result_set.pairs), "PoreVolume": pores.sizes}
    return Grid(positions, [(CUBE_TYPES[dimension], corners)], {}, rows(columns, pores.owners))
