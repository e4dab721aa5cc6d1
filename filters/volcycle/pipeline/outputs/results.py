"""The ports of the filters that find cycles and volumes."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from ... import names
from ...cycles.results import ResultSet
from ...inputs.columns import Columns, stacked
from ...shapes.measures import measures_of, table_of
from ...shapes.shapes import Shapes
from ..bridge.convert import Grid, as_texts, table
from ..state.pair_set import PairSet
from .diagrams import as_diagram, diagram_grid, joined_diagrams, with_unit
from .grids import atom_grid, joined_chains, loop_lines, result_grid, simplex_grids
from .pixels import pore_grid


class ResultPorts:
    """Each port is built only when it is asked for."""

    def __init__(self, given: PairSet, result_sets: list[ResultSet]) -> None:
        self.given = given
        self.shapes = [Shapes(result_set) for result_set in result_sets]

    def cycles(self) -> Any:
        return self._in_space([result_grid(self.given, s, s.cycles) for s in self.shapes])

    def loops(self) -> Any:
        return with_unit(self.given, loop_lines(self.given, self.shapes))

    def volumes(self) -> Any:
        return self._in_space(
            [result_grid(self.given, s, s.volumes) for s in self.shapes if s.volumes]
        )

    def simplices(self) -> Any:
        grids = [grid for shapes in self.shapes for grid in simplex_grids(self.given, shapes)]
        return with_unit(self.given, Grid.joined(grids).to_vtk(names.IS_DEATH))

    def atoms(self) -> Any:
        return atom_grid(self.given, self.shapes).to_vtk(names.CYCLE_COUNT)

    def pores(self) -> Any:
        grids = [pore_grid(self.given, shapes) for shapes in self.shapes if shapes.pores]
        return with_unit(self.given, Grid.joined(grids).to_vtk(names.PERSISTENCE))

    def children(self) -> Any:
        grids = [
            self._children(shapes.result_set) for shapes in self.shapes if shapes.result_set.volumes
        ]
        return as_diagram(self.given, joined_diagrams(self.given, grids))

    def pairs(self, colour_by: str = names.DEGREE) -> Any:
        """A diagram with the measures."""
        grids = [
            diagram_grid(self.given, s.result_set.pairs, **found) for s, found in self._measured
        ]
        return as_diagram(self.given, joined_diagrams(self.given, grids), colour_by)

    def measures(self) -> Any:
        return table(
            stacked([_as_text(table_of(shapes, found)) for shapes, found in self._measured])
        )

    def _in_space(self, grids: list[Grid]) -> Any:
        return with_unit(self.given, joined_chains(self.given, grids).to_vtk(names.PERSISTENCE))

    @cached_property
    def _measured(self) -> list[tuple[Shapes, Columns]]:
        return [(shapes, measures_of(shapes)) for shapes in self.shapes]

    def _children(self, result_set: ResultSet) -> Grid:
        assert result_set.volumes is not None
        found, filtration = result_set.children(result_set.volumes), result_set.filtration
        children = self.given.diagram[found.cells]
        corners = filtration.geometry.corners(result_set.degree + 1, children.death_index)
        top = filtration.dimension
        padded = np.full((len(corners), 2**top if filtration.geometry.cubical else top + 1), -1)
        padded[:, : corners.shape[1]] = corners
        parents = result_set.pairs.pair_id[found.owners].astype(np.int32)
        return diagram_grid(self.given, children, ParentId=parents, DeathSimplex=padded)


def _as_text(columns: Columns) -> Columns:
    lists = {"PointIds", "LoopSizes", "FrameworkIds"} & set(columns)
    return columns | {name: as_texts(columns[name]) for name in lists}
