"""The complex of a scan's critical cells, which has the same lasting pairs as the scan.

Each slab of the image gives such a complex by itself, on all threads. Neighbours share the critical
cells of their common plane, and are joined along those.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...runtime import limits
from ...runtime.arrays import Ids, offsets_of
from ...runtime.progress import progress
from ...runtime.threads import in_chunks, in_threads
from ..merge_tree import MergeTree, merge
from .gradient import CriticalCells, Gradient, critical_cells, gradient_of
from .paths import OUTSIDE, Ends, path_ends
from .scan import Scan
from .walls import Field, places_of, traced

SLAB_LAYERS = 120  # At least. Thinner slabs need less memory, but add more critical cells.
_BYTES_PER_CRITICAL_CELL = 64  # At the peak, measured and rounded up.
_CURE = "Crop the image, or smooth it: noise makes critical cells."
_CHUNK = 1 << 14


class Matrix(NamedTuple):
    """The critical squares' boundaries. That of a square which gives birth may be left empty."""

    starts: Ids
    sizes: Ids
    entries: Ids  # Rows of an edge and its coefficient.


@dataclass(eq=False)
class CriticalComplex:
    """A cell is its place in `keys`."""

    keys: list[Ids]  # By dimension, ascending.
    vertices: Ends  # Of each edge.
    top_cells: Ends  # Beside each of their faces.
    matrix: Matrix | None = None

    @staticmethod
    def of_keys(keys: list[Ids]) -> CriticalComplex:
        """Without any boundaries."""
        none = Ends(np.empty((0, 2), np.int32), np.empty((0, 2), np.int64))
        return CriticalComplex(keys, none, none)

    def components(self) -> MergeTree:
        nodes, codes = self.vertices
        return merge(nodes, len(self.keys[0]), False, codes[:, 0] - codes[:, 1])

    def cavities(self) -> MergeTree:
        (nodes, codes), outside = self.top_cells, len(self.keys[-1])
        ends = np.where(nodes == OUTSIDE, np.int32(outside), nodes)
        return merge(ends, outside + 1, True, codes[:, 0] - codes[:, 1], outside)


def critical_complex(scan: Scan, field: Field | None) -> CriticalComplex:
    """Without a field, it has no matrix."""
    borders = _borders(scan)
    count, slabs = len(borders) - 1, []
    for k in range(count):
        slabs.append(_Slab(scan, borders[k], borders[k + 1], k, count).critical_complex(field))
    return slabs[0] if count == 1 else _joined(slabs)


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
    number: int  # Among so many.
    count: int

    def critical_complex(self, field: Field | None) -> CriticalComplex:
        scan, sites, top = self.scan, self.scan.sites, self.scan.dimension
        self._report("Matching cells", 0.0)
        half = (self.last - self.first + 1) * sites.counts[1] * sites.counts[2] / 2
        limits.require(half, 2**62, 1, "bytes of arrows", "Crop the image.")
        gradient, counts = gradient_of(sites, self.first, self.last)
        # The slabs are alike, so a job that cannot end is refused at the first.
        expected = counts.sum(dtype=np.int64) * (self.count - self.number)
        limits.require(expected, 2**31 - 1, _BYTES_PER_CRITICAL_CELL, "critical cells", _CURE)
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
        return Matrix(starts, sizes, _drained(parts))

    def _report(self, text: str, part: float) -> None:
        progress(text, 0.1 + 0.7 * (self.number + part) / self.count)


def _inverse(order: Ids) -> Ids:
    """Each cell's place in this order. One more entry keeps `OUTSIDE` as it is."""
    places = np.full(len(order) + 1, OUTSIDE, np.int32)
    places[order] = np.arange(len(order), dtype=np.int32)
    return places


def _drained(parts: list[Ids]) -> Ids:
    """The parts end to end. The list is emptied on the way, so nothing is held twice."""
    end = sum(map(len, parts))
    whole = np.empty((end, *parts[0].shape[1:]), parts[0].dtype)
    while parts:
        part = parts.pop()
        whole[end - len(part) : end] = part
        end -= len(part)
    return whole


def _joined(slabs: list[CriticalComplex]) -> CriticalComplex:
    """It uses up the slabs."""
    progress("Joining slabs", 0.8)
    top = len(slabs[0].keys) - 1
    keys, places = zip(
        *(_merged([s.keys.pop(0) for s in slabs]) for _ in range(top + 1)), strict=True
    )
    vertices = _joined_ends([s.vertices for s in slabs], len(keys[1]), places[1], places[0])
    top_cells = _joined_ends([s.top_cells for s in slabs], len(keys[-2]), places[-2], places[-1])
    matrices = [slab.matrix for slab in slabs if slab.matrix]
    slabs.clear()
    whole = CriticalComplex(list(keys), vertices, top_cells)
    if matrices:
        starts, sizes = np.zeros(len(keys[2]), np.int64), np.zeros(len(keys[2]), np.int32)
        parts: list[Ids] = []
        for squares, edges in zip(places[2], places[1], strict=True):
            own = matrices.pop(0)
            starts[squares[:-1]] = own.starts + sum(map(len, parts))
            sizes[squares[:-1]] = own.sizes
            own.entries[:, 0] = edges[own.entries[:, 0]]
            parts.append(own.entries)
        del own
        whole.matrix = Matrix(starts, sizes, _drained(parts))
    return whole


def _merged(parts: list[Ids]) -> tuple[Ids, list[Ids]]:
    """The distinct keys, and for each part their places as `_inverse` gives them."""
    keys = np.concatenate(parts)
    keys.sort(kind="stable")  # It only has to merge the parts.
    keys = keys[np.append(True, keys[1:] != keys[:-1])[: len(keys)]]
    return keys, in_threads(
        lambda part: np.append(np.searchsorted(keys, part), OUTSIDE).astype(np.int32), parts
    )


def _joined_ends(parts: list[Ends], count: int, rows: list[Ids], nodes: list[Ids]) -> Ends:
    """A square of a shared plane has one side in each slab."""
    has_codes = any(len(part.shift_codes) for part in parts)
    whole = Ends(np.full((count, 2), OUTSIDE, np.int32), np.zeros((count * has_codes, 2), np.int64))
    for part, own_rows, own_nodes in zip(parts, rows, nodes, strict=True):
        for side in range(2):
            is_known = part.nodes[:, side] != OUTSIDE
            known = own_rows[:-1][is_known]
            whole.nodes[known, side] = own_nodes[part.nodes[is_known, side]]
            if has_codes:
                whole.shift_codes[known, side] = part.shift_codes[is_known, side]
    return whole
