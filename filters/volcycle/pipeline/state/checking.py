"""Checking that the pairs in a filter's input are those of the source data that it carries."""

from __future__ import annotations

import hashlib
import weakref
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ... import names
from ...homology.diagram import Diagram
from ...inputs.atoms.atoms import Warn
from ...inputs.columns import Columns, rows
from ...inputs.recipes.recipe import FORMAT_VERSION, Recipe
from ...runtime.arrays import Array, Values
from ...runtime.ranks import Ranks
from ...storage.recovering import Recovered, recovered, require_own
from ...storage.stored_pairs import CELL_ARRAYS, CELLS, StoredPairs
from ..bridge.convert import column, from_vtk
from .cache import CachedDiagram, cached_diagram, forget
from .carried import recipe_in
from .pair_set import BINNED_PAIRS, PLOT_RANGE

_MOST_REMEMBERED = 16
_computed: weakref.WeakSet[CachedDiagram] = weakref.WeakSet()
_recovered: dict[tuple[object, bytes], Recovered] = {}  # So that a pick costs no new check.


@dataclass(frozen=True)
class Part:
    """What one block of the input holds of a diagram."""

    recipe: Recipe | None
    ids: Array  # Some filters turn them into floats.
    births: Values | None
    plot_range: Values | None
    cells: Columns = field(default_factory=dict)

    @staticmethod
    def of(data: Any) -> Part:
        fields = data.GetFieldData()
        recipe = recipe_in(fields)
        plot_range = column(fields, PLOT_RANGE)
        groups = [data.GetRowData()] if data.IsA("vtkTable") else []
        if data.IsA("vtkDataSet"):
            groups = [data.GetPointData(), data.GetCellData()]
        for group in groups:
            ids, births = column(group, names.PAIR_ID), column(group, names.BIRTH)
            if ids is not None and (recipe or births is not None):
                cells = _cells_by_point(data) if group.IsA("vtkPointData") else {}
                return Part(recipe, ids, births, plot_range, cells)
            bins, binned = column(group, names.BIN), column(fields, BINNED_PAIRS)
            if bins is not None and binned is not None:
                ids, bin_of = binned.T
                return Part(recipe, ids[np.isin(bin_of, bins)], None, plot_range)
        if recipe and any(map(data.GetNumberOfElements, (data.POINT, data.ROW))):
            raise ValueError("This diagram has lost its array PairId: pass that array on.")
        return Part(recipe, np.empty(0, np.int64), None, plot_range)


def _cells_by_point(data: Any) -> Columns:
    """The pairs' stored cells; none if the grid no longer has one vertex at each point."""
    found = {name: column(data.GetCellData(), name) for name in CELL_ARRAYS}
    cells = {name: values for name, values in found.items() if values is not None}
    count = data.GetNumberOfPoints()
    is_grid = data.IsA("vtkUnstructuredGrid") and data.GetNumberOfCells() == count > 0
    if not (is_grid and cells.keys() >= set(CELLS)):
        return {}
    points = from_vtk(data.GetCells().GetConnectivityArray())
    assert points is not None
    if np.array_equal(points, np.arange(count)):
        return cells
    order = np.argsort(points)
    return rows(cells, order) if np.array_equal(points[order], np.arange(count)) else {}


def note_as_computed(cached: CachedDiagram) -> None:
    """A filter gives out this diagram, so its cells need no check downstream."""
    _computed.add(cached)


def checked(
    recipe: Recipe, parts: list[Part], ranks: Ranks, warn: Warn
) -> tuple[Recipe, CachedDiagram]:
    """The recipe that has the parts' pairs under their ids, and its diagram."""
    for part in parts:
        require_own(part.ids, (part.ids >= 0) & (part.ids < 2**31) & (part.ids % 1 == 0))
    cached = cached_diagram(recipe, ranks)
    if stored := _stored_pairs(parts):
        is_own = recipe.version == FORMAT_VERSION and cached in _computed
        is_own &= stored.ids.max() < len(cached.diagram)
        if not (is_own and np.array_equal(stored.births, cached.diagram[stored.ids].birth)):
            found = _recovered_once(recipe, stored, cached)
            if found.warning:
                warn(found.warning)
            if (recipe := found.applied_to(given := recipe)) is not given:
                cached = cached_diagram(recipe)
    for part in parts:
        require_own(part.ids, part.ids < len(cached.diagram))
    return recipe, cached


def _stored_pairs(parts: list[Part]) -> StoredPairs | None:
    def joined(arrays: list[Any]) -> Array:
        return np.concatenate(arrays) if len(arrays) > 1 else np.asarray(arrays[0])

    if not (parts := [part for part in parts if part.births is not None and len(part.ids)]):
        return None
    shared = [name for name in CELL_ARRAYS if all(name in part.cells for part in parts)]
    return StoredPairs(
        joined([part.ids for part in parts]).astype(np.int64),
        joined([part.births for part in parts]),
        {name: joined([part.cells[name] for part in parts]) for name in shared},
    )


def _recovered_once(recipe: Recipe, stored: StoredPairs, cached: CachedDiagram) -> Recovered:
    digest = hashlib.sha256()
    for values in stored.ids, stored.births, *stored.cells.values():
        digest.update(np.ascontiguousarray(values).data)
    if (key := (recipe.key, digest.digest())) not in _recovered:
        tried: list[Recipe] = []

        def diagram_of(other: Recipe) -> Diagram:
            if other is recipe:
                return cached.diagram
            tried.append(other)
            return cached_diagram(other).diagram

        _recovered[key] = found = recovered(recipe, stored, diagram_of)
        for other in tried:
            if other.rounding != found.rounding:
                forget(other)
        if len(_recovered) > _MOST_REMEMBERED:
            del _recovered[next(iter(_recovered))]
    return _recovered[key]
