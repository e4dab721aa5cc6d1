"""Meshes, surfaces and fields for tests, made with VTK alone."""

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkIdList
from vtkmodules.vtkCommonDataModel import (
    vtkMultiBlockDataSet,
    vtkRectilinearGrid,
    vtkStructuredGrid,
    vtkUnstructuredGrid,
)
from vtkmodules.vtkFiltersCore import vtkContourFilter
from vtkmodules.vtkFiltersSources import vtkCellTypeSource

import datasets as ds

POLYHEDRON = 42


def through(algorithm, data=None):
    if data is not None:
        algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def points_of(data):
    return np.array([*map(data.GetPoint, range(data.GetNumberOfPoints()))])


def with_field(data, values, on_cells=False):
    ds.add(data.GetCellData() if on_cells else data.GetPointData(), {"f": np.ravel(values)})
    return data


def with_noise(data, on_cells, seed=0):
    """With many ties."""
    count = data.GetNumberOfCells() if on_cells else data.GetNumberOfPoints()
    return with_field(data, np.random.default_rng(seed).integers(0, 60, count) / 4, on_cells)


def of_type(kind, side=3, order=1):
    source = vtkCellTypeSource()
    source.SetCellType(kind)
    source.SetCellOrder(order)
    source.SetOutputPrecision(1)
    source.SetBlocksDimensions(side, side, side)
    grid = through(source)
    grid.GetPointData().Initialize()
    return grid


def unstructured(points, cells):
    """Each cell is a VTK type and its point ids. Those of a polyhedron are its faces."""
    grid = vtkUnstructuredGrid()
    grid.SetPoints(ds.cloud(np.array(points, float)).GetPoints())
    for kind, ids in cells:
        if kind == POLYHEDRON:
            ids = [len(ids), *(number for face in ids for number in (len(face), *face))]
        listed = vtkIdList()
        for number in ids:
            listed.InsertNextId(int(number))
        grid.InsertNextCell(kind, listed)
    return grid


def ids_of(cell):
    return [cell.GetPointId(k) for k in range(cell.GetNumberOfPoints())]


def as_polyhedra(grid):
    cells = []
    for cell in map(grid.GetCell, range(grid.GetNumberOfCells())):
        cells.append(
            (POLYHEDRON, [ids_of(cell.GetFace(k)) for k in range(cell.GetNumberOfFaces())])
        )
    return unstructured(points_of(grid), cells)


def prisms(sides):
    """Layers of squares, whose walls have a node in the middle where there are to be more sides."""
    points = lattice_of(np.arange(9) / 2, range(2), range(5)).reshape(-1, 3)
    outline = np.array([0, 1, 2, 11, 10, 9] if sides == 6 else [0, 1, 2, 11, 9])
    corners = (outline + 2 * i + 18 * k for i in range(4) for k in range(4))
    return unstructured(points, [(10 + sides, [*ids, *(ids + 18)]) for ids in corners])


def curvilinear(points):
    """`points` is indexed by k, j, i and the axis."""
    grid = vtkStructuredGrid()
    grid.SetDimensions(points.shape[2::-1])
    grid.SetPoints(ds.cloud(points.reshape(-1, 3)).GetPoints())
    return grid


def rectilinear(x, y, z):
    grid = vtkRectilinearGrid()
    grid.SetDimensions(len(x), len(y), len(z))
    for axis, values in zip("XYZ", (x, y, z), strict=True):
        getattr(grid, f"Set{axis}Coordinates")(numpy_to_vtk(np.array(values, float), deep=1))
    return grid


def lattice_of(x, y, z):
    return np.stack(np.meshgrid(z, y, x, indexing="ij")[::-1], axis=-1).astype(float)


def in_blocks(*blocks):
    data = vtkMultiBlockDataSet()
    for number, block in enumerate(blocks):
        data.SetBlock(number, block)
    return data


def vortex(points, centre=(0, 0, 0), axis=(0, 0, 1), radius=1.0):
    """The vorticity of a ring with a Gaussian core."""
    arms = points - np.array(centre)
    along = arms @ (np.array(axis) / np.linalg.norm(axis))
    across = np.sqrt(np.maximum((arms**2).sum(axis=-1) - along**2, 0))
    return np.exp(-((across - radius) ** 2 + along**2) / 0.3**2)


def pretzel(genus, step=0.1):
    """Rings of several sizes in a row, as a closed surface with no arrays."""
    radii = 1 + 0.15 * np.arange(genus)
    centres = np.cumsum(2 * radii) - radii
    sides = np.arange(-0.53, 2 * radii.sum() + 0.6, step), np.arange(-2.03, 2.1, step)
    points = lattice_of(*sides, np.arange(-0.53, 0.6, step))
    rings = (vortex(points, (c, 0, 0), radius=r) for c, r in zip(centres, radii, strict=True))
    image = ds.image(sum(rings))
    image.SetSpacing(step, step, step)
    image.GetPointData().SetActiveScalars("density")
    contour = vtkContourFilter()
    contour.SetValue(0, 0.3)
    surface = through(contour, image)
    surface.GetPointData().Initialize()
    return surface


def triangles_of(surface):
    return vtk_to_numpy(surface.GetPolys().GetConnectivityArray()).reshape(-1, 3).copy()
