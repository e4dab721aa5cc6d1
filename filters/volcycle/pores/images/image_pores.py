"""The pore space of an image, as its user gets it."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...geometry.lattice import Lattice
from ...names import UNIT
from ...runtime.arrays import Ids
from ...runtime.progress import progress
from ...runtime.tables import Table
from .basins import basins_of
from .drainage import crossing_rank
from .network import tables_of
from .openpnm import save_network
from .saddles import saddles_of
from .segmented import SegmentedImage
from .watershed import pores_of


@dataclass(frozen=True, eq=False)
class ImagePores(SegmentedImage):
    """Lengths are in `unit`. A radius ends at the centre of a solid pixel.

    Attributes:
        porosity: The void's part of the sample.
        open_porosity: The part that is joined to an edge, or runs through a periodic image.
        closed_porosity: The rest.
        largest: The diameter of the largest sphere that fits anywhere.
        crossing: For each axis of the array, that of the largest sphere that gets across; or 0.
        coordination: The mean number of throats of a pore in the network; NaN if there is none.
        labels: Each pixel's PoreId; -1 in the solid and where masked.
        pores: A row for each pore: PoreId, Volume, Diameter, Center, Throats, AtEdge, IsOpen, and
            InNetwork if it is open and has a throat.
        throats: A row for each two pores that touch: PoreIds, Diameter, Center, Length, Area, Span
            and InNetwork.
        axes, first_centre, unit, decisions: See `SegmentedImage`.
    """

    porosity: float
    open_porosity: float
    closed_porosity: float
    largest: float
    crossing: tuple[float, ...]
    coordination: float
    labels: Ids = field(repr=False)
    pores: Table = field(repr=False)
    throats: Table = field(repr=False)

    def columns(self) -> dict[str, Any]:
        """As one row of a table."""
        return {
            "Porosity": self.porosity,
            "OpenPorosity": self.open_porosity,
            "ClosedPorosity": self.closed_porosity,
            "LargestDiameter": self.largest,
            **{
                f"CrossingDiameter{name}": self.crossing[k] for name, k in self.axes_by_name.items()
            },
            "Pores": len(self.pores["PoreId"]),
            "Throats": len(self.throats["Diameter"]),
            "NetworkPores": int(self.pores["InNetwork"].sum()),
            "MeanCoordination": self.coordination,
            UNIT: self.unit,
        }

    def table(self) -> Table:
        """The same, for `pandas.DataFrame`."""
        return Table.of_row(self.columns())

    def save_network(self, path: str | os.PathLike[str]) -> None:
        """Write the pores and the throats that are `InNetwork` for OpenPNM, in metres.

        Args:
            path: An `.npz` file, for `openpnm.io.network_from_porespy(dict(numpy.load(path)))`.

        Example:
            image_pores(scan, solid="dark", spacing=3, unit="µm").save_network("network.npz")
        """
        save_network(self, self.labels, self.pores, self.throats, Path(path))


def pores_of_image(sample: SegmentedImage, min_persistence: float | None = None) -> ImagePores:
    """By default a peak must stand out by more than a pixel, which the grid alone can make it."""
    void = sample.void
    least = Lattice(void.axes).lengths.max() if min_persistence is None else min_persistence
    if not 0 <= least < math.inf:
        raise ValueError(f"The least persistence is {min_persistence}: give a length from 0.")
    basins = basins_of(void)
    progress("Finding throats", 0.5)
    saddles = saddles_of(void, basins)
    crossing = [crossing_rank(void, basins, saddles, axis) for axis in void.own_axes]
    found = pores_of(void, basins, saddles, least)
    del basins, saddles
    pores, throats = tables_of(void, found, sample.first_centre)
    is_open, degrees = pores["IsOpen"], pores["Throats"][pores["InNetwork"]]
    return ImagePores(
        **vars(sample),
        porosity=float(found.sizes.sum() / void.size),
        open_porosity=float(found.sizes[is_open].sum() / void.size),
        closed_porosity=float(found.sizes[~is_open].sum() / void.size),
        largest=float(pores["Diameter"][0]),
        crossing=tuple((2 * void.radii[crossing]).tolist()),
        coordination=float(degrees.mean()) if len(degrees) else math.nan,
        labels=void.as_given(found.pieces.labels),
        pores=pores,
        throats=throats,
    )
