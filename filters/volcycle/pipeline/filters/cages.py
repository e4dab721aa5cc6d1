"""The cages of a framework, drawn by their bonds."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import names
from ...inputs.columns import atomic_numbers_in, rows
from ...names import Port
from ...pores.crystals.cage_kinds import NO_CAGES, CageKinds
from ...pores.crystals.structure import Structure
from ..bridge.convert import LINE, Grid, table
from ..outputs.colours import of_kinds
from ..outputs.solids import balls
from ..outputs.summaries import as_rows, decided
from ..outputs.surroundings import box
from .algorithm import Ports
from .pores import StructureFilter

_KIND, _COLOR = "Kind", "Color"
_OF_KINDS = np.array(
    [(255, 200, 60), (70, 140, 255), (90, 200, 120), (200, 110, 220), (250, 140, 80)], np.uint8
)


class Cages(StructureFilter):
    def compute(self, data: Any) -> Ports:
        structure = self.structure(data)
        return self.ranks.together(lambda: {} if self.ranks.rank else self._ports(structure))

    def _ports(self, structure: Structure) -> Ports:
        found, crystal = CageKinds(structure), structure.crystal
        if not found.kinds:
            self.warn(NO_CAGES.format(found.decisions["bonds"]))
        most = None if self.settings.AllCages else 1
        shown = [(k, cage) for k, kind in enumerate(found.kinds) for cage in kind.tiles[:most]]
        kinds, cages = np.array(shown, np.int64).reshape(-1, 2).T
        bonds = Grid.joined([_half_bonds(structure, found, *cage) for cage in shown])
        fitting = np.array([np.append(*found.cages[k].largest_sphere()) for k in cages])
        centres, diameters = fitting.reshape(-1, 4)[:, :3], fitting.reshape(-1, 4)[:, 3]
        spheres = {
            _KIND: kinds.astype(np.int32),
            "Diameter": diameters,
            _COLOR: _OF_KINDS[kinds % len(_OF_KINDS)],
        }
        ports = {
            Port.BONDS: bonds.to_vtk(_COLOR),
            "Spheres": balls(centres, diameters / 2, spheres, sides=48),
            Port.BOX: box(crystal.origin, crystal.cell),
            "Kinds": table(found.table() | as_rows({}, found.decisions, len(found.kinds))),
        }
        ports["Spheres"].GetPointData().SetActiveScalars(_COLOR)
        return decided(ports, found.decisions)


def _half_bonds(structure: Structure, found: CageKinds, kind: int, cage: int) -> Grid:
    """From each atom to the middle of its bonds, in its element's colour."""
    atoms, positions, ends = found.framework(cage)
    numbers = atomic_numbers_in(rows(structure.atoms.arrays, atoms[ends[:, 0]]))
    colours = np.full((len(ends), 3), 0.7) if numbers is None else of_kinds()[numbers]
    columns = {
        _KIND: np.full(len(ends), kind, np.int32),
        "CageId": np.full(len(ends), cage, np.int32),
        names.SOURCE_POINT_ID: structure.source_ids[atoms[ends[:, 0]]],
        _COLOR: (255 * colours).astype(np.uint8),
    }
    lines = np.column_stack([ends[:, 0], len(atoms) + np.arange(len(ends))])
    return Grid(np.vstack([positions, positions[ends].mean(axis=1)]), [(LINE, lines)], {}, columns)
