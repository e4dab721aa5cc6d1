"""Saying in words what is picked."""

from __future__ import annotations

import math
from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from ... import names
from ...cycles.free_radius import has_radii
from ...cycles.results import Representative, ResultSet
from ...homology.diagram import Diagram, in_words
from ...inputs.atoms.radii import angstrom_in, presets_in, radii_from_text
from ...inputs.columns import Columns
from ...inputs.options import Request
from ...inputs.recipes.recipe import InputKind
from ...pores.crystals.cavities import occupiable_columns
from ...pores.crystals.residues import residues_of
from ...pores.crystals.structure import NITROGEN, WATER
from ...readers.units import full_unit
from ...runtime.arrays import Array
from ...solvers.solutions import Status
from ...storage.packing import PREFIX
from ...study.plotting import KINDS
from ..bridge.convert import column
from ..state.following import BrokenRing
from ..state.pair_set import PairSet

VALUE_NAME = f"{PREFIX}value_name"  # Field data: the array that was filtered, with its unit.
TOO_FEW = "Too few points or values: the only pair is a component that never dies"
_MOST_RESIDUES = 16
_MOST_FILLED = 4000  # Tetrahedra of a cavity. To fill more with a probe would hold a pick up.
_NOUNS = {0: "Component", 1: "Ring", 2: "Cavity"}
_SIZES = {"Length": "", "Area": "²", "Volume": "³"}
# Each with the size that it stands in for. It is said only where that is a staircase's.
_SMOOTH = {
    "SmoothLength": ("smooth length", "", "Length"),
    "ProjectedArea": ("projected area", "²", "Area"),
    "SmoothArea": ("smooth area", "²", "Area"),
}


def lifetime(birth: float, death: float) -> str:
    return f"born {birth:.4g}, " + (f"dies {death:.4g}" if math.isfinite(death) else "never dies")


def unit_of_values(given: PairSet, length_unit: str) -> str:
    """Such as "squared radius, Å²". The values of a field go by the name of their array."""
    name = column(given.field_data, VALUE_NAME) if given.diagram.unit == "value" else None
    return full_unit(given.diagram.unit, length_unit) if name is None else str(name[0])


class Readout(NamedTuple):
    brief: list[str]  # What the pick is, its main measures, and any doubt about it.
    details: list[str]


def readout(
    given: PairSet,
    result_sets: list[ResultSet],
    measures: Columns,
    atoms: Columns,
    length_unit: str,
    notes: list[str],
    remarks: list[str],
) -> Readout:
    """`measures` has a row per pair, and `atoms` one per point of their cycles. The `notes` are on
    what is drawn, and wait among the details. The `remarks` are always shown."""
    pairs, unit = given.pairs, unit_of_values(given, length_unit)
    if not len(pairs):
        nothing = TOO_FEW if len(given.diagram) == 1 else "No cycle to show"
        if surface := pairs.decisions.get("surface"):
            nothing = f"No loop to show: {surface}"
        return Readout([*notes, *remarks] or [nothing], [])
    row = {name: values[0] for name, values in measures.items()}
    is_one = len(pairs) == 1
    brief = _of_one(pairs, row, length_unit, unit) if is_one else _of_several(pairs, measures, unit)
    if surface := pairs.decisions.get("surface"):
        brief = _of_loops(pairs, surface)
    if is_one:
        brief += [_occupiable(given, some) for some in result_sets if len(some.pairs)]
    brief += [_residues(atoms), _near_surface(measures), *remarks]
    details = list(notes)
    is_proven = (measures[names.STATUS] == Status.OPTIMAL).all()
    is_stable = not is_one and measures[names.EPSILON].any()  # Of one, the title says so.
    (details if is_proven and not is_stable else brief).append(_statuses(measures))
    details.append(
        in_words({k: text for k, text in pairs.decisions.items() if k not in ("unit", "surface")})
    )
    return Readout(list(filter(None, brief)), list(filter(None, details)))


def of_broken(ring: BrokenRing, labels: Array | None, length_unit: str) -> str:
    gaps = []
    for ends in ring.bonds[~ring.holds]:
        atoms = (f"{'' if labels is None else labels[k]} {k}".strip() for k in ring.ids[ends])
        gap = f"{math.dist(*ring.positions[ends]):.3g} {length_unit}".strip()
        gaps.append(f"{' and '.join(atoms)} are {gap} apart")
    return f"Broken ring: {', '.join(gaps) or 'an atom has left'}"


def _of_one(pairs: Diagram, row: dict[str, Any], length_unit: str, unit: str) -> list[str]:
    degree = int(pairs.degree[0])
    on_bonds = row.get(names.REPRESENTATIVE) == Representative.RING_OF_BONDS.text
    noun = "Ring of bonds" if on_bonds else _NOUNS.get(degree, "Class")
    if row.get(names.EPSILON, 0) > 0:
        noun = f"Stable volume of a {noun.lower()}"
    is_pore = row.get("PoreVolume", 0) > 0  # Its other sizes are of a chain deep in the solid.
    title = f"{'Pore' if is_pore else noun}, pair {pairs.pair_id[0]}"
    if degree and not is_pore and names.POINT_COUNT in row:
        title += f": {row.get(names.COMPOSITION) or f'{row[names.POINT_COUNT]:,} points'}"
    if row.get("Loops", 1) > 1:
        title += f" in {row['Loops']} loops"
    if degree > 1 and row.get("Framework") not in (None, "", row.get(names.COMPOSITION)):
        title += f", walled by {row['Framework']}"
    if row.get("FaceSymbol"):
        title += f" {row['FaceSymbol']}"
    if row.get("Window"):
        title += f", window {row['Window']}"

    def measure(name: str, value: float, power: str = "") -> str:
        return f"{name} {value:.{4 if value < 1e4 else 6}g}" + f" {length_unit}{power}" * bool(
            length_unit
        )

    sizes = [measure(n.lower(), row[n], power) for n, power in _SIZES.items() if row.get(n, 0) > 0]
    smooth = [
        measure(text, row[name], power)
        for name, (text, power, own) in _SMOOTH.items()
        if row.get(name) and not math.isclose(row[name], row[own], rel_tol=0.01)
    ]
    if is_pore:
        name, power = ("pore volume", "³") if degree > 1 else ("pore area", "²")
        sizes = [measure(name, row["PoreVolume"], power)]
    if math.isfinite(row.get("FreeRadius", math.nan)):
        sizes.append(measure("free radius", row["FreeRadius"]))
    elif math.isfinite(row.get("RadiusToCenters", math.nan)):
        sizes.append(measure("radius", row["RadiusToCenters"]) + " to the atoms' centres")
    return [
        title,
        f"{lifetime(pairs.birth[0], pairs.death[0])} ({unit})",
        ", ".join(sizes) if degree else "",
        "" if is_pore else ", ".join(smooth),
    ]


def _occupiable(given: PairSet, cavity: ResultSet) -> str:
    """With the probe and, unless the diagram has radii, the radii that Pore Space would take."""
    recipe, volumes, unit = given.recipe, cavity.volumes, given.recipe.length_unit
    if recipe.input_kind != InputKind.ELEMENTS or cavity.degree != 2 or volumes is None:
        return ""
    if len(volumes.cells) > _MOST_FILLED:
        return ""
    try:
        probe, radii = angstrom_in(unit) * (WATER if recipe.lattice is None else NITROGEN), None
        if not has_radii(given.filtration):
            presets = presets_in(unit, Request().rules)
            radii = radii_from_text("vdw", recipe.arrays, presets, recipe.data.get("selected"))
    except ValueError:  # The unit or an element has no tabulated lengths.
        return ""
    (volume,), (error,) = occupiable_columns(cavity, probe, radii).values()
    if not volume:
        return ""
    return (
        f"occupiable volume {volume:.4g} ± {float(f'{error:.1g}'):g} {unit}³ "
        f"(probe radius {probe:.3g} {unit}{'' if radii is None else ', vdw radii'})"
    )


def _of_loops(pairs: Diagram, surface: str) -> list[str]:
    """A surface's loops are born at their lengths."""
    if len(pairs) == 1:
        return [f"Loop {pairs.pair_id[0]}", f"length {pairs.birth[0]:.4g}", surface]
    lengths = f"lengths {pairs.birth.min():.4g} to {pairs.birth.max():.4g}"
    return [f"{len(pairs):,} shortest loops", surface, lengths]


def _of_several(pairs: Diagram, measures: Columns, unit: str) -> list[str]:
    degrees = np.unique(pairs.degree).tolist()
    kind = KINDS.get(degrees[0], "pairs") if len(degrees) == 1 else "pairs"
    own = measures.get(names.COMPOSITION, np.empty(0)).tolist()
    kinds = Counter(
        cage or one for cage, one in zip(measures.get("Framework", own), own, strict=True)
    )
    commonest = [f"{count} {formula}" for formula, count in kinds.most_common(4)]
    return [
        f"{len(pairs):,} {kind}",
        ", ".join(commonest + ["and others"] * (len(kinds) > 4)),
        f"lifetimes {pairs.persistence.min():.4g} to {pairs.persistence.max():.4g} ({unit})",
    ]


def _residues(atoms: Columns) -> str:
    """Those with the most atoms on the cycle come first, and water last."""
    if not {"residue", "residue_id"} <= set(atoms):
        return ""
    found = Counter(residues_of(atoms, np.arange(len(atoms["residue"]))))
    if len(found) < 2:  # Files of materials put all their atoms into one.
        return ""
    ranked = sorted(found, key=lambda name: (name.startswith("HOH"), -found[name]))
    listed = " ".join(ranked[:_MOST_RESIDUES])
    more = len(found) - _MOST_RESIDUES
    return f"residues {listed}" + f" and {more} more" * (more > 0)


def _near_surface(measures: Columns) -> str:
    near = np.count_nonzero(flags := measures.get(names.NEAR_SURFACE, np.empty(0)))
    return f"{near:,} " * (len(flags) > 1) + "near the surface" if near else ""


def _statuses(measures: Columns) -> str:
    found, count = (
        Counter(map(Status, measures[names.STATUS].tolist())),
        len(measures[names.STATUS]),
    )
    stable = ""
    if len(epsilons := measures[names.EPSILON][measures[names.EPSILON] > 0]):
        which = "stable volume" if count == 1 else f"{len(epsilons):,} as stable volumes"
        stable = f"{which} for epsilon {'up to ' * bool(np.ptp(epsilons))}{epsilons.max():.4g}, "
    found.pop(Status.OPTIMAL, None)
    if not found:
        return f"{stable}proven least" if stable else "proven optimal"
    some = f"{found.total():,} " * (count > 1)
    if set(found) == {Status.FOLLOWED}:
        return "followed by its atoms: no pair's own cycle in this frame"
    if set(found) == {Status.BEYOND_LIFETIME}:
        return f"{stable}{some}not shown: living no longer than epsilon"
    causes = ", ".join(status.name.lower().replace("_", " ") for status in found)
    return f"{stable}{some}NOT proven optimal: {causes}"
