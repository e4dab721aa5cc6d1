"""The filters that turn a diagram into another view of it."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...core.diagram import Diagram
from ...core.measures import Shapes
from ...core.trees import persistence_tree
from .. import plot
from ..convert import LINE, Grid, add_columns, columns_of, rows
from ..diagrams import BINNED_PAIRS, Subject
from ..grids import region_grid
from ..picks import visits
from ..solving import measure_columns, warn_of_statuses
from .picking import DiagramFilter, PickingFilter


class PersistenceTrees(PickingFilter):
    def outputs(self, subject: Subject) -> list[Any]:
        degree = None if self.settings.Degree < 0 else self.settings.Degree
        roots = picked[0] if (picked := self.picked()) else None
        tree = persistence_tree(subject.pairs if roots is None else subject.diagram, degree=degree)
        tree = (tree if roots is None else tree.subtree(roots)).pruned(self.settings.MinPersistence)
        nodes = subject.grid(
            tree.pairs, ParentId=tree.parent_id.astype(np.int32), Depth=tree.depth.astype(np.int32)
        )
        children = np.flatnonzero(tree.parents >= 0)
        # A pair with no relative has no line, so it is a vertex.
        alone = np.setdiff1d(np.flatnonzero(tree.parents < 0), tree.parents)
        nodes.blocks = [
            (nodes.blocks[0][0], alone[:, None]),
            (LINE, np.column_stack([tree.parents[children], children])),
        ]
        regions = region_grid(subject, tree) if self.settings.OutputRegions else Grid()
        return [
            subject.as_diagram(nodes, "Depth"),
            subject.with_unit(regions.to_vtk("Persistence")),
        ]


class MeasuredDiagram(DiagramFilter):
    def outputs(self, subject: Subject) -> list[Any]:
        pairs, wanted = self.in_chosen_degree(), self.settings.PointIds
        batches = self.optimal_volumes(
            pairs[pairs.is_finite & (pairs.persistence >= self.settings.MinPersistence)]
        )
        warn_of_statuses(batches, self.warn)
        grids = []
        for batch in batches:
            if wanted:
                owners, points = visits(batch).T
                batch = batch.take(np.unique(owners[np.isin(points, wanted)]))
            grids.append(subject.grid(batch.pairs, **measure_columns(subject, Shapes(batch))))
        return [subject.as_diagram(subject.joined(grids), "PointCount")]


class DiagramPlot(DiagramFilter):
    def compute(self, data: Any) -> list[Any]:
        self._input = data
        return super().compute(data)

    def outputs(self, subject: Subject) -> list[Any]:
        pairs, bins, ends = (
            self.in_chosen_degree(),
            self.settings.Bins,
            np.array(self.settings.Range, float),
        )
        if not 1 <= bins <= 4096:
            raise ValueError(f"Bins is {bins}: give a number from 1 to 4096.")
        if not np.isfinite(ends).all():
            raise ValueError("Range is not finite: give two values, or 0 and 0 for automatic.")
        if ends[0] == ends[1]:
            ends = plot.automatic_range(pairs, subject.direction)
        subject = replace(subject, plot_range=np.sort(ends)[:: subject.direction].copy())
        points, finite = subject.grid(pairs, **self._further_columns(pairs)), pairs.is_finite
        squares, bin_of = plot.histogram(points.positions[finite], bins)
        points.point_data["Bin"] = np.full(len(pairs), -1, np.int32)
        points.point_data["Bin"][finite] = bin_of
        histogram = subject.as_diagram(squares, "Count")
        binned = np.column_stack([pairs.pair_id[finite], bin_of]).astype(np.int32)
        add_columns(histogram.GetFieldData(), {BINNED_PAIRS: binned})
        assert subject.plot_range is not None
        guides = plot.guides(
            subject.plot_range, pairs, self.settings.Degree, points.positions[~finite, 0]
        )
        return [subject.as_diagram(points, "Persistence"), histogram, guides.to_vtk()]

    def _further_columns(self, pairs: Diagram) -> dict[str, Any]:
        """The input's other arrays, such as the measures, to colour by."""
        columns = columns_of(self._input.GetPointData()) if self._input.IsA("vtkDataSet") else {}
        if "PairId" not in columns or not np.isin(pairs.pair_id, columns["PairId"]).all():
            return {}
        ids, first = np.unique(columns["PairId"], return_index=True)
        further = {name: values for name, values in columns.items() if not name.startswith("vtk")}
        return rows(further, first[np.searchsorted(ids, pairs.pair_id)])


class TTKDiagram(DiagramFilter):
    def outputs(self, subject: Subject) -> list[Any]:
        pairs = subject.pairs[
            np.argsort(subject.pairs.is_finite | (subject.pairs.degree > 0), kind="stable")
        ]
        pairing, columns = pairs.pairing, subject.columns(pairs)
        # TTK takes each death to lie above its birth.
        birth, death = subject.direction * columns["Birth"], subject.direction * columns["Death"]
        dimensions = np.column_stack([pairs.degree, pairs.degree + 1])
        cells = np.column_stack([pairing.birth_cell, pairing.death_cell])[pairs.pair_id]
        vertices, places = (
            np.full(cells.shape, -1, np.int32),
            np.zeros((*cells.shape, 3), np.float32),
        )
        geometry = pairing.filtration.geometry
        for dimension in range(pairing.filtration.dimension + 1):
            chosen = (dimensions == dimension) & (cells >= 0)
            corners = geometry.corners(dimension, cells[chosen])
            positions = geometry.positions(corners.ravel()).reshape(*corners.shape, 3)
            if geometry.lattice is not None:
                positions = positions + geometry.shifts(dimension, cells[chosen]) @ geometry.lattice
            vertices[chosen], places[chosen] = corners[:, 0], positions.mean(axis=1)
        grid = Grid(
            np.column_stack([birth, birth, 0 * birth, birth, death, 0 * birth]).reshape(-1, 3),
            [(LINE, np.arange(2 * len(pairs)).reshape(-1, 2))],
            {
                "ttkVertexScalarField": vertices.ravel(),
                "CriticalType": dimensions.ravel().astype(np.int32),
                "Coordinates": places.reshape(-1, 3),
            },
            {
                "PairIdentifier": np.arange(len(pairs), dtype=np.int32),
                "PairType": columns["Degree"],
                "Birth": birth,
                "Persistence": death - birth,
                "IsFinite": pairs.is_finite,
                "PairId": columns["PairId"],
            },
        )
        return [subject.with_unit(grid.to_vtk("PairType"))]
