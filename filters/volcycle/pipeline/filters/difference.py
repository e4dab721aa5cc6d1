"""Where two diagrams differ."""

from __future__ import annotations

import numpy as np

from ... import names
from ...homology.diagram import Diagram
from ...names import Port
from ...runtime.arrays import Ids, Values
from ...study import plotting
from ...study.comparing import comparable
from ...study.plots import shared_range
from ..bridge.convert import Grid, add_columns
from ..outputs import plot
from ..outputs.diagrams import as_diagram
from ..outputs.window import Window
from ..state.failure import has_failed
from ..state.pair_set import BINNED_PAIRS, BINNED_REFERENCE, PairSet
from ..state.receiving import pairs_of_input
from .algorithm import Ports
from .diagram_filter import DiagramFilter

_DIFFERENCE = "Difference"


class DiagramDifference(DiagramFilter):
    def outputs(self, given: PairSet) -> Ports:
        degree, bins = self.settings.Degree, plotting.checked_bins(self.settings.Bins)
        if any(self.ranks.gather(lambda: has_failed(self.inputs[1]))):
            raise ValueError("The filter that makes the Reference has failed: mend it first.")
        reference = pairs_of_input(
            self.inputs[1], self.ranks, self.warn, self.settings.FormatVersion
        )
        ours, theirs = (p[p.is_finite] for p in comparable([given.pairs, reference.pairs], degree))
        ends = self._range(ours, theirs)
        window = Window(ends, ends)
        places = np.vstack([window.places(ours), window.places(theirs)])
        squares, bin_of = plot.histogram(places.clip(0, 1), bins)
        squares.positions[:, 2] = -0.001  # Just behind the axes, even in a view with perspective.
        our_bins, their_bins = np.split(bin_of, [len(ours)])
        counts, others = (
            _counts(squares.cell_data[names.BIN], some) for some in (our_bins, their_bins)
        )
        difference = counts / max(given.recipe.size, 1) - others / max(reference.recipe.size, 1)
        squares.cell_data |= {names.COUNT: counts, "ReferenceCount": others}
        squares.cell_data[_DIFFERENCE] = difference

        # Two points in no square make the range symmetric, so that 0 gets the middle colour.
        largest = np.abs(difference).max(initial=0)
        squares.positions = np.vstack([squares.positions, np.zeros((2, 3))])
        squares.point_data[names.BIN] = np.append(squares.point_data[names.BIN], [-1, -1])
        squares.point_data[_DIFFERENCE] = np.append(difference.repeat(4), [-largest, largest])
        histogram = as_diagram(given, squares, "")
        histogram.GetPointData().SetActiveScalars(_DIFFERENCE)
        members = {
            BINNED_PAIRS: np.column_stack([ours.pair_id, our_bins]).astype(np.int32),
            BINNED_REFERENCE: np.column_stack([theirs.pair_id, their_bins]).astype(np.int32),
        }
        add_columns(histogram.GetFieldData(), members)

        heading = f"{plotting.KINDS.get(degree, 'pairs')} per point: input minus reference"
        values = np.hstack([(pairs.birth, pairs.death) for pairs in (ours, theirs)])
        if beyond := ((values < ends.min()) | (values > ends.max())).any(axis=0).sum():
            self.warn(f"{beyond:,} pairs are off the scale, and count in the outermost bins.")
        texts = plot.axis_texts(window, heading, plotting.axis_titles(ours.unit))
        parts = [plot.guides(window, np.empty(0)), *map(plot.as_triangles, texts)]
        return {Port.HISTOGRAM: histogram, Port.AXES: Grid.joined(parts).to_vtk()}

    def _range(self, ours: Diagram, theirs: Diagram) -> Values:
        ends, direction = np.array(self.settings.Range, float), ours.filtration.scale.direction
        if not np.isfinite(ends).all():
            raise ValueError("Range is not finite: give two values, or 0 and 0 for automatic.")
        if ends[0] == ends[1]:
            return shared_range([ours, theirs])
        return np.sort(ends)[::direction]


def _counts(bins: Ids, bin_of_pairs: Ids) -> Ids:
    return np.bincount(np.searchsorted(bins, bin_of_pairs), minlength=len(bins)).astype(np.int32)
