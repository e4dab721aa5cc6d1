"""Filtrations with their diagrams, kept so that picks and recent frames cost nothing anew."""

from __future__ import annotations

import os
import weakref
from collections import OrderedDict
from dataclasses import dataclass, field

import numpy as np

from ...cycles.options import Options
from ...cycles.results import ResultSet
from ...homology.diagram import Diagram
from ...inputs.recipes.recipe import Recipe, recipe_of
from ...picks.representing import representatives
from ...runtime.pooling import ALONE, working_as
from ...runtime.ranks import Ranks
from ...solvers.solutions import Status

_DEFAULT_CACHE_MB = 2000
_BYTES_PER_ENTRY = 20


@dataclass(eq=False)
class CachedDiagram:
    diagram: Diagram
    _proven: dict[tuple[int, bool, bool | None], ResultSet] = field(default_factory=dict)

    @property
    def size(self) -> int:
        """About how many bytes it holds."""
        chains = [c for b in self._proven.values() for c in (b.cycles, b.volumes) if c]
        entries = sum(len(c.cells) for c in chains)
        return self.diagram.filtration.nbytes + entries * _BYTES_PER_ENTRY

    def optimal_volumes(self, pairs: Diagram, options: Options, follow_bonds: bool) -> ResultSet:
        """Of some pairs of one degree. What is proven is kept, so a second try goes further."""
        key = int(pairs.degree[0]), follow_bonds, options.by_size
        known = [self._proven[key]] if key in self._proven else []
        missing = pairs[~np.isin(pairs.pair_id, known[0].pairs.pair_id)] if known else pairs
        new = [representatives(missing, options, follow_bonds)] if len(missing) else []
        if new:
            proven = new[0].take(np.flatnonzero(new[0].status == Status.OPTIMAL))
            self._proven[key] = ResultSet.joined([*known, proven])
        return ResultSet.joined(known + new).of_pairs(pairs)


# A filter holds its current diagram, so that one is found even when it exceeds the bound.
_in_use: weakref.WeakValueDictionary[tuple[str, int, str], CachedDiagram] = (
    weakref.WeakValueDictionary()
)
_recent: OrderedDict[tuple[str, int, str], CachedDiagram] = OrderedDict()


def cached_diagram(recipe: Recipe, team: Ranks = ALONE) -> CachedDiagram:
    """If any rank of the team lacks it, all compute it, since a scan is split among them."""
    bound, key = _cache_bytes(), recipe.key
    cached = _in_use.get(key)
    if any(team.gather(lambda: cached is None)) or cached is None:
        with working_as(team):
            cached = _in_use.setdefault(key, CachedDiagram(team.together(recipe.diagram)))
    _recent[key] = cached
    _recent.move_to_end(key)
    total = sum(kept.size for kept in _recent.values())
    while total > bound:
        total -= _recent.popitem(last=False)[1].size
    return cached


def recipe_in_use(key: tuple[str, int, str]) -> Recipe | None:
    cached = _in_use.get(key)
    return recipe_of(cached.diagram.filtration) if cached else None


def forget(recipe: Recipe) -> None:
    """Keep its diagram only while it is in use."""
    _recent.pop(recipe.key, None)


def _cache_bytes() -> int:
    text = os.environ.get("VOLCYCLE_CACHE_MB") or str(_DEFAULT_CACHE_MB)
    if not text.isdecimal():
        raise ValueError(f"VOLCYCLE_CACHE_MB is {text!r}: set it to a whole number of megabytes.")
    return int(text) * 10**6
