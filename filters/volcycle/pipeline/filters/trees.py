"""Persistence trees over the diagram, and their regions in space."""

from __future__ import annotations

from ... import names
from ...homology.persistence_trees import tree_among
from ...names import Port
from ..bridge.convert import Grid
from ..outputs.diagrams import as_diagram, with_unit
from ..outputs.grids import region_grid
from ..outputs.trees import tree_grid
from ..state.pair_set import PairSet
from .algorithm import Ports
from .picking import PickingFilter


class PersistenceTrees(PickingFilter):
    def outputs(self, given: PairSet) -> Ports:
        degree = None if self.settings.Degree < 0 else self.settings.Degree
        roots = picked[0] if (picked := self.picked()) else None
        tree = tree_among(given.pairs if roots is None else given.diagram, degree)
        tree = tree if roots is None else tree.subtree(roots)
        is_part = 0 < len(given.pairs if roots is None else roots) < len(given.diagram)
        # A plot shows one degree after another, so below one an empty tree is no mistake.
        if is_part and not len(tree) and given.plot_range is None:
            self.warn(
                f"None of these pairs is in the tree of degree {tree.degree}. Give pairs of that "
                "degree, or for any other use the port Children of Volume Optimal Cycles."
            )
        tree = tree.pruned(self.settings.MinPersistence)
        regions = region_grid(given, tree) if self.settings.OutputRegions else Grid()
        return {
            Port.TREES: as_diagram(given, tree_grid(given, tree), "Depth"),
            Port.REGIONS: with_unit(given, regions.to_vtk(names.PERSISTENCE)),
        }
