"""The pores of a periodic structure: their spheres and their space."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import names
from ...inputs.columns import Columns, atomic_numbers_in, rows
from ...inputs.options import AUTOMATIC
from ...names import Port
from ...pores.crystals.structure import Structure
from ...runtime.arrays import Array, Ids, Points, Values, ranges
from ..bridge.convert import LINE, TRIANGLE, Grid, from_vtk, table
from ..inputs.atoms import gathered_atoms
from ..inputs.settings import request_of
from ..outputs.colours import of_kinds
from ..outputs.pore_space import Samples
from ..outputs.solids import unit_sphere
from ..outputs.summaries import as_rows, decided
from ..outputs.surroundings import box
from .algorithm import Algorithm, Ports

_DIRECTIONS, _DIAMETER = "Directions", "Diameter"
_COLOR = "Color"
_GOLD, _BLUE = (255, 200, 60), (70, 140, 255)  # Of what stays where it is, and of what travels.


class _OfStructure(Algorithm, abstract=True):
    def structure(self, data: Any) -> Structure:
        request = request_of(self.settings)
        atoms = gathered_atoms(data, self.ranks, with_bonds=request.bonds is not None)
        return Structure(atoms, request, self.warn)


class PoreDiameters(_OfStructure):
    def compute(self, data: Any) -> Ports:
        structure = self.structure(data)
        sizes = self.ranks.together(structure.diameters)
        diameters = np.array([sizes.largest, *sizes.limiting])
        spheres, linings = [], []
        for directions in np.flatnonzero(diameters).tolist():
            centre, diameter = sizes.centres[directions], diameters[directions]
            spheres.append(_sphere(centre, diameter, directions))
            reach = diameter / 2 + _lining_depth(diameter, structure.radii)
            ids, positions, distances = structure.crystal.atoms_round(centre, reach)
            columns = {
                **_atom_columns(structure, ids),
                "Gap": distances - diameter / 2,
                _DIRECTIONS: np.full(len(ids), directions, np.int32),
            }
            linings.append(Grid.of_vertices(positions, columns))
        if not spheres:
            self.warn("The atoms fill all space, so there are no pores. Check the radii.")
        summary = {
            _DIRECTIONS: np.arange(len(diameters), dtype=np.int32),
            _DIAMETER: diameters,
            "Center": np.where(diameters[:, None] > 0, sizes.centres, np.nan),
            "ChannelDimension": np.full(len(diameters), sizes.dimension(self.settings.Probe)),
            **as_rows(sizes.columns(), sizes.decisions, len(diameters)),
        }
        ports = {
            "Spheres": Grid.joined(spheres).to_vtk(_COLOR),
            Port.ATOMS: Grid.joined(linings).to_vtk(_COLOR),
            "Diameters": table(summary),
        }
        return decided(ports, sizes.decisions)


class PoreSpace(_OfStructure):
    def compute(self, data: Any) -> Ports:
        structure = self.structure(data)
        return self.ranks.together(lambda: {} if self.ranks.rank else self._ports(structure))

    def _ports(self, structure: Structure) -> Ports:
        probe, crystal = self.settings.ProbeRadius, structure.crystal
        voids = structure.voids(None if probe == AUTOMATIC else probe)
        space, samples = structure.space(voids), Samples(voids, self.settings.Resolution)
        is_channel = space.pores["Dimension"] > 0
        if not len(is_channel):
            self.warn("The probe fits nowhere. Check ProbeRadius and the atoms' radii.")
        ports = {}
        for name, shown, colour in ("Channels", is_channel, _BLUE), ("Pockets", ~is_channel, _GOLD):
            grid = samples.solids(space.pores, shown)
            grid.cell_data[_COLOR] = np.full((len(grid.cell_data["PoreId"]), 3), colour, np.uint8)
            ports[name] = grid.to_vtk(_COLOR)
        ids, positions = crystal.atoms_in_cell()
        columns = _atom_columns(structure, ids)
        ports |= {
            Port.ATOMS: Grid.of_vertices(positions, columns).to_vtk(_COLOR),
            Port.BONDS: _half_bonds(structure, ids, positions, columns[_COLOR]).to_vtk(_COLOR),
            Port.BOX: box(crystal.origin, crystal.cell),
            Port.PORES: table(space.pores),
            "Summary": table(as_rows(space.columns(), space.decisions)),
        }
        return decided(ports, space.decisions)


def _atom_columns(structure: Structure, ids: Ids) -> Columns:
    own = rows(structure.atoms.arrays, ids)
    return {
        **own,
        names.SOURCE_POINT_ID: structure.source_ids[ids],
        "Radius": structure.radii[ids],
        _COLOR: _element_colours(own, len(ids)),
    }


def _half_bonds(structure: Structure, ids: Ids, positions: Points, colours: Array) -> Grid:
    """From each atom to the middle of its bonds, so that none runs across the cell."""
    ends, vectors, _ = structure.bonds()
    firsts, stops = (np.searchsorted(ids, ends.T.ravel(), side) for side in ("left", "right"))
    atoms = ranges(firsts, stops - firsts)
    middles = positions[atoms] + np.vstack([vectors, -vectors]).repeat(stops - firsts, axis=0) / 2
    lines = np.column_stack([atoms, len(positions) + np.arange(len(atoms))])
    return Grid(np.vstack([positions, middles]), [(LINE, lines)], {}, {_COLOR: colours[atoms]})


def _lining_depth(diameter: float, radii: Values) -> float:
    """How far from a sphere an atom's surface may be, so that one layer of atoms counts."""
    return min(diameter / 4, float(radii.mean()) / 2 or diameter / 20)


def _element_colours(arrays: Columns, count: int) -> Array:
    if (numbers := atomic_numbers_in(arrays)) is None:
        return np.full((count, 3), 180, np.uint8)
    return (255 * of_kinds()[numbers]).astype(np.uint8)


def _sphere(centre: Points, diameter: float, directions: int) -> Grid:
    mesh = unit_sphere(64)
    normals, corners = (
        from_vtk(mesh.GetPoints().GetData()),
        from_vtk(mesh.GetPolys().GetConnectivityArray()),
    )
    assert normals is not None and corners is not None
    triangles = corners.reshape(-1, 3).copy()
    count = len(triangles)
    columns = {
        _DIRECTIONS: np.full(count, directions, np.int32),
        _DIAMETER: np.full(count, diameter),
        _COLOR: np.full((count, 3), _BLUE if directions else _GOLD, np.uint8),
    }
    return Grid(centre + normals * diameter / 2, [(TRIANGLE, triangles)], {}, columns)
