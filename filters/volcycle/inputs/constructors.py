"""Python's way in: the public functions that take atoms, images or simplices."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..geometry.cloud import checked_points
from ..homology.complexes.filtration import Filtration
from ..homology.filtrations import images
from ..homology.filtrations.simplicial import finite_values
from ..names import ATOMIC_NUMBER
from ..readers import Frame, Image
from ..readers.elements import atomic_numbers
from ..runtime.arrays import Array
from .atoms.atoms import Atoms
from .columns import Columns, copied
from .images.pixels import Pixels
from .keywords import spells_out
from .options import AtomOptions, ImageOptions, Request
from .recipes.alpha import missing_bonds
from .recipes.recipe import Recipe
from .recipes.simplices import SimplicesRecipe
from .resolving import resolve

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .options import Radii


@spells_out(AtomOptions)
def alpha_filtration(
    points: Any,
    radii: Radii | None = None,
    weights: ArrayLike | None = None,
    lattice: ArrayLike | None = None,
    *,
    elements: ArrayLike | None = None,
    bonds: ArrayLike | str | None = None,
    **options: Unpack[AtomOptions],
) -> Filtration:
    """The (weighted) alpha filtration of points or atoms.

    At value t, a point of radius r is a ball of squared radius t + r².

    Args:
        points: An array of shape (n, 2) or (n, 3), a frame of `read`, or an ASE `Atoms`. The last
            two bring their elements, a column `radius` and their cell.
        elements: A symbol or a type for each point.
        options: Those for atoms.

    Example:
        filtration = alpha_filtration(read("silica.xyz")[0], "Si=0.375, O=1.275", bonds="auto")
    """
    request = Request(radii=radii, weights=weights, lattice=lattice, bonds=bonds, **options)
    filtration = _built(resolve(atoms_of(points, elements), request, warn_user))
    if message := missing_bonds(filtration):
        warn_user(message)
    return filtration


@spells_out(ImageOptions)
def cubical_filtration(
    image: ArrayLike | Image, superlevel: bool | None = None, **options: Unpack[ImageOptions]
) -> Filtration:
    """The filtration of a 2D or 3D image.

    It gives its sublevel sets, unless you name a `threshold` or the `solid`: then it gives the
    signed distance from that solid. For a file of only two values, you must say which you want.

    Args:
        image: An array, or what `read_image` gives.
        superlevel: True or false asks for those level sets.
        options: Those for images.

    Returns:
        A filtration whose point ids are flat C-order indices into the grid of points. Without
        `on_points`, that grid is one larger than the image along each axis.

    Example:
        filtration = cubical_filtration(read_image("scan.tif"), solid="dark")
    """
    request = Request(**options)
    if superlevel is not None:
        request.refuse(["filtration"], "a call with `superlevel`")
    is_open = request.filtration is None and request.threshold is None and request.solid is None
    if superlevel is not None or (is_open and not isinstance(image, Image)):
        request = replace(request, filtration="superlevel" if superlevel else "sublevel")
    return _built(image_recipe(image, request))


def image_recipe(image: ArrayLike | Image, request: Request) -> Recipe:
    if isinstance(image, Image):
        return resolve(image, request, warn_user)
    values = images.checked_axes(image)
    spacing = images.checked_spacing(request.spacing, values.ndim)
    axes = np.eye(3)[: values.ndim] * spacing[:, None]
    pixels = Pixels(values, axes, np.zeros(3), on_cells=not request.on_points, is_placed=False)
    return resolve(pixels, request, warn_user)


def simplicial_filtration(
    simplices: Iterable[Sequence[int]], values: ArrayLike, *, points: ArrayLike | None = None
) -> Filtration:
    """The filtration in which each simplex enters at its value.

    Args:
        simplices: Sequences of point ids. Every face must be listed.
        values: One for each simplex, no later than its cofaces'. Among equal values the order is by
            dimension, then as listed.
        points: Coordinates, which only measures and a radius need.

    Example:
        filtration = simplicial_filtration([(0,), (1,), (0, 1)], [0, 0, 1])
    """
    try:
        listed = list(simplices)
        widths = np.fromiter(map(len, listed), np.int64, len(listed))
        ids = np.concatenate(listed) if listed else np.empty(0, np.int64)
    except (TypeError, ValueError):
        raise ValueError("Give each simplex as a sequence of point ids, such as (0, 1).") from None
    if (widths == 0).any():
        raise ValueError(f"Simplex {np.argmin(widths)} is empty: remove it.")
    if ids.ndim != 1 or ids.dtype.kind not in "iu" or ids.min(initial=0) < 0:
        raise ValueError("Point ids must be whole numbers from 0.")
    given = finite_values(values, len(listed), "simplex")
    data = {"ids": ids, "widths": widths, "values": given}
    if points is not None:
        data["points"] = checked_points(points)
    return _built(SimplicesRecipe({}, data))


def _built(recipe: Recipe) -> Filtration:
    return replace(recipe, data=copied(recipe.data), arrays=copied(recipe.arrays)).filtration()


def warn_user(text: str) -> None:
    warnings.warn(text, stacklevel=2)


def atoms_of(given: Any, elements: ArrayLike | None) -> Atoms:
    if isinstance(given, Frame):
        atoms = Atoms.of_frame(given)
    elif hasattr(given, "get_atomic_numbers"):
        numbers: Columns = {ATOMIC_NUMBER: given.get_atomic_numbers().astype(np.int32)}
        numbers |= {name: given.arrays[name] for name in ("id", "radius") if name in given.arrays}
        atoms = Atoms(given.get_positions(), numbers, np.array(given.cell), tuple(given.pbc))
    elif isinstance(given, Sequence) and len(given) and isinstance(given[0], Frame):
        raise ValueError("These are all frames of a file: choose one, as in read(path)[0].")
    else:
        atoms = Atoms(given, {})
    atoms = replace(atoms, points=checked_points(atoms.points))
    if elements is not None:
        atoms = replace(atoms, arrays=_with_elements(atoms, np.asarray(elements)))
    return atoms


def _with_elements(atoms: Atoms, names: Array) -> Columns:
    """Symbols name elements. Anything else, such as numbers, names types."""
    if names.shape != (len(atoms.points),):
        raise ValueError(f"There are {names.size} elements: give one for each point.")
    arrays = {name: values for name, values in atoms.arrays.items() if name != ATOMIC_NUMBER}
    if names.dtype.kind in "OSU":
        names = names.astype(str)
        if (numbers := atomic_numbers(names)).all():
            return {**arrays, ATOMIC_NUMBER: numbers.astype(np.int32)}
    return {**arrays, "type": names}
