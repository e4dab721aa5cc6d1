"""The filters that run through all time steps of their input, always or if they are asked to."""

from __future__ import annotations

import time
from typing import Any

import numpy as np

from ... import names
from ...cycles.options import Options
from ...cycles.results import ResultSet
from ...homology.diagram import Diagram
from ...runtime import limits
from ...runtime.arrays import Points, Values
from ...storage.former_states import predates_any_grid
from ...study.comparing import comparable, rising_pairs
from ...study.curves import accumulated, alive
from ...study.plots import shared_range
from ...study.tracking import Tracker
from ..bridge.convert import Grid, as_texts, table
from ..outputs.diagrams import with_decisions, with_unit
from ..state.pair_set import PairSet
from ..state.receiving import pairs_of_input
from ..state.solving import MORE_TIME, solve_by_degree
from .algorithm import Algorithm, Ports


class OverTime(Algorithm, abstract=True):
    def __init__(self) -> None:
        super().__init__()
        self._times: list[float] = []
        self._done = 0
        self.decisions: dict[str, str] = {}  # Where they are more than the input's.

    @property
    def is_over_time(self) -> bool:
        return bool(getattr(self.settings, "AverageOverTime", True))

    def empty_ports(self) -> Ports:
        return {
            port.attrib["name"]: table({}) if port.get("data") == "vtkTable" else Grid().to_vtk()
            for port in self.description.ports
        }

    def start(self) -> None:
        raise NotImplementedError

    def add(self, given: PairSet, pairs: Diagram, at: float) -> None:
        """Take in one step, with those of its finite pairs that live long enough."""
        raise NotImplementedError

    def results(self) -> Ports:
        raise NotImplementedError

    def RequestInformation(self, request: Any, inputs: Any, outputs: Any) -> int:
        executive, given = self.GetExecutive(), inputs[0].GetInformationObject(0)
        self._times, self._done = [], 0
        if self.is_over_time:
            self._times = list(given.Get(executive.TIME_STEPS()) or [])
            for port in range(self.GetNumberOfOutputPorts()):
                for key in executive.TIME_STEPS(), executive.TIME_RANGE():
                    outputs.GetInformationObject(port).Remove(key)
        return super().RequestInformation(request, inputs, outputs)

    def RequestUpdateExtent(self, request: Any, inputs: Any, outputs: Any) -> int:
        if self._times:
            step = self.GetExecutive().UPDATE_TIME_STEP()
            inputs[0].GetInformationObject(0).Set(step, self._times[self._done])
        return 1

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        # The count is put back only if there is a next step, so any error starts afresh.
        self._step, self._done = self._done, 0
        request.Remove(self.GetExecutive().CONTINUE_EXECUTING())
        return super().RequestData(request, inputs, outputs)

    def compute(self, data: Any) -> Ports:
        if not self._step:
            self._until, self.decisions = self.deadline(), {}
            self.start()
        given = pairs_of_input(data, self.ranks, self.warn, self.settings.FormatVersion)
        pairs, least = given.pairs, getattr(self.settings, "MinPersistence", 0)
        pairs = pairs[pairs.is_finite & (pairs.persistence >= least)]
        self.add(given, pairs, self._times[self._step] if self._times else 0.0)
        done = self._step + 1
        if done < len(self._times):
            if self.ranks.on_first(lambda: time.monotonic() >= self._until):
                raise ValueError(
                    f"Time ran out after {done} of {len(self._times)} steps, so the table would be "
                    f"wrong. {MORE_TIME}"
                )
            self._done = done
            self.request.Set(self.GetExecutive().CONTINUE_EXECUTING(), 1)
            return self.empty_ports()
        return {
            name: with_decisions(self.decisions, with_unit(given, data))
            for name, data in self.results().items()
        }


class PairsOverTime(OverTime):
    def start(self) -> None:
        self._rows: list[dict[str, float]] = []

    def add(self, given: PairSet, pairs: Diagram, at: float) -> None:
        row = {"Time": at}
        for degree in range(3):
            lifetimes = pairs.in_degree(degree).persistence
            row[f"Count{degree}"] = len(lifetimes)
            row[f"LongestLifetime{degree}"] = lifetimes.max(initial=0)
            row[f"TotalLifetime{degree}"] = lifetimes.sum()
        self._rows.append(row)
        self._unit = pairs.unit

    def results(self) -> Ports:
        rows = self._rows
        columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
        return {"Table": table({**columns, names.UNIT: np.full(len(rows), self._unit, object)})}


class DiagramCurves(OverTime):
    def start(self) -> None:
        if self.settings.Steps < 2 or not np.isfinite(self.settings.Range).all():
            raise ValueError("Give at least 2 Steps, and a finite Range: 0 and 0 for automatic.")
        limits.require(self.settings.Steps, 10**6, 0, "steps", "Lower Steps.")
        self._frames: list[Points] = []
        self._ends: list[Values] = []

    def add(self, given: PairSet, pairs: Diagram, at: float) -> None:
        (pairs,) = comparable([given.pairs], self.settings.Degree)
        self._frames.append(rising_pairs(pairs))
        self._ends += [shared_range([pairs])] if len(pairs) else []
        self._direction, self._unit = pairs.filtration.scale.direction, pairs.unit

    def results(self) -> Ports:
        ends = np.array(self.settings.Range, float)
        ends = np.concatenate(self._ends or [np.arange(2.0)]) if ends[0] == ends[1] else ends
        values = np.linspace(ends.min(), ends.max(), self.settings.Steps)
        columns: dict[str, Any] = {"Value": values}
        for name, curve in ("Betti", alive), ("AccumulatedPersistence", accumulated):
            total = sum(curve(rows, self._direction * values) for rows in self._frames)
            columns[name] = total / len(self._frames)
        return {"Curves": table({**columns, names.UNIT: np.full(len(values), self._unit, object)})}


class CycleTracks(OverTime):
    def start(self) -> None:
        self._tracker = Tracker(self.settings.Degree)

    def add(self, given: PairSet, pairs: Diagram, at: float) -> None:
        is_counted = predates_any_grid(self.settings.FormatVersion)
        options = Options(False, self._until, by_size=False if is_counted else None)

        def solve(chosen: Diagram, on_bonds: bool) -> ResultSet:
            result_sets = solve_by_degree(
                chosen,
                lambda some: given.cached.optimal_volumes(some, options, on_bonds),
                self.ranks,
            )
            result_sets[0].require_finished("the tracks", MORE_TIME)
            return result_sets[0]

        self._tracker.add(pairs, solve)

    def results(self) -> Ports:
        lives, frames = self._tracker.tracks()
        return {
            "Lives": table({**lives, "Atoms": as_texts(lives["Atoms"])}),
            "Frames": table(frames),
        }
