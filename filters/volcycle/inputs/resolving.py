"""The one way from an input and a request to a recipe."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..geometry.cloud import checked_points
from ..homology.filtrations import images
from ..homology.filtrations.distances import is_sheared
from ..readers import Image
from ..readers.units import full_unit
from ..runtime.arrays import Array
from .atoms.atoms import Atoms, Warn
from .atoms.balls import bonds_of, cell_in_words, cell_of, weights_of
from .atoms.selecting import selection_of
from .atoms.ties import tolerance_of
from .images.phases import phases_of
from .images.pixels import Pixels
from .images.sample import sample_of
from .options import FOR_IMAGES, FOR_POINTS, Request
from .recipes.alpha import AlphaRecipe
from .recipes.image import ImageRecipe
from .recipes.recipe import Recipe


def resolve(source: Atoms | Image | Pixels, request: Request, warn: Warn) -> Recipe:
    """Settles all that the request leaves open. The recipe's `decisions` say how."""
    recipe: AlphaRecipe | ImageRecipe
    if isinstance(source, Atoms):
        request.refuse(FOR_IMAGES, "points")
        recipe = _of_atoms(source, request, warn)
    else:
        request.refuse(FOR_POINTS, "images")
        recipe = _of_pixels(pixels_of(source, request), request)
    unit = full_unit(recipe.unit, recipe.length_unit)
    return replace(recipe, decisions={**recipe.decisions, "unit": unit})


def _of_atoms(atoms: Atoms, request: Request, warn: Warn) -> AlphaRecipe:
    atoms = replace(atoms, points=checked_points(atoms.points))
    selected, selected_text = selection_of(atoms, request)
    weights, radii_text = weights_of(atoms, request, selected)
    lattice = cell_of(atoms, request, warn)
    bonds, bonds_text = bonds_of(atoms, request, lattice, selected, warn)
    data = {"points": atoms.points, "weights": weights, "lattice": lattice, "bonds": bonds}
    data["selected"] = selected
    is_own = request.tolerance is None
    options: dict[str, Any] = {
        "tolerance": float(tolerance_of(atoms, lattice) if is_own else request.tolerance or 0),
        "squared": bool(request.squared),
        "field": request.prime,
    }
    decisions = {"cell": cell_in_words(atoms, lattice), "radii": radii_text, "bonds": bonds_text}
    if selected_text:
        decisions["selection"] = selected_text
    if lattice is not None:
        _repeat(request, options, decisions)
    if tolerance := options["tolerance"]:
        decisions["tolerance"] = f"{tolerance:g}" + ", the file's rounding" * is_own
    recipe = AlphaRecipe(
        options, _present(data), atoms.arrays, decisions, trajectory=atoms.trajectory
    )
    if atoms.unit in ("", recipe.length_unit):
        return recipe
    return replace(recipe, options=options | {"length_unit": atoms.unit})


def pixels_of(source: Image | Pixels, request: Request) -> Pixels:
    if isinstance(source, Pixels):
        return source
    is_own = request.spacing is None
    spacing = images.checked_spacing(
        source.spacing if is_own else request.spacing, source.values.ndim
    )
    return Pixels.of_image(source, spacing, source.unit if is_own else "")


def _of_pixels(pixels: Pixels, request: Request) -> ImageRecipe:
    whole = pixels.values.shape
    pixels, of_sample = sample_of(pixels, request)
    values, mask = images.checked_image(pixels.values, pixels.mask)
    given, hidden = values, None
    if mask is not None and request.rules.blanks_masked_pixels:
        pixels = replace(pixels, values=values).blanked(mask)
        values = pixels.values
    declared = np.equal(values.shape, whole) & pixels.periodic  # A cropped axis does not repeat.
    asked = declared if request.periodic is None else request.periodic
    periodic = images.checked_periodic(asked, values.shape)
    phases = phases_of(values, mask, request)
    if mask is not None and request.rules.blanks_masked_pixels and not phases:
        hidden = given[~mask]
    on_cells = not request.on_points
    options: dict[str, Any] = {
        "on_cells": on_cells,
        "superlevel": request.filtration == "superlevel",
        "threshold": phases and phases.threshold,
        "solid_below": bool(phases and phases.solid_is_dark),
        "field": request.prime,
    }
    # These are left out unless used, since stored picks know a recipe by its digest.
    further = {
        "periodic": any(periodic) and list(periodic),
        "degrees": request.degrees and sorted(set(map(int, request.degrees))),
        "cropped": pixels.first and {"first": list(pixels.first), "whole": list(whole)},
        "top_row_first": pixels.top_row_first,
        "length_unit": pixels.unit,
        "sheared": bool(phases) and is_sheared(pixels.axes) and request.rules.measures_shear,
    }
    options |= {name: value for name, value in further.items() if value}
    origin, arrays = pixels.origin, pixels.arrays
    if on_cells != pixels.on_cells:  # The grid's points are no longer those that have the arrays.
        origin, arrays = origin + (-0.5 if on_cells else 0.5) * pixels.axes.sum(axis=0), {}
    data = {
        "image": phases.thresholded(values) if phases else values,
        "axes": pixels.axes,
        "origin": origin,
    }
    data |= _present({"mask": pixels.mask})

    lengths = np.linalg.norm(pixels.axes, axis=1)
    order = np.argsort(np.abs(pixels.axes).argmax(axis=1), kind="stable")
    repeating = [name for name, axis in zip("xyz", order, strict=False) if periodic[axis]]
    neighbours = 3**values.ndim - 1 if on_cells else 2 * values.ndim
    decisions = {
        **({"field": pixels.field} if pixels.field else {}),
        "filtration": "signed distance" if phases else f"{request.filtration or 'sublevel'} sets",
        **({"solid": str(phases)} if phases else {}),
        **of_sample,
        "connectivity": f"{neighbours} neighbours",
        "spacing": " × ".join(f"{length:.4g}" for length in lengths[order])
        + f" {pixels.unit}".rstrip(),
        "cell": f"periodic along {', '.join(repeating)}" if repeating else "not periodic",
    }
    if repeating:
        _repeat(request, options, decisions)
    return ImageRecipe(options, data, arrays, decisions, hidden=hidden)


def _repeat(request: Request, options: dict[str, Any], decisions: dict[str, str]) -> None:
    """A periodic input is an infinite structure. A torus keeps the digest that it always had."""
    if request.torus:
        decisions["cell"] += ", as a torus"
    else:
        options["endless"] = True


def _present(arrays: dict[str, Array | None]) -> dict[str, Array]:
    return {name: values for name, values in arrays.items() if values is not None}
