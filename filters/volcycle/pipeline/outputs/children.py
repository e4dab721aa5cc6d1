"""The children of a picked pair in its picture, each in a colour of its own."""

from __future__ import annotations

import time
from typing import Any

import numpy as np

from ... import names
from ...cycles.options import Options
from ...geometry.lattice import Lattice
from ...homology.diagram import Diagram
from ...homology.persistence_trees import component_points
from ...picks.tightening import PATIENCE
from ...runtime.arrays import Ids, Points
from ..bridge.convert import add_columns, vtk_points
from ..inputs.atoms import points_of
from ..state.pair_set import PairSet
from . import solids
from .colours import FIRST_CHILD
from .results import ResultPorts


def child_surfaces(given: PairSet, children: Diagram, parent: Points, as_pores: bool) -> Any:
    """Their volumes or their pores, beside the points of their parent's."""
    options = Options(False, time.monotonic() + PATIENCE)
    results = given.cached.optimal_volumes(children, options, follow_bonds=True)
    lattice, surfaces = given.filtration.geometry.lattice, []
    # Where two share a face, the one that is drawn last shows. That must be the inner one.
    for rank in np.argsort(-results.volumes.sizes if results.volumes else [], kind="stable"):
        ports = ResultPorts(given, [results.take(np.array([rank]))])
        surface = solids.surface_of(ports.pores() if as_pores else ports.volumes())
        if not (count := surface.GetNumberOfPoints()):
            continue
        if lattice is not None and len(parent):
            points = points_of(surface)
            surface.SetPoints(vtk_points(points + _step_to(parent, points, Lattice(lattice))))
        add_columns(surface.GetPointData(), {names.KIND: np.full(count, FIRST_CHILD + rank)})
        surfaces.append(surface)
    return solids.joined(surfaces)


def _step_to(parent: Points, child: Points, lattice: Lattice) -> Points:
    """The translation to the child's image that lies in its parent."""
    gaps = parent - child.mean(axis=0)
    steps = lattice.nearest_translations(gaps)
    step: Points = steps[np.linalg.norm(gaps - steps, axis=1).argmin()]
    return step


def with_child_kinds(kinds: Ids, point_ids: Ids, children: Diagram) -> Ids:
    """The points of a component that one of these absorbed first get that child's kind."""
    if not len(components := children.in_degree(0)):
        return kinds
    sizes, members = component_points(components)
    groups, kinds = np.split(members, np.cumsum(sizes)[:-1]), kinds.copy()
    for rank in np.argsort(-sizes, kind="stable").tolist():
        kinds[np.isin(point_ids, groups[rank])] = FIRST_CHILD + rank
    return kinds
