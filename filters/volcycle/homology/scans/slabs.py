"""The critical cells of a scan, found one slab at a time.

A slab needs only its own layers of the image, so MPI ranks share the slabs out. Only what is left
after cancelling is gathered.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...runtime import limits
from ...runtime.arrays import Ids, offsets_of
from ...runtime.pooling import current_team, gathered_arrays, own_part
from ...runtime.progress import progress
from ...runtime.threads import in_background, in_chunks, in_threads
from .cancelling import cancelled
from .critical import CriticalComplex, Matrix, drained, joined
from .gradient import CriticalCells, Gradient, critical_cells, gradient_of
from .paths import OUTSIDE, Ends, path_ends
from .reduction import Ledger, Reduction
from .scan import Scan
from .walls import Field, places_of, traced

SLAB_LAYERS = 100  # At least. Thinner slabs need less memory, but leave more cells to gather.
# Bytes, measured and rounded up: of a critical cell while its slab is at work, of the same in a
# ledger, and of a cell that is gathered.
_BYTES_AT_WORK, _BYTES_IN_LEDGER, _BYTES_GATHERED = 80, 16, 100
_CURE = "Crop the image, or smooth it: noise makes critical cells."
_CHUNK = 1 << 14


def critical_complex(scan: Scan, field: Field | None) -> tuple[CriticalComplex, list[Ledger]]:
    """With each slab's ledger. Without a field, there are none, and it has no matrix."""
    team, borders = current_team(), _borders(scan)
    count = len(borders) - 1
    own = range(count)[own_part(team, count)]
    ledgers: list[Ledger] = []

    def of_slab(number: int, index: int) -> CriticalComplex:
        slab = _Slab(scan, borders[index], borders[index + 1], number, len(own))
        found = slab.critical_complex(field)
        planes = [z % scan.sites.counts[0] for z in (slab.first, slab.last)]
        shared = [z for z in planes if scan.sites.periods[0] or borders[0] < z < borders[-1]]
        left, reduction = cancelled(found, scan.sites, shared, field.prime if field else 0)
        if reduction:
            ledgers.append(Ledger(found.keys[2], found.keys[1], reduction))
        # The slabs are alike, so a job that cannot end is refused at the first.
        expected = sum(map(len, left.keys)) * count
        limits.require(expected, 2**31 - 1, _BYTES_GATHERED, "critical cells", _CURE)
        return left

    def of_own_slabs() -> list[CriticalComplex]:
        return in_background(lambda: [of_slab(*place) for place in enumerate(own)])

    slabs = [slab for some in team.gather(of_own_slabs) for slab in some]
    if field:
        rows = [(squares, edges, *reduction) for squares, edges, reduction in ledgers]
        width = 2 + len(Reduction._fields)
        columns = (gathered_arrays(team, [row[k] for row in rows]) for k in range(width))
        ledgers = [Ledger(a, b, Reduction(*rest)) for a, b, *rest in zip(*columns, strict=True)]
    return in_background(lambda: joined(slabs)), ledgers


def _borders(scan: Scan) -> list[int]:
    """The planes of vertices at which the slabs begin and end."""
    layers = scan.geometry.grid.sides[0] // 2
    count = max(layers // SLAB_LAYERS, 1)
    return [2 * (layers * k // count) for k in range(count + 1)]


@dataclass(frozen=True)
class _Slab:
    scan: Scan
    first: int  # Its planes.
    last: int
    number: int  # Among so many of this rank's.
    count: int

    def critical_complex(self, field: Field | None) -> CriticalComplex:
        scan, sites, top = self.scan, self.scan.sites, self.scan.dimension
        self._report("Matching cells", 0.0)
        half = (self.last - self.first + 1) * sites.counts[1] * sites.counts[2] / 2
        limits.require(half, 2**62, 1, "bytes of arrows", "Crop the image.")
        gradient, counts = gradient_of(sites, self.first, self.last)
        each = _BYTES_AT_WORK + _BYTES_IN_LEDGER * (self.count - self.number)
        limits.require(counts.sum(dtype=np.int64), 2**31 - 1, each, "critical cells", _CURE)
        listed = critical_cells(sites, gradient, counts)
        self._report("Following paths", 0.2)
        orders = in_threads(
            lambda cells: np.argsort(cells.keys).astype(np.int32), listed[: top + 1]
        )
        places = in_threads(_inverse, orders)

        tiled = {d: sites.by_tiles(listed[d].keys) for d in {1, top - 1}}

        def ends(dimension: int, of_nodes: int) -> Ends:
            cells, rows = (
                listed[dimension].keys[tiled[dimension]],
                places[dimension][tiled[dimension]],
            )
            found = path_ends(
                sites, gradient, cells, listed[of_nodes], of_nodes > 0, scan.is_infinite
            )
            ordered = Ends._make(map(np.empty_like, found))
            ordered.nodes[rows] = places[of_nodes][found.nodes]
            if scan.is_infinite:
                ordered.shift_codes[rows] = found.shift_codes
            return ordered

        keys = [cells.keys[order] for cells, order in zip(listed, orders, strict=False)]
        found = CriticalComplex(keys, ends(1, 0), ends(top - 1, top))
        if field is not None:
            # A square that closes a cavity in the slab gives birth in the whole image too.
            links, is_traced = found.cavities().link, np.ones(len(keys[2]), np.bool_)
            is_traced[links[links >= 0]] = False
            squares = places[2][tiled[2]]
            squares = squares[is_traced[squares]]
            found.matrix = self._matrix(gradient, field, keys[2], squares, listed[1], places[1])
        return found

    def _matrix(
        self,
        gradient: Gradient,
        field: Field,
        keys: Ids,
        squares: Ids,
        edges: CriticalCells,
        edge_places: Ids,
    ) -> Matrix:
        sites = self.scan.sites
        starts, sizes = np.zeros(len(keys), np.int64), np.zeros(len(keys), np.int32)

        def entries(start: int, stop: int) -> Ids:
            self._report("Following walls", 0.4 + 0.6 * start / max(len(squares), 1))
            sums = traced(sites, gradient, field, keys[squares[start:stop]])
            sizes[squares[start:stop]] = sums.sizes
            rows = edge_places[places_of(sites, gradient, edges, sums.cells)]
            return np.column_stack([rows, sums.coefficients.astype(np.int32)])

        parts = in_chunks(entries, len(squares), _CHUNK)
        starts[squares] = offsets_of(sizes[squares])[:-1]
        return Matrix(starts, sizes, drained(parts))

    def _report(self, text: str, part: float) -> None:
        progress(text, 0.1 + 0.7 * (self.number + part) / self.count)


def _inverse(order: Ids) -> Ids:
    """Each cell's place in this order. One more entry keeps `OUTSIDE` as it is."""
    places = np.full(len(order) + 1, OUTSIDE, np.int32)
    places[order] = np.arange(len(order), dtype=np.int32)
    return places
