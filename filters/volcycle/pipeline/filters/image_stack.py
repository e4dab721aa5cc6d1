"""`volcycle.read_image` as a ParaView source."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData

from ...names import IS_PICTURE, PERIODIC_DIMENSIONS
from ...readers.image import NO_DEPTH, Image, read_stack
from ...readers.images.layers import Reading
from ...readers.images.slices import slices_of
from ...readers.sources import files_behind
from ...runtime.pooling import own_part, stacked
from ...storage import former_files
from ..bridge.convert import add_columns
from ..inputs.atoms import mark_unit
from ..inputs.settings import request_of
from .algorithm import Algorithm, Ports
from .reader import file_version


class ImageStack(Algorithm):
    def __init__(self) -> None:
        super().__init__()
        self._read: tuple[object, Image] | None = None
        self._shared: Image | None = None

    def _image(self) -> Image:
        files, version = list(self.settings.FileNames), self.settings.FormatVersion
        chosen = request_of(self.settings).for_reader("read_image")
        key = [file_version(str(file)) for file in files_behind(files)], chosen, version
        if self._read is None or self._read[0] != key:
            self._read = self._shared = None
            files = slices_of(files) if len(files) == 1 else files  # A folder, or a pattern.
            image = read_stack(files, Reading(**chosen, rules=former_files.rules_then(version)))
            values = np.require(image.values, requirements=("C", "W"))
            if image.directions is None:  # VTK's rows run upwards.
                for plane in values:
                    plane[:] = plane[::-1]
            self._read = key, replace(image, values=values)
        return self._read[1]

    def _shared_image(self) -> Image:
        """Each MPI rank reads the whole, and gives its copy up for one that they share."""
        ranks, image = self.ranks, self.ranks.together(self._image)
        if self._read and any(ranks.gather(lambda: image is not self._shared)):
            own = image.values[own_part(ranks, len(image.values))]
            self._shared = image = replace(image, values=stacked(ranks, own))
            self._read = self._read[0], image
        return image

    def RequestInformation(self, request: Any, inputs: Any, outputs: Any) -> int:
        try:
            depth, height, width = self._image().values.shape[:3]
        except (ValueError, MemoryError):  # It is reported when the data is asked for.
            depth = height = width = 0
        super().RequestInformation(request, inputs, outputs)
        extent = 0, width - 1, 0, height - 1, 0, depth - 1
        outputs.GetInformationObject(0).Set(self.GetExecutive().WHOLE_EXTENT(), extent, 6)
        return 1

    def compute(self, data: Any) -> Ports:
        image, typed = self._shared_image(), np.array(self.settings.Spacing)
        if typed.any() and not (np.isfinite(typed) & (typed > 0)).all():
            raise ValueError(
                f"Spacing is {self.settings.Spacing}: give three lengths above 0, or zeros for the "
                "file's own."
            )
        output, values = vtkImageData(), image.values
        output.SetDimensions(values.shape[2::-1])
        output.SetSpacing(typed if typed.any() else image.spacing[::-1])
        scalars = numpy_to_vtk(values.reshape(-1, *values.shape[3:]))  # It shares the memory.
        scalars.SetName("Value")
        output.GetPointData().SetScalars(scalars)
        if image.periodic:
            add_columns(output.GetFieldData(), {PERIODIC_DIMENSIONS: np.array(values.shape[2::-1])})
        if image.directions is None:
            add_columns(output.GetFieldData(), {IS_PICTURE: np.ones(1, np.uint8)})
        else:
            output.SetOrigin(image.origin)
            output.SetDirectionMatrix(image.directions[::-1].T.ravel())
        if not typed.any():
            mark_unit(output, image.unit)
        for text in image.warnings:
            if not (typed.any() and text == NO_DEPTH):
                self.warn(f"{self.settings.FileNames[0]}: {text}")
        return {"Image": output}
