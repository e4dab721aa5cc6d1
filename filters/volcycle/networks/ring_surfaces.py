"""The surface of least area that spans a ring, among the triangles of the whole complex.

Put a lid on the ring: a cone to a vertex of its own. The lid's inner edges have no other
triangles, so a closed surface that holds one triangle of the lid holds all, and the rest of it
spans the ring. That is the problem of an optimal cycle, and the same solvers prove it.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..cycles.costs import costs_of
from ..cycles.in_space import solved
from ..cycles.options import Options
from ..geometry.simplices import SimplexGeometry, no_faces
from ..homology.complexes.filtration import Filtration
from ..runtime.arrays import Ids, Values
from ..solvers.chains import Chains
from ..solvers.problem import Problems
from ..solvers.schedule import solve
from ..solvers.solutions import Status
from .network import Links, Rings, image_shifts


class Surfaces(NamedTuple):
    """Of each ring. One with a bond that the complex lacks has an empty chain."""

    status: Ids
    chains: Chains  # Each has its ring as its boundary, in the ring's own place.
    last_edges: Ids  # -1 without a surface.


def least_surfaces(filtration: Filtration, rings: Rings, deadline: float) -> Surfaces:
    geometry = filtration.geometry
    status, last_edges = np.full(len(rings), Status.INFEASIBLE, np.int32), np.full(len(rings), -1)
    moves = None if geometry.lattice is None else np.empty((0, len(geometry.lattice)), np.int64)
    chains = Chains(2, np.zeros(len(rings), np.int64), np.empty(0, np.int32), np.empty(0), moves)
    if filtration.dimension < 2 or not len(rings):
        return Surfaces(status, chains, last_edges)
    path = _Path.of(filtration, rings)
    whole = rings.count(path.edges < 0) == 0
    if not whole.any():
        return Surfaces(status, chains, last_edges)
    rings, path = (
        rings.take(np.flatnonzero(whole)),
        _Path._make(c[whole[rings.owners]] for c in path),
    )

    options, count = Options(False, deadline, by_size=True), len(filtration.values[2])
    costs = np.append(costs_of(filtration, 2, options), _lid_costs(rings))
    lasts = rings.offsets[1:] - 1
    seeds, none = count + lasts, np.full(len(rings), -1)
    problems = Problems(_with_lids(filtration, rings, path), 2, seeds, seeds, none, costs)
    found = solved(problems, lambda solutions, some: solve(solutions, some, False), options)
    closed, owners = found.chains, found.chains.owners
    on_lids = np.bincount(owners[closed.cells >= count], minlength=len(rings))
    failed = (on_lids != rings.sizes) & (closed.sizes > 0)
    signs = np.where(path.forwards[lasts], -1.0, 1.0)
    closed = replace(closed, coefficients=closed.coefficients * signs[owners])
    if closed.moves is not None:
        firsts = np.where(path.forwards, np.arange(len(path.edges)), rings.following)
        closed = replace(closed, moves=closed.moves + path.shifts[firsts[lasts]][owners])
    spans = closed.where((closed.cells < count) & ~failed[owners])
    chains.sizes[whole], status[whole] = spans.sizes, np.where(failed, Status.FAILED, found.status)
    last_edges[whole] = np.maximum.reduceat(path.edges, rings.offsets[:-1])
    return Surfaces(status, replace(spans, sizes=chains.sizes), last_edges)


class _Path(NamedTuple):
    """The entries of some rings, in the terms of a complex."""

    edges: Ids  # To the next atom; -1 if the complex lacks it.
    forwards: Ids
    shifts: Ids

    @staticmethod
    def of(filtration: Filtration, rings: Rings) -> _Path:
        geometry, cells = filtration.geometry, np.arange(len(filtration.values[1]))
        corners, shifts = geometry.corners(1, cells), np.zeros((len(cells), 2, 3), np.int64)
        axes = 0 if geometry.lattice is None else len(geometry.lattice)
        if axes:
            shifts[:, :, :axes] = geometry.shifts(1, cells)
        own, after = image_shifts(geometry, rings.atoms, rings.positions), rings.following
        links = Links.between(
            np.append(corners[:, 0], rings.atoms),
            np.vstack([shifts[:, 0], own]),
            np.append(corners[:, 1], rings.atoms[after]),
            np.vstack([shifts[:, 1], own[after]]),
        )
        edge_at = np.full(len(links.edges), -1)
        edge_at[links.edges[: len(cells)]] = cells
        edges = edge_at[links.edges[len(cells) :]]
        return _Path(edges, links.forwards[len(cells) :] == links.forwards[edges], own[:, :axes])


def _lid_costs(rings: Rings) -> Values:
    """Far more than any surface, so that no ring borrows another's lid."""
    lengths = np.linalg.norm(rings.positions[rings.following] - rings.positions, axis=1)
    return np.full(len(lengths), np.bincount(rings.owners, lengths).max() ** 2 / 4)


def _with_lids(filtration: Filtration, rings: Rings, path: _Path) -> Filtration:
    """Each entry of a ring adds an edge to the lid's vertex, and a triangle on its own edge."""
    geometry, (vertices, edges, triangles) = filtration.geometry, filtration.faces[:3]
    assert isinstance(geometry, SimplexGeometry)
    own = np.arange(len(rings.atoms))
    spokes = np.column_stack([len(vertices) + rings.owners, edges[path.edges, 1 * path.forwards]])
    first, second = np.where(path.forwards, [own, rings.following], [rings.following, own])
    lids = np.column_stack([len(edges) + second, len(edges) + first, path.edges])
    faces = [
        no_faces(len(vertices) + len(rings)),
        np.vstack([edges, spokes.astype(np.int32)]),
        np.vstack([triangles, lids.astype(np.int32)]),
    ]
    shifts = geometry.edge_shifts
    if shifts is not None:
        shifts = np.vstack([shifts, -path.shifts])
    point_ids = np.append(geometry.point_ids, rings.atoms[rings.offsets[:-1]])
    return Filtration(
        [np.broadcast_to(np.nan, len(level)) for level in faces],
        faces,
        filtration.signs[:3],
        replace(geometry, faces=faces, point_ids=point_ids, edge_shifts=shifts),
        manifold=False,
        is_infinite=geometry.lattice is not None,
    )
