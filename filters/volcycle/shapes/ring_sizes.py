"""How many rings have each size."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain, islice
from typing import Any

import numpy as np

from ..cycles.results import Results, ResultSet, result_sets_of
from ..networks.network_rings import NetworkRings
from ..runtime.arrays import Array, Ids, Mask
from .shapes import Shapes


def ring_sizes(results: Iterable[Any], *, element: str | None = None) -> dict[str, Array]:
    """How many rings have each number of atoms.

    Args:
        results: What `network_rings` gives, or several of those, such as one for each frame. Or
            volumes or cycles: each loop is then a ring, and those that ran out of time are refused.
        element: Count only the atoms of this element.

    Returns:
        The columns Size and Count, from the smallest size to the largest. Of network rings also
        Rule, and of several, Count is the mean and Deviation the standard deviation.

    Example:
        ring_sizes(map(network_rings, read("run.xyz")), element="Si")
    """
    if isinstance(results, NetworkRings):
        return with_rule(size_table(network_sizes(results, element)), results.rule)
    if isinstance(results, Iterable) and not isinstance(results, Results):
        rest = iter(results)
        first = list(islice(rest, 1))
        results = chain(first, rest)
        if first and isinstance(first[0], NetworkRings):
            return _of_frames(results, first[0].rule, element)
    result_sets = [result_set for _, result_set in result_sets_of(results)]
    for result_set in result_sets:
        result_set.require_finished("the counts", "Ask for them again without `time_limit`.")
    return size_table(loop_sizes(result_sets, element))


def _of_frames(frames: Iterable[Any], rule: str, element: str | None) -> dict[str, Array]:
    tallies: list[Ids] = []
    for rings in frames:
        if not isinstance(rings, NetworkRings) or rings.rule != rule:
            raise ValueError("To average counts, give results of network_rings by one rule.")
        tallies.append(np.bincount(network_sizes(rings, element)))
    return with_rule(mean_table(tallies), rule)


def size_table(sizes: Ids) -> dict[str, Array]:
    smallest = sizes.min() if len(sizes) else 0
    counts = np.bincount(sizes - smallest)
    return {"Size": smallest + np.arange(len(counts)), "Count": counts}


def mean_table(tallies: list[Ids]) -> dict[str, Array]:
    """From each frame's count of each size from 0."""
    end = max(map(len, tallies))
    counts = np.array([np.pad(tally, (0, end - len(tally))) for tally in tallies])
    sizes = np.arange(np.flatnonzero(counts.any(axis=0)).min(initial=end), end)
    counts = counts[:, sizes]
    return {"Size": sizes, "Count": counts.mean(axis=0), "Deviation": counts.std(axis=0)}


def with_rule(table: dict[str, Array], rule: str) -> dict[str, Array]:
    return {**table, "Rule": np.full(len(table["Size"]), rule, object)}


def network_sizes(found: NetworkRings, element: str | None) -> Ids:
    rings = found.rings
    return rings.count(_are_of(element, found.elements, rings.atoms)) if element else rings.sizes


def loop_sizes(result_sets: list[ResultSet], element: str | None) -> Ids:
    return np.concatenate([np.empty(0, np.int64), *(_sizes(b, element) for b in result_sets)])


def _sizes(result_set: ResultSet, element: str | None) -> Ids:
    """Of each loop or, in other degrees, of each cycle."""
    if result_set.degree == 1:
        loops = Shapes(result_set).loops
        points, rings = loops.point_ids, np.arange(len(loops.sizes)).repeat(loops.sizes)
    else:
        points, rings = result_set.placed_cycles.point_ids, result_set.placed_cycles.owners
    elements = result_set.filtration.elements
    counted = _are_of(element, elements, points) if element else np.ones(len(points), np.bool_)
    return np.bincount(rings, counted).astype(np.int64)[np.unique(rings)]


def _are_of(element: str, elements: Array | None, points: Ids) -> Mask:
    known = [] if elements is None else np.unique(elements).tolist()
    wanted = [name for name in known if name.lower() == element.strip().lower()]
    if elements is None or not wanted:
        raise ValueError(
            f"No atom is of the element or type {element!r}. Choose one of these, or none: "
            f"{', '.join(known) or 'the atoms have no elements'}."
        )
    return np.isin(elements[points], wanted)
