"""Flattening the short-lived components or cavities of a field."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..homology.diagram import Diagram, checked_diagram
from ..homology.persistence_trees import Tree, tree_among
from ..inputs.recipes.image import ImageRecipe
from ..inputs.recipes.mesh import MeshRecipe
from ..inputs.recipes.recipe import recipe_of
from ..runtime.arrays import Array, Ids, Mask


class Simplified(NamedTuple):
    """With an entry for each value of the input."""

    values: Array
    is_changed: Mask
    regions: Ids  # The innermost pair that stays and holds it; -1 if there is none.


def simplify(diagram: Diagram, min_persistence: float) -> Array:
    """A field without its short-lived components, or without its short-lived cavities.

    A component is filled up to the level at which it dies, and a cavity is cut down to that at
    which it is born. The other pairs of that degree stay as they are, and no value moves by as much
    as `min_persistence`. On a torus, a cavity that reaches round it takes an essential pair's birth
    along.

    Args:
        diagram: Pairs of an image's or a mesh's level sets, all of degree 0 or all of the top
            degree: 2 in a volume, and 1 on a surface.
        min_persistence: Pairs that live less long go.

    Returns:
        The values, in the input's shape or that of its crop. Masked ones stay as they are, but a
        diagram that was saved has zeros for them.

    Example:
        smooth = simplify(persistence(cubical_filtration(image)).in_degree(0), 0.1)
    """
    top = max(checked_diagram(diagram).filtration.dimension - 1, 0)
    degrees = np.unique(diagram.degree).tolist()
    if len(degrees) > 1:
        raise ValueError(
            "These pairs have several degrees. Give diagram.in_degree(0) to flatten components, "
            f"or diagram.in_degree({top}) for the top degree."
        )
    return simplified(diagram, degrees[0] if degrees else 0, min_persistence).values


def simplified(pairs: Diagram, degree: int, min_persistence: float) -> Simplified:
    recipe, filtration = recipe_of(pairs.filtration), pairs.filtration
    if not min_persistence >= 0:
        raise ValueError(f"The least persistence is {min_persistence}: give 0 or more.")
    if not isinstance(recipe, ImageRecipe | MeshRecipe) or pairs.unit != "value":
        raise ValueError(
            "Only the level sets of an image or a mesh can be simplified. To simplify a signed "
            "distance, take the level sets of signed_distance(image)."
        )
    top = max(filtration.dimension - 1, 0)
    if degree not in (0, top):
        raise ValueError(
            f"Pairs of degree {degree} cannot be flattened one by one: choose 0 for components, "
            f"or {top} for the top degree."
        )
    if degree and not filtration.manifold:
        raise ValueError(
            "This mesh is no orientable manifold, so its top degree has no regions: use degree 0."
        )
    pairs = pairs.in_degree(degree)
    tree = tree_among(pairs[pairs.is_finite] if degree else pairs, degree)
    place = _in_image if isinstance(recipe, ImageRecipe) else _in_mesh
    values, nodes = place(recipe, tree)  # type: ignore[arg-type]
    flat = _flattened(values.ravel(), nodes.ravel(), tree, min_persistence)
    if isinstance(recipe, MeshRecipe):
        return _as_in_input(flat, recipe)
    result = Simplified._make(column.reshape(values.shape) for column in flat)
    if recipe.hidden is not None:
        result.values[recipe.data["mask"] == 0] = recipe.hidden
    return result


def _in_image(image: ImageRecipe, tree: Tree) -> tuple[Array, Ids]:
    """The values, and for each the innermost pair of a cell that it touches, or -1."""
    on_cells, shape = image.options["on_cells"], image.values.shape
    corners, nodes = _corners_in_regions(tree)
    at_points = np.full([side + on_cells for side in shape], -1, np.int32)
    # A pixel and its first corner have the same indices.
    at_points.ravel()[corners[:, :1] if on_cells else corners] = nodes[:, None]
    found = at_points[tuple(map(slice, shape))]
    return image.values, np.where(image.data["mask"], found, -1) if "mask" in image.data else found


def _in_mesh(mesh: MeshRecipe, tree: Tree) -> tuple[Array, Ids]:
    values = mesh.data["scalars"]
    if mesh.on_cells and tree.degree:
        found, (cells, nodes) = np.full(len(values), -1, np.int32), tree.regions()
        found[mesh.sources(tree.pairs.filtration, tree.degree + 1, cells)] = nodes
        return values, found
    corners, nodes = _corners_in_regions(tree)
    found = np.full(mesh.size, -1, np.int32)
    found[corners] = nodes[:, None]
    if mesh.on_cells:
        found = found[np.concatenate([block.rows[:, 0] for block in mesh.blocks])]
    return values, found


def _corners_in_regions(tree: Tree) -> tuple[Ids, Ids]:
    cells, nodes = tree.regions()
    return tree.pairs.filtration.geometry.corners(tree.degree and tree.degree + 1, cells), nodes


def _flattened(values: Array, nodes: Ids, tree: Tree, min_persistence: float) -> Simplified:
    pairs, parents, nodes = tree.pairs, tree.parents, nodes.copy()
    levels = pairs.birth if tree.degree else pairs.death
    inwards = pairs.filtration.scale.direction * (1 if tree.degree else -1)
    # A value on the rim of a region belongs to one further out.
    unsure = np.flatnonzero(nodes >= 0)
    while len(unsure):
        depths = inwards * (values[unsure] - levels[nodes[unsure]])
        unsure = unsure[(depths <= 0) & pairs.is_finite[nodes[unsure]]]
        nodes[unsure] = parents[nodes[unsure]]
        unsure = unsure[nodes[unsure] >= 0]

    # No pair outlives its parent. The last entries stand for no pair, which has the index -1.
    goes, parents = np.append(pairs.persistence < min_persistence, False), np.append(parents, -1)
    outermost = np.where(goes & goes[parents], parents, np.arange(len(goes)))
    while (outermost[outermost] != outermost).any():
        outermost = outermost[outermost]
    is_changed = goes[nodes]
    result = values.copy()
    result[is_changed] = levels[outermost[nodes[is_changed]]]
    staying = np.where(goes, parents[outermost], outermost)
    return Simplified(
        result, is_changed, np.append(tree.pair_id, -1).astype(np.int32)[staying[nodes]]
    )


def _as_in_input(flat: Simplified, mesh: MeshRecipe) -> Simplified:
    """For the input's own points or cells, where those were merged, cut up or left out."""
    own = mesh.data.get("input_scalars", mesh.data["scalars"])
    if not mesh.on_cells and "merged" in mesh.data:
        merged = mesh.data["merged"]
        values, is_changed, regions = Simplified._make(column[merged] for column in flat)
        # Points that are one may differ in value. They then move alike.
        offsets = np.where(is_changed, own - own[merged], 0)
        return Simplified(np.where(is_changed, values + offsets, own), is_changed, regions)
    if "cell_ids" not in mesh.data:
        return flat
    whole = Simplified(own.copy(), np.zeros(len(own), np.bool_), np.full(len(own), -1, np.int32))
    for column, part in zip(whole, flat, strict=True):
        column[mesh.data["cell_ids"]] = part
    return whole
