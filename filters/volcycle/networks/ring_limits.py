"""How far a count of rings goes, and whether larger rings lie beyond it.

No rule bounds a ring's size, and the search grows with the cube of that size. So it goes a little
past the limit from all atoms, and much further from a few.
"""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Ids
from .network import Network, Rings
from .ring_search import (
    LARGEST_RING,
    BallTooLarge,
    check_search,
    find_rings,
    sizes_through,
    without_dead_ends,
)

USUAL_LARGEST = 24  # What a referee expects: in silica, rings of up to 12 Si.
_MARGIN = 2  # Sizes past the limit. A network of two alternating kinds has only even rings.
_DENSE = 6  # Bonds per atom, as in a metal, whose rings are small and whose search is dear.
_USUAL_IN_DENSE = 7
_PROBES = 8  # Of each sort.
_PROBED_BALL = 4096  # The most atoms within reach of one.
_FEW_BONDS = 3000  # So small a network can be searched again.


class Count(NamedTuple):
    rings: Rings
    largest: int  # It is whole up to this size.
    beyond: int  # The size of some ring that it lacks; 0 if none was seen.


def count_rings(network: Network, rule: str, largest: int | None, deadline: float) -> Count:
    """With `largest` None, up to the usual size. In a dense network the search then stops where
    rings have died out."""
    limit = USUAL_LARGEST if largest is None else largest
    check_search(rule, limit)
    core = without_dead_ends(network, limit)
    if not len(core.ends):
        return Count(Rings.joined(network, []), limit, 0)
    loose, spread = _probes(core)
    size = limit
    if largest is None and core.degrees[core.degrees > 0].mean() > _DENSE:
        size = int(sizes_through(core, loose, rule, limit, deadline).max(initial=_USUAL_IN_DENSE))
    while True:
        reach = min(size + _MARGIN, LARGEST_RING)
        rings = find_rings(network, rule, reach, deadline)
        found = int(rings.sizes.max(initial=0))
        if found <= size or size == limit:
            break
        size = min(found, limit)
    beyond = found if found > limit else 0
    if not beyond and size == limit:
        beyond = _far_beyond(core, np.union1d(loose, spread), rule, reach, deadline)
    return Count(rings.take(np.flatnonzero(rings.sizes <= limit)), min(reach, limit), beyond)


def _probes(core: Network) -> tuple[Ids, Ids]:
    """The atoms with the emptiest surroundings, as at the wall of a void, and some of all."""
    degrees = core.degrees
    atoms = np.flatnonzero(degrees >= min(3, degrees.max()))
    around = np.bincount(core.ends.ravel(), degrees[core.ends[:, ::-1]].ravel())
    loose = atoms[np.argsort(around[atoms], kind="stable")[:_PROBES]]
    return loose, atoms[np.linspace(0, len(atoms) - 1, _PROBES).astype(np.int64)]


def _far_beyond(core: Network, probes: Ids, rule: str, known: int, deadline: float) -> int:
    """Past a gap in the sizes, as between a framework's linkers and its windows."""
    size = known
    with suppress(BallTooLarge):
        while size < LARGEST_RING:
            size = min(size + size // 4 + 1, LARGEST_RING)
            sizes = sizes_through(core, probes, rule, size, deadline, _PROBED_BALL)
            if sizes.max(initial=0) <= known:
                continue
            if rule == "strong":  # Those are primitive rings, and only all rings tell more.
                is_small = len(core.ends) <= _FEW_BONDS
                sizes = find_rings(core, rule, size, deadline).sizes if is_small else sizes[:0]
            return int(sizes[sizes > known].max(initial=0))
    return 0
