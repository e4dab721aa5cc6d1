"""Finding the pairs that were stored among those of a diagram that has been computed again.

Ids count the pairs by degree and lifetime. So whatever orders tied pairs otherwise only exchanges
ids among pairs of one lifetime, and a pair's birth and its cells tell which of those it is.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..geometry.lattice import Lattice
from ..homology.diagram import Diagram
from ..inputs.columns import Columns
from ..inputs.recipes.recipe import Recipe
from ..runtime.arrays import Ids, Mask, Points, Values

CELLS = "BirthCell", "DeathCell"
CELL_ARRAYS = *CELLS, *(f"{name}Shifts" for name in CELLS)
_SAME_VALUE = 1e-6  # Relative. A filter may have made float32 of it.
_FIRST_NEIGHBOURS = 4
_BIRTH_WEIGHT = 1e-3  # The death cell says where a volume is. Tied births may lie anywhere.


def cell_columns(recipe: Recipe, pairs: Diagram) -> Columns:
    """Each pair's birth and death cells, as they are stored."""
    births = _cell_columns(recipe, pairs, CELLS[0], pairs.birth_index, pairs.degree)
    return births | _cell_columns(recipe, pairs, CELLS[1], pairs.death_index, pairs.degree + 1)


def _cell_columns(
    recipe: Recipe, pairs: Diagram, name: str, cells: Ids, dimensions: Ids
) -> Columns:
    """A simplex's points, or two opposite corners of a cube; -1 where there is none."""
    geometry, top, lattice = pairs.filtration.geometry, pairs.filtration.dimension, recipe.lattice
    ids = np.full((len(cells), 2 if geometry.cubical else top + 1), -1, np.int32)
    shifts = np.zeros((*ids.shape, 0 if lattice is None else len(lattice)), np.int32)
    for dimension in range(top + 1):
        rows = np.flatnonzero((dimensions == dimension) & (cells >= 0))
        corners = geometry.corners(dimension, cells[rows])
        corners = corners[:, [0, (0, 1, 2, 6)[dimension]]] if geometry.cubical else corners
        ids[rows, : corners.shape[1]] = corners
        if lattice is not None and geometry.lattice is not None:
            in_own_cell = Lattice(lattice).nearest_shifts(geometry.lattice[:, : lattice.shape[1]])
            shifts[rows, : dimension + 1] = geometry.shifts(dimension, cells[rows]) @ in_own_cell
    return {name: ids} | ({f"{name}Shifts": shifts.reshape(len(ids), -1)} if shifts.size else {})


@dataclass(frozen=True)
class StoredPairs:
    """What a file or a filter's input says of some pairs. An id may occur more than once."""

    ids: Ids
    births: Values
    cells: Columns  # Those of `cell_columns`; empty if they were not kept.

    @staticmethod
    def of(recipe: Recipe, pairs: Diagram) -> StoredPairs:
        return StoredPairs(pairs.pair_id, pairs.birth, cell_columns(recipe, pairs))

    def have_births_of(self, pairs: Diagram) -> Mask:
        """`pairs` has a pair for each row, here and below."""
        return _are_close(self.births, pairs.birth, _lifetimes(pairs))

    def have_cells_of(self, recipe: Recipe, pairs: Diagram, in_order: bool = True) -> Mask:
        """Unless `in_order`, only which points a cell has counts."""
        same = np.ones(len(pairs), np.bool_)
        for name, theirs in (cell_columns(recipe, pairs) if self.cells else {}).items():
            if name in self.cells and (in_order or name in CELLS):
                ours = self.cells[name].reshape(len(theirs), -1)
                if not in_order:
                    ours, theirs = np.sort(ours), np.sort(theirs)
                same &= ours.shape == theirs.shape and (ours == theirs).all(axis=1)
        return same

    def are_exactly(self, recipe: Recipe, pairs: Diagram) -> bool:
        """Without cells, the last bits of the births must tell tied pairs apart."""
        if not self.cells:
            return np.array_equal(self.births, pairs.birth)
        return bool(self.have_births_of(pairs).all() and self.have_cells_of(recipe, pairs).all())

    def nearest_pairs(self, recipe: Recipe, diagram: Diagram, by_id: Diagram) -> Ids:
        """For each row, the pair of the whole diagram with its values whose cells lie nearest to
        its own; -1 if there is none. No two ids get one pair. `by_id` has, for each row, a pair of
        its degree and lifetime."""
        from scipy.spatial import KDTree

        _, rows, row_of = np.unique(self.ids, return_index=True, return_inverse=True)
        today = StoredPairs.of(recipe, diagram)
        ours, theirs = (some._places(recipe, diagram, bool(self.cells)) for some in (self, today))
        width = np.ptp(theirs, axis=0).max() or 1.0
        sizes = np.abs(np.append(diagram.birth, diagram.death[diagram.is_finite]))
        step = _SAME_VALUE * (np.median(sizes[sizes > 0]) if sizes.any() else 1.0)

        def features(pairs: Diagram, births: Values, places: Points) -> Points:
            kinds = 1e9 * (2 * pairs.degree + pairs.is_finite)
            values = np.column_stack([births, _lifetimes(pairs)]) / step
            return np.column_stack([kinds, np.nan_to_num(values).clip(-1e99, 1e99), places / width])

        tree = KDTree(features(diagram, today.births, theirs))
        wanted = features(by_id, self.births, ours)[rows]
        found, is_taken = np.full(len(rows), -1), np.zeros(len(diagram), np.bool_)
        left, count = np.arange(len(rows)), _FIRST_NEIGHBOURS
        while len(left):
            distances, near = tree.query(wanted[left], np.arange(1, min(count, len(diagram)) + 1))
            fits = _have_values(diagram, near, by_id[rows[left]], self.births[rows[left]])
            order = np.argsort(distances[fits], kind="stable")
            askers = np.broadcast_to(left[:, None], near.shape)[fits][order]
            for row, pair in zip(askers.tolist(), near[fits][order].tolist(), strict=True):
                if found[row] < 0 and not is_taken[pair]:
                    found[row], is_taken[pair] = pair, True
            left = left[(found[left] < 0) & fits[:, -1] & (count < len(diagram))]
            count *= _FIRST_NEIGHBOURS
        matches: Ids = found[row_of]
        return matches

    def _places(self, recipe: Recipe, diagram: Diagram, by_cells: bool) -> Points:
        """Coordinates in which each pair's two cells are a point, and periodic images are one."""
        if not by_cells:
            return self.ids[:, None].astype(np.float64)
        geometry, columns = diagram.filtration.geometry, []
        for name in CELLS:
            ids = self.cells[name].reshape(len(self.ids), -1).astype(np.int64)
            corners = ids[:, :, None].astype(np.float64)
            if geometry.cubical or recipe.points is not None:
                corners = geometry.positions(ids.clip(0).ravel()).reshape(*ids.shape, 3)
            if recipe.lattice is not None:
                cell = Lattice(recipe.lattice)
                corners = cell.fractions(corners[:, :, : recipe.lattice.shape[1]])
                if (shifts := self.cells.get(f"{name}Shifts")) is not None:
                    corners += shifts.reshape(corners.shape)
            is_corner = ids[:, :, None] >= 0
            centres = (corners * is_corner).sum(axis=1) / is_corner.sum(axis=1).clip(1)
            if recipe.lattice is not None:
                centres = np.hstack([np.cos(2 * np.pi * centres), np.sin(2 * np.pi * centres)])
            columns.append(centres)
        return np.hstack([_BIRTH_WEIGHT * columns[0], columns[1]])


def numbering_with(ids: Ids, pairs: Ids, count: int) -> Ids:
    """The pair that gets each id, if these ids go to these pairs. The others keep their order."""
    numbering = np.full(count, -1)
    numbering[ids] = pairs
    numbering[numbering < 0] = np.setdiff1d(np.arange(count), pairs)
    return numbering


def _lifetimes(pairs: Diagram) -> Values:
    return np.where(pairs.is_finite, pairs.persistence, 0)


def _are_close(values: Values, others: Values, scales: Values) -> Mask:
    """`scales` say what is as good as 0."""
    return np.abs(values - others) <= _SAME_VALUE * (np.abs(others) + _SAME_VALUE * scales)


def _have_values(diagram: Diagram, near: Ids, by_id: Diagram, births: Values) -> Mask:
    """Which of the pairs in each row of `near` have that row's degree, lifetime and birth."""
    lifetimes, own = _lifetimes(diagram)[near], _lifetimes(by_id)[:, None]
    fits: Mask = diagram.degree[near] == by_id.degree[:, None]
    fits &= _are_close(births[:, None], diagram.birth[near], lifetimes)
    return fits & _are_close(own, lifetimes, np.abs(diagram.birth[near]))
