"""A number for each pair, passed on to the atoms of its cycle."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import names
from ...cycles.results import ResultSet
from ...homology.diagram import Diagram
from ...inputs.columns import numbers_in
from ...picks.choosing import warn_of_essential
from ...picks.representing import representatives
from ...runtime.arrays import Values
from ...study.scores import point_count, shared_out
from ..bridge.convert import Grid, blocks_of, columns_of
from ..inputs.settings import follow_bonds_of
from ..outputs.diagrams import with_unit
from ..state.pair_set import PairSet
from ..state.solving import MORE_TIME, solve_by_degree, warn_of_statuses
from .algorithm import Ports
from .diagram_filter import DiagramFilter


class AtomScores(DiagramFilter):
    def compute(self, data: Any) -> Ports:
        self._input = data
        return super().compute(data)

    def outputs(self, given: PairSet) -> Ports:
        ids = np.arange(point_count(given.filtration))
        scores = self._scores(given)
        pairs = given.diagram[scores != 0]
        warn_of_essential(pairs, self.warn)
        result_sets = self._cycles(pairs[pairs.is_finite])
        warn_of_statuses(result_sets, self.warn)
        totals = np.zeros(len(ids))
        for result_set in result_sets:
            result_set.require_finished("the scores", MORE_TIME)
            totals += shared_out(result_set, scores[result_set.pairs.pair_id])
        columns = {**given.recipe.arrays, names.SOURCE_POINT_ID: ids, names.SCORE: totals}
        atoms = Grid.of_vertices(given.filtration.geometry.positions(ids), columns)
        return {names.Port.ATOMS: with_unit(given, atoms.to_vtk(names.SCORE))}

    def _cycles(self, pairs: Diagram) -> list[ResultSet]:
        share, follow_bonds = self.settings.RelativeEpsilon, follow_bonds_of(self.settings)
        if not 0 <= share < 1:
            raise ValueError(f"RelativeEpsilon is {share}: give a number from 0 to below 1.")
        if not share:
            return self.optimal_volumes(pairs, follow_bonds)

        def stable(some: Diagram) -> ResultSet:
            return representatives(some, self.options(), follow_bonds, share * some.persistence)

        return solve_by_degree(pairs, stable, self.ranks)

    def _scores(self, given: PairSet) -> Values:
        """Of each pair of the whole diagram; 0 for those that the input lacks."""
        name, scores = self.settings.ScoreArray, np.zeros(len(given.diagram))
        blocks = [block for block in blocks_of(self._input) if block.IsA("vtkDataSet")]
        pieces = self.ranks.gather(lambda: [columns_of(block.GetPointData()) for block in blocks])
        parts = [part for piece in pieces for part in piece if names.PAIR_ID in part]
        if not parts:
            raise ValueError("The input is no diagram: give one with a score for each pair.")
        for part in parts:
            scores[part[names.PAIR_ID].astype(np.int64)] = numbers_in(part, name, "ScoreArray")
        if not np.isfinite(scores).all():
            pair = np.argmin(np.isfinite(scores))
            raise ValueError(f"ScoreArray: {name!r} is {scores[pair]} for pair {pair}. Mend it.")
        return scores
