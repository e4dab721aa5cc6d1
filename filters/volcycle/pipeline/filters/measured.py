"""A diagram with the measures of every cycle."""

from __future__ import annotations

import json

import numpy as np

from ... import names
from ...cycles.results import ResultSet
from ...names import Port
from ...solvers.solutions import Status
from ..inputs.settings import follow_bonds_of
from ..outputs.results import ResultPorts
from ..state.pair_set import PairSet
from ..state.solving import warn_of_statuses
from .algorithm import Ports
from .diagram_filter import DiagramFilter


class MeasuredDiagram(DiagramFilter):
    _unfinished = 0

    def GetSummary(self) -> str:
        return json.dumps({"unfinished": self._unfinished})

    def outputs(self, given: PairSet) -> Ports:
        pairs, wanted = given.in_degree(self.settings.Degree), self.settings.PointIds
        result_sets = self.optimal_volumes(
            pairs[pairs.is_finite & (pairs.persistence >= self.settings.MinPersistence)],
            follow_bonds_of(self.settings),
        )
        warn_of_statuses(result_sets, self.warn)
        self._unfinished = sum(int((b.status == Status.TIME_LIMIT).sum()) for b in result_sets)
        if wanted:
            result_sets = [_through(wanted, result_set) for result_set in result_sets]
        return {Port.DIAGRAM: ResultPorts(given, result_sets).pairs(names.POINT_COUNT)}


def _through(wanted: list[int], result_set: ResultSet) -> ResultSet:
    owners, points = result_set.visits()
    return result_set.take(np.unique(owners[np.isin(points, wanted)]))
