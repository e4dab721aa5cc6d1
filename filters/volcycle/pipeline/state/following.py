"""Finding the cycles of a pick in another frame or diagram."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from ...cycles.results import Representative, ResultSet
from ...geometry.lattice import Lattice
from ...homology.complexes.filtration import Filtration
from ...homology.diagram import Diagram
from ...runtime.arrays import Ids, Mask, Points
from ...solvers.chains import Chains
from ...solvers.solutions import Status
from ...study.matching import (
    LEAST_OVERLAP,
    Overlap,
    atoms_of_cycles,
    bond_keys,
    one_to_one,
    overlaps,
)
from .anchors import Anchor
from .pair_set import PairSet


@dataclass(frozen=True)
class BrokenRing:
    """A picked ring that has lost a bond, without any atoms that have left the frame."""

    ids: Ids
    positions: Points  # In one piece, across a periodic cell.
    bonds: Ids  # Pairs of rows.
    holds: Mask

    @staticmethod
    def of(ring: Ids, present: set[int], given: PairSet) -> BrokenRing:
        ring = ring[(ring >= 0).all(axis=1) & (ring < given.recipe.size).all(axis=1)]
        holds = np.array([key in present for key in bond_keys(ring).tolist()], np.bool_)
        ids, bonds = np.unique(ring, return_inverse=True)
        bonds, positions = bonds.reshape(-1, 2), given.filtration.geometry.positions(ids)
        if (lattice := given.recipe.lattice) is not None:
            cell, placed = Lattice(lattice), np.arange(len(ids)) == 0
            while len(onward := bonds[placed[bonds].sum(axis=1) == 1]):
                old, new = onward[0] if placed[onward[0, 0]] else onward[0, ::-1]
                positions[new] -= cell.nearest_translations(positions[new] - positions[old])
                placed[new] = True
        return BrokenRing(ids, positions, bonds, holds)


@dataclass
class Followed:
    result_sets: list[ResultSet] = field(default_factory=list)
    shares: list[float] = field(default_factory=list)  # Of each result, with its picked cycle.
    broken: list[BrokenRing] = field(default_factory=list)
    lost: int = 0  # Other cycles that have no match.


@dataclass(frozen=True)
class _Picked:
    """A picked cycle, in the points of this frame. An atom that is gone has a negative number."""

    points: Ids
    ring: Ids | None  # Its bonds, each from the point before to the point after.


def follow(
    anchor: Anchor, given: PairSet, solve: Callable[[Diagram], list[ResultSet]], hold_rings: bool
) -> Followed:
    """A ring of bonds stays itself while they hold. Any other cycle becomes its best match."""
    followed, bonds = Followed(), given.filtration.bonds
    place_of = _places(anchor, given)
    rings = anchor.rings if hold_rings and bonds is not None and anchor.rings else None
    present = set() if bonds is None else set(bond_keys(bonds.ends.astype(np.int64)).tolist())
    by_degree: dict[int, list[_Picked]] = {}
    for index, (degree, *atoms) in enumerate(anchor.cycles):
        ring = place_of(rings[index]).reshape(-1, 2) if rings and rings[index] else None
        if ring is not None and not present.issuperset(bond_keys(ring).tolist()):
            followed.broken.append(BrokenRing.of(ring, present, given))
        else:
            by_degree.setdefault(degree, []).append(_Picked(place_of(atoms), ring))
    for degree, picked in sorted(by_degree.items()):
        result_sets = solve(_candidates(given.diagram.in_degree(degree), degree, picked))
        _choose(picked, result_sets, followed)
    return followed


def _places(anchor: Anchor, given: PairSet) -> Callable[[list[int]], Ids]:
    if not anchor.by_id:
        return lambda labels: np.array(labels, np.int64)
    ids = given.recipe.atom_ids
    place = {} if ids is None else {label: k for k, label in enumerate(ids.tolist())}
    return lambda labels: np.array([place.get(label, -1 - label) for label in labels], np.int64)


def _candidates(pairs: Diagram, degree: int, picked: list[_Picked]) -> Diagram:
    """The pairs that are born on the picked cycles, or die at a picked ring."""
    if not len(pairs):
        return pairs
    corners = pairs.filtration.geometry.corners
    points = np.concatenate([cycle.points for cycle in picked])
    near = np.isin(corners(degree, pairs.birth_index), points).mean(axis=1) >= LEAST_OVERLAP
    if on_rings := [cycle.points for cycle in picked if cycle.ring is not None]:
        finite = pairs.is_finite
        deaths = corners(degree + 1, pairs.death_index[finite])
        near[finite] |= np.isin(deaths, np.concatenate(on_rings)).any(axis=1)
    return pairs[near]


def _choose(picked: list[_Picked], result_sets: list[ResultSet], followed: Followed) -> None:
    """Add the results for the picked cycles of one degree."""
    places = [
        (result_set, row) for result_set in result_sets for row in range(len(result_set.pairs))
    ]
    cycles = [points for result_set in result_sets for points in atoms_of_cycles(result_set, None)]
    ranked = overlaps([cycle.points for cycle in picked], cycles)
    best = {match.earlier: match for match in reversed(ranked)}
    own = {match.earlier: match for match in one_to_one(ranked)}
    matched: dict[int, float] = {}
    held: list[ResultSet] = []
    for index, cycle in enumerate(picked):
        match = best.get(index, Overlap(index, -1, 0.0))
        if cycle.ring is not None and 0 < match.share < 1:
            result_set, row = places[own.get(index, match).later]
            if ring := _held_ring(cycle.ring, result_set.pairs[row]):
                held.append(ring)
                continue
        if match.share > LEAST_OVERLAP:
            matched[match.later] = max(match.share, matched.get(match.later, 0))
        else:
            followed.lost += 1
    for result_set in result_sets:
        if chosen := [place for place in matched if places[place][0] is result_set]:
            followed.result_sets.append(
                result_set.take(np.array([places[place][1] for place in chosen]))
            )
            followed.shares += [matched[place] for place in chosen]
    if held:
        followed.result_sets.append(ResultSet.joined(held))
        followed.shares += [1.0] * len(held)


def _held_ring(ring: Ids, nearest: Diagram) -> ResultSet | None:
    """A ring that is no pair's own in this frame, as a result of the nearest pair. None if it
    cannot be drawn along the complex's edges."""
    filtration = nearest.filtration
    edges = _edges(ring, filtration)
    if (edges < 0).any():
        return None
    order = np.argsort(-edges)  # Its last bond, with which it is born, comes first.
    forwards = filtration.geometry.corners(1, edges)[:, 0] == ring[:, 0]
    signs = np.where(forwards, 1.0, -1.0)
    cycles = Chains(1, np.array([len(edges)]), edges[order].astype(np.int32), signs[order])
    status = np.array([Status.FOLLOWED], np.int32)
    result_set = ResultSet.of_cycles(
        nearest, status, np.array([np.inf]), cycles, Representative.RING_OF_BONDS
    )
    # In a tiny cell two atoms can be bonded twice, and then these may be the wrong bonds.
    if result_set.unwrapping.wraps[0]:
        return None
    moves = result_set.unwrapping.moves if filtration.is_infinite else None
    return replace(result_set, cycles=replace(cycles, moves=moves))


def _edges(ring: Ids, filtration: Filtration) -> Ids:
    assert filtration.bonds is not None
    ends, edges = filtration.bonds.ends, filtration.bonds.edges
    near = np.isin(ends[:, 0], ring)
    keys = bond_keys(ends[near].astype(np.int64))
    edge_of = dict(zip(keys.tolist(), edges[near].tolist(), strict=True))
    return np.array([edge_of[key] for key in bond_keys(ring).tolist()], np.int64)
