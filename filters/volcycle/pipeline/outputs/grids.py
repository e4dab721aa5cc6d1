"""Cycles, volumes and whole complexes as grids in the input's own space."""

from __future__ import annotations

from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkPolyData

from ... import names
from ...cycles.meshes import PlacedComplex, placed_regions, right_handed
from ...cycles.placement import Placed
from ...homology.persistence_trees import Tree, persistence_tree
from ...inputs.columns import Columns, rows
from ...inputs.recipes.alpha import AlphaRecipe
from ...inputs.recipes.mesh import MeshRecipe
from ...picks.families import Family
from ...runtime.arrays import Ids, offsets_of
from ...shapes.shapes import SMOOTH_SIZES, Shapes
from ..bridge.convert import (
    CUBE_TYPES,
    LINE,
    SIMPLEX_TYPES,
    Grid,
    add_columns,
    cell_array,
    vtk_points,
)
from ..state.pair_set import PairSet
from .diagrams import stored_columns

_MEASURES_ON_CELLS = (
    names.STATUS,
    names.EPSILON,
    names.POINT_COUNT,
    "Length",
    "Area",
    "Volume",
    "Center",
    "Wraps",
    "Loops",
    *SMOOTH_SIZES,
)


def _point_data(given: PairSet, ids: Ids) -> Columns:
    return {**rows(given.recipe.arrays, ids), names.SOURCE_POINT_ID: ids.astype(np.int64)}


def chain_grid(given: PairSet, placed: Placed, by_chain: Columns) -> Grid:
    """Each cell gets the row of `by_chain` that belongs to its chain."""
    chains, corners = placed.chains, placed.corners.copy()
    cubical = given.filtration.geometry.cubical
    signs = right_handed(corners, placed.positions, cubical)
    columns = {**rows(by_chain, chains.owners), names.COEFFICIENT: chains.coefficients * signs}
    if isinstance(mesh := given.recipe, MeshRecipe) and mesh.on_cells:
        sources = mesh.sources(given.filtration, chains.dimension, chains.cells)
        columns["SourceCellId"] = mesh.input_ids(sources).astype(np.int64)
    return Grid(
        placed.positions,
        [((CUBE_TYPES if cubical else SIMPLEX_TYPES)[chains.dimension], corners)],
        _point_data(given, placed.point_ids),
        columns,
    )


def joined_chains(given: PairSet, parts: list[Grid]) -> Grid:
    """With no parts the arrays are still there, so that filters downstream keep working."""
    if parts:
        return Grid.joined(parts)
    none = np.empty(0, np.int64)
    columns: Columns = {names.COEFFICIENT: np.empty(0), names.STATUS: np.empty(0, np.int32)}
    return Grid(
        point_data=_point_data(given, none),
        cell_data={**stored_columns(given, given.diagram[none]), **columns},
    )


def result_grid(given: PairSet, shapes: Shapes, placed: Placed) -> Grid:
    """Cycles or volumes, with what each cell says of its pair."""
    return chain_grid(given, placed, _result_columns(given, shapes))


def loop_lines(given: PairSet, shapes: list[Shapes]) -> Any:
    """A polyline for each simple loop of the rings. A closed one ends with its first point."""
    parts, lines, start = [], [], 0
    for rings in (one for one in shapes if one.result_set.degree == 1):
        placed, loops = rings.cycles, rings.loops
        # On a torus the walk may go on from another image of a point, and the line stops there.
        begins = np.append(True, loops.ends[1:, 0] != loops.ends[:-1, 1])[: len(loops.ends)]
        begins[offsets_of(loops.sizes)[:-1]] = True
        firsts = np.flatnonzero(begins)
        lines += np.split(start + loops.ends, firsts)[1:]
        columns = rows(_result_columns(given, rings), placed.chains.owners[firsts])
        parts.append(Grid(placed.positions, [], _point_data(given, placed.point_ids), columns))
        start += len(placed.positions)
    grid, data = joined_chains(given, parts), vtkPolyData()
    data.SetPoints(vtk_points(grid.positions))
    data.SetLines(cell_array([np.append(ends[0, 0], ends[:, 1])[None] for ends in lines]))
    add_columns(data.GetPointData(), grid.point_data)
    add_columns(data.GetCellData(), grid.cell_data)
    data.GetCellData().SetActiveScalars(names.PAIR_ID)
    return data


def _result_columns(given: PairSet, shapes: Shapes) -> Columns:
    measures = {name: shapes.numbers[name] for name in _MEASURES_ON_CELLS if name in shapes.numbers}
    return {**stored_columns(given, shapes.result_set.pairs), **measures}


def simplex_grids(given: PairSet, shapes: Shapes) -> list[Grid]:
    """Each pair's birth cell and death cell, where its cycle and its volume lie."""
    pairs = shapes.result_set.pairs
    columns, grids = stored_columns(given, pairs), []
    for dies, placed in enumerate(shapes.birth_and_death):
        is_apart = np.zeros(len(pairs)) if dies else shapes.is_birth_apart
        flags = {
            names.IS_DEATH: np.full(len(pairs), dies, np.uint8),
            names.IS_APART: is_apart.astype(np.uint8),
        }
        grids.append(chain_grid(given, placed, {**columns, **flags}))
    return grids


def atom_grid(given: PairSet, shapes: list[Shapes]) -> Grid:
    """The input's points, then the periodic images that cycles pass through, with how many cycles
    each lies on. Of an image, only the points on a cycle or in a component."""
    geometry = given.filtration.geometry
    visited = np.concatenate([np.empty(0, np.int64), *(s.result_set.visits()[1] for s in shapes)])
    members: Ids = np.empty(0, np.int64)
    owners, member_positions = members, np.empty((0, 3))
    for components in (s.result_set.pairs for s in shapes if s.result_set.degree == 0):
        tree = persistence_tree(components, degree=0)
        placed, _, nodes = placed_regions(tree)
        members, owners = placed.point_ids[placed.corners[:, 0]], tree.pair_id[nodes]
        member_positions = placed.positions[placed.corners[:, 0]]
    points = given.recipe.points
    ids = np.union1d(visited, members) if points is None else np.arange(len(points))
    counts, component = np.zeros(len(ids), np.int32), np.full(len(ids), -1, np.int32)
    np.add.at(counts, np.searchsorted(ids, visited), 1)
    # A component is drawn in one piece, so some of its points are images.
    away = (member_positions != geometry.positions(members)).any(axis=1)
    component[np.searchsorted(ids, members[~away])] = owners[~away]
    positions = [geometry.positions(ids), member_positions[away]]
    places = [np.arange(len(ids)), np.searchsorted(ids, members[away])]
    drawn = component >= 0
    for cycles in (s.framework or s.cycles for s in shapes):
        moved = (cycles.positions != geometry.positions(cycles.point_ids)).any(axis=1)
        drawn[np.searchsorted(ids, cycles.point_ids[~moved])] = True
        images, first = np.unique(cycles.positions[moved], axis=0, return_index=True)
        positions.append(images)
        places.append(np.searchsorted(ids, cycles.point_ids[moved][first]))
    place = np.concatenate(places)
    columns = _point_data(given, ids[place])
    columns[names.CYCLE_COUNT] = counts[place]
    columns["ComponentPairId"] = of_component = component[place]
    of_component[len(ids) : len(ids) + away.sum()] = owners[away]
    columns[names.IS_SHOWN] = np.append(drawn, np.ones(len(place) - len(ids), np.bool_))
    return Grid.of_vertices(np.concatenate(positions), columns)


def tree_columns(tree: Tree | Family) -> Columns:
    return {names.PARENT_ID: tree.parent_id.astype(np.int32), "Depth": tree.depth.astype(np.int32)}


def region_grid(given: PairSet, tree: Tree) -> Grid:
    """Each cell once, with its innermost pair."""
    placed, wraps, nodes = placed_regions(tree)
    grid = chain_grid(given, placed, {"Wraps": wraps})
    del grid.cell_data[names.COEFFICIENT]
    grid.cell_data.update(rows({**stored_columns(given, tree.pairs), **tree_columns(tree)}, nodes))
    return grid


def complex_grid(given: PairSet) -> Grid:
    """Every simplex."""
    filtration = given.filtration
    blocks, ids, positions = PlacedComplex.of(filtration, given.recipe.size)
    dimensions = np.arange(len(blocks), dtype=np.uint8).repeat([len(block) for block in blocks])
    values = filtration.scale.show(np.concatenate(filtration.values))
    return Grid(
        positions,
        list(zip(SIMPLEX_TYPES, blocks, strict=False)),
        _point_data(given, ids),
        {"FiltrationValue": values, "Dimension": dimensions},
    )


def bond_grid(given: PairSet) -> Grid:
    """A line for each bond. One that leaves the cell is drawn from both its ends."""
    bonds, geometry = given.filtration.bonds, given.filtration.geometry
    if bonds is None:
        return Grid(point_data=_point_data(given, np.empty(0, np.int64)))
    ids = np.arange(given.recipe.size)
    positions = geometry.positions(ids)
    assert isinstance(given.recipe, AlphaRecipe) and given.recipe.bonds is not None
    leaves = given.recipe.bonds[:, 2:].any(axis=1)
    starts, images = np.vstack([bonds.ends[leaves], bonds.ends[leaves, ::-1]]).T
    beyond = positions[starts] + np.vstack([bonds.vectors[leaves], -bonds.vectors[leaves]])
    lines = np.vstack(
        [bonds.ends[~leaves], np.column_stack([starts, len(ids) + np.arange(len(starts))])]
    )
    edges = np.concatenate([bonds.edges[~leaves], bonds.edges[leaves], bonds.edges[leaves]])
    return Grid(
        np.vstack([positions, beyond]),
        [(LINE, lines)],
        _point_data(given, np.append(ids, images)),
        {"IsEdge": edges >= 0},
    )
