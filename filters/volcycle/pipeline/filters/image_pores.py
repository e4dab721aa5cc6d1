"""The pores of an image, and their network."""

from __future__ import annotations

from typing import Any

from ...inputs.options import AUTOMATIC
from ...inputs.resolving import resolve
from ...names import Port
from ...pores.images.image_pores import pores_of_image
from ..bridge.convert import table
from ..inputs.images import image_request
from ..outputs.pore_network import network_grid, voxel_grid
from ..outputs.summaries import as_rows, decided
from .algorithm import Algorithm, Ports


class ImagePores(Algorithm):
    def compute(self, data: Any) -> Ports:
        pixels, request = image_request(data, self.settings, self.ranks)
        recipe = resolve(pixels, request.for_pores(), self.warn)
        least = self.settings.MinPersistence

        def ports() -> Ports:
            found = pores_of_image(recipe.filtration(), None if least == AUTOMATIC else least)
            results = {
                "Voxels": voxel_grid(found).to_vtk("PoreId"),
                "Network": network_grid(found).to_vtk("ThroatDiameter"),
                Port.PORES: table(found.pores),
                "Throats": table(found.throats),
                "Summary": table(as_rows(found.columns(), found.decisions)),
            }
            return decided(results, found.decisions)

        return self.ranks.together(lambda: {} if self.ranks.rank else ports())
