"""Pairs as grids: a vertex for each, at its birth and death."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import names
from ...homology.diagram import Diagram, in_words
from ...homology.surface import near_surface
from ...inputs.columns import Columns
from ...runtime.arrays import Array
from ...storage.stored_pairs import cell_columns
from ..bridge.convert import Grid, add_columns
from ..state.pair_set import PairSet
from .window import Window


def stored_columns(given: PairSet, pairs: Diagram) -> Columns:
    """Essential pairs get a death beyond all other values, since files cannot hold infinity."""
    columns = {**pairs.table(), names.IS_FINITE: pairs.is_finite}
    for name in names.PAIR_ID, names.DEGREE:
        columns[name] = columns[name].astype(np.int32)
    if not (finite := pairs.is_finite).all():
        whole, direction = given.diagram, given.filtration.scale.direction
        values = direction * np.append(whole.birth, whole.death[whole.is_finite])
        cap = values.max() + (0.1 * np.ptp(values) or abs(values.max()) or 1.0)
        columns[names.DEATH][~finite] = direction * cap
        columns[names.PERSISTENCE] = np.abs(columns[names.DEATH] - columns[names.BIRTH])
    return columns


def diagram_grid(given: PairSet, pairs: Diagram, **more: Array) -> Grid:
    """Below a plot, each vertex lies where that plot draws its pair."""
    columns = {**stored_columns(given, pairs), **more}
    if given.recipe.has_surface:
        columns[names.NEAR_SURFACE] = near_surface(pairs)
    if given.filtration.bonds is not None:
        columns[names.IS_BONDED] = pairs.is_bonded
    x, y = columns[names.BIRTH], columns[names.DEATH]
    if given.plot_range is not None:
        x, y = Window.unpacked(given.plot_range).places(pairs).T
    return Grid.of_vertices(np.column_stack([x, y, np.zeros(len(pairs))]), columns)


def grid_with_cells(given: PairSet, pairs: Diagram) -> Grid:
    """As a diagram is stored. Its birth and death cells name a pair whatever its id becomes."""
    grid = diagram_grid(given, pairs)
    # As point data they would turn up as series in the charts of saved states.
    grid.cell_data.update(cell_columns(given.recipe, pairs))
    return grid


def joined_diagrams(given: PairSet, parts: list[Grid]) -> Grid:
    """With no parts the arrays are still there, so that filters downstream keep working."""
    return Grid.joined(parts) if parts else diagram_grid(given, given.diagram[:0])


def as_diagram(given: PairSet, grid: Grid, colour_by: str = names.DEGREE) -> Any:
    """A VTK grid that later filters can take pairs from."""
    data = grid.to_vtk(colour_by)
    data.GetFieldData().ShallowCopy(given.field_data)
    return with_unit(given, data)


def whole_diagram(given: PairSet) -> Any:
    return as_diagram(given, grid_with_cells(given, given.diagram))


def with_unit(given: PairSet, data: Any) -> Any:
    """And with what was decided."""
    add_columns(data.GetFieldData(), {names.UNIT: np.array([given.diagram.unit])})
    return with_decisions(given.recipe.decisions, data)


def with_decisions(decisions: dict[str, str], data: Any) -> Any:
    if decisions:
        add_columns(data.GetFieldData(), {names.DECISIONS: np.array([in_words(decisions)])})
    return data


def blank_diagram() -> Any:
    """No pairs, but the arrays that a chart is set up by."""
    return Grid(point_data=dict.fromkeys(names.DIAGRAM_ARRAYS, np.empty(0))).to_vtk()
