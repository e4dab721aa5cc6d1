"""A network's rings as grids and tables."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import names
from ...geometry.lattice import Lattice
from ...inputs.columns import Columns, rows
from ...networks.network import Rings
from ...networks.network_rings import NetworkRings
from ...runtime.arrays import Ids, Points
from ...shapes.shapes import Shapes
from ..bridge.convert import LINE, Grid, as_texts, table
from ..state.pair_set import PairSet
from .diagrams import as_diagram, diagram_grid, with_unit
from .grids import chain_grid

RINGS, SURFACES, SIZE = "Rings", "Surfaces", "Size"


def ring_ports(given: PairSet, found: NetworkRings, sizes: Ids) -> dict[str, Any]:
    """`sizes` are those of the chart, one for each ring."""
    numbers = {SIZE: sizes, **found.numbers, names.PAIR_ID: found.pair_ids.astype(np.int32)}
    shifts = _to_pairs(found)
    numbers["Center"] = numbers["Center"] + shifts
    measures = {**found.table().unsplit, **numbers}
    surfaces = chain_grid(given, found.placed_surfaces, numbers)
    surfaces.positions = surfaces.positions + shifts[found.placed_surfaces.owners]
    lines = _lines(given, found.rings, numbers)
    lines.positions = lines.positions + shifts[found.rings.owners]
    return {
        RINGS: with_unit(given, lines.to_vtk(SIZE)),
        SURFACES: with_unit(given, surfaces.to_vtk(SIZE)),
        names.Port.MEASURES: table({**measures, "PointIds": as_texts(measures["PointIds"])}),
        names.Port.PAIRS: as_diagram(given, diagram_grid(given, found.pairs)),
    }


def windows(given: PairSet, shapes: list[Shapes]) -> Any:
    """The ring of bonds at which each cavity closes."""
    grids = []
    for some in shapes:
        if some.windows:
            by_ring: Columns = {
                names.PAIR_ID: some.result_set.pairs.pair_id.astype(np.int32),
                names.IS_APART: some.is_window_apart.astype(np.uint8),
            }
            grids.append(_lines(given, some.windows, by_ring))
    return with_unit(given, Grid.joined(grids).to_vtk())


def _to_pairs(found: NetworkRings) -> Points:
    """The lattice vectors that bring the rings to where their pairs' own cycles are drawn."""
    geometry, lattice = found.diagram.filtration.geometry, found.rings.network.lattice
    gaps, paired = np.zeros((len(found), 3)), found.pair_ids >= 0
    if paired.any():
        cells = found.diagram.pairing.death_cell[found.pair_ids[paired]]
        anchors = geometry.positions(geometry.corners(2, cells)[:, 0])
        gaps[paired] = anchors - found.rings.centres[paired]
    return Lattice(lattice).nearest_translations(gaps)


def _lines(given: PairSet, rings: Rings, by_ring: Columns) -> Grid:
    lines = np.column_stack([np.arange(len(rings.atoms)), rings.following])
    points = {**rows(given.recipe.arrays, rings.atoms), names.SOURCE_POINT_ID: rings.atoms}
    return Grid(rings.positions, [(LINE, lines)], points, rows(by_ring, rings.owners))
