"""The pore itself, in the signed distance of an image.

A cavity's optimal volume is what it encloses at birth. For a closed pore that lies deep in the
solid, and for one behind a throat it is only the pore's core. So take the pixels of the volume that
are outside the solid and joined to the death cell. Each is the centre of an empty ball, whose
radius is its value, and the pore is the union of those balls. For a closed pore, that adds nothing.
"""

from __future__ import annotations

from typing import NamedTuple, cast

import numpy as np

from ...cycles.placement import Placed, Unwrapping
from ...geometry.lattice import Lattice
from ...homology.complexes.compact import RankedValues
from ...homology.complexes.cubes import CubeGeometry
from ...homology.complexes.filtration import Filtration
from ...homology.diagram import Diagram
from ...homology.persistence_trees import last_free_faces
from ...runtime.arrays import Ids, Points, Values, offsets_of
from ...runtime.progress import checkpoint
from ...solvers.chains import Chains

_SHRINK = 1 - 1e-9  # A ball ends just before the solid pixel that its radius was measured to.


class Pores(NamedTuple):
    owners: Ids  # The pair of each pixel, as an index.
    centres: Points  # Whole across a periodic boundary.
    sizes: Values  # The volume of each pair's pore, or in 2D its area.


def pores_of(pairs: Diagram) -> Pores:
    """A pair that is no finite cavity, or that dies within the solid, has no pixels."""
    filtration, geometry = pairs.filtration, pairs.filtration.geometry
    assert isinstance(geometry, CubeGeometry)
    width, degree = len(geometry.axes), len(geometry.axes) - 1
    is_pore = (pairs.degree == degree) & pairs.is_finite & (pairs.death > 0)
    chosen = np.flatnonzero(is_pore & (degree in pairs.pairing.trees))
    found: list[Ids] = []
    if len(chosen):
        owners, pixels, radii = _cores(pairs[chosen], degree, geometry)
        bounds = offsets_of(np.bincount(owners, minlength=len(chosen)))
        for k, is_closed in enumerate(pairs.birth[chosen] < 0):
            checkpoint()
            core = slice(bounds[k], bounds[k + 1])
            pore = pixels[core] if is_closed else _covered(pixels[core], radii[core], geometry)
            found.append(_in_image(pore, geometry, len(levels_of(filtration))))
    owners = chosen.repeat([len(pore) for pore in found] or 0)
    places = np.concatenate([np.empty((0, width)), *found]) + 0.5 * (not geometry.grid.on_points)
    pixel_size = Lattice(geometry.axes).volume
    sizes = cast(Values, np.bincount(owners, minlength=len(pairs)) * pixel_size)
    centres = Lattice(geometry.axes).cartesian(places) + geometry.origin
    return Pores(owners, centres, sizes)


def _cores(pairs: Diagram, degree: int, geometry: CubeGeometry) -> tuple[Ids, Ids, Values]:
    """By pair: its index, each pixel's coordinates, and its value."""
    filtration, tree = pairs.filtration, pairs.pairing.trees[degree]
    levels = np.maximum(pairs.birth, 0)
    last_free = last_free_faces(pairs, degree, levels - pairs.birth)
    sizes, cells = tree.cells(pairs.death_index, last_free)
    chains = Chains(degree + 1, sizes, cells, np.ones(len(cells)))
    placed = Placed.of(filtration, chains, Unwrapping.of(filtration, chains, last_free).moves)
    on_points = geometry.grid.on_points
    points = np.arange(len(placed.owners)) if on_points else placed.corners[:, 0]
    owners = placed.owners[points]
    pixels = Lattice(geometry.axes).nearest_shifts(placed.positions[points] - geometry.origin)
    ranks = geometry.pixel_ranks[tuple((pixels % geometry.pixel_ranks.shape).T)]
    values = levels_of(filtration)[ranks]
    inner = values > levels[owners]
    return owners[inner], pixels[inner], values[inner]


def _covered(centres: Ids, radii: Values, geometry: CubeGeometry) -> Ids:
    """The pixels inside the balls. The largest r² - d² over all balls is found axis by axis."""
    from scipy.ndimage import grey_dilation

    if not len(centres):
        return centres
    spacing = np.linalg.norm(geometry.axes, axis=1)
    reach = np.ceil(radii.max() / spacing).astype(np.int64)
    low = centres.min(axis=0) - reach
    depth = np.zeros(centres.max(axis=0) + reach + 1 - low)
    depth[tuple((centres - low).T)] = (_SHRINK * radii) ** 2
    for axis in range(depth.ndim):
        parabola = -((np.arange(-reach[axis], reach[axis] + 1) * spacing[axis]) ** 2)
        along = [-1 if other == axis else 1 for other in range(depth.ndim)]
        depth = grey_dilation(depth, structure=parabola.reshape(along), mode="constant")
    return cast(Ids, np.argwhere(depth > 0) + low)


def _in_image(pixels: Ids, geometry: CubeGeometry, masked_rank: int) -> Ids:
    """Those that are in the image and not masked, each once however often it is met."""
    shape = np.array(geometry.pixel_ranks.shape)
    is_periodic = np.array(geometry.grid.periods[-len(shape) :]) > 0
    inside = np.flatnonzero((is_periodic | ((pixels >= 0) & (pixels < shape))).all(axis=1))
    ids = np.ravel_multi_index(tuple(pixels[inside].T), tuple(shape), mode="wrap")
    ids, first = np.unique(ids, return_index=True)
    is_data = geometry.pixel_ranks.ravel()[ids] < masked_rank
    return cast(Ids, pixels[inside[first[is_data]]])


def levels_of(filtration: Filtration) -> Values:
    """The value of each rank."""
    values = filtration.values[0]
    assert isinstance(values, RankedValues)
    return values.levels
