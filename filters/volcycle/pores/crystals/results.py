"""What is known of the pores of a crystal or a molecule."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...runtime.arrays import Array, Ids, Points, Values
from ...runtime.tables import Table

AXES = "a", "b", "c"


@dataclass(frozen=True)
class PoreDiameters:
    """Measured from the atoms' surfaces, in the unit of their coordinates.

    Attributes:
        largest: The largest cavity diameter (LCD): of the largest sphere that fits anywhere.
        limiting: Of the largest that travel in 1, 2 and 3 directions; 0 if none does. The first is
            the pore-limiting diameter (PLD). Channels that do not meet do not add their directions.
        centres: Of the first sphere, then where the others jam.
        decisions: The cell, the radii and the bonds that were used.
        along_path: Of the largest sphere in the channels that `limiting[0]` travels.
        ring: The atoms of the ring of bonds round that one's window, in order; or none. It is the
            smallest that the sphere's path threads, among those that reach at most one bond further
            from the window than the nearest does. It is sought up to 12 bonds from the rim.
        ring_formula: Such as "Si8O8".
        along_axes: The PLD for crossing the cell along a, along b and along c.
    """

    largest: float
    limiting: tuple[float, ...]
    centres: Points = field(repr=False, compare=False)
    decisions: dict[str, str] = field(compare=False)
    along_path: float
    ring: Ids = field(repr=False, compare=False)
    ring_formula: str
    along_axes: tuple[float, ...]

    @property
    def lcd(self) -> float:
        return self.largest

    @property
    def pld(self) -> float:
        return self.limiting[0]

    def dimension(self, probe: float = 0.0) -> int:
        """Of the channels: in how many directions a sphere of this diameter travels."""
        return sum(diameter > probe for diameter in self.limiting)

    def columns(self) -> dict[str, Any]:
        """As one row of a table."""
        names = "LimitingDiameter", "LimitingDiameter2D", "LimitingDiameter3D"
        return {
            "LCD": self.lcd,
            "PLD": self.pld,
            **{f"PLD_{axis}": size for axis, size in zip(AXES, self.along_axes, strict=False)},
            "LargestDiameter": self.largest,
            **dict(zip(names, self.limiting, strict=False)),
            "PathDiameter": self.along_path,
            "WindowRing": self.ring_formula,
            "WindowRingSize": len(self.ring),
        }

    def table(self) -> Table:
        """One row, for `pandas.DataFrame`."""
        return Table.of_row(self.columns())


class Amounts(NamedTuple):
    """Volumes in cm³ and areas in m²; NaN where the mass or the unit of length is unknown."""

    volume: float
    area: float
    blocked_volume: float
    blocked_area: float
    occupiable_volume: float
    blocked_occupiable_volume: float


@dataclass(frozen=True)
class PoreSpace:
    """What a probe reaches: per cell, in the unit of the coordinates.

    Channels run through the crystal. Pockets, whose figures begin with `blocked`, have room for the
    probe, but it cannot get there. A molecule's pockets are its closed cavities, and its figures
    for channels and for the cell are NaN.

    Attributes:
        occupiable_volume, blocked_occupiable_volume: What the probe itself can cover. This is the
            pore volume that adsorption measures.
        occupiable_error, blocked_occupiable_error: Three standard errors of those.
        volume, blocked_volume: Where the probe's centre can be, which is far less. Exact.
        area, blocked_area: Of the surface that its centre traces: the accessible surface. Exact.
        dimension: In how many directions the probe travels.
        probe_radius: The one that was used.
        cell_volume: Of the whole cell.
        density: In g/cm³.
        per_gram, per_cm3: The volumes and the areas, for so much of the crystal.
        pores: A row for each channel and pocket: PoreId, Dimension, OccupiableVolume and its
            OccupiableVolumeError, ProbeCenterVolume, Area, Center and, for a protein, Residues.
        decisions: The cell, the radii and the probe that were used.
    """

    occupiable_volume: float
    blocked_occupiable_volume: float
    occupiable_error: float = field(repr=False)
    blocked_occupiable_error: float = field(repr=False)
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
    pores: Table = field(repr=False, compare=False)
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
            for label, name in ("Occupiable", "occupiable_volume"), ("ProbeCenter", "volume"):
                column, volume = f"{prefix}{label}Volume", getattr(self, kind + name)
                row[column] = volume
                if label == "Occupiable":
                    row[f"{column}Error"] = getattr(self, f"{kind}occupiable_error")
                row[f"{column}Fraction"] = volume / self.cell_volume
                row[f"{column}PerGram"] = getattr(self.per_gram, kind + name)
            row |= {
                f"{prefix}Area": getattr(self, f"{kind}area"),
                f"{prefix}AreaPerGram": getattr(self.per_gram, f"{kind}area"),
                f"{prefix}AreaPerCm3": getattr(self.per_cm3, f"{kind}area"),
            }
        return row

    def table(self) -> Table:
        """One row, for `pandas.DataFrame`."""
        return Table.of_row(self.columns())


@dataclass(frozen=True, eq=False)
class WidestPath:
    """A curve of close points, in the unit of the coordinates. No cell's face cuts it.

    Attributes:
        points: Through a crystal, the last is an image of the first.
        radii: At each point, that of the largest sphere which touches no atom.
        nearest_atoms: The atom that this sphere rests on, by its id in the input.
        residues: That atom's residue, in a protein; else None.
        shift: By how many cells along a, b and c the path advances; None in a molecule.
        decisions: The cell and the radii that were used.
    """

    points: Points = field(repr=False)
    radii: Values = field(repr=False)
    nearest_atoms: Ids = field(repr=False)
    residues: Array | None = field(repr=False)
    shift: tuple[int, ...] | None
    decisions: dict[str, str]

    @property
    def distances(self) -> Values:
        """Of each point from the first, along the path."""
        return np.append(0, np.linalg.norm(np.diff(self.points, axis=0), axis=1).cumsum())

    @property
    def length(self) -> float:
        return float(self.distances[-1])

    @property
    def bottleneck_radius(self) -> float:
        return float(self.radii.min())

    def table(self) -> Table:
        """A row for each point, for `pandas.DataFrame`."""
        columns = {
            "Distance": self.distances,
            "Radius": self.radii,
            "Center": self.points,
            "NearestAtom": self.nearest_atoms,
        }
        return Table(columns if self.residues is None else {**columns, "Residue": self.residues})
