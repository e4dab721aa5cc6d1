"""The cell that some atoms get: their own, or one that the user types."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ...geometry.cloud import numbers
from ...geometry.delaunay.periodic import checked_lattice
from ...names import CELL_FORMS
from ...readers.cell import cell_vectors
from ...readers.text import BadLine
from ...readers.units import ANGSTROMS
from ...runtime.arrays import Mask, Points
from ..columns import atomic_numbers_in
from ..options import Request
from .atoms import Atoms, Warn
from .radii import angstrom_in

_LAYER_SPACINGS = 2.0, 7.0  # In ångströms.


def cell_of(atoms: Atoms, request: Request, warn: Warn) -> Points | None:
    """The vectors that repeat."""
    asked = request.periodic
    if asked is not None and not np.any(asked):
        return None
    if request.lattice is not None:
        lattice = lattice_of(request.lattice, atoms.points.shape[1])
        return lattice if asked is None else lattice[_flags(asked, len(lattice))]
    if atoms.lattice is None:
        if asked is not None:
            raise ValueError(
                "The input has no cell to repeat. Type in LatticeA, B and C (in a shell: --cell), "
                "or open the file with the Coordinate Reader: ParaView's own readers drop the cell."
            )
        return None
    lattice, declared = atoms.lattice, np.array(atoms.periodic, np.bool_)
    is_flat = len(atoms.points) > 0 and np.ptp(atoms.points[:, 2]) == 0 and not lattice[:2, 2].any()
    is_sheet = is_flat and declared.tolist() == [True, True, False]
    repeats = declared if asked is None or (is_sheet and not np.ndim(asked)) else _flags(asked, 3)
    if not repeats.any():
        return None
    repeats = repeats & lattice.any(axis=1)
    if repeats.all() and declared.any() and not declared.all():
        warn("The file's cell is open along some vector, but all three repeat here, as a stack.")
    elif repeats.all() and is_flat and len(atoms.points) > 8 and not _is_stacked(atoms, lattice):
        warn("The points are one layer of a 3D stack. For 2D, give only two cell vectors.")
    return checked_lattice(lattice[repeats] if repeats.any() else lattice, 3)


def _is_stacked(atoms: Atoms, lattice: Points) -> bool:
    """Whether flat layers lie as far apart as in a layered crystal, such as graphite. A model in
    2D has a vacuum there, or a height that means nothing."""
    numbers = atomic_numbers_in(atoms.arrays)
    if numbers is None or not numbers.any() or atoms.unit not in ("", *ANGSTROMS):
        return False
    nearest, furthest = _LAYER_SPACINGS
    return bool(nearest <= abs(lattice[2, 2]) / angstrom_in(atoms.unit) <= furthest)


def _flags(asked: ArrayLike, count: int) -> Mask:
    if np.shape(asked) not in ((), (count,)):
        raise ValueError(
            f"`periodic` is {asked!r}: give one flag, or one for each of {count} vectors."
        )
    return np.broadcast_to(np.asarray(asked, np.bool_), count)


def lattice_of(cell: ArrayLike, width: int) -> Points:
    """The vectors that repeat, for points of `width` coordinates: from rows or a typed cell."""
    given = numbers(cell, "lattice")
    if given.ndim > 1:
        return checked_lattice(given, width)
    vectors = typed_cell([*given, 0] if len(np.ravel(given)) == width == 2 else given)
    vectors = vectors[:width, :width]
    return checked_lattice(vectors[vectors.any(axis=1)], width)


def typed_cell(cell: ArrayLike) -> Points:
    """Three vectors, of which those that do not repeat are zero."""
    given = np.asarray(cell, float)
    if given.ndim == 2 and given.shape[1] == 3 and len(given) < 3:
        given = np.pad(given, ((0, 3 - len(given)), (0, 0)))
    vectors = _vectors(given.ravel())
    checked_lattice(vectors[vectors.any(axis=1)], 3)
    return vectors


def _vectors(figures: Points) -> Points:
    if len(figures) not in (1, 3, 6, 9) or not np.isfinite(figures).all():
        raise ValueError(f"The cell is {figures.tolist()}. Give {CELL_FORMS}.")
    if len(figures) == 9:
        return figures.reshape(3, 3)
    sides = np.broadcast_to(figures[:3], 3)
    if (sides < 0).any() or not sides.any():
        raise ValueError(
            f"The cell's sides are {sides.tolist()}: give lengths, or 0 where it is open."
        )
    if len(figures) < 6:
        return np.diag(sides)
    try:
        return cell_vectors(figures.tolist(), 0)
    except BadLine:
        raise ValueError(
            f"The cell's angles are {figures[3:].tolist()}: it has no volume."
        ) from None
