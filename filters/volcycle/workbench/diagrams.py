"""The filter that makes a source's diagram, with the properties that a request stands for."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from vtkmodules.vtkCommonDataModel import vtkDataSetAttributes

from .. import names
from ..inputs.options import (
    AUTO,
    AUTOMATIC,
    FOR_FIELDS,
    FOR_IMAGES,
    FOR_POINTS,
    LEVEL_SETS,
    NONE,
    Request,
)
from ..pipeline.inputs.meshes import is_mesh
from ..pipeline.inputs.scalars import ArrayName, Offer, is_field, usual_array
from ..pipeline.inputs.settings import named, settings_for
from .history import in_gui
from .proxies import assign, fetch, input_of, lineage, values

_SEARCHED = "volcycle.bonds_searched"  # An annotation.


def diagram_of(source: Any, request: Request) -> Any:
    """The source itself, if that is a diagram."""
    from paraview import simple

    settings = settings_for(request)
    if names.PAIR_ID not in source.PointData.keys() and _is_mesh(source):
        others = replace(request, filtration=None) if request.filtration in LEVEL_SETS else request
        refused = *FOR_POINTS, *FOR_IMAGES, "periodic", "torus"
        others.refuse(refused, "a mesh, unless you apply Alpha Persistence or Resample To Image")
        settings["Superlevel"] = int(request.filtration == "superlevel")
        diagram = simple.MeshPersistence(Input=source)
    elif _holds(source, "vtkImageData"):
        request.refuse(FOR_POINTS, "images")
        settings["Periodic"] = [settings.get("Periodic", AUTOMATIC)] * 3
        diagram = simple.ImagePersistence(Input=source)
    elif names.PAIR_ID in source.PointData.keys():
        takes_bonds = source.GetXMLName() == names.Filter.ALPHA  # They change no pair.
        others = replace(request, bonds=None) if takes_bonds else request
        others.refuse(
            (*FOR_POINTS, *FOR_IMAGES, *FOR_FIELDS, "periodic", "torus", "field"),
            "a finished diagram",
        )
        if not takes_bonds or (request.bonds == AUTO and source.Bonds):
            return source
        diagram = source
    else:
        request.refuse((*FOR_IMAGES, *FOR_FIELDS), "points")
        diagram = simple.AlphaPersistence(Input=source, OutputComplex=0)
    if diagram is not source:
        name_the_array(diagram.SMProxy)
        diagram.LogWarnings = int(not in_gui())  # There, the 3D view shows them.
    for name, value in settings.items():
        if diagram.GetProperty(name) is not None:
            setattr(diagram, name, value)
    return diagram


def write_down_bonds(diagram: Any, decisions: dict[str, str]) -> None:
    """What "auto" has found then shows in the panel, and holds in all frames."""
    if diagram.GetXMLName() == names.Filter.ALPHA and diagram.Bonds == AUTO:
        if decisions["bonds"] != NONE:
            diagram.Bonds = decisions["bonds"]
        elif not has_steps(diagram.SMProxy):  # Else a later step may have a network.
            diagram.Bonds = ""
        diagram.SMProxy.SetAnnotation(_SEARCHED, "1")


def has_steps(diagram: Any) -> bool:
    """Only readers and sources list their times, and a filter may stand between."""
    timed = (step for step in lineage(diagram) if step.GetProperty("TimestepValues"))
    return any(values(step, "TimestepValues") for step in timed)


def may_have_bonds(diagram: Any) -> bool:
    """Whether nobody has given this filter bonds, or has looked for them."""
    is_alpha = diagram.GetXMLName() == names.Filter.ALPHA
    return is_alpha and not (values(diagram, "Bonds")[0] or diagram.HasAnnotation(_SEARCHED))


def name_the_array(diagram: Any) -> list[str]:
    """Puts the array that the filter would take in place of "None". Returns what it has set."""
    source, port = input_of(diagram)
    if not (source and diagram.GetProperty("ScalarArray")) or named(
        values(diagram, "ScalarArray")[-1] or ""
    ):
        return []
    data = source.GetDataInformation(port)
    groups, offers = (data.GetPointDataInformation(), data.GetCellDataInformation()), []
    for on_cells, group in enumerate(groups):
        attributes = map(group.GetAttributeInformation, range(vtkDataSetAttributes.NUM_ATTRIBUTES))
        roles = {array.GetName(): role for role, array in enumerate(attributes) if array}
        for name in (
            group.GetArrayInformation(k).GetName() for k in range(group.GetNumberOfArrays())
        ):
            role = roles.get(name, -1)
            is_usable = is_field(name, role, data.DataSetTypeIsA("vtkImageData"))
            offers.append(Offer(ArrayName(name, bool(on_cells)), role, is_usable))
    if array := usual_array(offers):
        assign(diagram, "ScalarArray", ["0", "0", "0", str(int(array.on_cells)), array.name])
    return ["ScalarArray"] * bool(array)


def _is_mesh(source: Any) -> bool:
    data = source.GetDataInformation()
    is_image = _holds(source, "vtkImageData") and not data.IsCompositeDataSet()
    if is_image or source.GetXMLName() == names.Filter.READER or not data.GetNumberOfCells():
        return False
    kinds = "vtkRectilinearGrid", "vtkStructuredGrid", "vtkHyperTreeGrid"
    # Of any other kind, only the data itself says what its cells are.
    return any(_holds(source, kind) for kind in kinds) or is_mesh(
        fetch(source.SMProxy, source.Port)
    )


def _holds(source: Any, kind: str) -> bool:
    """Whether its data, or its blocks, are of this class or of one derived from it."""
    return bool(source.GetDataInformation().DataSetTypeIsA(kind))
