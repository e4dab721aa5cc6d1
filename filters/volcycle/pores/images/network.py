"""The tables of an image's pores and throats."""

from __future__ import annotations

import numpy as np

from ...geometry.lattice import Lattice
from ...runtime.arrays import Ids, Mask, Points, Values
from ...runtime.compiling import kernel
from ...runtime.progress import progress
from ...runtime.tables import Table
from ...runtime.threads import in_chunks
from .flooding import joined
from .places import Neighbours, indices_of, stepped
from .saddles import Contacts, Saddles, contacts_of
from .void import Void
from .watershed import Pores


def tables_of(void: Void, pores: Pores, first_centre: Points) -> tuple[Table, Table]:
    """The pores, and the throats from the widest down."""
    progress("Measuring throats", 0.8)
    pieces, count = pores.pieces, len(pores.sizes)
    found = contacts_of(void, pieces, pores.is_infinite)
    order = np.lexsort((found.shifts, *found.ends.T[::-1], -found.ranks))
    found = Contacts._make(column[order] for column in found)

    at_edge, around = np.zeros(count, np.bool_), void.neighbours(void.joins_corners)
    arrays = void.ranks, len(void.radii), pieces.labels, around, at_edge
    in_chunks(lambda start, stop: _mark_edge(*arrays, start, stop), len(void.ranks), void.slab)
    clusters = joined(Saddles(*found[:3]), pieces.heights)
    is_open = np.isin(clusters.tops, clusters.tops[at_edge | pores.is_infinite])
    is_open |= clusters.is_infinite[clusters.tops]

    degrees = np.bincount(found.ends.ravel(), minlength=count)
    pore_columns = {
        "PoreId": np.arange(count, dtype=np.int32),
        "Volume": pores.sizes * void.pixel_size,
        "Diameter": 2 * void.radii[pieces.heights],
        "Center": void.vectors(indices_of(pieces.places)) + first_centre,
        "Throats": degrees,
        "AtEdge": at_edge,
        "IsOpen": is_open,
        "InNetwork": is_open & (degrees > 0),
    }
    first, second = _legs(void, pores, found)
    throat_columns = {
        "PoreIds": found.ends,
        "Diameter": 2 * void.radii[found.ranks],
        "Center": void.vectors(indices_of(found.places) % void.ranks.shape) + first_centre,
        "Length": np.linalg.norm(first, axis=1) + np.linalg.norm(second, axis=1),
        "Area": _areas(void, found.faces),
        "Span": first + second,
        "InNetwork": is_open[found.ends[:, 0]],
    }
    return void.table(pore_columns), void.table(throat_columns)


def _legs(void: Void, pores: Pores, throats: Contacts) -> list[Points]:
    """From the first pore's centre to the throat's, and from there to the second pore's."""
    centres = pores.pieces.places[throats.ends]
    legs = throats.places - centres[:, 0], centres[:, 1] + throats.shifts - throats.places
    periods, vectors = np.array(void.ranks.shape), []
    for steps, ends in zip(map(indices_of, legs), throats.ends.T, strict=True):
        to_nearest_image = pores.is_infinite[ends, None] & np.array(void.periodic)
        vectors.append(void.vectors(steps - to_nearest_image * np.rint(steps / periods) * periods))
    return vectors


def _areas(void: Void, faces: Ids) -> Values:
    """Of the border between two pores, as seen from where it looks largest. Unlike the sum of the
    pixels' faces, that is right for an oblique plane. It is at least one face."""
    normals = Lattice(void.axes).inverse.T * void.pixel_size
    areas = np.linalg.norm(Lattice(normals).cartesian(faces[:, void.own_axes]), axis=1)
    return np.asarray(np.maximum(areas, Lattice(normals).lengths.min()))


@kernel
def _mark_edge(
    ranks: Ids, masked: int, labels: Ids, around: Neighbours, at_edge: Mask, start: int, stop: int
) -> None:
    for i in range(start, stop):
        for j in range(labels.shape[1]):
            for k in range(labels.shape[2]):
                if labels[i, j, k] >= 0 and not at_edge[labels[i, j, k]]:
                    for step in range(len(around.steps)):
                        x, y, z = stepped(around, step, i, j, k)
                        if (x | y | z) < 0 or ranks[x, y, z] == masked:
                            at_edge[labels[i, j, k]] = True
