"""A scene as one dataset that carries its colours, so that one display shows all of it."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkCompositeDataSet, vtkMultiBlockDataSet

from ... import names
from ...geometry.lattice import Lattice
from ...inputs.columns import Columns, rows
from ...inputs.recipes.image import ImageRecipe
from ...inputs.recipes.recipe import ATOMS, InputKind, Recipe
from ...names import Port
from ...picks.choosing import is_protein
from ...runtime.arrays import Points
from ..bridge.convert import add_columns, column
from ..inputs.atoms import points_of
from . import colours, solids
from .centring import CHOSEN
from .children import child_surfaces
from .scene import Scene, kinds_of
from .surroundings import box, box_edges

_MOST_DOTS = 200_000  # Of the whole structure.
_MOST_ON_MAP = 250
_DUST = 0.5  # Dots in the elements' colours are fainter than grey ones.
_ROUND_CHILDREN = 0.2  # The opacity of a volume or a pore whose children show within it.
_MOST_KINDS = 12
_AROUND = 1.3  # How far the points round a large cavity reach, as a part of the view's radius.
_SPREAD = 0.5  # Cycles that span this part of the structure are seen against all of it.
_LONGEST_STEP = 4.5  # In ångströms, from one alpha carbon of a chain to the next.
_BACKBONE = 0.16  # The radius of the tube through those.


class _Look(NamedTuple):
    colour: list[float]  # For points that have no `Kind`.
    opacity: float = 1.0
    symbol: str = ""  # In the legend.
    meaning: str = ""


_LOOKS = {
    Port.ATOMS: _Look(colours.CYCLE),
    Port.EDGES: _Look(colours.CYCLE, 1.0, "▬", "cycle"),
    Port.BIRTH: _Look(colours.BIRTH, 1.0, "▬", "birth"),
    Port.BROKEN: _Look(colours.PICKED, 1.0, "┅", "broken bond"),
    Port.PORES: _Look(colours.VOLUME, 1.0, "■", "pore"),
    Port.VOLUMES: _Look(colours.VOLUME, 0.35, "■", "volume"),
    Port.SIMPLICES: _Look(colours.DEATH, 0.6, "▲", "death"),
    Port.NEIGHBOURS: _Look(colours.GREY, 0.4),
    Port.STICKS: _Look(colours.GREY, 0.4),
    Port.SURFACE: _Look(colours.GREY, 0.2, "■", "isosurface"),
    Port.STRUCTURE: _Look(colours.GREY, 0.55),
    Port.BACKBONE: _Look([0.55, 0.7, 0.75], 0.4, "▬", "backbone"),
    Port.BOX: _Look(colours.GREY),
    Port.CHILDREN: _Look(colours.GREY),
    CHOSEN: _Look(colours.CHOSEN, 0.55, "⬤", "selected"),
}


def all_parts(scene: Scene) -> dict[str, Any]:
    """With the volumes, and with the structure round them."""
    ports, recipe, parts = scene.found.ports, scene.found.given.recipe, dict(scene.parts)
    if ports[Port.PORES].GetNumberOfPoints():
        # The volume of a pore lies deep in the solid, and would hide the pore itself.
        parts[Port.PORES] = solids.surface_of(ports[Port.PORES])
    elif not scene.is_crowded and scene.found.given.pairs.degree.max(initial=0) > 0:
        parts[Port.VOLUMES] = solids.surface_of(ports[Port.VOLUMES])
        parts[Port.SIMPLICES] = solids.surface_of(ports[Port.SIMPLICES], where=names.IS_DEATH)
    if scene.children.degree.any() and (whole := parts.get(Port.PORES) or parts.get(Port.VOLUMES)):
        given, as_pores = scene.found.given, Port.PORES in parts
        parts[Port.CHILDREN] = child_surfaces(given, scene.children, points_of(whole), as_pores)
        parts.pop(Port.SIMPLICES, None)  # It would look like one more child.
    if isinstance(recipe, ImageRecipe):
        parts[Port.BOX] = box(*_extent_of(recipe))
    elif is_protein(recipe) and "name" in recipe.arrays:
        parts[Port.BACKBONE] = _backbone(recipe)
    elif scene.is_surface:
        parts[Port.STRUCTURE] = _dots_round(scene)
        parts.pop(Port.SIMPLICES, None)  # It lies within, out of sight.
    elif recipe.input_kind == InputKind.SCAN or (recipe.input_kind in ATOMS and _is_spread(scene)):
        ids = np.arange(0, recipe.size, recipe.size // _MOST_DOTS + 1)
        carried: Columns = {names.SOURCE_POINT_ID: ids}
        if recipe.input_kind in ATOMS:
            carried[names.KIND] = kinds_of(rows(recipe.arrays, ids), len(ids))[0]
        parts[Port.STRUCTURE] = solids.dots(_positions(scene, ids), carried)
    return parts


def painted(parts: dict[str, Any]) -> Any:
    """A block for each part, empty or not, so that a block that the user hides stays the same."""
    blocks = vtkMultiBlockDataSet()
    for index, (name, look) in enumerate(_LOOKS.items()):
        part = solids.joined([parts.get(name)])
        kinds = column(part.GetPointData(), names.KIND)
        shades = np.empty((part.GetNumberOfPoints(), 4), np.uint8)
        shades[:, :3] = 255 * (
            np.array(look.colour) if kinds is None else colours.of_kinds()[kinds]
        )
        opacity = look.opacity * (_DUST if name == Port.STRUCTURE and kinds is not None else 1)
        if name == Port.VOLUMES and Port.EDGES not in parts and Port.STRUCTURE in parts:
            opacity = 1.0  # It is all that shows the cavity's shape.
        if Port.CHILDREN in parts and name in (Port.PORES, Port.VOLUMES):
            opacity = _ROUND_CHILDREN
        shades[:, 3] = 255 * opacity
        add_columns(part.GetPointData(), {names.COLOUR: shades})
        part.GetPointData().SetActiveScalars(names.COLOUR)
        if normals := part.GetPointData().GetNormals():
            normals.SetName(names.NORMALS)  # A display goes by one name for all blocks.
        blocks.SetBlock(index, part)
        blocks.GetMetaData(index).Set(vtkCompositeDataSet.NAME(), name)
    return blocks


def legend_of(scene: Scene, parts: dict[str, Any]) -> list[tuple[str, str, list[float], str]]:
    """For each entry its part, a symbol, a colour and a text."""
    atoms = [
        (Port.ATOMS, "⬤", colours.of_kinds()[kind].tolist(), text)
        for text, kind in scene.kinds[:_MOST_KINDS]
    ]
    children = [
        (Port.CHILDREN, "■", colour, f"pair {pair}")
        for pair, colour in zip(scene.children.pair_id.tolist(), colours.CHILDREN, strict=False)
    ]
    others = [
        (name, look.symbol, look.colour, look.meaning)
        for name, look in _LOOKS.items()
        if look.symbol and name in parts and parts[name].GetNumberOfCells()
    ]
    return atoms + others + children


def map_of(scene: Scene) -> dict[str, Any] | None:
    """The whole structure in outline, and the cycles in it. None if the view shows that already."""
    recipe = scene.found.given.recipe
    if not len(scene.places) or _is_spread(scene):
        return None
    edges, dots = np.empty((0, 2, 3)), np.empty((0, 3))
    if isinstance(recipe, ImageRecipe):
        edges = box_edges(*_extent_of(recipe))
    elif Port.BOX in scene.parts:
        edges = points_of(scene.parts[Port.BOX]).reshape(-1, 2, 3)
    else:
        dots = _sample_of(scene)
    cycles = scene.places[:: len(scene.places) // _MOST_ON_MAP + 1]
    everything = np.vstack([edges.reshape(-1, 3), dots, cycles])
    centre = (everything.min(axis=0) + everything.max(axis=0)) / 2
    radius = np.linalg.norm(everything - centre, axis=1).max()
    found = {"edges": edges, "dots": dots, "cycles": cycles}
    return {name: ((places - centre) / radius).round(3).tolist() for name, places in found.items()}


def _dots_round(scene: Scene) -> Any:
    """The points near a large cavity, with the images that a periodic cell has there."""
    recipe, centre = scene.found.given.recipe, np.array(scene.frame["centre"])
    ids = np.arange(0, recipe.size, recipe.size // _MOST_DOTS + 1)
    offsets = _positions(scene, ids) - centre
    if recipe.lattice is not None:
        offsets = Lattice(recipe.lattice).nearest_images(offsets)
    near = np.linalg.norm(offsets, axis=1) < _AROUND * scene.frame["radius"]
    return solids.dots(centre + offsets[near], {names.SOURCE_POINT_ID: ids[near]})


def _positions(scene: Scene, ids: Any) -> Points:
    return scene.found.given.filtration.geometry.positions(ids)


def _sample_of(scene: Scene) -> Points:
    size = scene.found.given.recipe.size
    return _positions(scene, np.arange(0, size, size // (3 * _MOST_ON_MAP) + 1))


def _is_spread(scene: Scene) -> bool:
    recipe = scene.found.given.recipe
    if not len(scene.places):
        return True
    whole = box_edges(*_extent_of(recipe)) if isinstance(recipe, ImageRecipe) else _sample_of(scene)
    spans = (np.linalg.norm(np.ptp(p.reshape(-1, 3), axis=0)) for p in (scene.places, whole))
    return bool(next(spans) > _SPREAD * next(spans))


def _extent_of(image: ImageRecipe) -> tuple[Points, Points]:
    """Its corner, and the vectors along its sides."""
    corner = image.first_centre - image.axes.sum(axis=0) / 2
    return corner, image.axes * np.array(image.values.shape)[:, None]


def _backbone(protein: Recipe) -> Any:
    assert protein.points is not None
    carbons = protein.points[protein.arrays["name"] == "CA"]
    starts = np.flatnonzero(np.linalg.norm(np.diff(carbons, axis=0), axis=1) < _LONGEST_STEP)
    return solids.tubes(carbons, np.column_stack([starts, starts + 1]), _BACKBONE)
