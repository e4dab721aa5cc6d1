"""Chains in space. In a periodic cell, each cell is moved to where it meets its neighbours."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..geometry.embedding import Geometry
from ..geometry.lattice import Lattice
from ..homology.complexes.filtration import Filtration
from ..runtime import limits
from ..runtime.arrays import Array, Ids, Points, unique_rows
from ..runtime.compiling import kernel, subkernel
from ..solvers.chains import Chains

_CHUNK = 1 << 17  # Cells.


@dataclass(frozen=True)
class Placed:
    """Cells as a mesh in which each chain owns its points."""

    chains: Chains
    corners: Array  # A row per cell, of indices into the next three.
    point_ids: Array
    owners: Array
    positions: Array

    @staticmethod
    def of(filtration: Filtration, chains: Chains, moves: Array | None = None) -> Placed:
        """`moves` are image shifts for each cell."""
        geometry = filtration.geometry
        width = 2**chains.dimension if geometry.cubical else chains.dimension + 1
        limits.require_output(len(chains.cells), width * limits.BYTES_PER_DRAWN_CORNER)
        # Joining corners takes several times the memory of its result, so a few chains at a time.
        firsts = np.unique(chains.offsets[:-1] // _CHUNK, return_index=True)[1].tolist()
        if len(firsts) < 2:
            return Placed._at_once(geometry, chains, moves)
        corners, parts, count = np.empty((len(chains.cells), width), np.int64), [], 0
        for first, stop in zip(firsts, [*firsts[1:], len(chains.sizes)], strict=True):
            span = slice(chains.offsets[first], chains.offsets[stop])
            some = chains.take(np.arange(first, stop))
            part = Placed._at_once(geometry, some, None if moves is None else moves[span])
            corners[span] = count + part.corners
            parts.append((part.point_ids, first + part.owners, part.positions))
            count += len(part.point_ids)
        return Placed(chains, corners, *map(np.concatenate, zip(*parts, strict=True)))

    @staticmethod
    def _at_once(geometry: Geometry, chains: Chains, moves: Array | None) -> Placed:
        ids = geometry.corners(chains.dimension, chains.cells)
        keys = [np.repeat(chains.owners, ids.shape[1]), ids.ravel()]
        if geometry.lattice is not None:
            shifts = geometry.shifts(chains.dimension, chains.cells)
            shifts += 0 if moves is None else moves[:, None]
            keys.extend(shifts.reshape(-1, shifts.shape[2]).T)
        points, corners = unique_rows(np.column_stack(keys))
        positions = geometry.positions(points[:, 1])
        if geometry.lattice is not None:
            positions = positions + Lattice(geometry.lattice).cartesian(points[:, 2:])
        return Placed(chains, corners.reshape(ids.shape), points[:, 1], points[:, 0], positions)


class _Faces(NamedTuple):
    """Those of some chains."""

    distinct: Ids  # Empty if faces are small numbers already.
    keys: Ids  # Ascending: a chain, and below it a face or its place in `distinct`.

    def places(self, faces: Chains) -> Ids:
        """Among the keys, or -1."""
        numbers = _places_in(self.distinct, faces.cells) if len(self.distinct) else faces.cells
        return _places_in(self.keys, (faces.owners << 32) + numbers)


def _places_in(ascending: Ids, wanted: Ids) -> Ids:
    """-1 for those that it lacks."""
    places = np.searchsorted(ascending, wanted)
    return np.where(np.append(ascending, -1)[places] == wanted, places, -1)


@dataclass(frozen=True)
class Unwrapping:
    """How to move the cells of some chains, and their faces, so that each chain is in one piece."""

    moves: Array | None
    wraps: Array  # Of each chain: it meets its own image, so no move closes it.
    _keys: _Faces | None = None
    _face_moves: Array | None = None
    # Of each chain and axis: it meets its constraints only by winding.
    windings: Array | None = None

    @staticmethod
    def of(filtration: Filtration, chains: Chains, last_free: Array) -> Unwrapping:
        """Each chain's first cell stays put. Faces after `last_free` are glued before others."""
        geometry, dimension = filtration.geometry, chains.dimension
        if geometry.lattice is None or dimension == 0:
            return Unwrapping(None, np.zeros(len(chains.sizes), np.bool_))
        faces = filtration.faces[dimension][chains.cells]
        distinct, numbers = faces[:0, 0], faces
        if faces.dtype.itemsize > 4:  # A scan's keys would not fit beside their chain's number.
            distinct, numbers = np.unique(faces, return_inverse=True)
            numbers = numbers.reshape(faces.shape)
        numbered, nodes = np.unique((chains.owners[:, None] << 32) + numbers, return_inverse=True)
        keys = _Faces(distinct, numbered)
        nodes = nodes.reshape(faces.shape)
        shifts = geometry.shifts(dimension, chains.cells)
        starts = geometry.face_starts(dimension)
        if chains.moves is not None:
            face_moves = np.empty((len(numbered), shifts.shape[2]), np.int64)
            face_moves[nodes] = chains.moves[:, None] + shifts[:, starts]
            return Unwrapping(chains.moves, np.zeros(len(chains.sizes), np.bool_), keys, face_moves)
        inner = faces > last_free[chains.owners, None]
        moves, mismatches = _glue(nodes + len(faces), inner, shifts, starts, len(numbered))
        windings = np.column_stack([chains.any(along) for along in mismatches[1].T])
        # In an infinite periodic structure, a chain may well touch its own image.
        wraps = windings.any(axis=1) | (
            chains.any(mismatches[0].any(axis=1)) & (not filtration.is_infinite)
        )
        return Unwrapping(moves[: len(faces)], wraps, keys, moves[len(faces) :], windings)

    def of_faces(self, faces: Chains) -> Array | None:
        if self._keys is None or self._face_moves is None or faces.moves is not None:
            return faces.moves
        unmoved = np.zeros((1, self._face_moves.shape[1]), np.int64)  # Any other face stays put.
        moves: Array = np.vstack([self._face_moves, unmoved])[self._keys.places(faces)]
        return moves


@kernel
def _glue(
    nodes: Array, inner: Array, shifts: Array, starts: Array, face_count: int
) -> tuple[Array, Array]:
    """Union-find over cells and then faces, each with its move relative to its leader.

    Also returns where the moves do not match: by free or inner faces, cell and axis.
    """
    count, axes = len(nodes) + face_count, shifts.shape[2]
    leader, moves = np.arange(count), np.zeros((count, axes), np.int64)
    mismatches = np.zeros((2, len(nodes), axes), np.bool_)
    for stage in (True, False):
        for cell in range(len(nodes)):
            for k in range(nodes.shape[1]):
                if inner[cell, k] != stage:
                    continue
                face = nodes[cell, k]
                a, b = _settle(leader, moves, cell), _settle(leader, moves, face)
                for axis in range(axes):
                    gap = moves[cell, axis] + shifts[cell, starts[k], axis] - moves[face, axis]
                    if a == b:
                        mismatches[int(stage), cell, axis] |= gap != 0
                    else:
                        moves[max(a, b), axis] = gap if a < b else -gap
                leader[max(a, b)] = min(a, b)
    for node in range(count):
        _settle(leader, moves, node)
    return moves, mismatches


@subkernel
def _settle(leader: Array, moves: Array, node: int) -> int:
    """Hang the node directly under its root, halving the path on the way."""
    while leader[leader[node]] != leader[node]:
        step = node
        while leader[leader[step]] != leader[step]:
            for axis in range(moves.shape[1]):
                moves[step, axis] += moves[leader[step], axis]
            leader[step] = leader[leader[step]]
            step = leader[step]
    return int(leader[node])


def placed_corners(filtration: Filtration, dimension: int, cells: Ids) -> tuple[Ids, Points]:
    """Each cell's points, and their positions beside its first."""
    geometry = filtration.geometry
    ids = geometry.corners(dimension, cells)
    positions = geometry.positions(ids.ravel()).reshape(*ids.shape, 3)
    if geometry.lattice is not None:
        shifts = geometry.shifts(dimension, cells)
        positions = positions + (shifts[..., None] * geometry.lattice).sum(axis=2)
    return ids, positions
