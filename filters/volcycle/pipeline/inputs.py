"""From a filter's input and properties to the source of its filtration."""

from __future__ import annotations

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np
from vtkmodules.vtkCommonCore import vtkVersion
from vtkmodules.vtkFiltersCore import vtkAppendFilter

from ..core import cloud
from ..core.arrays import Array, ranges
from ..core.reduction import LARGE_PRIME
from .atoms import GHOSTS, Atoms, array_called, blocks_of, numbers_in, points_of
from .convert import SIMPLEX_TYPES, Columns, columns_of, from_vtk
from .radii import radii_from_text
from .ranks import Ranks
from .source import Source

Warn = Callable[[str], None]


def named(setting: str) -> str:
    """An array's name; ParaView's list passes "None" for no array."""
    return "" if setting == "None" else setting


def _field(settings: SimpleNamespace) -> int:
    return int(settings.Field) or LARGE_PRIME


def alpha_source(atoms: Atoms, settings: SimpleNamespace, warn: Warn) -> Source:
    if not len(atoms.points):
        warn("The input has no points, so the diagram is empty.")
    data = {
        "points": cloud.checked_points(atoms.points),
        "weights": _weights(atoms, settings, warn),
    }
    if (lattice := _lattice(atoms, settings, warn)) is not None:
        data["lattice"] = lattice
    options = {"tolerance": float(settings.Tolerance), "squared": not settings.Unit}
    return Source("alpha", {**options, "field": _field(settings)}, data, atoms.arrays)


def _weights(atoms: Atoms, settings: SimpleNamespace, warn: Warn) -> Array:
    ways = {n: named(getattr(settings, n)) for n in ("RadiusArray", "WeightArray", "ElementRadii")}
    chosen = [name for name, text in ways.items() if text.strip()]
    if len(chosen) > 1:
        raise ValueError(f"{' and '.join(chosen)} are both set: clear all but one.")
    count, arrays = len(atoms.points), atoms.arrays
    if not chosen or not count:
        unused = array_called(arrays, "radius", "weight")
        if unused and arrays[unused].ndim == 1:
            warn(f"The array {unused!r} is not used: choose it as RadiusArray or WeightArray.")
        return np.zeros(count)
    (way,) = chosen
    if way == "ElementRadii":
        return cloud.checked_weights(count, radii_from_text(ways[way], arrays), None)
    values = numbers_in(arrays, ways[way], way)
    try:
        return cloud.checked_weights(
            count, *((values, None) if way == "RadiusArray" else (None, values))
        )
    except ValueError as error:
        raise ValueError(f"{way} {ways[way]!r}: {error}") from None


def _lattice(atoms: Atoms, settings: SimpleNamespace, warn: Warn) -> Array | None:
    typed = np.array([settings.LatticeA, settings.LatticeB, settings.LatticeC], float)
    lattice = typed if typed.any() else atoms.lattice
    if not settings.Periodic:
        if lattice is not None:
            warn("A cell is given but not used: this is an open box. Tick Periodic to use it.")
        return None
    if lattice is None:
        raise ValueError(
            "Periodic is on, but the input has no cell. Type in LatticeA, B and C, or open the "
            "file with the Coordinate Reader: ParaView's own readers drop the cell."
        )
    declared = (True,) * 3 if typed.any() else atoms.periodic
    flat = len(atoms.points) > 0 and np.ptp(atoms.points[:, 2]) == 0 and not lattice[:2, 2].any()
    if not lattice[2].any() or (flat and declared == (True, True, False)):
        return lattice[:2]
    if any(declared) and not all(declared):
        warn(
            "The file's cell is open along some vector, but all three repeat here: leave a vacuum."
        )
    elif flat and len(atoms.points) > 8:
        warn("The points are one layer of a 3D stack. For 2D, type in only LatticeA and B.")
    return lattice


def _single_block(data: Any, kind: str, what: str) -> Any:
    blocks = list(blocks_of(data))
    if len(blocks) > 1:
        raise ValueError(f"The input has {len(blocks)} blocks: extract one, or merge them.")
    if blocks and not blocks[0].IsA(kind):
        raise ValueError(f"The input is a {blocks[0].GetClassName()}: give {what}.")
    return blocks[0] if blocks and blocks[0].GetNumberOfPoints() else None


def _scalars(data: Any, setting: str) -> tuple[str, bool, Array]:
    """The chosen array, or else the active or only one, and whether it lies on the cells."""
    groups = data.GetPointData(), data.GetCellData()
    points, cells = (columns_of(group) for group in groups)
    arrays = {name: a for name, a in {**cells, **points}.items() if not name.startswith("vtk")}
    active = [group.GetScalars().GetName() for group in groups if group.GetScalars()]
    name = named(setting) or next(iter(active or (list(arrays) if len(arrays) == 1 else [])), "")
    if not name:
        raise ValueError(
            f"Set ScalarArray to one of the input's arrays: {', '.join(arrays) or 'none'}."
        )
    return name, name not in points, numbers_in(arrays, name, "ScalarArray")


def _image_piece(data: Any, setting: str) -> SimpleNamespace | None:
    image = _single_block(data, "vtkImageData", "an image, such as from Resample To Image")
    if image is None:
        return None
    _, on_cells, scalars = _scalars(image, setting)
    direction = np.array([image.GetDirectionMatrix().GetElement(*divmod(k, 3)) for k in range(9)])
    # Array axes are z, y, x, so that flat indices are VTK's point ids.
    return SimpleNamespace(
        extent=np.reshape(image.GetExtent(), (3, 2))[::-1],
        axes=(direction.reshape(3, 3) * image.GetSpacing()).T[::-1],
        origin=np.array(image.GetOrigin()),
        on_cells=on_cells,
        scalars=scalars,
        arrays={n: a for n, a in columns_of(image.GetPointData()).items() if n != GHOSTS},
    )


def image_source(data: Any, settings: SimpleNamespace, ranks: Ranks) -> Source:
    pieces = [p for p in ranks.gather(lambda: _image_piece(data, settings.ScalarArray)) if p]
    if not pieces:
        raise ValueError("The image is empty: give one with at least one pixel.")
    first, extents = pieces[0], np.array([piece.extent for piece in pieces])
    low, high = extents[:, :, 0].min(axis=0), extents[:, :, 1].max(axis=0)

    def assembled(parts: list[Array], on_cells: bool = False) -> Array:
        beyond = (high == low) | (not on_cells)
        whole = np.empty((*(high - low + beyond), *parts[0].shape[1:]), np.result_type(*parts))
        for (starts, ends), values in zip(extents.transpose(0, 2, 1) - low, parts, strict=True):
            part = whole[tuple(map(slice, starts, ends + beyond))]
            part[...] = values.reshape(part.shape)
        return whole

    image = assembled([piece.scalars for piece in pieces], first.on_cells)
    arrays = {
        name: assembled([piece.arrays[name] for piece in pieces]).reshape(-1, *values.shape[1:])
        for name, values in first.arrays.items()
    }
    # An image is at least 2D; of a line of cells only the line's own axis has a width.
    kept = np.sort(np.argsort(high == low, kind="stable")[: max(2, np.count_nonzero(high > low))])
    if first.on_cells and (high == low)[kept].any():
        raise ValueError("The image's cells are lines or points: give pixels or voxels.")
    if settings.Filtration not in range(3):
        raise ValueError(f"Filtration is {settings.Filtration}: give 0, 1 or 2.")
    distance = settings.Filtration == 2
    options = {
        "on_cells": first.on_cells,
        "superlevel": settings.Filtration == 1,
        "threshold": float(settings.Threshold) if distance else None,
        "solid_below": distance and bool(settings.SolidBelow),
        "field": _field(settings),
    }
    whole = {
        "image": image.reshape([image.shape[axis] for axis in kept]),
        "axes": first.axes[kept],
        "origin": first.origin + low @ first.axes,
    }
    return Source("image", options, whole, arrays)


def _mesh_piece(data: Any, settings: SimpleNamespace) -> Source | None:
    mesh = _single_block(data, "vtkDataSet", "a mesh of triangles or tetrahedra")
    if mesh is None or not mesh.GetNumberOfCells():
        return None
    _, on_cells, scalars = _scalars(mesh, settings.ScalarArray)
    explicit = vtkAppendFilter()
    explicit.AddInputData(mesh)
    explicit.Update()
    grid = explicit.GetOutput()
    offsets, ids = (
        from_vtk(a)
        for a in (grid.GetCells().GetOffsetsArray(), grid.GetCells().GetConnectivityArray())
    )
    assert offsets is not None and ids is not None
    kinds = _cell_types(grid)
    if len(others := np.flatnonzero(~np.isin(kinds, SIMPLEX_TYPES))):
        raise ValueError(
            f"Cell {others[0]} (VTK type {kinds[others[0]]}) is no simplex. Apply Triangulate or "
            "Tetrahedralize first."
        )
    blocks: Columns = {}
    for width, kind in enumerate(SIMPLEX_TYPES, 1):
        if len(starts := offsets[:-1][kinds == kind]):
            block = ids[ranges(starts, np.full(len(starts), width))]
            blocks[f"cells{width}"] = block.reshape(-1, width).astype(np.int64)
    scalars = scalars[np.argsort(kinds, kind="stable")] if on_cells else scalars.copy()
    options = {
        "on_cells": on_cells,
        "superlevel": bool(settings.Superlevel),
        "field": _field(settings),
    }
    whole = {"points": points_of(mesh), "scalars": scalars, **blocks}
    return Source("mesh", options, whole, columns_of(mesh.GetPointData()))


def _cell_types(grid: Any) -> Array:
    renamed = (vtkVersion.GetVTKMajorVersion(), vtkVersion.GetVTKMinorVersion()) >= (9, 6)
    kinds = from_vtk(grid.GetCellTypes() if renamed else grid.GetCellTypesArray())
    assert kinds is not None
    return kinds


def mesh_source(data: Any, settings: SimpleNamespace, ranks: Ranks) -> Source:
    pieces = [piece for piece in ranks.gather(lambda: _mesh_piece(data, settings)) if piece]
    if len(pieces) > 1:
        raise ValueError("The mesh is split among MPI ranks: apply Aggregate Dataset first.")
    if not pieces:
        raise ValueError("The mesh has no cells: give triangles or tetrahedra.")
    return pieces[0]
