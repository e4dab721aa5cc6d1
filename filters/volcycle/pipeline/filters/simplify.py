"""The filter that gives its own input back, with a simpler field."""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any

import numpy as np

from ...fields.simplifying import Simplified, simplified
from ...inputs.recipes.image import ImageRecipe
from ...inputs.recipes.recipe import Recipe
from ...names import Filter
from ...runtime.arrays import Ids
from ..bridge.convert import add_columns, blocks_of
from ..description import Description
from ..inputs.images import image_recipe
from ..inputs.meshes import all_offers, datasets_of, field_recipe, is_mesh, require_face_to_face
from ..inputs.scalars import ArrayName, attributes_of, chosen_array, scalars_of
from ..state.receiving import pairs_of_recipe
from .algorithm import Algorithm, Ports

_SIMPLIFIED, _REGION = "Simplified", "Region"


class SimplifyField(Algorithm):
    def RequestDataObject(self, request: Any, inputs: Any, outputs: Any) -> int:
        given, output = self.GetInputData(inputs, 0, 0), self.GetOutputData(outputs, 0)
        if given is not None and (output is None or output.GetClassName() != given.GetClassName()):
            outputs.GetInformationObject(0).Set(given.DATA_OBJECT(), given.NewInstance())
        return 1

    def RequestInformation(self, request: Any, inputs: Any, outputs: Any) -> int:
        return 1  # Unlike a diagram, its output keeps the input's extent and pieces.

    def RequestUpdateExtent(self, request: Any, inputs: Any, outputs: Any) -> int:
        """A filter downstream may want a slice, but the pairs are those of the whole grid."""
        executive, info = self.GetExecutive(), inputs[0].GetInformationObject(0)
        if info.Has(executive.WHOLE_EXTENT()):
            info.Set(executive.UPDATE_EXTENT(), info.Get(executive.WHOLE_EXTENT()), 6)
        return 1

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        self._own: Any = None
        super().RequestData(request, inputs, outputs)
        if self._own is not None:  # Each rank keeps its piece.
            self.GetOutputData(outputs, 0).ShallowCopy(self._own)
        return 1

    def compute(self, data: Any) -> Ports:
        settings, ranks = self.settings, self.ranks
        array = chosen_array(all_offers(data, ranks), settings)
        recipe = self._recipe(data, array)
        # Held, so that another MinPersistence needs no new diagram.
        self.given = pairs_of_recipe(recipe, ranks, self.warn)
        require_face_to_face(self.given.diagram, settings, self.warn)
        top = max(self.given.filtration.dimension - 1, 0)
        degree = top if settings.Degree == -1 else settings.Degree
        result = simplified(self.given.diagram, degree, settings.MinPersistence)
        output = _with_own_arrays(data)
        blocks = datasets_of(output)
        places = self._places(blocks, array, recipe)
        for block, own in zip(blocks, places, strict=True):
            if (attributes := attributes_of(block, array)).HasArray(array.name):
                new = Simplified._make(column.ravel()[own] for column in result)
                old = scalars_of(block, array, settings)[0]
                values = np.where(new.is_changed, new.values, old)
                add_columns(attributes, {_SIMPLIFIED: values, _REGION: new.regions})
                attributes.SetActiveScalars(_SIMPLIFIED)
        self._own = output
        return {"Output": output.NewInstance()}

    def _recipe(self, data: Any, array: ArrayName) -> Recipe:
        has_image = any(block.IsA("vtkImageData") for block in blocks_of(data))
        meshes, images = zip(*self.ranks.gather(lambda: (is_mesh(data), has_image)), strict=True)
        if any(meshes) or not any(images):
            return field_recipe(data, array, self.settings, self.ranks, self.warn)
        settings = vars(Description(Filter.IMAGE).defaults()) | vars(self.settings)
        settings["Filtration"] = int(bool(self.settings.Superlevel))
        return image_recipe(data, SimpleNamespace(**settings), self.ranks)

    def _places(self, blocks: list[Any], array: ArrayName, recipe: Recipe) -> list[Ids]:
        """Where the values of each of this rank's blocks lie among all."""
        if isinstance(recipe, ImageRecipe):
            extents = [np.reshape(block.GetExtent(), (3, 2))[::-1] for block in blocks]
            every = np.array([one for some in self.ranks.gather(lambda: extents) for one in some])
            low, high = every[:, :, 0].min(axis=0), every[:, :, 1].max(axis=0)
            beyond = (high == low) | (not array.on_cells)
            ids = np.arange(recipe.values.size).reshape(recipe.values.shape)
            ids = np.flip(ids, -2) if recipe.options.get("top_row_first") else ids
            ids = ids.reshape(high - low + beyond)
            spans = (map(slice, own[:, 0] - low, own[:, 1] - low + beyond) for own in extents)
            return [ids[tuple(span)].ravel() for span in spans]
        sizes = [b.GetNumberOfCells() if array.on_cells else b.GetNumberOfPoints() for b in blocks]
        start = sum(self.ranks.gather(lambda: sum(sizes))[: self.ranks.rank])
        return np.split(start + np.arange(sum(sizes)), np.cumsum(sizes, dtype=int))[:-1]


def _with_own_arrays(data: Any) -> Any:
    """A copy to which arrays can be added. A shallow one would share the input's very blocks."""
    copy = data.NewInstance()
    if not data.IsA("vtkCompositeDataSet"):
        copy.ShallowCopy(data)
        return copy
    copy.CopyStructure(data)
    copy.GetFieldData().ShallowCopy(data.GetFieldData())
    blocks = data.NewIterator()
    blocks.InitTraversal()
    while not blocks.IsDoneWithTraversal():
        copy.SetDataSet(blocks, _with_own_arrays(blocks.GetCurrentDataObject()))
        blocks.GoToNextItem()
    return copy
