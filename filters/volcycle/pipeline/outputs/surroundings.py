"""What lies round a cycle: atoms with their bonds, the cell's box, or a part of an image."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkPolyData
from vtkmodules.vtkFiltersCore import vtkFlyingEdges3D, vtkPolyDataNormals

from ...geometry.lattice import Lattice
from ...geometry.neighbours import Neighbours
from ...homology.complexes.cubes import CUBE_CORNERS
from ...inputs.recipes.image import ImageRecipe
from ...inputs.recipes.recipe import ATOMS
from ...runtime.arrays import Ids, Points
from ...study.matching import bond_keys
from ..bridge.convert import cell_array, to_vtk, vtk_points
from ..state.pair_set import PairSet
from .solids import lines

_MOST_SAMPLES, _MOST_FINE_SAMPLES = 96, 256  # Along each axis of an isosurface.
_NEAR = 6  # Pixels.


@dataclass(frozen=True, eq=False)
class Neighbourhoods:
    """Finds the atoms near any places, with their images if there is a cell."""

    points: Points
    lattice: Points | None
    bonds: Ids  # Pairs of point ids.
    _searches: dict[float, Neighbours] = field(default_factory=dict)  # The last, by its reach.

    @staticmethod
    def of(given: PairSet) -> Neighbourhoods:
        """Empty for anything but atoms."""
        recipe, bonds = given.recipe, given.filtration.bonds
        ids = np.arange(recipe.size if recipe.input_kind in ATOMS else 0)
        ends = np.empty((0, 2), np.int64) if bonds is None else bonds.ends
        return Neighbourhoods(given.filtration.geometry.positions(ids), recipe.lattice, ends)

    @cached_property
    def spacing(self) -> float:
        """The usual distance from an atom to the next."""
        sample = self.points[:: len(self.points) // 200 + 1]
        distances = Neighbours(self.points, self.lattice, 0.0).second_nearest(sample)
        distances = distances[np.isfinite(distances) & (distances > 0)]
        return float(np.median(distances)) if len(distances) else 1.0

    def near(self, places: Points, reach: float) -> tuple[Ids, Points]:
        """The ids and positions of the atoms within reach, but for those at the places."""
        if reach not in self._searches:
            self._searches.clear()
            self._searches[reach] = Neighbours(self.points, self.lattice, reach)
        owners, ids, vectors = self._searches[reach].within(places, reach)
        positions = places[owners] + vectors
        lattice = np.empty((0, 3)) if self.lattice is None else self.lattice
        cells = Lattice(lattice).nearest_shifts(positions - self.points[ids])
        images = np.column_stack([ids, cells])
        _, first, image_of = np.unique(images, axis=0, return_index=True, return_inverse=True)
        is_place = np.linalg.norm(vectors, axis=1) < 1e-3 * self.spacing
        first = np.delete(first, image_of.ravel()[is_place])
        return ids[first], positions[first]

    def bonds_among(self, ids: Ids, positions: Points) -> Ids:
        """As pairs of rows. Of the images of two bonded atoms, those that lie near each other."""
        from scipy.spatial import KDTree

        if not len(self.bonds) or not len(ids):
            return np.empty((0, 2), np.int64)
        close: Ids = KDTree(positions).query_pairs(1.001 * self._longest, output_type="ndarray")
        keys = bond_keys(ids[close].astype(np.int64))
        places = np.searchsorted(self._bond_keys, keys).clip(0, len(self.bonds) - 1)
        bonded: Ids = close[self._bond_keys[places] == keys]
        return bonded

    @cached_property
    def _bond_keys(self) -> Ids:
        return np.sort(bond_keys(self.bonds.astype(np.int64)))

    @cached_property
    def _longest(self) -> float:
        steps = self.points[self.bonds[:, 1]] - self.points[self.bonds[:, 0]]
        if self.lattice is not None:
            steps -= Lattice(self.lattice).nearest_translations(steps)
        return float(np.linalg.norm(steps, axis=1).max())


def box_edges(origin: Points, vectors: Points) -> Points:
    """Both ends of each edge of a parallelogram or a parallelepiped."""
    corners = np.array(list(itertools.product((0, 1), repeat=len(vectors))))
    ends = np.argwhere(np.triu(np.abs(corners[:, None] - corners).sum(axis=2) == 1))
    edges: Points = (origin + Lattice(vectors).cartesian(corners))[ends]
    return edges


def box(origin: Points, vectors: Points) -> Any:
    ends = box_edges(origin, vectors).reshape(-1, 3)
    return lines(ends, np.arange(len(ends)).reshape(-1, 2))


def isosurface(recipe: ImageRecipe, level: float, places: Points) -> Any:
    """A 3D image's surface at this level, round these places. If they reach far, it is fine beside
    them, and coarse further out."""
    indices = Lattice(recipe.axes).fractions(places - recipe.first_centre)
    # A field's feature is known by what it is a part of. More of a scan's solid would only hide it.
    extent = np.ptp(indices, axis=0).max()
    is_wide = recipe.threshold is None and 4 * extent < _MOST_SAMPLES
    margin = max((1.5 if is_wide else 0.3) * extent, _NEAR)
    points, triangles, step = _contour(recipe, level, indices, margin, _MOST_SAMPLES)
    if step > 1:
        blocks = (indices[:, None] + _NEAR * (CUBE_CORNERS - 0.5)).reshape(-1, 3)
        is_near = np.zeros(np.array(recipe.values.shape) // _NEAR + 1, np.bool_)
        is_near[tuple((blocks // _NEAR).astype(int).clip(0, np.array(is_near.shape) - 1).T)] = True

        def are_near(corners: Points) -> Any:
            return is_near[tuple((corners // _NEAR).astype(int).T)]

        fine, small, _ = _contour(recipe, level, indices, 2 * _NEAR, _MOST_FINE_SAMPLES)
        small, large = (
            small[are_near(fine)[small[:, 0]]],
            triangles[~are_near(points)[triangles[:, 0]]],
        )
        used, triangles = np.unique(np.vstack([large, small + len(points)]), return_inverse=True)
        points, triangles = np.vstack([points, fine])[used], triangles.reshape(-1, 3)
    return _shaded(recipe.first_centre + Lattice(recipe.axes).cartesian(points), triangles)


def _contour(
    recipe: ImageRecipe, level: float, indices: Points, margin: float, most: int
) -> tuple[Points, Ids, int]:
    """Round these places: the points, in pixels, the triangles, and the step between samples."""
    from scipy.ndimage import gaussian_filter

    image = recipe.values
    low = np.maximum(indices.min(axis=0) - margin, 0).astype(int)
    high = np.minimum(indices.max(axis=0) + margin + 1, image.shape).astype(int)
    step = max(int((high - low).max()), 0) // most + 1
    values = image[tuple(slice(a, b, step) for a, b in zip(low, high, strict=True))]
    if min(values.shape) < 2:
        return np.empty((0, 3)), np.empty((0, 3), np.int64), step
    if recipe.threshold is None and "mask" not in recipe.data and values.dtype.kind == "f":
        inside = values - np.float64(level)
    else:  # Smoothed a little, or the steps of a two-valued image would hide its shape.
        inside = gaussian_filter((values.astype(np.float32) >= level).astype(np.float32), 0.8) - 0.5
    grid = vtkImageData()
    grid.SetDimensions(*values.shape[::-1])
    grid.GetPointData().SetScalars(to_vtk("inside", inside.ravel()))
    contour = vtkFlyingEdges3D()
    contour.SetInputData(grid)
    contour.SetValue(0, 0)
    contour.ComputeScalarsOff()
    contour.ComputeNormalsOff()
    contour.Update()
    surface = contour.GetOutput()
    if not surface.GetNumberOfPoints():
        return np.empty((0, 3)), np.empty((0, 3), np.int64), step
    points = low + step * vtk_to_numpy(surface.GetPoints().GetData())[:, ::-1]
    return points, vtk_to_numpy(surface.GetPolys().GetConnectivityArray()).reshape(-1, 3), step


def _shaded(points: Points, triangles: Ids) -> Any:
    surface = vtkPolyData()
    if not len(triangles):
        return surface
    surface.SetPoints(vtk_points(points))
    surface.SetPolys(cell_array([triangles]))
    shaded = vtkPolyDataNormals()
    shaded.SetInputData(surface)
    shaded.SplittingOff()
    shaded.ConsistencyOff()
    shaded.Update()
    return shaded.GetOutput()
