"""The pores of an image as voxels, and as a network."""

from __future__ import annotations

import numpy as np

from ...cycles.meshes import right_handed
from ...geometry.lattice import Lattice
from ...homology.complexes.cubes import CUBE_CORNERS
from ...inputs.columns import rows
from ...pores.images.image_pores import ImagePores
from ...runtime import limits
from ...runtime.arrays import Ids
from ..bridge.convert import (
    CUBE_TYPES,
    LINE,
    Grid,
)

_BYTES_PER_VOXEL = 250


def voxel_grid(found: ImagePores) -> Grid:
    """A square or a cube round each void pixel. Neighbours share their corners."""
    is_void, dimension = found.labels >= 0, found.labels.ndim
    count, cure = int(is_void.sum()), "Crop the image."
    limits.require(count, limits.MAX_OUTPUT_CELLS, _BYTES_PER_VOXEL, "void voxels to draw", cure)
    steps = CUBE_CORNERS[: 2**dimension, :dimension]
    windows = [tuple(map(slice, step, step + is_void.shape)) for step in steps]
    is_corner = np.zeros(np.add(is_void.shape, 1), np.bool_)
    for window in windows:
        is_corner[window] |= is_void
    numbers = np.cumsum(is_corner, dtype=np.int32).reshape(is_corner.shape) - 1
    corners: Ids = np.column_stack([numbers[window][is_void] for window in windows]).astype(
        np.int64
    )
    positions = Lattice(found.axes).cartesian(np.argwhere(is_corner) - 0.5) + found.first_centre
    right_handed(corners, positions, True)
    shown = {name: found.pores[name] for name in ("PoreId", "Diameter", "AtEdge", "IsOpen")}
    columns = rows(shown, found.labels[is_void])
    return Grid(positions, [(CUBE_TYPES[dimension], corners)], {}, columns)


def network_grid(found: ImagePores) -> Grid:
    """A point for each pore, and a line for each throat."""
    pores = {name: values for name, values in found.pores.items() if name != "Center"}
    lines = [(LINE, found.throats["PoreIds"])]
    throats = {"ThroatDiameter": found.throats["Diameter"]}
    return Grid(found.pores["Center"], lines, pores, throats)
