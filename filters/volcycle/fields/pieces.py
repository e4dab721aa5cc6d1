"""The genus and the boundaries of each connected piece of a surface."""

from __future__ import annotations

import numpy as np

from ..homology.complexes.filtration import Filtration
from ..inputs.columns import Columns
from ..runtime.arrays import Ids

UNDEFINED = -1  # The genus and the boundaries of a piece that is no manifold.


def pieces_of(surface: Filtration) -> tuple[Ids, Columns]:
    """The piece of each vertex, and a row for each piece. The genus of a piece that cannot be
    oriented is its number of cross-caps."""
    _, ends, sides = surface.faces
    pieces = _components(len(surface.values[0]), ends[:, 0], ends[:, 1])
    of_edges = pieces[ends[:, 0]]
    of_triangles = of_edges[sides[:, 0]]

    def count(owners: Ids) -> Ids:
        return np.bincount(owners, minlength=pieces.max() + 1)

    def count_distinct(labels: Ids, owners: Ids) -> Ids:
        return count(owners[np.unique(labels, return_index=True)[1]])

    # Each edge's two places among the triangles' sides, where it has two.
    cofaces, order = np.bincount(sides.ravel(), minlength=len(ends)), np.argsort(sides.ravel())
    firsts = (np.cumsum(cofaces) - cofaces)[cofaces == 2]
    (a, side_a), (b, side_b) = (np.divmod(order[firsts + k], 3) for k in (0, 1))

    # Round a vertex of a manifold, the triangles form one fan.
    corners = np.array([[1, 2], [0, 2], [0, 1]])  # Of each side.
    fans = _components(
        sides.size, 3 * a[:, None] + corners[side_a], 3 * b[:, None] + corners[side_b]
    )
    is_manifold = count_distinct(fans, of_triangles.repeat(3)) == count(pieces)
    is_manifold &= count(of_edges[(cofaces == 0) | (cofaces > 2)]) == 0

    # Each triangle has two faces, and on a one-sided piece a walk leads from one to the other.
    flips = (side_a + side_b + 1) % 2
    faces = _components(2 * len(sides), [2 * a, 2 * a + 1], [2 * b + flips, 2 * b + 1 - flips])
    is_orientable = is_manifold & (count(of_triangles[faces[::2] == faces[1::2]]) == 0)

    rim = ends[cofaces == 1]
    rims = _components(len(pieces), rim[:, 0], rim[:, 1])
    boundaries = count_distinct(rims[rim[:, 0]], pieces[rim[:, 0]])
    euler = count(pieces) - count(of_edges) + count(of_triangles)
    genus = (2 - euler - boundaries) // np.where(is_orientable, 2, 1)
    return pieces, {
        "Piece": np.arange(len(euler)),
        "Triangles": count(of_triangles),
        "Genus": np.where(is_manifold, genus, UNDEFINED),
        "Boundaries": np.where(is_manifold, boundaries, UNDEFINED),
        "IsOrientable": is_orientable,
        "EulerCharacteristic": euler,
    }


def total_genus(pieces: Columns) -> int | None:
    """The number of handles; None unless all pieces are orientable manifolds."""
    return int(pieces["Genus"].sum()) if pieces["IsOrientable"].all() else None


def pieces_in_words(pieces: Columns) -> str:
    count, genus, boundaries = len(pieces["Piece"]), total_genus(pieces), pieces["Boundaries"]
    if (boundaries == UNDEFINED).any():
        words = ["no manifold, so no genus"]
    else:
        words = ["not orientable" if genus is None else f"genus {genus}"]
        rims = int(boundaries.sum())
        words.append({0: "closed", 1: "1 boundary"}.get(rims, f"{rims:,} boundaries"))
    return ", ".join(words + [f"{count:,} pieces"] * (count > 1))


def _components(count: int, starts: Ids | list[Ids], ends: Ids | list[Ids]) -> Ids:
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    links = np.ravel(starts), np.ravel(ends)
    graph = coo_matrix((np.ones(len(links[0]), np.bool_), links), (count, count))
    labels: Ids = connected_components(graph, directed=False)[1]
    return labels
