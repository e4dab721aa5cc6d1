"""The kind "alpha": points with weights, and perhaps a cell and bonds."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...geometry.simplices import SimplexGeometry
from ...homology.complexes.bonds import Bonds
from ...homology.complexes.filtration import Filtration
from ...homology.filtrations.alpha import TODAY, AlphaRules, alpha_filtration
from ...readers.units import ANGSTROM
from ...runtime.arrays import Array, Ids, Points
from ..atoms.atoms import Trajectory
from ..atoms.bonds import bond_vectors
from ..atoms.hydrogen_bonds import HYDROGEN
from ..columns import array_called, atomic_numbers_in, labels_in, rows, types_in
from .recipe import InputKind, Recipe


@dataclass(frozen=True, eq=False)
class AlphaRecipe(Recipe):
    kind = "alpha"
    has_surface = True

    trajectory: Trajectory | None = None  # For bonds that are sought later. It is not saved.

    @property
    def rules(self) -> AlphaRules:
        return TODAY

    def build(self) -> Filtration:
        weights, squared = self.data["weights"], self.options["squared"]
        result = alpha_filtration(
            self.points,
            weights,
            self.lattice,
            infinite=self.is_infinite,
            selected=self.data.get("selected"),
            tolerance=self.options["tolerance"],
            squared=squared,
            rules=self.rules,
        )
        result.scale = replace(result.scale, unit=self.unit)
        result.elements = labels_in(self.arrays)
        if (bonds := self.bonds) is not None:
            assert isinstance(result.geometry, SimplexGeometry)
            vectors = bond_vectors(bonds, self.points, self.lattice)
            result.bonds = Bonds.in_complex(bonds[:, :2], vectors, result.geometry)
        return result

    @property
    def unit(self) -> str:
        if self.options["squared"]:
            return "squared radius"
        # With weights, "radius" would pass for a distance from the atoms' surfaces.
        return "root of power distance" if self.data["weights"].any() else "radius"

    @property
    def input_kind(self) -> InputKind:
        kinds_of_array = rows(self.arrays, np.empty(0, np.int64))
        if atomic_numbers_in(kinds_of_array) is not None:
            return InputKind.ELEMENTS
        if types_in(kinds_of_array) is not None or self.lattice is not None:
            return InputKind.PARTICLES
        return InputKind.SCAN

    @property
    def length_unit(self) -> str:
        assumed = ANGSTROM if self.input_kind == InputKind.ELEMENTS else ""
        return str(self.options.get("length_unit", assumed))

    @property
    def points(self) -> Array:
        return self.data["points"]

    @property
    def lattice(self) -> Points | None:
        return self.data.get("lattice")

    @property
    def bonds(self) -> Ids | None:
        """Rows of two points and, in a periodic cell, the image shift of the second."""
        return self.data.get("bonds")

    @property
    def atom_ids(self) -> Ids | None:
        if (name := array_called(self.arrays, "id")) is None:
            return None
        ids = self.arrays[name]
        if ids.ndim > 1 or ids.dtype.kind not in "iuf":
            return None
        are_whole = (
            (ids >= 0) & (ids < 2 ** (53 if ids.dtype.kind == "f" else 63)) & (ids == np.rint(ids))
        ).all()
        return ids.astype(np.int64) if are_whole and len(np.unique(ids)) == len(ids) else None


def missing_bonds(filtration: Filtration) -> str:
    """A warning if the complex lacks some bonds. A duplicate point's are those of its twin."""
    if filtration.bonds is None:
        return ""
    missing = filtration.bonds.ends[filtration.bonds.edges < 0]
    missing = missing[~np.isin(missing, filtration.duplicate_points).any(axis=1)]
    if not len(missing):
        return ""
    first, second = missing[0].tolist()
    labels = filtration.elements
    kinds = "" if labels is None else f" ({labels[first]}-{labels[second]})"
    return (
        f"{len(missing):,} bonds are no edges of the complex, so no ring runs along them. The "
        f"first joins points {first} and {second}{kinds}. {cure_for_missing(filtration.decisions)}"
    )


def cure_for_missing(decisions: dict[str, str]) -> str:
    if HYDROGEN in decisions.get("bonds", ""):
        return 'A hydrogen atom lies on each hydrogen bond: select "not H".'
    return "Use shorter bonds, all atoms, or more equal radii."
