"""The length, area or volume of every cell of one dimension, as the cost of using it."""

from __future__ import annotations

import math
from weakref import WeakKeyDictionary

import numpy as np

from ..homology.complexes.filtration import Filtration
from ..homology.filtrations.meshes import MeshGeometry
from ..homology.scans.scan import Scan
from ..runtime.arrays import Ids, Values
from ..runtime.threads import in_chunks
from .options import Options
from .placement import placed_corners

_LEAST_SHARE = 1e-9  # Of a typical size, for a flat cell: the solvers divide by costs.
_CHUNK = 1 << 14
_known: WeakKeyDictionary[Filtration, dict[int, Values]] = WeakKeyDictionary()


def is_by_size(filtration: Filtration, options: Options) -> bool:
    """A mesh's cells differ in size for reasons that have nothing to do with its field."""
    is_mesh = isinstance(filtration.geometry, MeshGeometry)
    return is_mesh if options.by_size is None else options.by_size


def costs_of(filtration: Filtration, dimension: int, options: Options) -> Values:
    """As `Problems` takes them: empty if cells are counted."""
    if not is_by_size(filtration, options):
        return np.empty(0)
    if isinstance(filtration, Scan):
        return filtration.sizes
    known = _known.setdefault(filtration, {})
    if dimension not in known:
        sizes = _all_sizes(filtration, dimension)
        if not sizes.any():
            raise ValueError(
                f"No cell of dimension {dimension} has any size at these points. "
                'Use the cost "count".'
            )
        known[dimension] = np.maximum(sizes, _LEAST_SHARE * _typical(sizes))
    return known[dimension]


def _typical(sizes: Values) -> float:
    """A median, which a far point does not move."""
    positive = sizes[sizes > 0]
    return float(np.median(positive[:: 1 + len(positive) // _CHUNK]))


def _all_sizes(filtration: Filtration, dimension: int) -> Values:
    count = len(filtration.values[dimension])
    if filtration.geometry.cubical:
        kinds, examples = _kinds_of_cube(filtration, dimension)
        return _sizes(filtration, dimension, examples)[kinds]
    sizes = np.zeros(count)

    def fill(start: int, stop: int) -> None:
        sizes[start:stop] = _sizes(filtration, dimension, np.arange(start, stop))

    if dimension <= 3:
        in_chunks(fill, count, _CHUNK)
    return sizes


def _kinds_of_cube(filtration: Filtration, dimension: int) -> tuple[Ids, Ids]:
    """Each cell's kind, and a cell of each kind. Cells of a kind lie along the same axes."""
    faces = filtration.faces[dimension]
    if dimension == 1:
        count = len(filtration.values[0])
        points = filtration.geometry.corners(0, np.arange(count))[:, 0]
        keys = points[faces[:, 0]] - points[faces[:, 1]] + points.max()
    else:
        kinds, examples = _kinds_of_cube(filtration, dimension - 1)
        keys = kinds[faces[:, 0]] * len(examples) + kinds[faces[:, 2]]  # Two faces that meet.
    example_of = np.full(keys.max() + 1, -1)
    example_of[keys] = np.arange(len(keys))
    return (np.cumsum(example_of >= 0) - 1)[keys], example_of[example_of >= 0]


def _sizes(filtration: Filtration, dimension: int, cells: Ids) -> Values:
    corners = placed_corners(filtration, dimension, cells)[1]
    return cell_sizes(corners, dimension, filtration.geometry.cubical)


def cell_sizes(corners: Values, dimension: int, cubical: bool) -> Values:
    """From the positions of each cell's corners."""
    tips = [1, 3, 4][:dimension] if cubical else list(range(1, dimension + 1))
    edges = corners[:, tips] - corners[:, :1]
    spanned = edges[:, 0] if dimension == 1 else np.cross(edges[:, 0], edges[:, 1])
    if dimension == 3:
        spanned = (spanned * edges[:, 2]).sum(axis=1, keepdims=True)
    sizes: Values = np.linalg.norm(spanned, axis=1)
    return sizes if cubical else sizes / math.factorial(dimension)
