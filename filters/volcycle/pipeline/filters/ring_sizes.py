"""How many rings of bonds have each size."""

from __future__ import annotations

import numpy as np

from ...cycles.options import Options
from ...homology.diagram import Diagram
from ...inputs.options import AUTO, NONE, Request
from ...inputs.recipes.alpha import cure_for_missing
from ...networks.network_rings import NetworkRings
from ...networks.ring_networks import rings_of
from ...networks.ring_search import RULES
from ...runtime.arrays import Ids
from ...shapes.ring_sizes import loop_sizes, mean_table, network_sizes, size_table, with_rule
from ...solvers.solutions import Status
from ...storage.former_states import request_then
from ..bridge.convert import table
from ..outputs.rings import ring_ports
from ..state.pair_set import PairSet
from ..state.solving import MORE_TIME, solve_by_degree
from .algorithm import Ports
from .over_time import OverTime
from .trajectories import trajectory_behind

_PER_HOLE = "one ring per hole"
_ALL = -1  # In ShownSizes.


class RingSizes(OverTime):
    def start(self) -> None:
        self._rule = self.choice("Rule", (*RULES, _PER_HOLE))
        self._tallies: list[Ids] = []
        self._ports: Ports = {}
        self._request = request_then(Request(bonds=AUTO), self.settings.FormatVersion)
        if self.settings.ShownSizes and (self.is_over_time or self._rule == _PER_HOLE):
            self.warn("Rings are shown only for one time step, and not for one ring per hole.")

    def add(self, given: PairSet, pairs: Diagram, at: float) -> None:
        if self._rule == _PER_HOLE:
            self._sizes = self._of_holes(given, pairs[pairs.is_bonded])
        else:
            try:
                self._sizes = self.ranks.together(lambda: self._of_network(given))
            except TimeoutError:
                raise ValueError(
                    f"Time ran out, so the counts would be wrong. {MORE_TIME} Or lower Largest."
                ) from None
        self._tallies.append(np.bincount(self._sizes))

    def results(self) -> Ports:
        counts = mean_table(self._tallies) if self.is_over_time else size_table(self._sizes)
        sizes = table(with_rule(counts, self._rule))
        return {**self.empty_ports(), **self._ports, "Sizes": sizes}

    def _of_holes(self, given: PairSet, pairs: Diagram) -> Ids:
        options = Options(False, self._until)
        result_sets = solve_by_degree(
            pairs, lambda some: given.cached.optimal_volumes(some, options, True), self.ranks
        )
        for result_set in result_sets:
            result_set.require_finished("the counts", MORE_TIME)
        if not result_sets:
            self.warn("No pair of the input has a ring of bonds. Set Bonds in Alpha Persistence.")
        return loop_sizes(result_sets, self.settings.Element)

    def _of_network(self, given: PairSet) -> Ids:
        settings = self.settings
        found = rings_of(
            given.recipe,
            self._request,
            self._rule,
            settings.Largest or None,
            lambda: given.diagram,
            self.warn,
            self._until,
            trajectory_behind(self),
        )
        is_own = given.recipe.data.get("bonds") is None and found.decisions["bonds"] != NONE
        if is_own and not self._request.rules.auto_rule:  # It holds for the later steps.
            self._request = Request(bonds=found.decisions["bonds"])
        self.decisions = found.decisions
        if len(given.in_degree(1)) < len(given.diagram.in_degree(1)):
            found = found[np.isin(_finished(found).pair_ids, given.pairs.pair_id)]
        sizes = network_sizes(found, settings.Element)
        if not self.is_over_time:
            shown = np.isin(sizes, settings.ShownSizes) | (_ALL in settings.ShownSizes)
            chosen = _finished(found[shown])
            if lacking := np.count_nonzero(chosen.surfaces.status != Status.OPTIMAL):
                self.warn(
                    f"{lacking:,} rings have no surface and no pair, since one of their bonds is "
                    f"no edge of the complex. {cure_for_missing(found.decisions)}"
                )
            self._ports = ring_ports(given, chosen, sizes[shown])
        return sizes


def _finished(found: NetworkRings) -> NetworkRings:
    if (found.surfaces.status == Status.TIME_LIMIT).any():
        raise TimeoutError
    return found
