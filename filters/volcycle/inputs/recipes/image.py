"""The kind "image": the level sets of an image, or of the signed distance from its solid."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...homology.complexes.filtration import Filtration
from ...homology.filtrations import images
from ...homology.filtrations.cubical import Image, image_filtration
from ...homology.filtrations.distances import distances_across, ranked_distances
from ...homology.filtrations.levels import ranked
from ...runtime import limits
from ...runtime.arrays import Array, Ids, Mask, Points, Values
from ...runtime.pooling import ALONE, current_team, own_part, stacked
from ...runtime.ranks import Ranks
from .recipe import InputKind, Recipe


@dataclass(frozen=True, eq=False)
class ImageRecipe(Recipe):
    kind = "image"

    hidden: Array | None = None  # Under the mask, for `simplify` to give back. It is not saved.

    @limits.within_memory("The image", "Crop or downsample it.")
    def build(self) -> Filtration:
        options = self.options
        values, mask = images.checked_image(self.values, self.data.get("mask"))
        periodic = images.checked_periodic(options.get("periodic", False), values.shape)
        superlevel = options["superlevel"]
        team = current_team() if len(values) >= current_team().size else ALONE
        if self.threshold is None:
            levels, ranks = ranked(values, mask, superlevel, team)
        else:
            levels, ranks = self._distances(values, mask, periodic, team)
        image = Image(levels, ranks, periodic, not options["on_cells"], self.axes, self.origin)
        return image_filtration(image, superlevel, self.unit, self.is_infinite, self.stores_cells)

    def _distances(
        self, values: Array, mask: Mask | None, periodic: tuple[bool, ...], team: Ranks
    ) -> tuple[Values, Ids]:
        options, threshold = self.options, self.options["threshold"]
        own = values[own_part(team, len(values))]
        solid = stacked(team, own < threshold if options["solid_below"] else own >= threshold)
        where = True if mask is None else mask
        if solid.all(where=where) or not solid.any(where=where):
            known = values if mask is None else values[mask]
            raise ValueError(
                f"The whole image lies on one side of the threshold {threshold:g}. Set "
                f"Threshold within the range of its values, {known.min():g} to {known.max():g}."
            )
        steps = self.axes if options.get("sheared") else np.linalg.norm(self.axes, axis=1)
        if self.has_exact_ties and not options["superlevel"]:
            return ranked_distances(solid, steps, periodic, mask, team=team)
        return ranked(distances_across(solid, steps, periodic, mask), mask, options["superlevel"])

    @property
    def has_exact_ties(self) -> bool:
        """Whether equal distances are tied however they are rounded."""
        return True

    @property
    def stores_cells(self) -> bool:
        """Whether it does so however large the image is."""
        return False

    @property
    def unit(self) -> str:
        return "value" if self.threshold is None else "distance"

    @property
    def length_unit(self) -> str:
        return str(self.options.get("length_unit", ""))

    @property
    def input_kind(self) -> InputKind:
        return InputKind.IMAGE

    @property
    def size(self) -> int:
        return int(self.data["mask"].sum()) if "mask" in self.data else self.values.size

    @property
    def values(self) -> Array:
        return self.data["image"]

    @property
    def threshold(self) -> float | None:
        """Between the phases of a signed distance; None for level sets."""
        threshold: float | None = self.options["threshold"]
        return threshold

    @property
    def axes(self) -> Points:
        """The step in space along each axis of the values."""
        return self.data["axes"]

    @property
    def origin(self) -> Points:
        """Of the grid's points, which are the pixels' corners or else their centres."""
        return self.data["origin"]

    @property
    def first_centre(self) -> Points:
        centre: Points = self.origin + 0.5 * self.options["on_cells"] * self.axes.sum(axis=0)
        return centre

    def input_ids(self, pixels: Ids) -> Ids:
        """From rows of indices into the values to VTK's ids, which run from the bottom row up."""
        crop = self.options.get("cropped", {"first": 0, "whole": self.values.shape})
        indices, shape = list((pixels + crop["first"]).T), crop["whole"]
        if self.options.get("top_row_first"):
            indices[-2] = shape[-2] - 1 - indices[-2]
        ids: Ids = np.ravel_multi_index(tuple(indices), shape)
        return ids
