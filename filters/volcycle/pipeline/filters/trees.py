"""Persistence trees: as a dendrogram, over the diagram, and in space."""

from __future__ import annotations

import json
import time
from dataclasses import replace
from typing import Any

import numpy as np

from ... import names
from ...cycles.options import Options
from ...cycles.results import ResultSet
from ...homology.diagram import Diagram
from ...homology.persistence_trees import Tree, tree_among
from ...names import Port
from ...picks.choosing import Choice, longest_lived
from ...picks.families import (
    MOST_COLOURED,
    Family,
    children_of,
    has_tree,
    longest_branches,
    with_children,
)
from ...picks.tightening import PATIENCE
from ...solvers.solutions import Status
from ...study.dendrogram import Dendrogram, checked_branches
from ..bridge.convert import Grid, column
from ..outputs.diagrams import as_diagram, with_unit
from ..outputs.grids import region_grid
from ..outputs.readout import unit_of_values
from ..outputs.trees import dendrogram_grid, node_grid, tree_grid
from ..state.pair_set import LENGTH_UNIT, PairSet
from .algorithm import Ports
from .picking import PickingFilter


class PersistenceTrees(PickingFilter):
    def __init__(self) -> None:
        super().__init__()
        self._summary = ""
        self._kept: tuple[object, Tree, Any] | None = None  # A question, its tree and its regions.

    def GetSummary(self) -> str:
        """What a view needs in order to letter the dendrogram and to pick from it."""
        return self._summary

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        self._summary = ""  # After a failure, no lettering may stay.
        return super().RequestData(request, inputs, outputs)

    def outputs(self, given: PairSet) -> Ports:
        count = checked_branches(self.settings.Branches, "Branches")
        if not self.settings.MinPersistence >= 0:
            raise ValueError(f"MinPersistence is {self.settings.MinPersistence}: give 0 or more.")
        picked, marked = self.picked(), self._known(self.settings.Marked)
        degree = self._degree(picked[0] if picked else marked if len(marked) == 1 else given.pairs)
        nested: Tree | Family
        if has_tree(given.diagram, degree):
            nested, regions = self._tree(degree, picked[0] if picked else None)
            children = self._known(self.settings.MarkedChildren)[:MOST_COLOURED]
            family = longest_branches(nested, count, np.append(marked.pair_id, children.pair_id))
        else:
            nested = family = self._ring_with_children(degree, count, picked, marked)
            regions = Grid().to_vtk()
        units = column(given.field_data, LENGTH_UNIT)
        length_unit = given.recipe.length_unit if units is None else str(units[0])
        drawn = Dendrogram.of(family, unit_of_values(given, length_unit))
        summary = {
            "dendrogram": drawn.packed(),
            "births": family.pairs.birth.tolist(),
            "deaths": family.pairs.death.tolist(),
            "among": family.among,
            "degree": degree,
            "has_one_root": not has_tree(given.diagram, degree),
            "diagram": given.recipe.digest,
        }
        self._summary = json.dumps(summary)
        return {
            Port.TREES: as_diagram(given, tree_grid(given, nested), "Depth"),
            Port.REGIONS: with_unit(given, regions),
            Port.DENDROGRAM: as_diagram(given, dendrogram_grid(given, family, drawn), ""),
            Port.NODES: as_diagram(given, node_grid(given, family), names.PERSISTENCE),
        }

    def _known(self, ids: list[int]) -> Diagram:
        """The marks follow a change of the diagram only when the view is next drawn."""
        return self.given.with_ids([pair for pair in ids if 0 <= pair < len(self.given.diagram)])

    def _degree(self, pairs: Diagram) -> int:
        """Unless it is set: the highest of these pairs that has a tree, or else their highest."""
        top = max(self.given.filtration.dimension - 1, 0)
        if self.settings.Degree >= 0:
            return int(self.settings.Degree)
        if not len(pairs):
            return top
        degrees = np.flatnonzero(np.bincount(pairs.degree.clip(max=top))).tolist()
        return int(max((d for d in degrees if has_tree(pairs, d)), default=degrees[-1]))

    def _tree(self, degree: int, roots: Diagram | None) -> tuple[Tree, Any]:
        """With its regions. Both are kept, as each pick and each pruning runs this filter again."""
        given, settings = self.given, self.settings
        ids = [pairs.pair_id.tobytes() for pairs in (given.pairs, roots) if pairs is not None]
        question = given.recipe.key, degree, ids, settings.MinPersistence, settings.OutputRegions
        if not self._kept or self._kept[0] != question:
            tree = tree_among(given.pairs if roots is None else given.diagram, degree)
            tree = (tree if roots is None else tree.subtree(roots)).pruned(settings.MinPersistence)
            regions = region_grid(given, tree) if settings.OutputRegions else Grid()
            self._kept = question, tree, regions.to_vtk(names.PERSISTENCE)
        is_part = roots is None and 0 < len(given.pairs) < len(given.diagram)
        # A plot shows one degree after another, so below one an empty tree is no mistake.
        if is_part and degree not in given.pairs.degree and given.plot_range is None:
            self.warn(f"The input has no pair of degree {degree}. Choose another kind of tree.")
        return self._kept[1:]

    def _ring_with_children(
        self,
        degree: int,
        count: int,
        picked: tuple[Diagram, list[ResultSet]] | None,
        marked: Diagram,
    ) -> Family:
        """The first of `PairIds`, else the pair that is marked, else the longest-lived."""
        given = self.given
        if not picked and marked.degree.tolist() == [degree]:
            root, children = marked, self._known(self.settings.MarkedChildren).in_degree(degree)
        else:
            pairs = (
                picked[0] if picked else longest_lived(given.pairs, Choice(degree, 1), self.warn)
            )
            if not len(root := pairs[pairs.is_finite].in_degree(degree)[:1]):
                return Family(root, np.empty(0, np.int64), degree, 0)
            result = self._volumes(root, self.options())
            if result.status[0] != Status.OPTIMAL:
                self.warn(f"The volume of pair {root.pair_id[0]} is not proven optimal.")
            children = children_of(result, given.diagram)
        children = children[children.persistence >= self.settings.MinPersistence]
        return with_children(root, children, count, self._volumes_of_children)

    def _volumes(self, pairs: Diagram, options: Options) -> ResultSet:
        return self.given.cached.optimal_volumes(pairs, options, follow_bonds=True)

    def _volumes_of_children(self, pairs: Diagram) -> ResultSet:
        """One hard child must not hold up a click."""
        options = replace(self.options(), deadline=min(self.until, time.monotonic() + PATIENCE))
        results = self._volumes(pairs, options)
        if unproven := np.count_nonzero(results.status != Status.OPTIMAL):
            self.warn(f"{unproven} children have no proven volume, so their nesting is uncertain.")
        return results
