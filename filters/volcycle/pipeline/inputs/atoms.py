"""The points of any input, with their arrays and their cell."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkPolyData
from vtkmodules.vtkFiltersCore import vtkAppendFilter

from ...inputs.atoms.atoms import Atoms, Trajectory, Warn
from ...inputs.columns import Columns, numbers_in, plain_name, rows, stacked
from ...inputs.options import INPUT
from ...inputs.recipes.recipe import Recipe
from ...inputs.resolving import resolve
from ...names import ATOMIC_NUMBER, IS_TABLE, LATTICE, PERIODIC_AXES
from ...readers.units import unit_named, unit_of_column
from ...runtime import limits
from ...runtime.arrays import Array, Ids, offsets_of
from ..bridge.convert import (
    add_columns,
    blocks_of,
    cell_array,
    column,
    columns_of,
    from_vtk,
    vtk_points,
)
from ..bridge.ranks import Ranks
from .blanking import GHOSTS, valid_points
from .settings import named, request_of

_GLOBAL_IDS = "GlobalPointIds"
_UNIT, _PRECISION = "CoordinateUnit", "CoordinatePrecision"  # Field data.
REGULAR_GRIDS = "vtkImageData", "vtkRectilinearGrid"
_AXIS_NAME = r"(?:(?:pos|position|coord|coords)[ _.:]?)?{}u?(?:[ _]*[(\[].*[)\]])?|points[:_]{}"


def is_regular_grid(data: Any) -> bool:
    return any(block.IsA(kind) for block in blocks_of(data) for kind in REGULAR_GRIDS)


def gathered_atoms(
    data: Any, ranks: Ranks, coordinates: Sequence[str] = ("", "", ""), with_bonds: bool = False
) -> Atoms:
    """All blocks of all ranks, in order, or in the order of their global ids."""

    def of_block(block: Any) -> Atoms:
        atoms = _of_block(block, coordinates)
        return replace(atoms, bonds=_own_bonds(block)) if with_bonds else atoms

    pieces = ranks.gather(lambda: list(map(of_block, blocks_of(data))))
    blocks = [block for piece in pieces for block in piece if len(block.points)]
    if len(blocks) < 2:
        return blocks[0] if blocks else Atoms(np.empty((0, 3)), {})
    points = np.concatenate([block.points for block in blocks])
    arrays = stacked([block.arrays for block in blocks])
    starts = offsets_of(np.array([len(block.points) for block in blocks]))
    own = [block.bonds + starts[k] for k, block in enumerate(blocks) if block.bonds is not None]
    bonds = np.concatenate(own) if own else None
    valid = np.concatenate(
        [np.ones(len(b.points), np.bool_) if b.valid is None else b.valid for b in blocks]
    )
    if ranks.size > 1 and _GLOBAL_IDS in arrays:
        _, order, places = np.unique(arrays[_GLOBAL_IDS], return_index=True, return_inverse=True)
        points, arrays, valid = points[order], rows(arrays, order), valid[order]
        bonds = None if bonds is None else places[bonds]
    return replace(blocks[0], points=points, arrays=arrays, bonds=bonds, valid=valid)


def atoms_to_vtk(atoms: Atoms) -> Any:
    """As polydata, from which `gathered_atoms` gets them back."""
    data = vtkPolyData()
    data.SetPoints(vtk_points(atoms.points))
    data.SetVerts(cell_array([np.arange(len(atoms.points))[:, None]]))
    add_columns(data.GetPointData(), atoms.arrays)
    if ATOMIC_NUMBER in atoms.arrays:
        data.GetPointData().SetActiveScalars(ATOMIC_NUMBER)
    if atoms.lattice is not None:
        cell = {LATTICE: atoms.lattice, PERIODIC_AXES: np.array(atoms.periodic)}
        add_columns(data.GetFieldData(), cell)
    if atoms.is_table:
        add_columns(data.GetFieldData(), {IS_TABLE: np.ones(1, np.uint8)})
    if atoms.precision:
        add_columns(data.GetFieldData(), {_PRECISION: np.array([atoms.precision])})
    mark_unit(data, atoms.unit)
    return data


def mark_unit(data: Any, unit: str) -> None:
    if unit:
        add_columns(data.GetFieldData(), {_UNIT: np.array([unit])})


def unit_in(data: Any) -> str:
    unit = column(data.GetFieldData(), _UNIT)
    return "" if unit is None or unit.size != 1 else unit_named(str(unit.item()))


def _precision_in(data: Any) -> float:
    given = column(data.GetFieldData(), _PRECISION)
    is_length = given is not None and given.size == 1 and given.dtype.kind == "f"
    return max(0.0, given.item()) if given is not None and is_length else 0.0


def points_of(data: Any) -> Array:
    if not data.IsA("vtkPointSet") and not data.IsA("vtkGraph"):
        limits.require(data.GetNumberOfPoints(), limits.MAX_POINTS, 0, "points", "Use a part.")
        explicit = vtkAppendFilter()
        explicit.SetOutputPointsPrecision(explicit.DOUBLE_PRECISION)
        explicit.AddInputData(data)
        explicit.Update()
        data = explicit.GetOutput()
    points = None if data.GetPoints() is None else from_vtk(data.GetPoints().GetData())
    return np.empty((0, 3)) if points is None else points.reshape(-1, 3).copy()


def _of_block(data: Any, coordinates: Sequence[str]) -> Atoms:
    if data.IsA("vtkTable"):
        arrays = columns_of(data.GetRowData())
        points, unit = _table_points(arrays, coordinates) if arrays else (np.empty((0, 3)), "")
        return Atoms(points, arrays, is_table=True, unit=unit)
    if not data.IsA("vtkDataSet") and not data.IsA("vtkMolecule"):
        raise ValueError(
            f"A {data.GetClassName()} has no points: give a dataset, molecule or table."
        )
    attributes = data.GetPointData() if data.IsA("vtkDataSet") else data.GetVertexData()
    points, arrays = points_of(data), columns_of(attributes)
    if data.IsA("vtkDataSet") and attributes.GetGlobalIds():
        arrays[_GLOBAL_IDS] = arrays.get(attributes.GetGlobalIds().GetName(), np.empty(0))
    arrays = {name: a for name, a in arrays.items() if len(a) == len(points) and name != GHOSTS}
    lattice = column(data.GetFieldData(), LATTICE)
    if data.IsA("vtkMolecule") and data.HasLattice():
        lattice = np.array(
            [[data.GetLattice().GetElement(j, i) for j in range(3)] for i in range(3)]
        )
    valid = valid_points(data) if data.IsA("vtkDataSet") else None
    atoms = Atoms(points, arrays, unit=unit_in(data), precision=_precision_in(data), valid=valid)
    if lattice is None or lattice.size != 9 or lattice.dtype.kind == "U":
        return replace(atoms, is_table=bool(data.GetFieldData().HasArray(IS_TABLE)))
    flags = column(data.GetFieldData(), PERIODIC_AXES)
    periodic = (True,) * 3 if flags is None else tuple(map(bool, flags.ravel()))
    return replace(atoms, lattice=lattice.reshape(3, 3).astype(np.float64), periodic=periodic)


def _own_bonds(data: Any) -> Ids | None:
    """A molecule's bonds, or each piece of a polydata's lines."""
    if data.IsA("vtkMolecule"):
        edges = range(data.GetNumberOfBonds())
        ends = [(data.GetSourceVertex(k), data.GetTargetVertex(k)) for k in edges]
        return np.array(ends, np.int64).reshape(-1, 2)
    if not data.IsA("vtkPolyData") or not data.GetNumberOfLines():
        return None
    ids = from_vtk(data.GetLines().GetConnectivityArray())
    offsets = from_vtk(data.GetLines().GetOffsetsArray())
    assert ids is not None and offsets is not None
    seconds = np.setdiff1d(np.arange(len(ids)), offsets)
    return np.column_stack([ids[seconds - 1], ids[seconds]]).astype(np.int64)


def _table_points(arrays: Columns, chosen: Sequence[str]) -> tuple[Array, str]:
    """With the unit that their columns name."""
    axes, units = [], set()
    for index, (letter, name) in enumerate(zip("xyz", chosen, strict=True)):
        pattern = _AXIS_NAME.format(letter, index)
        found = [name] if name else [n for n in arrays if re.fullmatch(pattern, plain_name(n))]
        if len(found) == 1:
            axes.append(numbers_in(arrays, found[0], f"{letter.upper()}Column"))
            units.add(unit_of_column(found[0]))
        elif found or letter != "z":
            raise ValueError(
                f"The table has {'several columns' if found else 'no column'} for {letter}: set "
                f"{letter.upper()}Column to one of {', '.join(map(repr, arrays))}, or open the "
                "file with the Coordinate Reader."
            )
    if len(units := units - {""}) > 1:
        raise ValueError(
            f"The columns are in {' and '.join(sorted(units))}: give them in one unit."
        )
    return np.column_stack([*axes, np.zeros_like(axes[0])][:3]), "".join(units)


def alpha_recipe(
    data: Any,
    settings: SimpleNamespace,
    ranks: Ranks,
    warn: Warn,
    trajectory: Trajectory | None = None,
) -> Recipe:
    columns = [named(name) for name in (settings.XColumn, settings.YColumn, settings.ZColumn)]
    atoms = gathered_atoms(data, ranks, columns, settings.Bonds.strip().lower() == INPUT)
    if not len(atoms.points):
        warn("The input has no points, so the diagram is empty.")
    return resolve(replace(atoms, trajectory=trajectory), request_of(settings), warn)
