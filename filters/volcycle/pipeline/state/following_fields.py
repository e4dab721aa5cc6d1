"""Finding the pairs of a pick in another step of a field, by where their volumes lie."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...cycles.placement import placed_corners
from ...cycles.results import ResultSet
from ...fields.extents import MOST_CHANGE, Extents, is_field, lifetimes_of, matches, within
from ...homology.diagram import Diagram
from ...inputs.atoms.atoms import Warn
from ...study.matching import Overlap, one_to_one
from .anchors import Anchor
from .following import Followed
from .pair_set import PairSet

_MOST_CANDIDATES = 8  # For each picked pair: those whose lifetimes are nearest to its own.
_SEARCHED = 4  # A volume's cells lie within so many reaches of its former centre.

Solve = Callable[[Diagram], list[ResultSet]]


def follow_in_field(
    anchor: Anchor, given: PairSet, solve: Solve, warn: Warn
) -> tuple[Followed, Anchor]:
    """Each pair is sought where it was in this step before, or else where it was last seen, or else
    where it was picked. The new anchor knows of this step too."""
    followed, digest = Followed(), given.recipe.pairs_digest
    steps = [extents for _, extents in sorted(anchor.trail, key=lambda step: step[0] == digest)]
    seen: list[list[float]] = [[] for _ in anchor.cycles]
    degrees = [degree for degree, *_ in anchor.cycles]
    for degree in sorted(set(degrees)) if is_field(given.recipe) else []:
        pairs = given.diagram.in_degree(degree)
        histories = {
            pick: [step[pick] for step in steps if step[pick]]
            for pick in np.flatnonzero(np.equal(degrees, degree)).tolist()
        }
        for place in -1, 0:
            sought = {pick: rows[place] for pick, rows in histories.items() if not seen[pick]}
            pairs = _find(sought, pairs, solve, followed, seen)
    if not all(seen) or len(anchor.cycles) < len(set(anchor.ids)):
        warn(
            "Some picked pairs are not near where they were last seen, and are not shown. They are "
            "gone, or have moved further than their own size: go there step by step."
        )
    return followed, anchor.seen(digest, seen)


def _find(
    sought: dict[int, list[float]],
    pairs: Diagram,
    solve: Solve,
    followed: Followed,
    seen: list[list[float]],
) -> Diagram:
    """Add the matches to `followed` and `seen`, and return the pairs that are left."""
    if not sought or not len(pairs):
        return pairs
    picks, earlier = list(sought), Extents.of_rows(list(sought.values()))
    for result_set in solve(_candidates(earlier, pairs)):
        result_set = result_set.take(np.flatnonzero(result_set.cycles.sizes))
        later = Extents.of(result_set)
        ranked = matches(earlier, later, pairs.filtration.geometry.lattice)
        if not (found := one_to_one(list(map(Overlap._make, ranked)))):
            continue
        for match in found:
            seen[picks[match.earlier]] = later.rows()[match.later].tolist()
        followed.result_sets.append(result_set.take(np.array([match.later for match in found])))
        followed.shares += [match.share for match in found]
        pairs = pairs[~np.isin(pairs.pair_id, followed.result_sets[-1].pairs.pair_id)]
    return pairs


def _candidates(earlier: Extents, pairs: Diagram) -> Diagram:
    """Those that are born near the picked ones, and live about as long."""
    filtration = pairs.filtration
    lifetimes = np.log(lifetimes_of(pairs))
    lasting = lifetimes >= np.log(earlier.lifetimes.min() / MOST_CHANGE)
    pairs, lifetimes = pairs[lasting], lifetimes[lasting]
    if not len(pairs):
        return pairs
    births = placed_corners(filtration, int(pairs.degree[0]), pairs.birth_index)[1].mean(axis=1)
    lattice = filtration.geometry.lattice
    picks, near, _ = within(earlier.centres, _SEARCHED * earlier.reaches, births, lattice)
    chosen = [np.empty(0, np.int64)]
    for pick, lifetime in enumerate(np.log(earlier.lifetimes)):
        own = np.unique(near[picks == pick])
        nearest = np.argsort(np.abs(lifetimes[own] - lifetime), kind="stable")
        chosen.append(own[nearest[:_MOST_CANDIDATES]])
    return pairs[np.unique(np.concatenate(chosen))]
