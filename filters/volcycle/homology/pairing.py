"""Which cell kills the class that each cell gives birth to.

A cell is in at most one pair, so the degrees are paired one after another, each without the cells
that the others have taken: degree 0 and the top degree by merge trees, then the rest by reduction.
A cell that is left over gives birth to an essential class.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..runtime.arrays import Ids, Mask, Values
from ..runtime.progress import progress
from ..runtime.sorting import stably_sorted
from ..runtime.threads import concatenated, in_chunks, in_threads
from .bonded import close_on_bonds
from .complexes.filtration import Filtration
from .merge_tree import MergeTree, cavity_tree, component_tree
from .reduction import reduce


@dataclass(eq=False)
class Pairing:
    """The pairs of a filtration. A pair's id is its index: by degree, then longest-lived first."""

    filtration: Filtration
    field: int
    degrees: tuple[int, ...] | None  # Those that were asked for; None for all.
    trees: dict[int, MergeTree]  # By degree.
    degree: Ids
    birth_cell: Ids
    death_cell: Ids  # -1 if essential.
    birth: Values  # In inner values.
    death: Values

    @cached_property
    def _by_death(self) -> tuple[Ids, Ids]:
        order = np.lexsort((self.death_cell, self.degree))
        return self.death_cell[order], order

    @cached_property
    def is_bonded(self) -> Mask:
        rings: Mask = (self.degree == 1) & (self.death_cell >= 0)
        rings[rings] = close_on_bonds(
            self.filtration, self.trees, self.field, self.death_cell[rings]
        )
        return rings

    def killed_by(self, degree: int, cells: Ids) -> Ids:
        """The pair of this degree that each cell kills, or -1."""
        deaths, order = self._by_death
        start, stop = np.searchsorted(self.degree, [degree, degree + 1])
        places = np.minimum(start + np.searchsorted(deaths[start:stop], cells), stop - 1)
        return np.where((deaths[places] == cells) & (start < stop), order[places], -1)


class Boundaries:
    """The three ways of pairing, on a filtration's own faces."""

    def __init__(self, filtration: Filtration) -> None:
        self.filtration = filtration

    def components(self) -> MergeTree:
        return component_tree(self.filtration)

    def cavities(self) -> MergeTree:
        return cavity_tree(self.filtration)

    def killers(self, degree: int, columns: Mask, rows: Mask, prime: int) -> Ids:
        """As `reduce` gives them."""
        faces = self.filtration.faces_for_one_use(degree + 1)
        signs, twist = self.filtration.signs[degree + 1], self.filtration.twist(degree + 1)
        return reduce(faces, signs, twist, columns, rows, prime)


class _Pairs(NamedTuple):
    """Some of one degree."""

    birth_cell: Ids
    death_cell: Ids
    birth: Values
    death: Values


def pair_cells(boundaries: Boundaries, prime: int, degrees: tuple[int, ...] | None) -> Pairing:
    progress("Pairing", 0.8)
    filtration = boundaries.filtration
    top = filtration.dimension
    wanted = [degree for degree in range(top + 1) if degrees is None or degree in degrees]
    needed = needed_degrees(filtration, degrees)
    builders = {top - 1: boundaries.cavities} if filtration.manifold else {}
    builders[0] = boundaries.components
    if not needed <= set(builders):
        needed = set(range(top))  # A reduction is quick only without the others' cells.
    tree_degrees = [degree for degree in builders if degree in needed]
    built = in_threads(lambda degree: builders[degree](), tree_degrees)
    trees = dict(zip(tree_degrees, built, strict=True))

    unpaired = [np.ones(len(values), np.bool_) for values in filtration.values]
    trees_with_pairs = {degree: tree for degree, tree in trees.items() if degree < top}
    for degree, tree in trees_with_pairs.items():
        _take(unpaired, degree, tree.link, tree.backwards)
    finite: dict[int, _Pairs] = {}
    killers: dict[int, Ids] = {}

    def reduce_the_rest() -> None:
        for degree in sorted(needed - set(trees), reverse=True):
            killers[degree] = boundaries.killers(
                degree, unpaired[degree + 1], unpaired[degree], prime
            )
            _take(unpaired, degree, killers[degree], backwards=False)

    def list_trees() -> None:
        for degree, tree in trees_with_pairs.items():
            if degree in wanted:
                finite[degree] = _finite(filtration, degree, tree.link, tree.backwards)

    in_threads(lambda job: job(), [reduce_the_rest, list_trees])  # A reduction takes one thread.
    for degree in set(killers).intersection(wanted):
        finite[degree] = _finite(filtration, degree, killers.pop(degree), backwards=False)

    parts: list[_Pairs] = []
    counts = []
    for degree in wanted:
        has_essential = degree == 0 or not filtration.contractible
        births = np.flatnonzero(unpaired[degree] if has_essential else [])
        born = filtration.values[degree][births]
        parts.append(_Pairs(births, np.full(len(births), -1), born, born + np.inf))
        parts.append(finite.pop(degree, _joined([])))
        counts.append(len(births) + len(parts[-1].birth))
    degree_of = np.repeat(np.array(wanted, np.int64), counts)
    return Pairing(filtration, prime, degrees, trees, degree_of, *_joined(parts))


def needed_degrees(filtration: Filtration, degrees: tuple[int, ...] | None) -> set[int]:
    """The degrees to pair. A cell is known to be essential only if it kills nothing either."""
    wanted = [q for q in range(filtration.dimension + 1) if degrees is None or q in degrees]
    below = [] if filtration.contractible else [degree - 1 for degree in wanted if degree]
    return {degree for degree in wanted + below if degree < max(filtration.dimension, 1)}


def _paired_cells(partners: Ids, backwards: bool, start: int, stop: int) -> tuple[Ids, Ids]:
    """The births and deaths in a range of `partners`, which backwards is indexed by death."""
    cells = start + np.flatnonzero(partners[start:stop] >= 0)
    others = partners[cells].astype(np.int64)
    return (others, cells) if backwards else (cells, others)


def _take(unpaired: list[Mask], degree: int, partners: Ids, backwards: bool) -> None:
    """Clear the cells of these pairs in `unpaired`."""

    def clear(start: int, stop: int) -> None:
        births, deaths = _paired_cells(partners, backwards, start, stop)
        unpaired[degree][births] = False
        unpaired[degree + 1][deaths] = False

    in_chunks(clear, len(partners))


def _finite(filtration: Filtration, degree: int, partners: Ids, backwards: bool) -> _Pairs:
    """The pairs that outlast the noise: the longest-lived first, and of equals the first born.
    Most cells pair at one value, so they are never all listed at once."""

    def of_chunk(start: int, stop: int) -> _Pairs:
        return _lasting(filtration, degree, *_paired_cells(partners, backwards, start, stop))

    pairs = _joined(in_chunks(of_chunk, len(partners)))
    if backwards:
        pairs = _in_order_of(pairs, pairs.birth_cell.astype(np.float64))
    return _in_order_of(pairs, pairs.birth - pairs.death)


def _lasting(filtration: Filtration, degree: int, births: Ids, deaths: Ids) -> _Pairs:
    born = filtration.values[degree][births]
    died = filtration.values[degree + 1][deaths]
    pairs = _rows(_Pairs(births, deaths, born, died), np.flatnonzero(died > born))
    lifetimes = pairs.death - pairs.birth
    # The widest margin settles nearly all.
    margins = filtration.noise.at(pairs.birth)
    short = np.flatnonzero(lifetimes <= margins)
    margins[short] = filtration.noise.of_cells(
        pairs.birth[short], filtration.geometry, degree, pairs.birth_cell[short]
    )
    return _rows(pairs, np.flatnonzero(lifetimes > margins))


def _in_order_of(pairs: _Pairs, keys: Values) -> _Pairs:
    order = stably_sorted(keys)[1].astype(np.intp)
    return _Pairs._make(in_threads(lambda column: column[order], pairs))


def _rows(pairs: _Pairs, chosen: Ids) -> _Pairs:
    return _Pairs._make(column[chosen] for column in pairs)


def _joined(parts: list[_Pairs]) -> _Pairs:
    none = _Pairs(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0), np.empty(0))
    return _Pairs._make(concatenated(column) for column in zip(none, *parts, strict=True))
