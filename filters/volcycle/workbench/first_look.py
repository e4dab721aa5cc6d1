"""Choosing the diagram of a source, and the pair that the workbench opens on."""

from __future__ import annotations

from typing import Any

from .. import names
from ..pipeline.bridge.convert import columns_of
from ..pipeline.inputs.atoms import RESAMPLE, points_of
from ..recipes.bonds import AUTO, COVALENT
from ..recipes.radii import own_sizes
from .phases import phases_of
from .proxies import fetch, update

_SIGNED_DISTANCE = "Signed distance"
_FEWEST_RESIDUES = 20


def diagram_of(source: Any, radii: str | None, periodic: bool | None) -> Any:
    from paraview import simple

    fields, arrays = source.FieldData, source.PointData
    is_image = _holds(source, "vtkImageData")
    if _holds(source, "vtkRectilinearGrid"):
        raise ValueError(RESAMPLE)
    if names.PAIR_ID in arrays.keys() and not is_image:
        if radii or periodic:
            raise ValueError("A diagram has its radii and its cell already: give neither.")
        return source
    if is_image:
        if radii:
            raise ValueError("Radii are for points, not images.")
        repeats = [int(bool(periodic))] * 3
        return simple.ImagePersistence(Input=source, Periodic=repeats, registrationName="Diagram")
    diagram = simple.AlphaPersistence(Input=source, OutputComplex=0, registrationName="Diagram")
    if periodic is None:
        periodic = names.PERIODIC_AXES in fields.keys() and _declares_periodic(source)
    diagram.Periodic = int(periodic)
    scalars = (name for name in arrays.keys() if arrays[name].GetNumberOfComponents() == 1)
    for setting, value in ({"ElementRadii": radii} if radii else own_sizes(scalars)).items():
        setattr(diagram, setting, value)
    return diagram


def set_bonds(diagram: Any, bonds: str) -> list[str]:
    """What "auto" finds is written down, so that it shows in the panel and holds in all frames."""
    if diagram.GetXMLName() != names.Filter.ALPHA or (bonds == AUTO and diagram.Bonds):
        if bonds != AUTO:
            raise ValueError("Bonds are for points, not images or diagrams.")
        return []
    diagram.Bonds = bonds
    if bonds == AUTO:
        update(diagram)
        diagram.Bonds = COVALENT if _has_bonded_pairs(diagram) else ""
        if diagram.Bonds == COVALENT:
            return ["Rings follow covalent bonds. For none, pass --no-bonds, or clear Bonds."]
    return []


def set_threshold(diagram: Any, guess: bool) -> list[str]:
    """Offer a new image's diagram a threshold. With `guess`, use it if there are two phases."""
    if (phases := phases_of(diagram.Input)) is None:
        return []
    is_used = guess and phases.are_distinct
    if is_used or not phases.low < diagram.Threshold <= phases.high:
        diagram.Threshold = phases.threshold
    if not is_used:
        return []
    diagram.Filtration = _SIGNED_DISTANCE
    update(diagram)
    if diagram.PointData[names.DEGREE].GetRange()[1] == 0:  # Bright grains, with no pore or ring.
        diagram.Filtration = "Sublevel"
        return []
    return [
        f"The image has two phases, so this is the signed distance from its values of "
        f"{phases.threshold:g} and up. Diagram has Filtration, Threshold and SolidBelow."
    ]


def choose_degree(plot: Any, degrees: list[int]) -> None:
    """Rings or cavities, whichever live longer."""
    longest = {}
    for degree in sorted({1, 2} & set(degrees)):
        plot.Degree = degree
        update(plot)
        pairs = columns_of(fetch(plot.SMProxy).GetPointData())
        longest[degree] = (pairs[names.PERSISTENCE] * pairs[names.IS_FINITE]).max()
    plot.Degree = max(longest, key=longest.__getitem__, default=0)


def is_protein(source: Any) -> bool:
    """It has residues, and no cell that repeats."""
    numbers, axes = source.PointData["residue_id"], source.FieldData[names.PERIODIC_AXES]
    if numbers is None or (axes is not None and axes.GetRange()[1]):
        return False
    first, last = numbers.GetRange()
    return bool(last - first >= _FEWEST_RESIDUES)


def choose_pair(cycles: Any, diagram: Any, plot: Any, is_scan: bool) -> None:
    """In a sample of a material, not one that its cut surface made."""
    cycles.SkipUnbonded = _has_bonded_pairs(diagram)
    # The surface cuts bonds, and so makes no ring of them. That of a scanned object is real.
    if is_scan:
        cycles.PairIds = _longest_within_frame(plot)
    elif not cycles.SkipUnbonded or plot.Degree != 1:
        cycles.SkipNearSurface = _has_inner_pairs(plot)


def _longest_within_frame(plot: Any) -> list[int]:
    """None if it is the longest-lived of all. Those beyond the frame join stray points."""
    data = fetch(plot.SMProxy)
    if not data.GetNumberOfPoints():
        return []
    pairs = columns_of(data.GetPointData())
    lifetimes = pairs[names.PERSISTENCE] * pairs[names.IS_FINITE]
    best = (lifetimes * (points_of(data)[:, 1] < 1)).argmax()
    return [] if best == lifetimes.argmax() else [int(pairs[names.PAIR_ID][best])]


def _has_bonded_pairs(diagram: Any) -> int:
    flags = diagram.PointData[names.IS_BONDED]
    return int(flags is not None and flags.GetRange()[1] == 1)


def _holds(source: Any, kind: str) -> bool:
    """Whether its data, or its blocks, are of this class or of one derived from it."""
    return bool(source.GetDataInformation().DataSetTypeIsA(kind))


def _declares_periodic(source: Any) -> bool:
    """Along all axes, or along some while the points lie in a plane."""
    (fewest, most), bounds = (
        source.FieldData[names.PERIODIC_AXES].GetRange(),
        source.GetDataInformation().GetBounds(),
    )
    return bool(fewest or (most and bounds[4] == bounds[5]))


def _has_inner_pairs(plot: Any) -> int:
    flags = plot.PointData[names.NEAR_SURFACE]
    return int(flags is not None and flags.GetRange() == (0, 1))
