"""Images, put together from their pieces."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from ...geometry.lattice import Lattice
from ...inputs.columns import numbers_in
from ...inputs.images.histogram import label_shares
from ...inputs.images.pixels import Pixels
from ...inputs.options import AUTOMATIC, Request
from ...inputs.recipes.recipe import Recipe
from ...inputs.resolving import resolve
from ...names import IS_PICTURE, PERIODIC_DIMENSIONS
from ...runtime.arrays import Array, Mask
from ...runtime.pooling import own_part, pooled, stacked
from ..bridge.convert import column, columns_of
from ..bridge.ranks import Ranks
from .atoms import unit_in
from .blanking import GHOSTS, valid_cells, valid_points
from .common import single_block
from .scalars import chosen_array, is_plain, offers_of, scalars_of
from .settings import AS_STORED, has_untouched_threshold, named, request_of


def _mask_of(image: Any, name: str, on_cells: bool) -> Array:
    points, cells = columns_of(image.GetPointData()), columns_of(image.GetCellData())
    own, others = (cells, points) if on_cells else (points, cells)
    if name in others and name not in own:
        raise ValueError(
            f"MaskArray: {name!r} must lie on the {'cells' if on_cells else 'points'}, as the "
            "scalars do. Make it from an array there, such as with the Calculator."
        )
    return numbers_in(own, name, "MaskArray")


def _unblanked(image: Any, on_cells: bool) -> Mask | None:
    """For each value. A cell needs all its points. A point that says nothing needs one cell."""
    points, cells = valid_points(image), valid_cells(image)
    sides = image.GetDimensions()[::-1]
    axes = [axis for axis, side in enumerate(sides) if side > 1]
    if on_cells and points is not None:
        whole = points.reshape(sides)
        for axis in axes:
            whole = np.delete(whole, 0, axis) & np.delete(whole, -1, axis)
        return whole.ravel() if cells is None else whole.ravel() & cells
    if not on_cells and cells is not None and (points is None or points.all()):
        used = cells.reshape([max(side - 1, 1) for side in sides])
        for axis in axes:
            used = np.insert(used, 0, False, axis) | np.insert(used, sides[axis] - 1, False, axis)
        return used.ravel()
    return cells if on_cells else points


def _periodic_axes(setting: Any) -> Mask:
    """Along z, y and x."""
    if np.shape(setting) not in ((), (3,)) or not np.isin(setting, (AUTOMATIC, 0, 1)).all():
        raise ValueError(f"Periodic is {setting}: give 0 or 1 for each of X, Y and Z.")
    return np.isin(np.broadcast_to(setting, 3)[::-1], 1)


def _image_piece(data: Any, settings: SimpleNamespace) -> SimpleNamespace | None:
    image = single_block(data, "vtkImageData", "an image, such as from Resample To Image")
    if image is None:
        return None
    array = chosen_array(offers_of(image), settings)
    on_cells, (scalars, field) = array.on_cells, scalars_of(image, array, settings)
    mask_name = named(settings.MaskArray)
    mask = _mask_of(image, mask_name, on_cells) if mask_name else None
    valid = _unblanked(image, on_cells) if request_of(settings).rules.honours_blanking else None
    if valid is not None and not valid.all():
        mask = valid if mask is None else np.where(valid, mask, 0).astype(mask.dtype)
    direction = np.array([image.GetDirectionMatrix().GetElement(*divmod(k, 3)) for k in range(9)])
    # Array axes are z, y, x, so that flat indices are VTK's point ids.
    return SimpleNamespace(
        extent=np.reshape(image.GetExtent(), (3, 2))[::-1],
        axes=(direction.reshape(3, 3) * image.GetSpacing()).T[::-1],
        origin=np.array(image.GetOrigin()),
        on_cells=on_cells,
        is_picture=bool(image.GetFieldData().HasArray(IS_PICTURE)) and not on_cells,
        unit=unit_in(image),
        periodic_dimensions=column(image.GetFieldData(), PERIODIC_DIMENSIONS),
        scalars=scalars,
        field="" if is_plain(image, array, field) else field,
        mask=mask,
        arrays={n: a for n, a in columns_of(image.GetPointData()).items() if n != GHOSTS},
    )


def _outline(piece: SimpleNamespace) -> SimpleNamespace:
    """What the other ranks need to know of it: of each array, only the type."""
    scalars, arrays = piece.scalars, piece.arrays.items()
    heads = {
        "scalars": scalars[:0],
        "mask": None if piece.mask is None else piece.mask[:0],
        "arrays": {name: values[:0] for name, values in arrays},
    }
    names = [n for n, a in arrays if a.shape == scalars.shape and np.shares_memory(a, scalars)]
    return SimpleNamespace(**vars(piece) | heads, scalar_names=names)


def _array_named(name: str, piece: SimpleNamespace) -> Array:
    return np.asarray(piece.arrays[name])


def _mask_or_ones(piece: SimpleNamespace) -> Array:
    return np.ones(len(piece.scalars), np.bool_) if piece.mask is None else np.asarray(piece.mask)


def image_recipe(data: Any, settings: SimpleNamespace, ranks: Ranks) -> Recipe:
    return resolve(*image_request(data, settings, ranks), lambda _: None)


def image_request(data: Any, settings: SimpleNamespace, ranks: Ranks) -> tuple[Pixels, Request]:
    own = ranks.together(lambda: _image_piece(data, settings))
    pieces = [piece for piece in ranks.gather(lambda: own and _outline(own)) if piece]
    if not pieces:
        raise ValueError("The image is empty: give one with at least one pixel.")
    first, extents = pieces[0], np.array([piece.extent for piece in pieces])
    low, high = extents[:, :, 0].min(axis=0), extents[:, :, 1].max(axis=0)

    def assembled(values_of: Callable[[Any], Array], on_cells: bool = False) -> Array:
        beyond, kinds = (high == low) | (not on_cells), [values_of(piece) for piece in pieces]
        components, given = kinds[0].shape[1:], []
        if own:
            starts, ends = own.extent.T - low
            given = [(starts, values_of(own).reshape(*(ends - starts + beyond), *components))]
        return pooled(ranks, (*(high - low + beyond), *components), np.result_type(*kinds), given)

    image = assembled(lambda piece: piece.scalars, first.on_cells)
    arrays = {}
    for name, values in first.arrays.items():
        whole = image if name in first.scalar_names else assembled(partial(_array_named, name))
        arrays[name] = whole.reshape(-1, *values.shape[1:])
    # An image is at least 2D; of a line of cells only the line's own axis has a width.
    kept = np.sort(np.argsort(high == low, kind="stable")[: max(2, np.count_nonzero(high > low))])
    if first.on_cells and (high == low)[kept].any():
        raise ValueError("The image's cells are lines or points: give pixels or voxels.")
    shape = [image.shape[axis] for axis in kept]
    mask = None
    if any(piece.mask is not None for piece in pieces):
        mask = assembled(_mask_or_ones, first.on_cells).reshape(shape)
    axes, origin = first.axes[kept], first.origin + Lattice(first.axes).cartesian(low)
    pixels = Pixels(
        image.reshape(shape), axes, origin, first.on_cells, mask, arrays, rows_run_up=True
    )
    periodic = _periodic_axes(settings.Periodic) & (high > low)
    is_open = np.equal(settings.Periodic, AUTOMATIC).all()
    request = replace(request_of(settings), periodic=None if is_open else periodic[kept])
    pixels = replace(pixels, periodic=np.array_equal(first.periodic_dimensions, image.shape[::-1]))
    if settings.Connectivity == AS_STORED:
        request = replace(request, on_points=not first.on_cells)
    elif first.is_picture:  # With its rows as in its file, it has the very recipe of Python's.
        flipped = np.flip(pixels.values, -2)[own_part(ranks, shape[0])]
        pixels = Pixels.of_picture(stacked(ranks, flipped), axes, origin)
        pixels = replace(pixels, mask=None if mask is None else np.flip(mask, -2))
    if has_untouched_threshold(settings) and image.dtype.kind in "iu":
        # The panel's default would part 0 from all else, which few who forgot it would want.
        request = request if label_shares(image, None) else replace(request, threshold=None)
    return replace(pixels, unit=first.unit, field=first.field), request
