"""The 3D (weighted) Delaunay triangulation, by inserting one point at a time.

A new point is in conflict with the cells whose spheres hold it. They form a cavity, all of whose
walls the point can see. Replacing them by one cell from the point to each wall leaves every sphere
empty again. A weighted point that is in conflict with no cell is hidden.

Every cell is positively oriented, and each face of the hull has a cell whose fourth corner is a
point at infinity, so that every face has two cells. A *side* is a face as one of its cells sees
it: 4 times the cell, plus the corner opposite the face.

The method is Bowyer's and Watson's (1981), and the layout that of CGAL's manual, "3D
Triangulations". docs/explanation/diagram.md has the references.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Ids, Points, Values, offsets_of
from ...runtime.compiling import inlined, kernel, subkernel, unsigned
from ...runtime.head_start import head_start_during
from ...runtime.progress import checkpoint
from ...runtime.sorting import stably_sorted
from ..cloud import along_curve
from .predicates import (
    Balls,
    Corners,
    balls_of,
    comes_after,
    conflict,
    orientation,
    plain_conflict,
    plain_orientation,
)

_INFINITE = -1  # As a corner: the point at infinity.
_DELETED = -2  # As a first corner: the cell is in the free list.
_NONE = -1
_CELLS_PER_POINT = 7  # A uniform cloud has 6.8.
_GROWTH = 1.2
_LAST_ROUND = 7 / 8  # The share of the points that is inserted in the last round.
_TESTS_BETWEEN_CHECKS = 500_000
_SLOTS_PER_WALL = 4  # In the table of edges, so that two seldom want the same slot.
_HASH = 0x1E3779B97F4A7C15


class _Mesh(NamedTuple):
    corners: Ids  # Four points for each cell.
    across: Ids  # For each side, the other side of its face. The free list runs through column 0.


class _Cavity(NamedTuple):
    tested: Ids  # The point that each cell was last tested against, negated if in conflict.
    cells: Ids
    walls: Ids
    # A hash table of the walls' edges: the point that last used the slot, the edge's two ends, and
    # the exclusive or of the new sides that meet there.
    edges: Ids


class _Progress(NamedTuple):
    point: int  # The next to insert.
    nearby: int  # A finite cell at the point before it.
    used: int  # Cells from here on have never been used.
    first_free: int
    needed: int  # The cells that the arrays must have room for.
    slots: int  # Those that the table of edges must have.


class Tetrahedra(NamedTuple):
    """A finished triangulation. Its cells include the infinite ones, and some that are deleted."""

    corners: Ids  # Indices of `point_ids`.
    across: Ids
    point_ids: Ids

    def infinite_cells(self) -> Ids:
        cells = np.flatnonzero(self.corners == _INFINITE) >> 2
        living: Ids = cells[self.corners[cells, 0] != _DELETED]
        return living

    def neighbours(self, cells: Ids) -> Ids:
        neighbours: Ids = self.across[cells] >> 2
        return neighbours

    def rows(self, cells: Ids) -> Ids:
        """The finite ones of these cells, as ascending rows of point ids."""
        return _packed(self.corners[cells], self.point_ids)

    def into_rows(self, left_out: Ids | None = None) -> Ids:
        """The same for all cells, or all but some. It uses up the triangulation.

        Rows are in order of their first point, so that those with common faces lie close together.
        """
        if left_out is not None:
            self.corners[left_out, 0] = _DELETED
        rows = _packed(self.corners, self.point_ids)
        grouped = self.across[: len(rows)]
        _group_by_first(rows, offsets_of(np.bincount(rows[:, 0])), grouped)
        return grouped


def tetrahedra(
    points: Points, weights: Values, require_room: Callable[[int], None]
) -> Tetrahedra | None:
    """None if the points span no volume."""
    balls = balls_of(points, weights)
    if (first := _first_tetrahedron(balls)) is None:
        return None
    order = _insertion_order(points)
    order = np.append(first, order[~np.isin(order, first)]).astype(np.int32)
    balls = balls._replace(rows=balls.rows.take(order, axis=0))
    mesh = _first_mesh()
    needed = _CELLS_PER_POINT * len(points) + 64
    progress = _Progress(point=4, nearby=0, used=5, first_free=_NONE, needed=needed, slots=2000)
    while progress.point < len(points):
        checkpoint()
        if progress.needed > len(mesh.corners):
            require_room(progress.needed)
            mesh, cavity = _with_room(mesh, int(_GROWTH * progress.needed))
        if progress.slots > len(cavity.edges):
            cavity.tested[: progress.used] = 0  # The point's cavity is searched again.
            size = 1 << progress.slots.bit_length()
            cavity = cavity._replace(edges=np.zeros((size, 4), np.int32))
        progress = _insert_points(balls, mesh, cavity, progress)
    return Tetrahedra(mesh.corners[: progress.used], mesh.across[: progress.used], order)


def _packed(corners: Ids, ids: Ids) -> Ids:
    return corners[: _pack_finite_cells(corners, ids)]


def _first_tetrahedron(balls: Balls) -> Ids | None:
    """Four points that are far from flat, positively oriented."""
    away = np.ascontiguousarray((balls.rows - balls.rows[0]).T[:3])  # A row for each axis.
    second = int(np.abs(away).sum(axis=0).argmax())
    normals = np.cross(away[:, second], away, axis=0)
    third = int(np.abs(normals).sum(axis=0).argmax())
    fourth = int(np.abs((away * normals[:, [third]]).sum(axis=0)).argmax())
    sign = orientation(balls, (0, second, third, fourth))
    if sign == 0:
        return None
    return np.array([0, second, third, fourth] if sign > 0 else [second, 0, third, fourth])


def _insertion_order(points: Points) -> Ids:
    """Random rounds of growing size keep the cavities small, and a curve through each round, run
    forth and back in turn, keeps the walks short."""
    rounds_from_end = np.random.default_rng(0).geometric(_LAST_ROUND, len(points))
    direction = 1 - 2 * (rounds_from_end & 1)
    return stably_sorted(along_curve(points) * direction - 2.0**32 * rounds_from_end)[1]


def _first_mesh() -> _Mesh:
    """Points 0 to 3, and the four infinite cells beyond their faces."""
    cells = [[0, 1, 2, 3], [-1, 2, 1, 3], [2, -1, 0, 3], [1, 0, -1, 3], [1, 0, 2, -1]]
    faces = [set(cell) - {corner} for cell in cells for corner in cell]
    across = [
        next(other for other, twin in enumerate(faces) if twin == face and other != side)
        for side, face in enumerate(faces)
    ]
    return _Mesh(np.array(cells, np.int32), np.array(across, np.int32).reshape(5, 4))


def _with_room(mesh: _Mesh, size: int) -> tuple[_Mesh, _Cavity]:
    larger = _Mesh(np.empty((size, 4), np.int32), np.empty((size, 4), np.int32))
    for new, old in zip(larger, mesh, strict=True):
        new[: len(old)] = old
    cavity = _Cavity(
        tested=np.zeros(size, np.int32),
        cells=np.empty(size, np.int32),
        walls=np.empty(2 * size + 2, np.int32),  # The most that so many joined cells can have.
        edges=np.empty((0, 4), np.int32),
    )
    return larger, cavity


@kernel
def _insert_points(balls: Balls, mesh: _Mesh, cavity: _Cavity, progress: _Progress) -> _Progress:
    """Insert points into the mesh for a while, or until it needs more room."""
    point, nearby, used, first_free, needed, slots = progress
    tests = 0
    while point < len(balls.rows) and tests <= _TESTS_BETWEEN_CHECKS:
        start = _locate(balls, mesh, point, nearby)
        cell_count, wall_count = _find_cavity(balls, mesh, cavity, point, start)
        tests += 4 * cell_count + 1
        if used + wall_count + 1 >= len(mesh.corners):
            needed = used + wall_count + len(mesh.corners) // 8
            break
        if _SLOTS_PER_WALL * wall_count > len(cavity.edges):
            slots = _SLOTS_PER_WALL * wall_count
            break
        for wall in range(wall_count):
            if first_free == _NONE:
                new = used
                used += 1
            else:
                new = first_free
                first_free = mesh.across[new, 0]
            _build_on_wall(mesh, new, cavity.walls[wall], point, cavity.edges)
            if _is_finite(_corners(mesh, new)):
                nearby = new
        for wall in range(wall_count):
            _join_to_neighbours(mesh, cavity.walls[wall], cavity.edges)
        for k in range(cell_count):
            old = cavity.cells[k]
            mesh.corners[old, 0] = _DELETED
            mesh.across[old, 0] = first_free
            first_free = old
        point += 1
    return _Progress(point, nearby, used, first_free, needed, slots)


head_start_during(_insert_points)


@subkernel
def _locate(balls: Balls, mesh: _Mesh, point: int, cell: int) -> int:
    """The cell that holds the point, by a walk through any face that the point lies beyond."""
    entrance = _NONE
    k = 0
    while k < 4 and _is_finite(_corners(mesh, cell)):
        if k != entrance and _lies_beyond(balls, _replaced(_corners(mesh, cell), k, point)):
            cell, entrance = _split(mesh.across[cell, k])
            k = 0
        else:
            k += 1
    return cell


@inlined
def _lies_beyond(balls: Balls, corners: Corners) -> bool:
    return (plain_orientation(balls.rows, corners) or orientation(balls, corners)) < 0


@subkernel
def _find_cavity(
    balls: Balls, mesh: _Mesh, cavity: _Cavity, point: int, start: int
) -> tuple[int, int]:
    """Fill in the cavity's cells and the outer sides of its walls, and count both."""
    tested, cells, walls = cavity.tested, cavity.cells, cavity.walls
    waiting = walls  # Not yet needed for walls.
    waiting[0] = start
    waiting_count = 1
    cell_count = 0
    # Writing always and counting sometimes saves branches that cannot be predicted.
    while waiting_count:
        searched = cell_count
        for place in range(waiting_count):
            cell = waiting[place]
            corners = _corners(mesh, cell)
            sign = plain_conflict(balls.rows, corners, point) if _is_finite(corners) else 0
            sign = sign or _conflict(balls, mesh, cell, point)
            tested[unsigned(cell)] = -sign * point
            cells[unsigned(cell_count)] = cell
            cell_count += sign > 0
        waiting_count = 0
        for place in range(searched, cell_count):
            for k in range(4):
                cell = mesh.across[unsigned(cells[unsigned(place)]), k] >> 2
                mark = tested[unsigned(cell)]
                tested[unsigned(cell)] = mark if mark == -point else point
                waiting[unsigned(waiting_count)] = cell
                waiting_count += abs(mark) != point
    wall_count = 0
    for place in range(cell_count):
        for k in range(4):
            outer = mesh.across[unsigned(cells[place]), k]
            walls[unsigned(wall_count)] = outer
            wall_count += tested[unsigned(outer >> 2)] > 0
    return cell_count, wall_count


@inlined
def _build_on_wall(mesh: _Mesh, new: int, outer: int, point: int, edges: Ids) -> None:
    """Make `new` the cell from the point to a wall, with the point as its last corner. Its other
    three sides are left leading to the slots of their edges."""
    neighbour, opposite = _split(outer)
    new = unsigned(new)
    # In this order, the cell is positive for any `opposite`.
    a = mesh.corners[neighbour, opposite ^ 1]
    b = mesh.corners[neighbour, opposite ^ 2]
    c = mesh.corners[neighbour, opposite ^ 3]
    mesh.corners[new, 0], mesh.corners[new, 1], mesh.corners[new, 2] = a, b, c
    mesh.corners[new, 3] = point
    mesh.across[new, 0] = _enter_edge(edges, point, b, c, 4 * new)
    mesh.across[new, 1] = _enter_edge(edges, point, a, c, 4 * new + 1)
    mesh.across[new, 2] = _enter_edge(edges, point, a, b, 4 * new + 2)
    mesh.across[new, 3] = outer
    mesh.across[neighbour, opposite] = 4 * new + 3


@inlined
def _enter_edge(edges: Ids, point: int, a: int, b: int, side: int) -> int:
    """Add a side to the slot of its edge, and return that slot."""
    low, high = _ascending(a, b)
    slot = ((low << 32) + high) * _HASH >> 32 & _mask(edges)
    while (edges[slot, 0] == point) & ((edges[slot, 1] != low) | (edges[slot, 2] != high)):
        slot = (slot + 1) & _mask(edges)
    edges[slot, 3] = side ^ edges[slot, 3] * (edges[slot, 0] == point)
    edges[slot, 0], edges[slot, 1], edges[slot, 2] = point, low, high
    return slot


@subkernel
def _mask(table: Ids) -> int:
    return unsigned(len(table) - 1)


@subkernel
def _join_to_neighbours(mesh: _Mesh, outer: int, edges: Ids) -> None:
    """Join a wall's new cell to the three beside it. Two sides meet at each edge, so either gives
    the other."""
    neighbour, opposite = _split(outer)
    new, _ = _split(mesh.across[neighbour, opposite])
    for k in range(3):
        mesh.across[new, k] = edges[unsigned(mesh.across[new, k]), 3] ^ 4 * new + k


@subkernel
def _conflict(balls: Balls, mesh: _Mesh, cell: int, point: int) -> int:
    """1 if the point is in conflict with the cell, else -1."""
    corners = _corners(mesh, cell)
    if not _is_finite(corners):
        k = _place(corners, _INFINITE)
        beyond_hull = orientation(balls, _replaced(corners, k, point))
        if beyond_hull != 0:
            return beyond_hull
        # In the plane of a hull face, the sphere behind it decides.
        behind, _ = _split(mesh.across[cell, k])
        corners = _corners(mesh, behind)
    sign = conflict(balls, corners, point)
    return sign if sign != 0 else _broken_tie(balls, corners, point)


@subkernel
def _broken_tie(balls: Balls, corners: Corners, point: int) -> int:
    """The conflict of a point on the sphere, as if each point were ever so much lighter than those
    before it in lexicographic order. The last point whose weight matters decides."""
    tried = 0  # A bit for each corner.
    sign = 0
    while sign == 0:
        last = point
        place = _NONE
        for k in range(4):
            if not tried >> k & 1 and comes_after(balls, corners[k], last):
                last = corners[k]
                place = k
        if place == _NONE:
            return -1
        sign = orientation(balls, _replaced(corners, place, point))
        tried |= 1 << place
    return sign


@subkernel
def _split(side: int) -> tuple[int, int]:
    """A side's cell and corner."""
    return unsigned(side >> 2), side & 3


@subkernel
def _corners(mesh: _Mesh, cell: int) -> Corners:
    rows, cell = mesh.corners, unsigned(cell)
    # Adding 0 widens them to the type of the other indices.
    return rows[cell, 0] + 0, rows[cell, 1] + 0, rows[cell, 2] + 0, rows[cell, 3] + 0


@subkernel
def _replaced(corners: Corners, k: int, point: int) -> Corners:
    a, b, c, d = corners
    return (
        point if k == 0 else a,
        point if k == 1 else b,
        point if k == 2 else c,
        point if k == 3 else d,
    )


@subkernel
def _place(corners: Corners, point: int) -> int:
    return (corners[1] == point) + 2 * (corners[2] == point) + 3 * (corners[3] == point)


@subkernel
def _is_finite(corners: Corners) -> bool:
    return corners[0] | corners[1] | corners[2] | corners[3] >= 0


@kernel
def _pack_finite_cells(corners: Ids, ids: Ids) -> int:
    """Move the finite cells to the front, as ascending rows of `ids`, and count them."""
    count = 0
    for cell in range(len(corners)):
        a, b, c, d = corners[cell, 0], corners[cell, 1], corners[cell, 2], corners[cell, 3]
        if a | b | c | d < 0:
            continue
        a, b = _ascending(ids[a], ids[b])
        c, d = _ascending(ids[c], ids[d])
        a, c = _ascending(a, c)
        b, d = _ascending(b, d)
        b, c = _ascending(b, c)
        corners[count, 0], corners[count, 1], corners[count, 2], corners[count, 3] = a, b, c, d
        count += 1
    return count


@kernel
def _group_by_first(rows: Ids, cursors: Ids, grouped: Ids) -> None:
    """A counting sort into `grouped`, which uses up the cursors."""
    for row in range(len(rows)):
        place = cursors[rows[row, 0]]
        cursors[rows[row, 0]] = place + 1
        for k in range(4):
            grouped[place, k] = rows[row, k]


@subkernel
def _ascending(a: int, b: int) -> tuple[int, int]:
    return (a, b) if a < b else (b, a)
