"""The volume and the area of each pore, in closed form.

Take a cell's corner, an edge at it and a face at that. The corner and the centres of the spheres of
the edge, the face and the cell span an orthoscheme: a tetrahedron with three legs at right angles.
Counted with signs, the orthoschemes at an atom add up to its power cell, in which no other ball
reaches beyond its own. So what lies outside that one ball, in all orthoschemes, is the empty space.

Power grows along the legs. Where two cells share a closed face, the side that their orthoschemes
share is therefore inside the ball, and so the sums hold for each pore by itself.
"""

from __future__ import annotations

import itertools

import numpy as np

from ...geometry.delaunay.orthospheres import orthospheres
from ...runtime.arrays import Ids, Points, Values
from ...runtime.threads import in_chunks
from .voids import Voids

_CHUNK = 1 << 14


def volumes_and_areas(voids: Voids) -> tuple[Values, Values]:
    """Each pore's volume and area, in the input's unit. In a plane, its area and perimeter."""
    cells, owners, dimensions = voids.pores[:3]
    cells, owners = cells[owners >= voids.first_pore], owners[owners >= voids.first_pore]
    sizes = np.zeros((2, len(cells)))

    def fill(start: int, stop: int) -> None:
        sizes[:, start:stop] = _of_cells(voids, cells[start:stop])

    in_chunks(fill, len(cells), _CHUNK)
    volumes, areas = (np.bincount(owners, row, len(dimensions)).clip(0.0) for row in sizes)
    unit, top = voids.crystal.unit, voids.crystal.dimension
    return volumes * unit**top, areas * unit ** (top - 1)


def _of_cells(voids: Voids, cells: Ids) -> Values:
    ids, corners = voids.corners(cells)
    radii = voids.radii[ids]
    spheres = orthospheres(corners, radii**2)
    total = np.zeros((2, len(cells)))
    for atom, second, *others in itertools.permutations(range(ids.shape[1])):
        centre = spheres.centres - corners[:, atom]
        along = _direction(corners[:, second] - corners[:, atom])
        # Of two sides the shorter, which keeps its digits if two atoms nearly coincide.
        one, other = (corners[:, others[0]] - corners[:, end] for end in (atom, second))
        side = np.where((_dot(one, one) < _dot(other, other))[:, None], one, other)
        normal = _direction(np.cross(along, side))
        legs = [_dot(centre, along), _dot(centre, np.cross(normal, along))]
        if len(others) == 2:  # In a flat cell, only exact arithmetic knows the inner side.
            is_beyond = (spheres.outside >> others[1]) & 1
            legs.append(np.abs(_dot(centre, normal)) * np.where(is_beyond, -1, 1))
        outside = _outside_ball if len(legs) == 3 else _outside_disc
        total += np.sign(legs).prod(axis=0) * outside(radii[:, atom], *np.abs(legs))
    return total


def _outside_disc(radius: Values, b: Values, c: Values) -> Values:
    """Of a right triangle with the legs b and c, and a disc round the start of b: the area outside
    the disc, and the length of the arc."""
    covered = np.minimum(np.sqrt(np.maximum(radius**2 - b**2, 0)), c)
    angle = np.arctan2(c, b) - np.arctan2(covered, b)
    return np.array([(b * (c - covered) - radius**2 * angle) / 2, radius * angle])


def _outside_ball(radius: Values, a: Values, b: Values, c: Values) -> Values:
    """Of an orthoscheme with the legs a, b and c, and a ball round the start of a: the volume
    outside the ball, and the area of the sphere.

    The ball cuts a disc out of the far side. The empty part is the cone over what the disc leaves,
    less the ball's sector in that cone.
    """
    disc = np.sqrt(np.maximum(radius**2 - a**2, 0))
    covered = np.minimum(np.sqrt(np.maximum(disc**2 - b**2, 0)), c)
    cosine = np.divide(a, radius, out=np.ones(len(a)), where=a < radius)

    def solid_angle(height: Values) -> Values:
        """Between the disc's rim and the leg c up to this height."""
        slant = np.sqrt(a**2 + b**2 + height**2)
        return np.asarray(cosine * np.arctan2(height, b) - np.arctan2(a * height, b * slant))

    area = radius**2 * (solid_angle(c) - solid_angle(covered))
    return np.array([(a * _outside_disc(disc, b, c)[0] - radius * area) / 3, area])


def _dot(first: Points, second: Points) -> Values:
    return np.asarray(np.einsum("ij,ij->i", first, second))


def _direction(vectors: Points) -> Points:
    return np.asarray(vectors / np.sqrt(np.maximum(_dot(vectors, vectors), 1e-300))[:, None])
