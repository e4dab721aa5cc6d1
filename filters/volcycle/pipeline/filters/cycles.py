"""The filters that find the cycles of chosen pairs."""

from __future__ import annotations

import json
import time
from dataclasses import replace
from typing import Any

import numpy as np

from ... import names
from ...cycles.optimal_cycles import cycles_of
from ...cycles.optimal_volumes import stable_volume_curve
from ...cycles.options import Options
from ...cycles.results import ResultSet
from ...fields.extents import is_field
from ...homology.diagram import Diagram
from ...names import Port
from ...picks.choosing import Choice
from ...picks.families import children_of
from ...picks.representing import representatives
from ...picks.tightening import (
    FURTHER_RINGS,
    MOST_PAIRS,
    has_several_loops,
    is_nonlocal,
    with_stable_volumes,
)
from ..bridge.convert import columns_of, table
from ..inputs.settings import follow_bonds_of
from ..outputs.centring import centred, places_of_chosen
from ..outputs.results import ResultPorts
from ..outputs.rings import windows
from ..outputs.scene import Found
from ..state.pair_set import PairSet
from ..state.solving import solve_by_degree, warn_of_statuses
from .algorithm import Ports
from .picking import PickingFilter

_MOST_CHILDREN = 200  # Of a single pick, for its tree.
_SECONDS_TO_SHOW = 3e-4  # To check, measure and draw one result, which the time limit covers too.


class VolumeOptimalCycles(PickingFilter):
    def __init__(self) -> None:
        super().__init__()
        self._result_sets: list[ResultSet] = []
        self._summary = ""

    def GetSummary(self) -> str:
        """The pairs that plots and charts of the same diagram mark."""
        return self._summary

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        self._summary = ""  # After a failure, no mark may stay.
        return super().RequestData(request, inputs, outputs)

    def outputs(self, given: PairSet) -> Ports:
        self._result_sets = result_sets = self.chosen()[1]
        warn_of_statuses(result_sets, self.warn)
        for text in self._remarks():
            self.warn(text)
        results = ResultPorts(given, result_sets)
        ports = {
            Port.CYCLES: results.cycles(),
            Port.VOLUMES: results.volumes(),
            Port.SIMPLICES: results.simplices(),
            Port.CHILDREN: results.children(),
            Port.MEASURES: results.measures(),
            Port.ATOMS: results.atoms(),
            Port.PAIRS: results.pairs(),
            Port.PORES: results.pores(),
            Port.WINDOWS: windows(given, results.shapes),
            Port.LOOPS: results.loops(),
        }
        shown, children = self._solved(), columns_of(ports[Port.CHILDREN].GetPointData())
        self._children = given.diagram[:0]
        if len(shown.pairs) == 1:
            (only,) = (result_set for result_set in result_sets if len(result_set.pairs))
            self._children = children_of(only, given.diagram)[:_MOST_CHILDREN]
        marks = {
            "picked": shown.pairs.pair_id,
            "children": np.unique(children[names.PAIR_ID]),
            "family": self._children.pair_id,
        }
        self._summary = json.dumps({name: ids.tolist() for name, ids in marks.items()})
        return ports

    def found(self) -> Found:
        """For the filters that draw it."""
        ports = {
            port.attrib["name"]: self.GetOutputDataObject(index)
            for index, port in enumerate(self.description.ports)
        }
        switch = ""
        if self._is_few() and not self.settings.Epsilon:
            if any(result_set.epsilons.any() for result_set in self._result_sets):
                switch = "whole"
            elif not self._prefers_stable():
                finite = (result_set for result_set in self._result_sets if result_set.volumes)
                switch = "stable" * any(is_nonlocal(result_set).any() for result_set in finite)
        # Those that no cycle has, as after PairIds were typed, are not marked.
        on_cycles = columns_of(ports[Port.CYCLES].GetPointData())[names.SOURCE_POINT_ID]
        chosen = np.intersect1d(np.array(self.settings.ChosenAtoms, np.int64), on_cycles)
        places = places_of_chosen(self.given, chosen if self.settings.PairIds else chosen[:0])
        ports = centred(ports, chosen[: len(places)], places)
        return Found(
            self._solved(),
            self._result_sets,
            ports,
            self.broken,
            self._remarks(),
            switch,
            self._children,
            places,
        )

    def _solved(self) -> PairSet:
        ids = np.concatenate([np.empty(0, np.int64), *(b.pairs.pair_id for b in self._result_sets)])
        return replace(self.given, pairs=self.given.diagram[ids])

    def _remarks(self) -> list[str]:
        if not (self.settings.Unsearched and self.settings.PairIds):
            return []
        return [
            f"INCOMPLETE: time ran out before {self.settings.Unsearched:,} pairs were searched for "
            "the selected atoms. Select them again to go on."
        ]

    def _is_few(self) -> bool:
        return bool(0 < (len(self.settings.PairIds) or self.settings.Count) <= MOST_PAIRS)

    def _prefers_stable(self) -> bool:
        return bool(self.settings.PreferTight and not self.settings.ShowWhole and self._is_few())

    def longest_lived(self, choice: Choice) -> tuple[Diagram, list[ResultSet]]:
        given = self.given
        if self._prefers_stable() and is_field(given.recipe) and not given.pairs.is_finite.any():
            # A field with a single peak has only that to show.
            pairs = given.in_degree(choice.settled(given.pairs).degree or 0)[: choice.count]
            return pairs, self.solve(pairs)
        pairs, result_sets = super().longest_lived(choice)
        are_rings_of_bonds = len(result_sets) == 1 and pairs.is_bonded.all()
        may_pass = self.settings.PreferTight and self._is_few() and self.gives_rings_of_bonds()
        if not (may_pass and are_rings_of_bonds and has_several_loops(result_sets[0]).any()):
            return pairs, result_sets
        (more,) = super().longest_lived(replace(choice, count=choice.count + FURTHER_RINGS))[1]
        single = more.take(np.argsort(has_several_loops(more), kind="stable")[: choice.count])
        return single.pairs, [single]

    def solve(self, pairs: Diagram) -> list[ResultSet]:
        settings = self.settings
        if not settings.Radius >= 0:
            raise ValueError(f"Radius is {settings.Radius}: give a length, or 0 for none.")
        reserve = min(_SECONDS_TO_SHOW * len(pairs), settings.TimeLimit / 2)
        options = replace(
            self.options(), deadline=self.until - reserve, radius=settings.Radius or None
        )
        finite, essential = pairs[pairs.is_finite], pairs[~pairs.is_finite]
        result_sets = self._volumes(finite, options)
        return result_sets + solve_by_degree(
            essential, lambda some: _cycles(some, options), self.ranks
        )

    def gives_rings_of_bonds(self) -> bool:
        return follow_bonds_of(self.settings, self.settings.Epsilon)

    def _volumes(self, pairs: Diagram, options: Options) -> list[ResultSet]:
        settings, follow_bonds = self.settings, self.gives_rings_of_bonds()

        def whole(some: Diagram, options: Options) -> ResultSet:
            if not (options.integer or options.radius or settings.Epsilon):
                return self.given.cached.optimal_volumes(some, options, follow_bonds)
            epsilon = settings.Epsilon
            if self._prefers_stable():  # A pair that lives no longer would show nothing.
                epsilon = np.where(some.persistence > epsilon, epsilon, 0.0)
            return representatives(some, options, follow_bonds, epsilon, bool(settings.SubVolume))

        def solve(some: Diagram) -> ResultSet:
            tightens = self._prefers_stable() and not settings.Epsilon
            return with_stable_volumes(some, whole, options) if tightens else whole(some, options)

        return solve_by_degree(pairs, solve, self.ranks)


def _cycles(essential: Diagram, options: Options) -> ResultSet:
    """Of one degree."""
    if essential.degree[0] == 0:
        return ResultSet.of_birth_points(essential)
    return cycles_of(essential, replace(options, radius=None)).result_sets[0]


class OptimalCycles(PickingFilter):
    takes_essential = True

    def solve(self, pairs: Diagram) -> list[ResultSet]:
        options = self.options()
        return solve_by_degree(
            pairs, lambda some: cycles_of(some, options).result_sets[0], self.ranks
        )

    def outputs(self, given: PairSet) -> Ports:
        result_sets = self.chosen()[1]
        warn_of_statuses(result_sets, self.warn)
        ports = ResultPorts(given, result_sets)
        return {
            Port.CYCLES: ports.cycles(),
            Port.MEASURES: ports.measures(),
            Port.LOOPS: ports.loops(),
        }


class StableVolumeCurve(PickingFilter):
    def outputs(self, given: PairSet) -> Ports:
        pairs, steps = self.chosen()[0], self.settings.Steps
        seconds = max(self.until - time.monotonic(), 0)
        cost, column = (
            ("size", "VolumeSize") if self.options().by_size else ("count", "VolumeCells")
        )
        epsilons, sizes = stable_volume_curve(pairs, steps=steps, cost=cost, time_limit=seconds)
        if np.isnan(sizes).any():
            self.warn("Some sizes ran out of time and are NaN. Raise TimeLimit.")
        ids = pairs.pair_id.astype(np.int32).repeat(steps)
        columns = {"Epsilon": epsilons.ravel(), column: sizes.ravel(), names.PAIR_ID: ids}
        return {"Curve": table({**columns, names.UNIT: np.full(len(ids), pairs.unit, object)})}
