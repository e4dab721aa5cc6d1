"""The signed distance from the surface of a solid in an image."""

from __future__ import annotations

from typing import NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from ...geometry.lattice import Lattice, reduced
from ...runtime import limits
from ...runtime.arrays import Array, Ids, Mask, Points, Values
from ...runtime.pooling import ALONE, own_part, stacked
from ...runtime.progress import checkpoint, progress
from ...runtime.ranks import Ranks
from ...runtime.threads import in_chunks, in_threads
from . import images
from .distance_transform import Slab, numbered_squares

DISTANCE_ERROR = 2.0**-48  # Relative. Equal distances may differ in their last digits.
_RIGHT_ANGLE = 1e-5  # A cosine. Files give directions to about six decimals.


class RankedDistances(NamedTuple):
    """An image has few distinct distances, so each pixel holds only the rank of its own."""

    levels: Values  # Distinct and ascending.
    ranks: Ids  # uint16, or int32 from 2¹⁶ levels on. A masked pixel has `len(levels)`.

    def values(self) -> Values:
        """NaN where masked."""
        return cast(Values, np.append(self.levels, np.nan)[self.ranks])


def signed_distance(
    solid: ArrayLike,
    spacing: ArrayLike | None = None,
    periodic: ArrayLike = False,
    *,
    mask: ArrayLike | None = None,
) -> Values:
    """The distance from each pixel to the nearest of the other phase, negative in the solid.

    Args:
        solid: True in the solid.
        spacing, periodic, mask: As for `cubical_filtration`. A masked pixel is of neither phase,
            and gets NaN.

    Example:
        filtration = cubical_filtration(signed_distance(scan > 120))
    """
    values, known = images.checked_image(solid, mask)
    inside = images.two_phases(values if known is None else np.where(known, values, 0), "`solid`")
    lengths = images.checked_spacing(spacing, values.ndim)
    wraps = images.checked_periodic(periodic, values.shape)
    require_room(inside, 14)
    return ranked_distances(inside, lengths, wraps, known).values()


def ranked_distances(
    solid: Mask,
    spacing: Values,
    periodic: tuple[bool, ...],
    mask: Mask | None,
    *,
    signed: bool = True,
    team: Ranks = ALONE,
) -> RankedDistances:
    """The same for checked arguments, in two bytes a pixel, or four with a mask. Distances that
    differ only by rounding get one rank, or a filtration would have pairs that rounding made.

    Args:
        spacing: The length of each axis or, for a sheared grid, its vector.
        signed: Without it the solid has the distance 0, which halves the work.
        team: MPI ranks that share out the layers, unless the grid is sheared.
    """
    _require_both_phases(solid, mask)
    team = ALONE if spacing.ndim == 2 else team
    own = own_part(team, len(solid))
    require_room(solid[own], 2 if mask is None else 4)
    progress("Distance transform", 0.0)
    if spacing.ndim == 2:
        distances = np.nan_to_num(distances_across(solid, spacing, periodic, mask), nan=np.inf)
        found, numbers = np.unique(distances if signed else distances.clip(0), return_inverse=True)
        ranks: Ids = np.empty(solid.shape, np.uint16)
        slabs: list[Slab] = [(slice(None), numbers.reshape(solid.shape), found)]
    else:
        unit = spacing.min()  # So that cubic pixels have whole squares.
        ranks, slabs = numbered_squares(solid, (spacing / unit) ** 2, periodic, mask, signed, own)
        for _, _, squares in slabs:
            squares[:] = np.sign(squares) * np.sqrt(np.abs(squares)) * unit
    levels = np.unique(np.concatenate([[np.inf], *(found for _, _, found in slabs)]))
    levels = np.unique(np.concatenate(team.gather(lambda: levels)))[:-1]
    levels = levels[np.append(True, np.diff(levels) > DISTANCE_ERROR * np.abs(levels[1:]))]
    if len(levels) >= 2**16 or ranks.dtype != np.uint16:
        require_room(ranks, 4)
        ranks = np.empty(ranks.shape, np.uint16 if len(levels) < 2**16 else np.int32)

    def renumber(slab: Slab) -> None:
        layers, numbers, found = slab
        places = np.searchsorted(levels, found, "right") - np.isfinite(found)
        ranks[layers] = places.astype(ranks.dtype).take(numbers)

    in_threads(renumber, slabs)
    return RankedDistances(levels, stacked(team, ranks))


def require_room(image: Array, bytes_each: int) -> None:
    limits.require(image.size, limits.MAX_VOXELS, bytes_each, "voxels", "Crop the image.")


def _require_both_phases(solid: Mask, mask: Mask | None) -> None:
    where = True if mask is None else mask
    if solid.all(where=where) or not solid.any(where=where):
        raise ValueError(
            "The whole image lies on one side of the threshold, so it has no surface to measure "
            "from. Choose a threshold within the image's range."
        )


def distances_across(
    solid: Mask, spacing: Values, periodic: tuple[bool, ...], mask: Mask | None
) -> Values:
    """Each distance as scipy rounds it, at 60 bytes a pixel. For a sheared grid, and where a
    stored diagram's ties were decided by that rounding."""
    _require_both_phases(solid, mask)
    require_room(solid, 70)
    phases = [~solid, solid] if mask is None else [~solid & mask, solid & mask]
    progress("Distance transform", 0.0)
    measure = _distance_to if spacing.ndim == 1 else _sheared_distance_to
    depth, gap = in_threads(lambda phase: measure(phase, spacing, periodic), phases)
    distances = gap - depth
    if mask is not None:
        distances[~mask] = np.nan
    return distances


def _distance_to(phase: Mask, spacing: Values, periodic: tuple[bool, ...]) -> Values:
    from scipy.ndimage import distance_transform_edt

    distances = distance_transform_edt(~phase, spacing)
    if any(periodic):
        # An image of a pixel counts only if it is nearer than the pixel, and than what was found.
        margins = np.minimum(np.ceil(distances.max() / spacing), np.array(phase.shape) // 2)
        margins = (margins * periodic).astype(np.int64)
        del distances
        checkpoint()
        repeated = np.pad(~phase, np.column_stack([margins, margins]), "wrap")
        middle = tuple(map(slice, margins, margins + phase.shape))
        distances = distance_transform_edt(repeated, spacing)[middle]
    return cast(Values, distances)


def is_sheared(axes: Points) -> bool:
    directions = axes / Lattice(axes).lengths[:, None]
    return bool(np.abs(np.triu(Lattice(directions).metric, 1)).max() > _RIGHT_ANGLE)


def _sheared_distance_to(phase: Mask, axes: Points, periodic: tuple[bool, ...]) -> Values:
    """By a search among the phase's outer pixels, since the usual transform needs right angles."""
    from scipy.ndimage import binary_erosion
    from scipy.spatial import KDTree

    # From any other pixel, one of these steps leads to a nearer one.
    grid = Lattice(axes)
    steps = grid.nearest_shifts(Lattice(reduced(axes)).adjacent_translations)
    widths = np.abs(steps).max(axis=0)
    stencil = np.zeros(2 * widths + 1, np.bool_)
    stencil[tuple((steps + widths).T)] = True
    others, distances = np.flatnonzero(~phase), np.zeros(phase.shape)

    def search(margins: Ids) -> None:
        repeated = np.pad(phase, np.column_stack([margins, margins]), "wrap")
        outer = np.argwhere(repeated & ~binary_erosion(repeated, stencil)) - margins
        tree = KDTree(grid.cartesian(outer))

        def measure(start: int, stop: int) -> None:
            pixels = np.column_stack(np.unravel_index(others[start:stop], phase.shape))
            offsets = outer[tree.query(grid.cartesian(pixels))[1]] - pixels
            distances.flat[others[start:stop]] = np.linalg.norm(grid.cartesian(offsets), axis=1)

        in_chunks(measure, len(others), 1 << 14)

    search(np.zeros(phase.ndim, np.int64))
    if any(periodic):
        reach = np.ceil(distances.max() * grid.fractions_per_length)
        search((reach * periodic).astype(np.int64))
    return distances
