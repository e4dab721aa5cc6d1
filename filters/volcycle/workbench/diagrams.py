"""The filter that makes a source's diagram, with the properties that a request stands for."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from vtkmodules.vtkCommonDataModel import vtkDataSetAttributes

from .. import names
from ..inputs.options import AUTO, AUTOMATIC, FOR_IMAGES, FOR_POINTS, NONE, Request
from ..pipeline.inputs.atoms import RESAMPLE
from ..pipeline.inputs.scalars import usual_scalars
from ..pipeline.inputs.settings import named, settings_for
from .history import in_gui
from .proxies import assign, input_of, values

_SEARCHED = "volcycle.bonds_searched"  # An annotation.


def diagram_of(source: Any, request: Request) -> Any:
    """The source itself, if that is a diagram."""
    from paraview import simple

    if _holds(source, "vtkRectilinearGrid"):
        raise ValueError(RESAMPLE)
    settings = settings_for(request)
    if _holds(source, "vtkImageData"):
        request.refuse(FOR_POINTS, "images")
        settings["Periodic"] = [settings.get("Periodic", AUTOMATIC)] * 3
        diagram = simple.ImagePersistence(Input=source)
    elif names.PAIR_ID in source.PointData.keys():
        takes_bonds = source.GetXMLName() == names.Filter.ALPHA  # They change no pair.
        others = replace(request, bonds=None) if takes_bonds else request
        others.refuse(
            (*FOR_POINTS, *FOR_IMAGES, "periodic", "torus", "field"), "a finished diagram"
        )
        if not takes_bonds or (request.bonds == AUTO and source.Bonds):
            return source
        diagram = source
    else:
        request.refuse(FOR_IMAGES, "points")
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
        elif not diagram.Input.TimestepValues:  # Else a later step may have a network.
            diagram.Bonds = ""
        diagram.SMProxy.SetAnnotation(_SEARCHED, "1")


def may_have_bonds(diagram: Any) -> bool:
    """Whether nobody has given this filter bonds, or has looked for them."""
    is_alpha = diagram.GetXMLName() == names.Filter.ALPHA
    return is_alpha and not (values(diagram, "Bonds")[0] or diagram.HasAnnotation(_SEARCHED))


def name_the_array(diagram: Any) -> list[str]:
    """Puts the array that the filter would take in place of "None". Returns what it has set."""
    source, port = input_of(diagram)
    if not (source and diagram.GetProperty("ScalarArray")) or named(
        values(diagram, "ScalarArray")[0] or ""
    ):
        return []
    data = source.GetDataInformation(port)
    groups = data.GetPointDataInformation(), data.GetCellDataInformation()
    active = [group.GetAttributeInformation(vtkDataSetAttributes.SCALARS) for group in groups]
    arrays = [g.GetArrayInformation(k) for g in groups for k in range(g.GetNumberOfArrays())]
    name = usual_scalars([a.GetName() for a in arrays], [a.GetName() for a in active if a])
    if name:
        assign(diagram, "ScalarArray", [name])
    return ["ScalarArray"] * bool(name)


def _holds(source: Any, kind: str) -> bool:
    """Whether its data, or its blocks, are of this class or of one derived from it."""
    return bool(source.GetDataInformation().DataSetTypeIsA(kind))
