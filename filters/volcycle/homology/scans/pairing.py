"""The pairs of a scan, from its critical cells. They are those that its stored cells would give."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...runtime.arrays import Ids, Mask, unique_rows
from ...runtime.threads import in_background
from ..complexes.compact import RankedValues
from ..complexes.face_shifts import FaceShifts
from ..complexes.filtration import Filtration
from ..merge_tree import MergeTree
from ..pairing import Boundaries, Pairing, needed_degrees, pair_cells
from .critical import CriticalComplex
from .gradient import Gradient
from .reduction import Ledger, reduced
from .routes import Entries
from .scan import Scan
from .slabs import critical_complex
from .trees import ScanTree
from .walls import Field, traced

_FARTHEST = 4


@dataclass(eq=False)
class ScanPairing(Pairing):
    """Its cells are keys."""

    ledger: Ledger | None  # Of the squares that were gathered, in 3D,
    slab_ledgers: list[Ledger]  # and of those that were cancelled before.

    def filling(self, square: int, last_free: int) -> Entries:
        """The chain that the reduction itself gives a death square, with whole coefficients. It is
        a valid volume, though seldom a small one, unless it needs fractions."""
        scan, prime = self.filtration, self.field
        assert isinstance(scan, Scan)
        squares, multiples = self._critical_filling(square, last_free)
        given = scan.sites, Gradient.unstored(), Field.of(prime, scan.is_infinite)
        walls = traced(*given, squares, last_free, walls=True)
        terms = multiples.repeat(walls.sizes) * walls.coefficients % prime
        shifts: Ids = np.zeros((len(terms), 3 * scan.is_infinite), np.int64)
        if scan.is_infinite:
            terms, shifts = _in_images(terms, prime)
        rows, entries = unique_rows(np.column_stack([walls.cells, shifts]))
        sums = np.zeros(len(rows), np.int64)
        np.add.at(sums, entries, terms)
        half = (prime - 1) // 2
        signed = (sums + half) % prime - half
        rows = rows[signed != 0]
        return rows[:, 0], signed[signed != 0], rows[:, 1:]

    def _critical_filling(self, square: int, last_free: int) -> tuple[Ids, Ids]:
        assert self.ledger is not None
        seed = np.array([square])
        once = self.ledger.reduction.divisors[np.searchsorted(self.ledger.squares, seed)]
        squares, multiples = self.ledger.expanded(seed, once, last_free, self.field)
        parts = []
        for ledger in filter(lambda ledger: len(ledger.squares), self.slab_ledgers):
            own = ledger.squares.take(ledger.squares.searchsorted(squares), mode="clip") == squares
            parts.append(ledger.expanded(squares[own], multiples[own], last_free, self.field))
            squares, multiples = squares[~own], multiples[~own]
        squares, multiples = map(np.concatenate, zip(*parts, strict=True))
        return squares, multiples


def _in_images(terms: Ids, prime: int) -> tuple[Ids, Ids]:
    """In an infinite structure a term is a whole number times the factor of an image shift. Finds
    the two where both are small, and otherwise gives 0."""
    shifts = np.array(list(itertools.product(range(-_FARTHEST, _FARTHEST + 1), repeat=3)))
    wholes = np.arange(-_FARTHEST, _FARTHEST + 1)
    factors = FaceShifts(np.empty(0, np.int32), shifts[None]).factors(prime)[0]
    table = (np.outer(wholes, factors) % prime).ravel()
    order = np.argsort(table)
    places = order.take(np.searchsorted(table[order], terms), mode="clip")
    return wholes[places // len(shifts)] * (table[places] == terms), shifts[places % len(shifts)]


def pair_scan(scan: Scan, prime: int, degrees: tuple[int, ...] | None) -> ScanPairing:
    needs_matrix = scan.dimension == 3 and 1 in needed_degrees(scan, degrees)
    field = Field.of(prime, scan.is_infinite) if needs_matrix else None
    critical, slab_ledgers = critical_complex(scan, field)
    keys, boundaries = critical.keys, _CriticalBoundaries(scan, critical)
    del critical
    found = in_background(lambda: pair_cells(boundaries, prime, degrees))
    for dimension, own in enumerate(keys):
        for cells, above in (found.birth_cell, 0), (found.death_cell, 1):
            rows = (found.degree + above == dimension) & (cells >= 0)
            cells[rows] = own[cells[rows]]
    trees: dict[int, MergeTree] = {
        q: ScanTree(**vars(tree), sites=scan.sites, nodes=keys[q + (q > 0)], edges=keys[q or 1])
        for q, tree in found.trees.items()
    }
    whole = replace(found, filtration=scan, trees=trees)
    return ScanPairing(**vars(whole), ledger=boundaries.ledger, slab_ledgers=slab_ledgers)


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
        self.ledger: Ledger | None = None

    def components(self) -> MergeTree:
        return self.critical.components()

    def cavities(self) -> MergeTree:
        return self.critical.cavities()

    def killers(self, degree: int, columns: Mask, rows: Mask, prime: int) -> Ids:
        matrix = self.critical.matrix
        assert matrix is not None
        self.critical = CriticalComplex.of_keys(self.critical.keys)  # The trees are done.
        reduction, _ = reduced(matrix, columns, rows, prime)
        self.ledger = Ledger(self.critical.keys[2], self.critical.keys[1], reduction)
        return reduction.killers
