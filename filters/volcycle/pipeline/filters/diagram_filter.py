"""What the filters that take a diagram share."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

from ...cycles.costs import is_by_size
from ...cycles.options import Options
from ...cycles.results import ResultSet
from ...homology.diagram import Diagram
from ...inputs.options import AUTOMATIC
from ...storage.former_states import predates_any_grid
from ..state.pair_set import PairSet
from ..state.receiving import pairs_of_input
from ..state.solving import solve_by_degree
from .algorithm import Algorithm, Ports


class DiagramFilter(Algorithm, abstract=True):
    """Takes a diagram, or makes the default one."""

    def compute(self, data: Any) -> Ports:
        self.given = pairs_of_input(data, self.ranks, self.warn, self.settings.FormatVersion)
        self.until = self.deadline() if hasattr(self.settings, "TimeLimit") else math.inf
        return self.outputs(self.given)

    def outputs(self, given: PairSet) -> Ports:
        raise NotImplementedError

    def options(self) -> Options:
        """From those of the properties Method and Cost that this filter has."""
        settings = self.settings
        integer = hasattr(settings, "Method") and self.choice("Method", (False, True))
        if getattr(settings, "Cost", AUTOMATIC) != AUTOMATIC:
            return Options(integer, self.until, by_size=self.choice("Cost", (False, True)))
        options = Options(integer, self.until)
        by_size = is_by_size(self.given.filtration, options)
        return replace(options, by_size=by_size and not predates_any_grid(settings.FormatVersion))

    def optimal_volumes(self, pairs: Diagram, follow_bonds: bool = False) -> list[ResultSet]:
        cached, options = self.given.cached, self.options()
        return solve_by_degree(
            pairs, lambda some: cached.optimal_volumes(some, options, follow_bonds), self.ranks
        )
