"""Which of a dataset's arrays is the field, and its one number for each point or cell."""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from vtkmodules.vtkCommonCore import vtkDataArray
from vtkmodules.vtkCommonDataModel import vtkDataSetAttributes

from ...inputs.columns import numbers_in
from ...readers.image import grey
from ...runtime.arrays import Array
from ...storage import former_states
from ..bridge.convert import blocks_of, column
from .settings import named

MAGNITUDE = -1  # A `Component`.
_ON_CELLS = {"POINTS": False, "0": False, "CELLS": True, "1": True}
# What readers add to any mesh: how to draw it, and what its parts are called.
_NO_FIELDS = {
    *("normals", "tangents", "tcoords", "texturecoordinates", "texture coordinates", "rgb", "rgba"),
    *("ids", "object_id", "objectid", "stlsolidlabeling", "groupids", "materialids"),
}
_ROLES_OF_NO_FIELD = {
    getattr(vtkDataSetAttributes, role)
    for role in ("NORMALS", "TCOORDS", "TANGENTS", "GLOBALIDS", "PEDIGREEIDS", "HIGHERORDERDEGREES")
}


class ArrayName(NamedTuple):
    name: str
    on_cells: bool


class Offer(NamedTuple):
    """One of a dataset's arrays."""

    array: ArrayName
    role: int  # Its attribute type in VTK, or -1.
    is_field: bool  # If not, it is used only when it is named.

    @property
    def is_active(self) -> bool:
        return bool(self.role == vtkDataSetAttributes.SCALARS)


def is_field(name: str, role: int, in_image: bool) -> bool:
    is_bookkeeping = name.lower() in _NO_FIELDS or role in _ROLES_OF_NO_FIELD
    return not name.startswith("vtk") and (bool(in_image) or not is_bookkeeping)


def offers_of(data: Any) -> list[Offer]:
    offers = []
    for on_cells, group in enumerate((data.GetPointData(), data.GetCellData())):
        for index in range(group.GetNumberOfArrays()):
            name, role = group.GetArrayName(index), group.IsArrayAnAttribute(index)
            if name and not name.startswith("vtk"):
                has_numbers = group.GetArray(index) is not None
                is_usable = has_numbers and is_field(name, role, data.IsA("vtkImageData"))
                offers.append(Offer(ArrayName(name, bool(on_cells)), role, is_usable))
    return offers


def usual_array(offers: list[Offer]) -> ArrayName | None:
    """The active field or the only one, if there is such. Points go before cells."""
    fields = [offer for offer in offers if offer.is_field]
    if len({offer.array.name for offer in fields}) > 1 or any(o.is_active for o in fields):
        fields = [offer for offer in fields if offer.is_active]
    return min((offer.array for offer in fields), key=lambda array: array.on_cells, default=None)


def asked_array(settings: SimpleNamespace) -> tuple[str, bool | None]:
    """The name or nothing, and whether cells are meant, if that is said. `ScalarArray` is a name,
    or ParaView's list that ends with the association and the name."""
    setting = settings.ScalarArray
    *before, name = setting if isinstance(setting, tuple | list) else [setting]
    name = named(name or "")
    return name, _ON_CELLS.get(str(before[-1]).upper()) if before and name else None


def chosen_array(offers: list[Offer], settings: SimpleNamespace) -> ArrayName:
    """The named one, or else the active or only field. A name that is on both points and cells
    means those that are said, or else the active one, or else the points."""
    name, on_cells = asked_array(settings)
    is_former = former_states.predates_any_grid(settings.FormatVersion)
    if not name:
        if is_former:
            offers = [offer._replace(is_field=True) for offer in offers]
        if (usual := usual_array(offers)) is None:
            names = dict.fromkeys(offer.array.name for offer in offers if offer.is_field)
            raise ValueError(
                "Set ScalarArray, or give --array, to one of the input's arrays: "
                f"{', '.join(names) or 'none'}."
            )
        name, on_cells = usual
    if not (found := [offer for offer in offers if offer.array.name == name]):
        known = ", ".join(map(repr, dict.fromkeys(offer.array.name for offer in offers))) or "none"
        raise ValueError(
            f"ScalarArray: the input has no array {name!r}. Tick it in the reader's panel, or "
            f"choose one that is loaded: {known}."
        )
    if is_former:
        return min(offer.array for offer in found)
    return min(found, key=lambda o: (o.array.on_cells != on_cells, not o.is_active, o.array)).array


def is_plain(data: Any, array: ArrayName, words: str) -> bool:
    """Whether there is nothing to tell of it: it is the only array, and is used as it is."""
    return len(offers_of(data)) == 1 and words.startswith(f"{array.name}, ")


def attributes_of(data: Any, array: ArrayName) -> Any:
    return data.GetCellData() if array.on_cells else data.GetPointData()


def scalars_of(data: Any, array: ArrayName, settings: SimpleNamespace) -> tuple[Array, str]:
    """Its values, and what they are in words. A vector gives its magnitude or one component."""
    name, component = array.name, getattr(settings, "Component", MAGNITUDE)
    values = column(attributes_of(data, array), name)
    if values is None:
        raise ValueError(f"ScalarArray: {name!r} holds no plain numbers. Choose another array.")
    count = values.shape[1] if values.ndim > 1 else 1
    if not MAGNITUDE <= component < count:
        raise ValueError(
            f"Component is {component}, but {name!r} has {count}. Give one from 0 to {count - 1}, "
            f"or {MAGNITUDE} for the magnitude."
        )
    if count == 1:
        values = numbers_in({name: values}, name, "ScalarArray")
    elif component != MAGNITUDE:
        values, name = values[:, component], f"component {component} of {name}"
    elif data.IsA("vtkImageData") and values.dtype.kind == "u" and count <= 4:
        values = grey(values, f"ScalarArray: {name!r}")
    else:
        values, name = np.linalg.norm(values.astype(np.float64), axis=1), f"magnitude of {name}"
    return values, f"{name}, on {'cells' if array.on_cells else 'points'}"


def title_of_scalars(data: Any, settings: SimpleNamespace) -> str:
    """For an axis: the array's name, with its unit if VTK or a NetCDF reader gives one."""
    asked = asked_array(settings)[0]
    for block in (block for block in blocks_of(data) if block.IsA("vtkDataSet")):
        offers = offers_of(block)
        if not (any(o.array.name == asked for o in offers) if asked else usual_array(offers)):
            continue
        name = (chosen := chosen_array(offers, settings)).name
        array = attributes_of(block, chosen).GetAbstractArray(name)
        listed = column(block.GetFieldData(), f"{name}_units")
        unit = array.GetInformation().Get(vtkDataArray.UNITS_LABEL())
        unit = unit or (listed[0] if listed is not None and len(listed) else "")
        return f"{name}, {unit}" if unit else name
    return "value"
