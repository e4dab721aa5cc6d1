"""The pore space of an image, as its user gets it."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...homology.complexes.filtration import Filtration
from ...inputs.columns import Columns
from ...inputs.recipes.image import ImageRecipe
from ...runtime.arrays import Ids, Points
from .watershed import network_of


@dataclass(frozen=True, eq=False)
class ImagePores:
    """Lengths are in the unit of the spacing. A radius ends at the centre of a solid pixel.

    Attributes:
        porosity: The void's part of the sample.
        open_porosity: The part that is joined to an edge, or runs through a periodic image.
        closed_porosity: The rest.
        largest: The diameter of the largest sphere that fits anywhere.
        crossing: For each axis of the array, that of the largest sphere that gets across; or 0.
        labels: Each pixel's PoreId; -1 in the solid and where masked.
        pores: A row for each pore: PoreId, Volume, Diameter, Center, Throats, AtEdge and IsOpen.
        throats: A row for each two pores that touch: PoreIds, Diameter and Center.
        axes, first_centre: The pixel with these indices lies at `indices @ axes + first_centre`.
        decisions: The solid, the connectivity and the spacing that were used.
    """

    porosity: float
    open_porosity: float
    closed_porosity: float
    largest: float
    crossing: tuple[float, ...]
    labels: Ids = field(repr=False)
    pores: Columns = field(repr=False)
    throats: Columns = field(repr=False)
    axes: Points = field(repr=False)
    first_centre: Points = field(repr=False)
    decisions: dict[str, str] = field(repr=False)

    def columns(self) -> dict[str, Any]:
        """As one row of a table."""
        order = np.argsort(np.abs(self.axes).argmax(axis=1)).tolist()
        return {
            "Porosity": self.porosity,
            "OpenPorosity": self.open_porosity,
            "ClosedPorosity": self.closed_porosity,
            "LargestDiameter": self.largest,
            **{f"CrossingDiameter{'XYZ'[k]}": self.crossing[axis] for k, axis in enumerate(order)},
            "Pores": len(self.pores["PoreId"]),
            "Throats": len(self.throats["Diameter"]),
        }


def pores_of_image(filtration: Filtration, min_persistence: float | None = None) -> ImagePores:
    recipe = filtration.recipe
    if not isinstance(recipe, ImageRecipe) or recipe.threshold is None:
        raise ValueError(
            "The image has no two distinct phases, so its pores are in doubt. Give the threshold "
            "between the void and the solid."
        )
    if min_persistence is not None and not 0 <= min_persistence < math.inf:
        raise ValueError(f"The least persistence is {min_persistence}: give a length from 0.")
    network = network_of(filtration, min_persistence)
    volumes, is_open = network.pores["Volume"], network.pores["IsOpen"]
    kept = "solid", "connectivity", "spacing", "cell"
    return ImagePores(
        float(volumes.sum() / network.sample_size),
        float(volumes[is_open].sum() / network.sample_size),
        float(volumes[~is_open].sum() / network.sample_size),
        float(network.pores["Diameter"][0]),
        network.crossing,
        network.labels,
        network.pores,
        network.throats,
        network.axes,
        network.first_centre,
        {name: text for name, text in filtration.decisions.items() if name in kept},
    )
