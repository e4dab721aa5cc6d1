"""One phase of an image as squares or cubes, of which a large image gets fewer and larger ones."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np

from ...cycles.meshes import right_handed
from ...geometry.lattice import Lattice
from ...homology.complexes.cubes import CUBE_CORNERS
from ...inputs.columns import rows
from ...pores.images.image_pores import ImagePores
from ...pores.images.segmented import SegmentedImage
from ...pores.images.thickness import Spheres
from ...pores.images.void import Void
from ...runtime import limits
from ...runtime.arrays import Array
from ..bridge.convert import CUBE_TYPES, Grid

_BYTES_PER_VOXEL = 250


def pore_voxels(found: ImagePores, most: int) -> Any:
    blocks = _Blocks(found, found.void, most)
    grid = blocks.grid()
    shown = {name: found.pores[name] for name in ("PoreId", "Diameter", "AtEdge", "IsOpen")}
    grid.cell_data = rows(shown, blocks.of(found.labels))
    return grid.to_vtk("PoreId")


def sphere_voxels(sample: SegmentedImage, spheres: Spheres, name: str, most: int) -> Any:
    blocks = _Blocks(sample, spheres.void, most)
    grid = blocks.grid()
    grid.cell_data = {name: spheres.diameters(blocks.of)}
    return grid.to_vtk(name)


class _Blocks:
    """Of as few pixels each as keeps those of the phase within `most`. The middle pixel stands for
    its block, as the sample's decisions then say."""

    def __init__(self, sample: SegmentedImage, phase: Void, most: int) -> None:
        ranks = phase.as_given(phase.ranks)
        self.sample = sample
        for side in itertools.count(1):
            self.bounds = [np.append(np.arange(0, n, side), n) for n in ranks.shape]
            self.middles = np.ix_(*[(ends[:-1] + ends[1:]) // 2 for ends in self.bounds])
            middles = ranks[self.middles]
            self.is_shown = (middles > 0) & (middles < len(phase.radii))
            if (count := int(np.count_nonzero(self.is_shown))) <= most:
                break
        cure = "Lower MaxVoxels."
        limits.require(count, limits.MAX_OUTPUT_CELLS, _BYTES_PER_VOXEL, "voxels to draw", cure)
        if side > 1:
            sample.decisions["drawn"] = (
                f"in blocks of {' × '.join([str(side)] * ranks.ndim)} pixels"
            )

    def of(self, image: Array) -> Array:
        """A value for each block that is drawn."""
        return np.asarray(image[self.middles][self.is_shown])

    def grid(self) -> Grid:
        """Neighbours share their corners."""
        is_shown, dimension = self.is_shown, self.is_shown.ndim
        steps = CUBE_CORNERS[: 2**dimension, :dimension]
        windows = [tuple(map(slice, step, step + is_shown.shape)) for step in steps]
        is_corner = np.zeros(np.add(is_shown.shape, 1), np.bool_)
        for window in windows:
            is_corner[window] |= is_shown
        numbers = np.zeros(is_corner.shape, np.int32)
        numbers[is_corner] = np.arange(np.count_nonzero(is_corner), dtype=np.int32)
        corners = np.stack([numbers[at][is_shown] for at in windows], axis=1, dtype=np.int64)
        indices = [ends[at] for ends, at in zip(self.bounds, np.nonzero(is_corner), strict=True)]
        positions = Lattice(self.sample.axes).cartesian(np.column_stack(indices) - 0.5)
        positions += self.sample.first_centre
        right_handed(corners, positions, True)
        return Grid(positions, [(CUBE_TYPES[dimension], corners)])
