"""A diagram with its histogram and axes."""

from __future__ import annotations

import json
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ... import names
from ...homology.diagram import Diagram
from ...inputs.columns import rows
from ...names import Port
from ...picks.choosing import Choice, usual_degree
from ...runtime.arrays import Ids, Points, Values
from ...study import plotting
from ...study.plotting import along
from ..bridge.convert import Grid, add_columns, columns_of
from ..outputs import plot
from ..outputs.diagrams import as_diagram, diagram_grid
from ..outputs.readout import unit_of_values
from ..outputs.window import Window, in_sight, off_scale
from ..state.pair_set import BINNED_PAIRS, LENGTH_UNIT, PairSet
from .algorithm import Ports
from .diagram_filter import DiagramFilter

_NARROWEST = 1e-12  # Of a range, as a part of its values: ticks must still differ.


class _Held(NamedTuple):
    """The automatic range, and what it was last drawn for."""

    ends: Values
    degree: int
    time: float | None
    content: tuple[str, int]


class DiagramPlot(DiagramFilter):
    def __init__(self) -> None:
        super().__init__()
        self._held: _Held | None = None
        self._summary = ""

    def GetSummary(self) -> str:
        """What a view needs in order to letter the plot and to steer it."""
        return self._summary

    def compute(self, data: Any) -> Ports:
        self._input = data
        return super().compute(data)

    def outputs(self, given: PairSet) -> Ports:
        pairs, bins = (
            given.in_degree(self.settings.Degree),
            plotting.checked_bins(self.settings.Bins),
        )
        whole = self._range("Range")
        if whole is None:
            whole = self._automatic_range(given, pairs)
        window = self._window(whole)
        given = replace(given, plot_range=window.packed())
        if self.settings.LengthUnit:
            add_columns(given.field_data, {LENGTH_UNIT: np.array([self.settings.LengthUnit])})
        points = diagram_grid(given, pairs, **self._further_columns(pairs))
        beyond = off_scale(points.positions)
        seen = in_sight(points.positions) & ~beyond
        binned = seen & pairs.is_finite

        squares, bin_of = plot.histogram(points.positions[binned], bins)
        points.point_data[names.BIN] = np.full(len(pairs), -1, np.int32)
        points.point_data[names.BIN][binned] = bin_of
        histogram = as_diagram(given, squares, names.COUNT)
        members = np.column_stack([pairs.pair_id[binned], bin_of]).astype(np.int32)
        add_columns(histogram.GetFieldData(), {BINNED_PAIRS: members})

        counts = plotting.multiplicities(points.positions[seen])
        points.point_data[names.MULTIPLICITY] = np.zeros(len(pairs), np.int32)
        points.point_data[names.MULTIPLICITY][seen] = counts
        texts = self._texts(window, pairs, points.positions[seen], counts, int(beyond.sum()))
        essential_births = points.positions[seen & ~pairs.is_finite, 0]
        if len(essential_births):
            texts.append(plot.NEVER_LABEL)
        lettering = self.choice("Lettering", (texts, []))
        guides = plot.guides(window, essential_births, points.positions[beyond])
        summary = {
            "texts": [] if lettering else texts,
            "crowds": plot.crowds(texts),
            "births": window.births.tolist(),
            "deaths": window.deaths.tolist(),
            "whole": whole.tolist(),
            "most": plotting.range_of_most(pairs, given.filtration.scale.direction).tolist(),
            "extent": self._extent(pairs, whole).tolist(),
            "off_scale": int(beyond.sum()),
            "zoomed": window.zoomed,
            "dense": plotting.is_dense(counts),
            "fullest": int(squares.cell_data[names.COUNT].max(initial=0)),
            "degrees": np.flatnonzero(np.bincount(given.pairs.degree)).tolist(),
            "input_kind": given.recipe.input_kind,
            "decisions": given.recipe.decisions,
            "length_unit": given.recipe.length_unit,
            "first_choice": vars(Choice(self.settings.Degree, 1).settled(given.pairs)),
            "usual_degree": usual_degree(given.pairs),
            "titles": self._titles(),
            "stamp": histogram.GetMTime(),
        }
        self._summary = json.dumps(summary)
        return {
            Port.PAIRS: as_diagram(given, points, names.PERSISTENCE),
            Port.HISTOGRAM: histogram,
            Port.AXES: Grid.joined([guides, *map(plot.as_triangles, lettering)]).to_vtk(),
        }

    def _window(self, whole: Values) -> Window:
        births, deaths = self._range("BirthRange"), self._range("DeathRange")
        return Window(
            whole if births is None else births,
            whole if deaths is None else deaths,
            self.settings.Degree,
            zoomed=births is not None or deaths is not None,
        )

    def _extent(self, pairs: Diagram, whole: Values) -> Values:
        """The range that leaves no pair off the scale."""
        parts = along(whole, np.append(pairs.birth, pairs.death[pairs.is_finite]))
        ends = np.array([parts.min(initial=0), parts.max(initial=1)])
        ends += 0.04 * np.ptp(ends) * np.array([-1, 1]) * (ends != [0, 1]).any()
        extent: Values = whole[0] + ends * (whole[1] - whole[0])
        return extent

    def _range(self, name: str) -> Values | None:
        ends = np.array(getattr(self.settings, name), float)
        if not np.isfinite(ends).all():
            raise ValueError(f"{name} is not finite: give two values, or 0 and 0 for automatic.")
        if ends[0] == ends[1]:
            return None
        if np.ptp(ends) < _NARROWEST * np.abs(ends).max():
            raise ValueError(f"{name} is too narrow to draw: give values further apart.")
        return np.sort(ends)[:: self.given.filtration.scale.direction]

    def _automatic_range(self, given: PairSet, pairs: Diagram) -> Values:
        """With `HoldAxes`, another frame changes it only if its pairs would not fit."""
        direction = given.filtration.scale.direction
        ends = plotting.automatic_range(pairs, direction)
        held, content = self._held, (given.recipe.pairs_digest, len(pairs))
        if self.settings.HoldAxes and held and held.degree == self.settings.Degree:
            is_edited = held.time == self.time and held.content != content
            if not is_edited:
                needed = ends + (ends[1] - ends[0]) * np.array([0.03, -0.03])  # Less its margins.
                first, last = along(held.ends, needed)
                ends = np.where([first < 0, last > 1], ends, held.ends)
        self._held = _Held(ends, self.settings.Degree, self.time, content)
        return ends

    def _titles(self) -> tuple[str, str]:
        length_unit = self.settings.LengthUnit or self.given.recipe.length_unit
        return plotting.axis_titles(unit_of_values(self.given, length_unit))

    def _texts(
        self, window: Window, pairs: Diagram, places: Points, counts: Ids, beyond: int
    ) -> list[plot.Text]:
        titles = self._titles()
        texts = plot.axis_texts(window, plot.heading(len(pairs), window.degree, beyond), titles)
        if not plotting.is_dense(counts):
            labels = plotting.count_labels(places, counts)
            texts += [plot.Text(*label, size=0.8) for label in labels]
        return texts

    def _further_columns(self, pairs: Diagram) -> dict[str, Any]:
        """The input's other arrays, such as the measures, to colour by."""
        columns = columns_of(self._input.GetPointData()) if self._input.IsA("vtkDataSet") else {}
        if names.PAIR_ID not in columns or not np.isin(pairs.pair_id, columns[names.PAIR_ID]).all():
            return {}
        ids, first = np.unique(columns[names.PAIR_ID], return_index=True)
        further = {name: values for name, values in columns.items() if not name.startswith("vtk")}
        return rows(further, first[np.searchsorted(ids, pairs.pair_id)])
