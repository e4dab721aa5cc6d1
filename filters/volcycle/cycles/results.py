"""Volumes and cycles as users get them: flat arrays per degree, seen as a sequence."""

from __future__ import annotations

import enum
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Generic, TypeVar, overload

import numpy as np

from ..homology.complexes.filtration import Filtration
from ..homology.diagram import Diagram
from ..homology.persistence_trees import component_points
from ..runtime.arrays import Array, Ids, Points, unique_rows
from ..solvers.chains import Chains
from ..solvers.solutions import Status
from .placement import Placed, Unwrapping

_COLUMNS = "status", "bounds", "last_free", "kinds", "epsilons"  # Of a `ResultSet`.
_UNFINISHED = Status.TIME_LIMIT, Status.INFEASIBLE, Status.FAILED


class Representative(enum.IntEnum):
    """What a result is."""

    OPTIMAL_VOLUME = 0
    STABLE_VOLUME = 1
    STABLE_SUB_VOLUME = 2
    RING_OF_BONDS = 3
    OPTIMAL_CYCLE = 4

    @property
    def text(self) -> str:
        return self.name.lower().replace("sub_", "sub-").replace("_", " ")


@dataclass(frozen=True)
class ResultSet:
    """The results of some pairs of one degree."""

    pairs: Diagram
    degree: int
    status: Array
    bounds: Array
    last_free: Array
    cycles: Chains
    volumes: Chains | None  # None for optimal cycles.
    kinds: Array  # Each result's `Representative`.
    epsilons: Array  # 0 but for a stable volume.

    @staticmethod
    def of_cycles(
        pairs: Diagram, status: Array, bounds: Array, cycles: Chains, kind: Representative
    ) -> ResultSet:
        """Results that have no volume."""
        count = len(pairs)
        none, kinds = np.full(count, -1), np.full(count, kind)
        return ResultSet(
            pairs, cycles.dimension, status, bounds, none, cycles, None, kinds, np.zeros(count)
        )

    @property
    def filtration(self) -> Filtration:
        return self.pairs.pairing.filtration

    @cached_property
    def unwrapping(self) -> Unwrapping:
        return Unwrapping.of(self.filtration, self.volumes or self.cycles, self.last_free)

    @cached_property
    def placed_volumes(self) -> Placed | None:
        return (
            Placed.of(self.filtration, self.volumes, self.unwrapping.moves)
            if self.volumes
            else None
        )

    @cached_property
    def placed_cycles(self) -> Placed:
        moves = self.unwrapping.of_faces(self.cycles) if self.volumes else self.unwrapping.moves
        return Placed.of(self.filtration, self.cycles, moves)

    @staticmethod
    def empty(pairs: Diagram) -> ResultSet:
        """With the diagram of these pairs, but none of them."""
        return ResultSet.of_birth_points(pairs[:0])

    @staticmethod
    def of_birth_points(components: Diagram) -> ResultSet:
        """The cycle of a component that never dies is the point that it is born with."""
        ones = np.ones(len(components), np.int64)
        status = np.full(len(ones), Status.OPTIMAL, np.int32)
        cycles = Chains(0, ones, components.birth_index, ones.astype(float))
        kind = Representative.OPTIMAL_CYCLE
        return ResultSet.of_cycles(components, status, ones.astype(float), cycles, kind)

    @staticmethod
    def joined(parts: Sequence[ResultSet]) -> ResultSet:
        def column(name: str) -> Any:
            return np.concatenate([getattr(part, name) for part in parts])

        ids = np.concatenate([part.pairs.pair_id for part in parts])
        volumes = [part.volumes for part in parts if part.volumes]
        return replace(
            parts[0],
            pairs=Diagram(parts[0].pairs.pairing, ids),
            cycles=Chains.joined([part.cycles for part in parts]),
            volumes=Chains.joined(volumes) if volumes else None,
            **{name: column(name) for name in _COLUMNS},
        )

    def take(self, indices: Array) -> ResultSet:
        return replace(
            self,
            pairs=self.pairs[indices],
            cycles=self.cycles.take(indices),
            volumes=self.volumes.take(indices) if self.volumes else None,
            **{name: getattr(self, name)[indices] for name in _COLUMNS},
        )

    def require_finished(self, total: str, cure: str) -> None:
        """A total of a part of the pairs would look whole."""
        is_missing = (self.status == Status.TOO_LARGE) & (self.cycles.sizes == 0)
        if len(left := self.pairs[np.isin(self.status, _UNFINISHED) | is_missing]):
            ran_out = (self.status == Status.TIME_LIMIT).any()
            raise ValueError(
                f"{len(left):,} of {len(self.pairs):,} pairs, such as pair {left.pair_id[0]}, "
                f"{'ran out of time' if ran_out else 'have no cycle'}, so {total} would be wrong. "
                f"{cure if ran_out else 'See their status, or ask for stable volumes.'}"
            )

    def of_pairs(self, pairs: Diagram) -> ResultSet:
        """The results of these pairs, all of which this set holds."""
        order = np.argsort(self.pairs.pair_id, kind="stable")
        return self.take(order[np.searchsorted(self.pairs.pair_id[order], pairs.pair_id)])

    def visits(self) -> tuple[Array, Array]:
        """Each point of each cycle, ascending: an index into the set, and the point. In an
        infinite periodic structure, a point is listed once for each of its images."""
        if self.cycles.moves is not None:
            return self.placed_cycles.owners, self.placed_cycles.point_ids
        corners = self.filtration.geometry.corners(self.degree, self.cycles.cells)
        owners = self.cycles.owners.repeat(corners.shape[1])
        visited = unique_rows(np.column_stack([owners, corners.ravel()]))[0]
        return visited[:, 0], visited[:, 1]

    def detached(self) -> ResultSet:
        """Without the filtration, to be sent to a process that has its own."""
        return replace(self, pairs=Diagram(None, self.pairs.pair_id))  # type: ignore[arg-type]

    def attached(self, diagram: Diagram) -> ResultSet:
        return replace(self, pairs=Diagram(diagram.pairing, self.pairs.pair_id))

    def birth_cells(self) -> Array:
        """Of the cells that are tied with each birth, one on the pair's cycle if there is any.

        A ring of bonds, whatever its pair, is born with its own last bond.
        """
        pairing, last = self.pairs.pairing, np.zeros(len(self.pairs), np.int64)
        np.maximum.at(last, self.cycles.owners, self.cycles.cells)
        births, born = pairing.birth_cell[self.pairs.pair_id], pairing.birth[self.pairs.pair_id]
        margin = self.filtration.tie_margin(self.degree, births)
        tied = self.filtration.values[self.degree][last] <= born + margin
        of_bonds = (self.kinds == Representative.RING_OF_BONDS) & (self.cycles.sizes > 0)
        return np.where(of_bonds | (tied & (last > births)), last, births)

    def children(self, volumes: Chains) -> Chains:
        """The entries of these volumes that kill another pair, with pair ids in place of cells."""
        killed = self.pairs.pairing.killed_by(self.degree, volumes.cells)
        # A volume may hold several images of a cell, also of its own death cell.
        killed[killed == killed[volumes.offsets[volumes.owners]]] = -1
        is_first = np.zeros(len(killed), np.bool_)
        is_first[np.unique((volumes.owners << 32) + killed, return_index=True)[1]] = True
        return Chains(0, volumes.sizes, killed, volumes.coefficients).where(
            is_first & (killed >= 0)
        )


class _Chain:
    def __init__(self, result_set: ResultSet, index: int, chains: Chains) -> None:
        self._result_set, self._index, self._chains = result_set, index, chains

    @property
    def pair_id(self) -> int:
        return int(self._result_set.pairs.pair_id[self._index])

    @property
    def cells(self) -> Array:
        """Input point ids, one row per cell."""
        cells = self._chains.cells[self._chains.span(self._index)]
        return self._result_set.filtration.geometry.corners(self._chains.dimension, cells)

    @property
    def positions(self) -> Points:
        """The coordinates of `cells`, moved so that a periodic cell does not cut the chain."""
        result_set = self._result_set
        placed = (
            result_set.placed_cycles
            if self._chains is result_set.cycles
            else result_set.placed_volumes
        )
        assert placed is not None
        return placed.positions[placed.corners[self._chains.span(self._index)]]

    @property
    def coefficients(self) -> Array:
        """Signed, for the orientation that the order of ids in a row gives."""
        return self._chains.coefficients[self._chains.span(self._index)].copy()

    @property
    def status(self) -> str:
        """It is "optimal" only when that is proven."""
        return Status(self._result_set.status[self._index]).name.lower()

    @property
    def lower_bound(self) -> float:
        """No solution of the problem that was posed has a smaller l1 norm."""
        return float(self._result_set.bounds[self._index])

    def __repr__(self) -> str:
        size = self._chains.sizes[self._index]
        return f"<{type(self).__name__} of pair {self.pair_id}: {size} cells, {self.status}>"


class Cycle(_Chain):
    def __init__(self, result_set: ResultSet, index: int) -> None:
        super().__init__(result_set, index, result_set.cycles)


class Volume(_Chain):
    """Its first cell is the death cell."""

    def __init__(self, result_set: ResultSet, index: int) -> None:
        assert result_set.volumes is not None
        super().__init__(result_set, index, result_set.volumes)

    @property
    def cycle(self) -> Cycle:
        return Cycle(self._result_set, self._index)

    @property
    def children(self) -> Diagram:
        """The other pairs whose death cell lies in this volume."""
        ids = self._result_set.children(self._chains.take(np.array([self._index]))).cells
        return Diagram(self._result_set.pairs.pairing, np.sort(ids))

    @property
    def component(self) -> Array:
        """Degree 0: the points of the component that dies."""
        if self._result_set.degree:
            raise ValueError("Only a pair of degree 0 has a component: use `cells` or `cycle`.")
        return np.sort(component_points(self._result_set.pairs[self._index])[1])


_Result = TypeVar("_Result", Cycle, Volume)


class Results(Sequence[_Result], Generic[_Result]):
    def __init__(self, kind: type[_Result], pairs: Diagram, result_sets: list[ResultSet]) -> None:
        self.pairs, self.result_sets = pairs, result_sets
        self._kind: type[_Result] = kind
        self._set_of, self._index_in = np.empty((2, len(pairs)), np.int64)
        degrees = pairs.degree
        for number, result_set in enumerate(result_sets):
            self._set_of[degrees == result_set.degree] = number
            self._index_in[degrees == result_set.degree] = np.arange(len(result_set.pairs))

    def __len__(self) -> int:
        return len(self.pairs)

    @overload
    def __getitem__(self, index: int) -> _Result: ...
    @overload
    def __getitem__(self, index: slice) -> list[_Result]: ...
    @overload
    def __getitem__(self, index: Array | list[int]) -> list[_Result]: ...
    def __getitem__(self, index: Any) -> _Result | list[_Result]:
        """By a number; or, as a list, by a slice, a mask or several numbers."""
        if isinstance(index, slice) or np.ndim(index):
            return [self[i] for i in np.arange(len(self))[index].tolist()]
        return self._kind(self.result_sets[self._set_of[index]], int(self._index_in[index]))

    def __repr__(self) -> str:
        return f"<{len(self):,} {self._kind.__name__.lower()}s>"


def result_sets_of(results: Iterable[Any]) -> list[tuple[Ids, ResultSet]]:
    """The sets that some results lie in, each with the places that its results have."""
    if isinstance(results, Results):
        degrees = results.pairs.degree
        return [
            (np.flatnonzero(degrees == result_set.degree), result_set)
            for result_set in results.result_sets
        ]
    listed = list(results) if isinstance(results, Iterable) else [results]
    if not all(isinstance(result, _Chain) for result in listed):
        raise ValueError(
            "Give results of optimal_volumes, stable_volumes, bond_rings or optimal_cycles."
        )
    places: dict[int, list[int]] = {}
    for place, result in enumerate(listed):
        places.setdefault(id(result._result_set), []).append(place)
    return [
        (
            np.array(rows),
            listed[rows[0]]._result_set.take(np.array([listed[k]._index for k in rows])),
        )
        for rows in places.values()
    ]
