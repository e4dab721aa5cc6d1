"""Meshes with a field, put together from their blocks and from the pieces of all ranks."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from types import SimpleNamespace
from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSetAttributes
from vtkmodules.vtkFiltersGeneral import vtkImageDataToPointSet, vtkRectilinearGridToPointSet

from ...fields.surfaces import SurfaceRecipe
from ...geometry.coincident import first_of_coincident, used_points
from ...geometry.pulling import Cells
from ...geometry.walls import buried_faces
from ...homology.diagram import Diagram
from ...inputs.atoms.atoms import Warn
from ...inputs.columns import Columns, stacked
from ...inputs.recipes.mesh import MeshRecipe, named_blocks
from ...inputs.recipes.recipe import Recipe
from ...runtime import limits
from ...runtime.arrays import Array, Ids, Mask, offsets_of
from ...storage import former_states
from ..bridge.convert import blocks_of, column, columns_of, from_vtk
from ..bridge.ranks import Ranks
from .atoms import points_of
from .blanking import GHOSTS, valid_cells, valid_points
from .cell_shapes import POINTS_AND_LINES, Block, blocks_of_cells, is_structured
from .scalars import (
    ArrayName,
    Offer,
    asked_array,
    attributes_of,
    chosen_array,
    offers_of,
    scalars_of,
)
from .settings import request_of

_NO_FIELD = (
    "The mesh has no field. Load one in the reader's panel, or make one with the Calculator. For "
    "the loops of its surface, apply Extract Surface; for its points, apply Alpha Persistence."
)
_STRAY_FACES = 0.01  # So small a part of a wall may be folded, as where faces are not convex.
_CURES = {
    "vtkUniformGridAMR": "Apply Resample To Image first, and then Image Persistence.",
    "vtkAMRDataObject": "Apply Resample To Image first, and then Image Persistence.",
    "vtkHyperTreeGrid": "Apply Hyper Tree Grid To Dual Grid first.",
}


@dataclass
class Mesh:
    """Ids count through the input's blocks in their order, and rank after rank."""

    points: Array
    arrays: Columns
    blocks: list[Block]  # Without the cells that are hidden, or that have no value.
    cell_count: int  # With those.
    scalars: Array
    field: str = ""  # What the scalars are, in words.
    global_ids: Ids | None = None
    merged: Ids | None = None  # The point that stands for each point, unless all are their own.

    @property
    def rows(self) -> list[Ids]:
        return [block.cells.rows for block in self.blocks]

    @property
    def dimension(self) -> int:
        return max(block.cells.dimension for block in self.blocks)


def is_mesh(data: Any) -> bool:
    """Whether it has surface or volume cells, and is no single image."""
    if any(map(data.IsA, _CURES)):
        return True
    blocks = list(blocks_of(data))
    if len(blocks) == 1 and blocks[0].IsA("vtkImageData"):
        return False
    return any(map(_has_extended_cells, blocks))


def _has_extended_cells(block: Any) -> bool:
    if block.IsA("vtkPolyData"):
        return bool(block.GetNumberOfPolys() or block.GetNumberOfStrips())
    if block.IsA("vtkUnstructuredGrid"):
        kinds = from_vtk(block.GetDistinctCellTypesArray()) if block.GetNumberOfCells() else None
        return kinds is not None and not np.isin(kinds, POINTS_AND_LINES).all()
    kinds_of_grid = "vtkHyperTreeGrid", "vtkExplicitStructuredGrid", "vtkUnstructuredGridBase"
    return is_structured(block) or any(map(block.IsA, kinds_of_grid))


def datasets_of(data: Any) -> list[Any]:
    """Its blocks that have points."""
    blocks = list(blocks_of(data))
    for part in data, *blocks:
        if cure := next((cure for kind, cure in _CURES.items() if part.IsA(kind)), ""):
            raise ValueError(
                f"The cells of a {part.GetClassName()} do not meet face to face. {cure}"
            )
    datasets = [block for block in blocks if block.IsA("vtkDataSet")]
    if blocks and not datasets:
        raise ValueError(f"A {blocks[0].GetClassName()} has no cells: use Alpha Persistence.")
    return [block for block in datasets if block.GetNumberOfPoints()]


def all_offers(data: Any, ranks: Ranks) -> list[Offer]:
    pieces = ranks.gather(lambda: [o for block in datasets_of(data) for o in offers_of(block)])
    return [offer for piece in pieces for offer in piece]


def mesh_recipe(data: Any, settings: SimpleNamespace, ranks: Ranks, warn: Warn) -> Recipe:
    """Of its field. A surface that has none gives its shortest loops."""
    offers = all_offers(data, ranks)
    is_former = former_states.predates_any_grid(settings.FormatVersion)
    if is_former or asked_array(settings)[0] or any(offer.is_field for offer in offers):
        return field_recipe(data, chosen_array(offers, settings), settings, ranks, warn)
    return surface_recipe(data, settings, ranks, warn, _NO_FIELD)


def surface_recipe(
    data: Any, settings: SimpleNamespace, ranks: Ranks, warn: Warn, refusal: str
) -> SurfaceRecipe:
    mesh = _gathered(data, None, settings, ranks, warn)
    if mesh.dimension != 2:
        raise ValueError(refusal)
    faces = [block.cells for block in mesh.blocks if block.cells.dimension == 2]
    decisions = {"filtration": "shortest loops", **_merging_in_words(mesh)}
    columns = {"points": mesh.points, **named_blocks(faces)}
    return SurfaceRecipe({}, columns, mesh.arrays, decisions)


def field_recipe(
    data: Any, array: ArrayName, settings: SimpleNamespace, ranks: Ranks, warn: Warn
) -> MeshRecipe:
    mesh = _gathered(data, array, settings, ranks, warn)
    columns = {"points": mesh.points, **named_blocks([block.cells for block in mesh.blocks])}
    columns["scalars"] = mesh.scalars
    if array.on_cells:
        ids = np.concatenate([block.ids for block in mesh.blocks])
        columns["scalars"] = mesh.scalars[ids]
        if not np.array_equal(ids, np.arange(mesh.cell_count)):
            columns |= {"cell_ids": ids, "input_scalars": mesh.scalars}
    if mesh.merged is not None:
        columns["merged"] = mesh.merged
    options = {
        "on_cells": array.on_cells,
        "superlevel": bool(settings.Superlevel),
        "field": request_of(settings).prime,
    }
    decisions = {
        "field": mesh.field,
        "filtration": "superlevel sets" if settings.Superlevel else "sublevel sets",
        **_merging_in_words(mesh),
    }
    return MeshRecipe(options, columns, mesh.arrays, decisions)


def require_face_to_face(diagram: Diagram, settings: SimpleNamespace, warn: Warn) -> None:
    """Any other cells would give components, rings and cavities that the field does not have."""
    filtration = diagram.filtration
    wall, recipe = getattr(filtration.geometry, "wall", None), filtration.recipe
    is_former = former_states.predates_any_grid(settings.FormatVersion)
    if not isinstance(recipe, MeshRecipe) or is_former or not settings.MergePoints:
        return
    if wall is None:
        if filtration.dimension == 3 and (count := int((~diagram.in_degree(2).is_finite).sum())):
            warn(
                f"Some cells overlap, so the cavities that never die ({count:,}) may be gaps "
                "between cells. Use the mesh before it was cut up, or apply Resample To Image."
            )
        return
    share, places = buried_faces(wall, recipe.data["points"])
    if not share:
        return
    x, y, z = places[0]
    text = (
        f"Cells overlap, or touch at nodes that do not match, as at ({x:.4g}, {y:.4g}, {z:.4g}). "
        "That makes false pairs. Join them with Resample To Image, or keep one part with Extract "
        "Block. If they are meant to be apart, untick MergePoints."
    )
    if share >= _STRAY_FACES:
        raise ValueError(text)
    warn(text)


def _merging_in_words(mesh: Mesh) -> dict[str, str]:
    if mesh.merged is None:
        return {}
    count = int(np.count_nonzero(mesh.merged != np.arange(len(mesh.merged))))
    return {"merged": f"{count:,} coincident point" + "s" * (count != 1)}


def _gathered(
    data: Any, array: ArrayName | None, settings: SimpleNamespace, ranks: Ranks, warn: Warn
) -> Mesh:
    pieces = ranks.gather(lambda: [_of_block(b, array, settings) for b in datasets_of(data)])
    parts = [part for piece in pieces for part in piece]
    if not any(part.blocks for part in parts):
        raise ValueError(
            "The input has no cells, or only hidden ones. For loose points, use Alpha Persistence."
        )
    if array and (lacking := sum(not part.field for part in parts)):
        warn(f"{lacking} of {len(parts)} blocks have no array {array.name!r}, and are left out.")
    mesh = _joined(parts)
    if array:
        _require_finite(mesh, array)
    if former_states.predates_any_grid(settings.FormatVersion) and len(parts) == 1:
        return mesh
    if settings.MergePoints:
        groups = first_of_coincident(mesh.points, mesh.rows)
    elif sum(map(bool, pieces)) < 2:
        return mesh
    elif mesh.global_ids is None:
        raise ValueError(
            "The mesh is split among MPI ranks and has no global ids, so only their places tell "
            "which points are one. Tick MergePoints, or run on one rank."
        )
    else:
        groups = np.unique(mesh.global_ids, return_inverse=True)[1]
    levels = np.zeros(len(groups))
    if array and not array.on_cells:
        levels = mesh.scalars.astype(np.float64) * (-1 if settings.Superlevel else 1)
    _merge(mesh, groups, levels)
    if array:
        _drop_patches(mesh, offsets_of(np.array([part.cell_count for part in parts])))
    return mesh


def _of_block(block: Any, array: ArrayName | None, settings: SimpleNamespace) -> Mesh:
    limits.require(block.GetNumberOfPoints(), limits.MAX_POINTS, 0, "points", "Coarsen the mesh.")
    attributes, cell_count = block.GetPointData(), block.GetNumberOfCells()
    points, arrays = _points_of(block), columns_of(attributes)
    arrays = {name: a for name, a in arrays.items() if len(a) == len(points) and name != GHOSTS}
    mesh = Mesh(points, arrays, [], cell_count, np.empty(0))
    if attributes.GetGlobalIds():
        mesh.global_ids = from_vtk(attributes.GetGlobalIds())
    if array and not attributes_of(block, array).HasArray(array.name):
        mesh.scalars = np.zeros(cell_count if array.on_cells else len(mesh.points), np.uint8)
        return mesh
    if array:
        mesh.scalars, mesh.field = scalars_of(block, array, settings)
        if len(mesh.scalars) != (count := cell_count if array.on_cells else len(mesh.points)):
            raise ValueError(
                f"{array.name!r} has {len(mesh.scalars):,} values where {count:,} are needed. The "
                "file may be cut off: save it again."
            )
    mesh.blocks = blocks_of_cells(block)
    for (rows, _), ids in mesh.blocks:
        if rows.min() < 0 or rows.max() >= len(mesh.points):
            cell, corner = np.argwhere((rows < 0) | (rows >= len(mesh.points)))[0]
            raise ValueError(
                f"Cell {ids[cell]} has the point {rows[cell, corner]}, but the ids run from 0 to "
                f"{len(mesh.points) - 1}. Mend the file, which may count from 1."
            )
    if request_of(settings).rules.honours_blanking:
        cells, ghosts = valid_cells(block), column(block.GetCellData(), GHOSTS)
        if array and array.on_cells and ghosts is not None:  # A value belongs to the cell's owner.
            cells = cells & (ghosts & vtkDataSetAttributes.DUPLICATECELL == 0)
        mesh.blocks = _visible(mesh.blocks, valid_points(block), cells)
    return mesh


def _points_of(block: Any) -> Array:
    if block.IsA("vtkPointSet"):
        return points_of(block)
    is_image = block.IsA("vtkImageData")
    explicit = vtkImageDataToPointSet() if is_image else vtkRectilinearGridToPointSet()
    explicit.SetInputData(block)
    explicit.Update()
    return points_of(explicit.GetOutput())


def _visible(blocks: list[Block], points: Mask | None, cells: Mask | None) -> list[Block]:
    """A cell with a hidden point is hidden too."""
    kept = []
    for (rows, faces), ids in blocks:
        shown = np.ones(len(ids), np.bool_) if cells is None else cells[ids]
        if points is not None:
            shown &= points[rows].all(axis=1)
        if shown.any():
            chosen = slice(None) if shown.all() else shown
            kept.append(Block(Cells(rows[chosen], faces), ids[chosen]))
    return kept


def _joined(parts: list[Mesh]) -> Mesh:
    """With one block for each shape, in the order that a recipe has them."""
    first_points = offsets_of(np.array([len(part.points) for part in parts]))
    first_cells = offsets_of(np.array([part.cell_count for part in parts]))
    by_shape: dict[tuple[object, ...], list[Block]] = {}
    for part, first_point, first_cell in zip(parts, first_points, first_cells, strict=False):
        for (rows, faces), ids in part.blocks:
            shape = faces is not None, rows.shape[1], [] if faces is None else faces.tolist()
            moved = Block(Cells(rows + np.int32(first_point), faces), ids + first_cell)
            by_shape.setdefault((*shape[:2], str(shape[2])), []).append(moved)
    blocks = [
        Block(
            Cells(np.concatenate([block.cells.rows for block in alike]), alike[0].cells.faces),
            np.concatenate([block.ids for block in alike]),
        )
        for _, alike in sorted(by_shape.items())
    ]
    first = next(part for part in parts if part.blocks)
    global_ids = [part.global_ids for part in parts if part.global_ids is not None]
    return Mesh(
        np.concatenate([part.points for part in parts]),
        stacked([part.arrays if part.blocks else _blank_like(first, part) for part in parts]),
        blocks,
        int(first_cells[-1]),
        np.concatenate([part.scalars for part in parts]),
        first.field,
        np.concatenate(global_ids) if len(global_ids) == len(parts) else None,
    )


def _blank_like(model: Mesh, part: Mesh) -> Columns:
    """So that a block which is left out takes no array away from the others."""
    count = len(part.points)
    return {name: np.zeros((count, *a.shape[1:]), a.dtype) for name, a in model.arrays.items()}


def _require_finite(mesh: Mesh, array: ArrayName) -> None:
    if (is_finite := np.isfinite(mesh.scalars)).all():
        return
    ids = [block.ids for block in mesh.blocks] if array.on_cells else mesh.rows
    if len(bad := np.flatnonzero(used_points(len(is_finite), ids) & ~is_finite)):
        place = f"{'cell' if array.on_cells else 'point'} {bad[0]}"
        raise ValueError(
            f"{array.name!r} is {mesh.scalars[bad[0]]} at {place}, counting from 0. Keep the cells "
            "with finite values, with Threshold."
        )


def _drop_patches(mesh: Mesh, first_cells: Ids) -> None:
    """Leave out the input's blocks that only repeat the wall, as patches and side sets do. They may
    cut it into other faces than its cells do, which would enclose flat cavities."""
    top = mesh.dimension
    if all(block.cells.dimension == top for block in mesh.blocks):
        return
    solid = [cells.rows for cells, _ in mesh.blocks if cells.dimension == top]
    is_solid, is_kept = used_points(len(mesh.points), solid), np.zeros(mesh.cell_count, np.bool_)
    for cells, ids in mesh.blocks:
        is_kept[ids[(cells.dimension == top) | ~is_solid[cells.rows].all(axis=1)]] = True
    for start, stop in pairwise(first_cells):
        is_kept[start:stop] = is_kept[start:stop].any()
    mesh.blocks = _visible(mesh.blocks, None, is_kept)


def _merge(mesh: Mesh, groups: Ids, levels: Array) -> None:
    """Make each group of points one. The point that enters first stands for it."""
    shared = np.flatnonzero(np.bincount(groups)[groups] > 1)
    if not len(shared):
        return
    shared = shared[np.lexsort((levels[shared], groups[shared]))]
    is_first = np.diff(groups[shared], prepend=-1) != 0
    merged = mesh.merged = np.arange(len(mesh.points), dtype=np.int32)
    merged[shared] = shared[is_first][np.cumsum(is_first) - 1]
    mesh.blocks = [Block(Cells(merged[rows], faces), ids) for (rows, faces), ids in mesh.blocks]
