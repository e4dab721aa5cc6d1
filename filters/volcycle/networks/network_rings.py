"""A network's rings as users get them, and what ties each to the diagram."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, overload

import numpy as np

from ..cycles.costs import cell_sizes
from ..cycles.free_radius import free_radii_on, room_columns
from ..cycles.placement import Placed
from ..homology.diagram import Diagram, in_words
from ..runtime.arrays import Array, Ids, Points, Values
from ..runtime.tables import Table
from ..solvers.solutions import Status
from .formulas import formulas
from .gyration import shape_columns
from .network import Rings
from .ring_fillings import filling_cells
from .ring_search import RULES
from .ring_surfaces import Surfaces, least_surfaces


@dataclass(frozen=True, eq=False, repr=False)
class NetworkRings(Sequence["Ring"]):
    """The rings of one cell, the smallest first. A slice or a mask gives some of them."""

    rings: Rings
    rule: str
    elements: Array | None
    decisions: dict[str, str]
    make_diagram: Callable[[], Diagram]  # Counting needs none, so it is made on first use.
    deadline: float = math.inf

    @property
    def name(self) -> str:
        """For a chart, such as "King's rings"."""
        return RULES[self.rule]

    @property
    def sizes(self) -> Ids:
        """Each ring's number of atoms."""
        return self.rings.sizes.copy()

    @property
    def diagram(self) -> Diagram:
        """The diagram that the rings' `PairId` refers to."""
        return self.make_diagram()

    @property
    def pairs(self) -> Diagram:
        """Those that any of the rings belongs to."""
        return Diagram(self.diagram.pairing, np.unique(self.pair_ids[self.pair_ids >= 0]))

    @cached_property
    def surfaces(self) -> Surfaces:
        return least_surfaces(self.diagram.filtration, self.rings, self.deadline)

    @cached_property
    def placed_surfaces(self) -> Placed:
        chains, none = self.surfaces.chains, np.empty((0, 3), np.int64)
        if not len(chains.cells):  # The complex may have no triangles at all.
            return Placed(chains, none, none[:, 0], none[:, 0], np.empty((0, 3)))
        return Placed.of(self.diagram.filtration, chains, chains.moves)

    @cached_property
    def _filling_cells(self) -> Ids:
        return filling_cells(self.diagram.filtration, self.surfaces.chains)

    @cached_property
    def pair_ids(self) -> Ids:
        """The pair that dies as each ring fills, or -1."""
        pairing, cells = self.diagram.pairing, self._filling_cells
        if not len(pairing.degree):
            return np.full(len(self), -1)
        return np.where(cells >= 0, pairing.killed_by(1, np.maximum(cells, 0)), -1)

    @cached_property
    def numbers(self) -> dict[str, Array]:
        rings, placed, count = self.rings, self.placed_surfaces, len(self)
        filtration, owners = self.diagram.filtration, placed.chains.owners
        closes = self._values(1, self.surfaces.last_edges)
        fills = self._values(2, self._filling_cells)
        lengths = np.linalg.norm(rings.positions[rings.following] - rings.positions, axis=1)
        areas = cell_sizes(placed.positions[placed.corners], 2, False)
        totals = np.bincount(owners, areas * np.abs(placed.chains.coefficients), count)
        return {
            "PairId": self.pair_ids,
            "Birth": closes,
            "Death": fills,
            "Persistence": fills - closes,
            "Status": self.surfaces.status,
            "PointCount": self.sizes,
            "VolumeCells": placed.chains.sizes,
            "Length": np.bincount(rings.owners, lengths, count).astype(float),
            "Area": np.where(placed.chains.sizes > 0, totals, np.nan),
            "Center": rings.centres,
            **room_columns(filtration, free_radii_on(filtration, placed)),
            **shape_columns(rings.positions, rings.owners, count, 1),
        }

    def table(self) -> Table:
        """A row for each ring, for `pandas.DataFrame`."""
        rings, count = self.rings, len(self)
        columns = dict(self.numbers)
        if self.elements is not None:
            names = self.elements[rings.atoms].astype(str)
            columns["Composition"] = formulas(names, rings.owners, count)
        columns |= {
            "Rule": np.full(count, self.rule, object),
            "Unit": np.full(count, self.diagram.unit, object),
            "StatusName": np.array([s.name.lower() for s in Status], object)[columns["Status"]],
            "PointIds": np.fromiter((ring.point_ids for ring in self), object, count),
            "Decisions": np.full(count, in_words(self.decisions), object),
        }
        return Table(columns)

    def _values(self, dimension: int, cells: Ids) -> Values:
        filtration, values = self.diagram.filtration, np.full(len(cells), np.nan)
        if (known := cells >= 0).any():
            values[known] = filtration.scale.show(filtration.values[dimension][cells[known]])
        return values

    def __len__(self) -> int:
        return len(self.rings)

    @overload
    def __getitem__(self, index: int) -> Ring: ...
    @overload
    def __getitem__(self, index: slice | Array | list[int]) -> NetworkRings: ...
    def __getitem__(self, index: Any) -> Ring | NetworkRings:
        if isinstance(index, slice) or np.ndim(index):
            return replace(self, rings=self.rings.take(np.arange(len(self))[index]))
        return Ring(self, range(len(self))[index])

    def __repr__(self) -> str:
        return f"<{len(self):,} {self.name}>"


class Ring:
    def __init__(self, among: NetworkRings, index: int) -> None:
        self._among, self._index = among, index
        self._span = slice(*among.rings.offsets[index : index + 2])

    @property
    def point_ids(self) -> Ids:
        """In walking order. In a small cell, a ring may pass several images of one atom."""
        return self._among.rings.atoms[self._span].copy()

    @property
    def positions(self) -> Points:
        """Moved so that a periodic cell does not cut the ring."""
        return self._among.rings.positions[self._span].copy()

    @property
    def surface(self) -> Points:
        """The corners of each triangle of its least surface, of shape (n, 3, 3)."""
        placed = self._among.placed_surfaces
        return placed.positions[placed.corners[placed.chains.span(self._index)]]

    def __repr__(self) -> str:
        return f"<Ring of {len(self.point_ids)} atoms>"
