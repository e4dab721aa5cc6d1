"""The pairs of a scan, from its critical cells. They are those that its stored cells would give."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...runtime.arrays import Ids, Mask
from ..complexes.compact import RankedValues
from ..complexes.filtration import Filtration
from ..merge_tree import MergeTree
from ..pairing import Boundaries, Pairing, needed_degrees, pair_cells
from .critical import CriticalComplex, critical_complex
from .gradient import Gradient
from .reduction import Reduction, reduced
from .scan import Scan
from .trees import ScanTree
from .walls import Field, traced


@dataclass(eq=False)
class ScanPairing(Pairing):
    """Its cells are keys."""

    squares: Ids  # The critical ones, with their edges.
    edges: Ids
    reduction: Reduction | None  # Of the critical squares, in 3D.

    def filling(self, square: int, last_free: int) -> tuple[Ids, Ids]:
        """The chain that the reduction itself gives a death square, with whole coefficients. It is
        a valid volume, though seldom a small one, unless it needs fractions or periodic images."""
        assert self.reduction is not None and isinstance(self.filtration, Scan)
        place = int(np.searchsorted(self.squares, square))
        last = int(np.searchsorted(self.edges, last_free, "right")) - 1
        places, multiples = self.reduction.filling(place, last, self.field)
        given = self.filtration.sites, Gradient.unstored(), Field.of(self.field, infinite=False)
        walls = traced(*given, self.squares[places], last_free, walls=True)
        cells, entries = np.unique(walls.cells, return_inverse=True)
        sums = np.zeros(len(cells), np.int64)
        np.add.at(sums, entries, multiples.repeat(walls.sizes) * walls.coefficients % self.field)
        half = (self.field - 1) // 2
        signed = (sums + half) % self.field - half
        return cells[signed != 0], signed[signed != 0]


def pair_scan(scan: Scan, prime: int, degrees: tuple[int, ...] | None) -> ScanPairing:
    needs_matrix = scan.dimension == 3 and 1 in needed_degrees(scan, degrees)
    field = Field.of(prime, scan.is_infinite) if needs_matrix else None
    boundaries = _CriticalBoundaries(scan, critical_complex(scan, field))
    found, keys = pair_cells(boundaries, prime, degrees), boundaries.critical.keys
    for dimension, own in enumerate(keys):
        for cells, above in (found.birth_cell, 0), (found.death_cell, 1):
            rows = (found.degree + above == dimension) & (cells >= 0)
            cells[rows] = own[cells[rows]]
    trees: dict[int, MergeTree] = {
        q: ScanTree(**vars(tree), sites=scan.sites, nodes=keys[q + (q > 0)], edges=keys[q or 1])
        for q, tree in found.trees.items()
    }
    whole = replace(found, filtration=scan, trees=trees)
    return ScanPairing(
        **vars(whole), squares=keys[2], edges=keys[1], reduction=boundaries.reduction
    )


class _CriticalBoundaries(Boundaries):
    def __init__(self, scan: Scan, critical: CriticalComplex) -> None:
        bits, kind = scan.sites.bits, scan.sites.ranks.dtype
        values: list[Any] = [
            RankedValues(scan.levels, (keys >> bits).astype(kind)) for keys in critical.keys
        ]
        # An image's margins read no geometry.
        super().__init__(Filtration(values, [], [], scan.geometry, True, noise=scan.noise))
        self.filtration.contractible = scan.contractible
        self.critical = critical
        self.reduction: Reduction | None = None

    def components(self) -> MergeTree:
        return self.critical.components()

    def cavities(self) -> MergeTree:
        return self.critical.cavities()

    def killers(self, degree: int, columns: Mask, rows: Mask, prime: int) -> Ids:
        matrix = self.critical.matrix
        assert matrix is not None
        self.critical = CriticalComplex.of_keys(self.critical.keys)  # The trees are done.
        self.reduction = reduced(matrix, columns, rows, prime)
        return self.reduction.killers
