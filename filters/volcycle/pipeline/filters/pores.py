"""The pores of a crystal or a molecule: their spheres, space, sizes and widest path."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ... import names
from ...cycles.free_radius import has_radii
from ...homology.diagram import Diagram
from ...inputs.atoms.atoms import Atoms
from ...inputs.columns import Columns, atomic_numbers_in, rows
from ...inputs.options import AUTOMATIC
from ...inputs.recipes.alpha import AlphaRecipe
from ...names import Port
from ...pores.crystals.cavities import centre_of
from ...pores.crystals.results import AXES
from ...pores.crystals.structure import Structure
from ...runtime.arrays import Array, Ids, Points, Values, ranges
from ...storage.packing import unpacked
from ..bridge.convert import LINE, TRIANGLE, Grid, blocks_of, column, from_vtk, table
from ..inputs.atoms import gathered_atoms
from ..inputs.settings import request_of
from ..inputs.stock_readers import lost_cell
from ..outputs.colours import of_kinds
from ..outputs.pore_space import Samples, occupiable_surfaces, pore_data
from ..outputs.solids import balls, unit_sphere
from ..outputs.summaries import as_rows, decided
from ..outputs.surroundings import box
from ..state.receiving import pairs_of_input
from .algorithm import Algorithm, Ports
from .trajectories import trajectory_behind

_DIRECTIONS, _DIAMETER = "Directions", "Diameter"
_SPHERE_NAMES = "LCD", "PLD", "PLD in 2 directions", "PLD in 3 directions"
_IN_ROWS = "LargestDiameter", "LimitingDiameter"  # Columns that the spheres' own rows replace.
_COLOR = "Color"
_BETWEEN_SPHERES = 0.25  # Of their radius.
_GOLD, _BLUE = (255, 200, 60), (70, 140, 255)  # Of what stays where it is, and of what travels.


class StructureFilter(Algorithm, abstract=True):
    def structure(self, data: Any) -> Structure:
        if lost_cell(self):  # That notice is added to the error.
            raise ValueError("A crystal's pores cannot be measured without its cell.")
        request = request_of(self.settings)
        atoms = gathered_atoms(data, self.ranks, with_bonds=request.bonds is not None)
        return Structure(replace(atoms, trajectory=trajectory_behind(self)), request, self.warn)


class PoreDiameters(StructureFilter):
    def compute(self, data: Any) -> Ports:
        structure = self.structure(data)
        sizes = self.ranks.together(structure.diameters)
        diameters = np.array([sizes.largest, *sizes.limiting])
        spheres, linings = [], []
        for directions in np.flatnonzero(diameters).tolist():
            centre, diameter = sizes.centres[directions], diameters[directions]
            spheres.append(_sphere(centre, diameter, directions))
            linings.append(lining := _lining(structure, centre[None], diameters[[directions]] / 2))
            lining.point_data[_DIRECTIONS] = np.full(len(lining.positions), directions, np.int32)
        if not spheres:
            self.warn("The atoms fill all space, so there are no pores. Check the radii.")
        row = sizes.columns()
        others = {name: row[name] for name in row if not name.startswith(_IN_ROWS)}
        summary = {
            "Name": np.array(_SPHERE_NAMES[: len(diameters)]),
            _DIRECTIONS: np.arange(len(diameters), dtype=np.int32),
            _DIAMETER: diameters,
            "Center": np.where(diameters[:, None] > 0, sizes.centres, np.nan),
            "ChannelDimension": np.full(len(diameters), sizes.dimension(self.settings.Probe)),
            **as_rows(others, sizes.decisions, len(diameters)),
        }
        ports = {
            "Spheres": Grid.joined(spheres).to_vtk(_COLOR),
            Port.ATOMS: Grid.joined(linings).to_vtk(_COLOR),
            "Diameters": table(summary),
        }
        return decided(ports, sizes.decisions)


class PoreSpace(StructureFilter):
    def compute(self, data: Any) -> Ports:
        structure = self.structure(data)
        return self.ranks.together(lambda: {} if self.ranks.rank else self._ports(structure))

    def _ports(self, structure: Structure) -> Ports:
        probe, crystal = self.settings.ProbeRadius, structure.crystal
        voids = structure.voids(None if probe == AUTOMATIC else probe)
        space, samples = structure.space(voids), Samples(voids, self.settings.Resolution)
        is_channel = space.pores["Dimension"] > 0
        if not len(is_channel):
            where = "nowhere" if crystal.is_periodic else "into no closed cavity"
            self.warn(f"The probe fits {where}. Check ProbeRadius and the atoms' radii.")
        ports = {}
        for name, shown, colour in ("Channels", is_channel, _BLUE), ("Pockets", ~is_channel, _GOLD):
            grid = samples.solids(space.pores.unsplit, shown)
            grid.cell_data[_COLOR] = np.full((len(grid.cell_data["PoreId"]), 3), colour, np.uint8)
            ports[name] = grid.to_vtk(_COLOR)
        covered = occupiable_surfaces(voids, self.settings.Resolution)
        covered.cell_data = pore_data(space.pores.unsplit, covered.cell_data["PoreId"])
        colours = np.array([_GOLD, _BLUE], np.uint8)
        covered.cell_data[_COLOR] = colours[np.sign(covered.cell_data["Dimension"])]
        ids, positions = crystal.atoms_in_cell()
        if not crystal.is_periodic:  # The others would hide the cavities.
            ids = np.unique(voids.linings()[1])
            positions = positions[ids]
        columns = _atom_columns(structure, ids)
        ports |= {
            Port.ATOMS: Grid.of_vertices(positions, columns).to_vtk(_COLOR),
            Port.BONDS: _half_bonds(structure, ids, positions, columns[_COLOR]).to_vtk(_COLOR),
            Port.BOX: box(crystal.origin, crystal.cell),
            Port.PORES: table(space.pores.unsplit),
            "Summary": table(as_rows(space.columns(), space.decisions)),
            "Occupiable": covered.to_vtk(_COLOR),
        }
        return decided(ports, space.decisions)


class PoreSizes(StructureFilter):
    def compute(self, data: Any) -> Ports:
        structure, (first, last) = self.structure(data), self.settings.Range
        if self.settings.Steps < 2:
            raise ValueError(f"Steps is {self.settings.Steps}: give a number from 2.")
        diameters = np.linspace(first, last, self.settings.Steps) if first or last else None
        sizes = self.ranks.together(lambda: structure.sizes(diameters))
        decisions = as_rows({}, structure.decisions, len(sizes["Diameter"]))
        return decided({"Sizes": table({**sizes, **decisions})}, structure.decisions)


class WidestPath(StructureFilter):
    def compute(self, data: Any) -> Ports:
        start = self.settings.Start if self.settings.UseStart else None
        if any(self.ranks.gather(lambda: any(map(_has_pairs, blocks_of(data))))):
            structure, cavity = self._of_pairs(data)
            start = centre_of(cavity) if start is None else start
        else:
            structure = self.structure(data)
        direction = self.choice("Direction", (None, *AXES))
        path = self.ranks.together(lambda: structure.path(direction, start))
        count, profile = len(path.radii), path.table().unsplit
        along = {name: profile[name] for name in ("Distance", "Radius")}
        pieces = np.arange(count - 1)[:, None] + np.arange(2)
        shown = _spaced_out(path.distances, path.radii)
        summary = {"BottleneckRadius": path.bottleneck_radius, "Length": path.length}
        ports = {
            "Profile": table({**profile, **as_rows(summary, path.decisions, count)}),
            "Path": Grid(path.points, [(LINE, pieces)], along).to_vtk("Radius"),
            "Spheres": balls(path.points[shown], path.radii[shown], rows(along, shown)),
            Port.ATOMS: _lining(structure, path.points, path.radii).to_vtk(_COLOR),
        }
        ports["Spheres"].GetPointData().SetActiveScalars("Radius")
        return decided(ports, path.decisions)

    def _of_pairs(self, data: Any) -> tuple[Structure, Diagram]:
        """The diagram's atoms, with its radii and its selection unless the filter has its own."""
        given = pairs_of_input(data, self.ranks, self.warn, self.settings.FormatVersion)
        recipe, request = given.recipe, request_of(self.settings)
        cavity = given.in_degree(2).most_persistent(1)
        if not isinstance(recipe, AlphaRecipe) or not len(cavity):
            raise ValueError("The input has no cavity among atoms: pick a pair of degree 2.")
        if request.select is None:
            request = replace(request, select=recipe.data.get("selected"))
        has_own = request.radii or request.radius_array or request.weight_array
        if not has_own and has_radii(given.filtration):
            request = replace(request, weights=recipe.data["weights"])
        atoms = Atoms(recipe.points, recipe.arrays, recipe.lattice, unit=recipe.length_unit)
        if recipe.lattice is not None and request.lattice is None:
            atoms, request = replace(atoms, lattice=None), replace(request, lattice=recipe.lattice)
        return Structure(atoms, request, self.warn), cavity


def _has_pairs(block: Any) -> bool:
    if unpacked(lambda name: column(block.GetFieldData(), name)) is not None:
        return True
    if block.IsA("vtkDataSet") and block.GetCellData().HasArray(names.PAIR_ID):
        raise ValueError("These are the cycles of a pick. Apply the filter to its port Pairs.")
    return False


def _spaced_out(distances: Values, radii: Values) -> Ids:
    """Points whose spheres overlap enough to look like a tube, with the narrowest."""
    steps = (np.diff(distances, prepend=0) / (_BETWEEN_SPHERES * radii)).cumsum().astype(np.int64)
    return np.union1d(np.unique(steps, return_index=True)[1], [radii.argmin(), len(radii) - 1])


def _lining(structure: Structure, centres: Points, radii: Values) -> Grid:
    depth = _lining_depth(2 * radii.max(), structure.radii)
    ids, positions, gaps = structure.crystal.atoms_round(centres, radii, depth)
    return Grid.of_vertices(positions, {**_atom_columns(structure, ids), "Gap": gaps})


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
