"""What atoms mean when their pores are measured, and the measures with their units."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...geometry.cloud import checked_points
from ...inputs.atoms.atoms import Atoms, Warn, mass_of
from ...inputs.atoms.balls import bonds_of, cell_in_words, cell_of, own_sizes, weights_of
from ...inputs.atoms.bonds import bond_vectors
from ...inputs.atoms.selecting import selection_of
from ...inputs.columns import Columns, atomic_numbers_in, labels_in, rows
from ...inputs.options import AUTO, Request
from ...networks.formulas import formulas
from ...readers.units import ANGSTROMS
from ...runtime.arrays import Ids, Points, Values
from .crystal import Crystal
from .diameters import diameters_of
from .space import pore_sizes
from .voids import Voids
from .windows import ring_round

NITROGEN = 1.86  # The usual probe's radius, in ångströms.
_CM, _M = 1e-8, 1e-10  # An ångström.


@dataclass(frozen=True)
class PoreDiameters:
    """Measured from the atoms' surfaces, in the unit of their coordinates.

    Attributes:
        largest: Of the largest sphere that fits anywhere.
        limiting: Of the largest that travel in 1, 2 and 3 directions; 0 if none does.
        centres: Of the first sphere, then where the others jam.
        decisions: The cell, the radii and the bonds that were used.
        along_path: Of the largest sphere in the channels that `limiting[0]` travels.
        ring: The atoms of the smallest ring of bonds round that one's window, in order; or none.
        ring_formula: Such as "Si8O8".
    """

    largest: float
    limiting: tuple[float, ...]
    centres: Points = field(repr=False, compare=False)
    decisions: dict[str, str] = field(compare=False)
    along_path: float
    ring: Ids = field(repr=False, compare=False)
    ring_formula: str

    def dimension(self, probe: float = 0.0) -> int:
        """Of the channels: in how many directions a sphere of this diameter travels."""
        return sum(diameter > probe for diameter in self.limiting)

    def columns(self) -> dict[str, Any]:
        """What a table says of them besides each sphere's own diameter."""
        return {
            "PathDiameter": self.along_path,
            "WindowRing": self.ring_formula,
            "WindowRingSize": len(self.ring),
        }


class Amounts(NamedTuple):
    """Volumes in cm³ and areas in m²; NaN where the mass or the unit of length is unknown."""

    volume: float
    area: float
    blocked_volume: float
    blocked_area: float


@dataclass(frozen=True)
class PoreSpace:
    """Where a probe's centre can be: per cell, in the unit of the coordinates.

    Attributes:
        volume, area: Of the channels, which run through the crystal.
        blocked_volume, blocked_area: Of the pockets, which the probe fits into but cannot reach.
        dimension: In how many directions the probe travels.
        probe_radius: The one that was used.
        cell_volume: Of the whole cell.
        density: In g/cm³.
        per_gram, per_cm3: The two volumes and the two areas, for so much of the crystal.
        pores: A row for each channel and pocket: PoreId, Dimension, Volume, Area and Center.
        decisions: The cell, the radii and the probe that were used.
    """

    volume: float
    area: float
    blocked_volume: float
    blocked_area: float
    dimension: int
    probe_radius: float
    cell_volume: float
    density: float
    per_gram: Amounts = field(repr=False, compare=False)
    per_cm3: Amounts = field(repr=False, compare=False)
    pores: Columns = field(repr=False, compare=False)
    decisions: dict[str, str] = field(repr=False, compare=False)

    def columns(self) -> dict[str, Any]:
        """As one row of a table."""
        channels = int(np.count_nonzero(self.pores["Dimension"]))
        row = {
            "CellVolume": self.cell_volume,
            "Density": self.density,
            "ProbeRadius": self.probe_radius,
            "ChannelDimension": self.dimension,
            "Channels": channels,
            "Pockets": len(self.pores["Dimension"]) - channels,
        }
        for prefix, kind in ("", ""), ("Blocked", "blocked_"):
            volume, area = f"{kind}volume", f"{kind}area"
            row |= {
                f"{prefix}Volume": getattr(self, volume),
                f"{prefix}VolumeFraction": getattr(self, volume) / self.cell_volume,
                f"{prefix}VolumePerGram": getattr(self.per_gram, volume),
                f"{prefix}Area": getattr(self, area),
                f"{prefix}AreaPerGram": getattr(self.per_gram, area),
                f"{prefix}AreaPerCm3": getattr(self.per_cm3, area),
            }
        return row


class Structure:
    """Periodic atoms that have a size. Its methods give the measures.

    Attributes:
        atoms, radii: Of the selected atoms.
        source_ids: Their ids in the input.
    """

    def __init__(self, atoms: Atoms, request: Request, warn: Warn) -> None:
        atoms = replace(atoms, points=checked_points(atoms.points))
        lattice = cell_of(atoms, request, warn)
        if lattice is None or not len(atoms.points):
            raise ValueError(
                "Pores are measured in a periodic structure: give its atoms, with a cell that is "
                "declared periodic. For another, give `lattice`, in a shell --cell or --periodic, "
                "or in ParaView set Periodic."
            )
        if request.radius_array:
            request = replace(request, radii=None)
        elif not _has_sizes(atoms, request):
            if labels_in(atoms.arrays) is None:
                raise ValueError(
                    "Pores are measured from the atoms' surfaces, and these have neither radii nor "
                    "elements. Give radii, or 'none' to measure from the points."
                )
            request = replace(request, radii="vdw")
        selected, selected_text = selection_of(atoms, request)
        ids = np.arange(len(atoms.points)) if selected is None else np.flatnonzero(selected)
        weights, text = weights_of(atoms, request, selected)
        if (weights[ids] < 0).any():
            raise ValueError("Pores are measured from radii, and a negative weight has none.")
        self.atoms = replace(atoms, points=atoms.points[ids], arrays=rows(atoms.arrays, ids))
        self.source_ids: Ids = ids
        self.radii: Values = np.sqrt(weights[ids])
        self.crystal = Crystal.of(self.atoms.points, self.radii, lattice)
        self.decisions = {"cell": cell_in_words(atoms, lattice), "radii": text}
        if selected_text:
            self.decisions["selection"] = selected_text
        if atoms.unit:
            self.decisions["unit"] = atoms.unit
        request = replace(request, bonds=AUTO) if request.bonds is None else request
        self._find_bonds = partial(bonds_of, atoms, request, lattice, selected, warn)
        self._lattice = lattice

    def bonds(self) -> tuple[Ids, Points, str]:
        """Their ends, their vectors and their rule. By default, the network's."""
        bonds, rule = self._find_bonds()
        if bonds is None:
            return np.empty((0, 2), np.int64), np.empty((0, 3)), rule
        bonds = np.hstack([np.searchsorted(self.source_ids, bonds[:, :2]), bonds[:, 2:]])
        return bonds[:, :2], bond_vectors(bonds, self.atoms.points, self._lattice), rule

    def formula(self, ids: Ids) -> str:
        labels = labels_in(self.atoms.arrays)
        if labels is None or not len(ids):
            return ""
        return str(formulas(labels[ids], np.zeros(len(ids), np.int64), 1)[0])

    def diameters(self) -> PoreDiameters:
        ends, vectors, rule = self.bonds()
        sizes, centres, along_path, window = diameters_of(self.crystal)
        largest, *limiting = sizes.tolist()
        ring = ring_round(window, ends, vectors)
        decisions = {**self.decisions, "bonds": rule}
        return PoreDiameters(
            largest,
            tuple(limiting),
            centres,
            decisions,
            float(along_path),
            self.source_ids[ring],
            self.formula(ring),
        )

    def voids(self, probe_radius: float | None) -> Voids:
        """By default for a molecule of nitrogen."""
        if probe_radius is None:
            if math.isnan(self._angstroms):
                raise ValueError(
                    "These points have no known unit of length, so no usual probe. Give the "
                    "probe's radius in their unit, or 0 for the empty space itself."
                )
            probe_radius = NITROGEN / self._angstroms
        return Voids(self.crystal, checked_probe(probe_radius) / self.crystal.unit)

    def distinct(self, voids: Voids) -> Ids:
        """The atoms, without those that the file lists twice."""
        return np.delete(np.arange(len(self.radii)), voids.filtration.duplicate_points)

    def space(self, voids: Voids) -> PoreSpace:
        crystal, dimensions = self.crystal, voids.pores.dimensions
        volumes, areas = pore_sizes(voids)
        kinds = dimensions > 0, dimensions == 0
        sums = [float(sizes[kind].sum()) for kind in kinds for sizes in (volumes, areas)]
        cell_volume = crystal.size * crystal.unit**crystal.dimension
        angstroms = self._angstroms if crystal.dimension == 3 else math.nan
        amounts = np.multiply(sums, 2 * [(angstroms * _CM) ** 3, (angstroms * _M) ** 2])
        cubic_cm, grams = cell_volume * (angstroms * _CM) ** 3, self._grams(self.distinct(voids))
        pores: Columns = {
            "PoreId": np.arange(len(dimensions), dtype=np.int32),
            "Dimension": dimensions.astype(np.int32),
            "Volume": volumes,
            "Area": areas,
            "Center": crystal.to_space(voids.centres(voids.pores.deepest)),
        }
        volume, area, blocked_volume, blocked_area = sums
        probe_radius = voids.probe * crystal.unit
        return PoreSpace(
            volume,
            area,
            blocked_volume,
            blocked_area,
            int(dimensions.max(initial=0)),
            probe_radius,
            cell_volume,
            grams / cubic_cm,
            Amounts(*(amounts / grams).tolist()),
            Amounts(*(amounts / cubic_cm).tolist()),
            pores,
            {**self.decisions, "probe radius": f"{probe_radius:g}"},
        )

    @property
    def _angstroms(self) -> float:
        """In the coordinates' unit of length; NaN if that is unknown."""
        if self.atoms.unit:
            return ANGSTROMS.get(self.atoms.unit, math.nan)
        return math.nan if atomic_numbers_in(self.atoms.arrays) is None else 1.0

    def _grams(self, ids: Ids) -> float:
        from scipy.constants import Avogadro

        return mass_of(self.atoms.arrays, ids, "selection" in self.decisions) / Avogadro


def _has_sizes(atoms: Atoms, request: Request) -> bool:
    ways = request.radii, request.weights, request.weight_array, own_sizes(atoms)["RadiusArray"]
    return any(way is not None for way in ways)


def checked_probe(radius: float) -> float:
    if not 0 <= radius < math.inf:
        raise ValueError(f"The probe's radius is {radius}: give a length, or 0 for a point.")
    return float(radius)
