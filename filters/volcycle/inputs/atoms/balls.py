"""The cell, the radii and the bonds that some atoms get."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ...geometry.cloud import checked_weights
from ...readers.preset_radii import PRESETS
from ...runtime.arrays import Ids, Mask, Points, Values
from ..columns import array_called, labels_in, numbers_in
from ..options import AUTO, INPUT, NONE, Request
from .atoms import Atoms, Warn
from .bonds import bonds_by_rules, bonds_from_list
from .cells import cell_of as cell_of
from .radii import presets_in, radii_from_text
from .trajectory_bonds import auto_rule

_MOST_LISTED = 8  # Radii by element, in a decision.


def cell_in_words(atoms: Atoms, lattice: Points | None) -> str:
    if lattice is None:
        return "not periodic" + ", without the file's cell" * (atoms.lattice is not None)
    lengths = np.linalg.norm(lattice, axis=1)
    directions = lattice / lengths[:, None]
    cosines = (directions @ directions.T)[np.triu_indices(len(lattice), 1)][::-1]
    angles = ", ".join(f"{angle:.4g}°" for angle in np.degrees(np.arccos(cosines)))
    sides = " × ".join(f"{length:.5g}" for length in lengths)
    return f"periodic, {sides}" + f" at {angles}" * bool((np.abs(cosines) > 1e-6).any())


def weights_of(atoms: Atoms, request: Request, selected: Mask | None) -> tuple[Values, str]:
    """The squared radii, and where they are from."""
    count, radii = len(atoms.points), request.radii
    if isinstance(radii, Mapping):
        radii = ", ".join(f"{name}={radius}" for name, radius in radii.items())
    wants_none = isinstance(radii, str) and radii.strip().lower() == NONE
    radii = None if wants_none else radii
    ways = {"RadiusArray": request.radius_array, "WeightArray": request.weight_array}
    chosen = [name for name, way in {**ways, "ElementRadii": radii}.items() if way is not None]
    if len(chosen) > 1:
        raise ValueError(f"{' and '.join(chosen)} are both set: clear all but one.")
    if isinstance(radii, str):
        presets = presets_in(atoms.unit, request.rules)
        sizes = radii_from_text(radii, atoms.arrays, presets, selected) if count else np.zeros(0)
        return checked_weights(count, sizes, request.weights), _radii_in_words(radii, sizes, atoms)
    if radii is not None or request.weights is not None:
        weights = checked_weights(count, radii, request.weights)
        if radii is not None and np.ndim(radii) == 0:
            return weights, f"{radii:g} for all" if weights.any() else NONE
        return weights, "given for each point" + ", as weights" * (radii is None)
    if not chosen and not wants_none:
        ways = own_sizes(atoms)
    for way, name in ways.items():
        if name is not None and count:
            values = numbers_in(atoms.arrays, name, way)
            are_radii = way == "RadiusArray"
            try:
                weights = checked_weights(count, *((values, None) if are_radii else (None, values)))
            except ValueError as error:
                raise ValueError(f"{way} {name!r}: {error}") from None
            return weights, f"the column {name}" + ", as weights" * (not are_radii)
    return np.zeros(count), NONE


def own_sizes(atoms: Atoms) -> dict[str, str | None]:
    """Outside a text table, a weight may be a mass."""
    scalars = {name: values for name, values in atoms.arrays.items() if values.ndim == 1}
    weight = array_called(scalars, "weight") if atoms.is_table else None
    return {"RadiusArray": array_called(scalars, "radius"), "WeightArray": weight}


def _radii_in_words(text: str, radii: Values, atoms: Atoms) -> str:
    """A preset with its figures."""
    labels = labels_in(atoms.arrays)
    if labels is None or not any(word in text.lower() for word in PRESETS):
        return text.strip()
    names, firsts = np.unique(labels, return_index=True)
    listed = [f"{name}={radius:g}" for name, radius in zip(names, radii[firsts], strict=True)]
    listed = listed[:_MOST_LISTED] + ["..."] * (len(names) > _MOST_LISTED)
    return f"{text.strip()} ({', '.join(listed)})"


def bonds_of(
    atoms: Atoms, request: Request, lattice: Points | None, selected: Mask | None, warn: Warn
) -> tuple[Ids | None, str]:
    """The bonds among the selected atoms, and their rule. What "auto" finds can be given as a rule
    again."""
    bonds, rule = _all_bonds(atoms, request, lattice, warn)
    if selected is None or bonds is None:
        return bonds, rule
    among = bonds[selected[bonds[:, :2]].all(axis=1)]
    return (among, rule) if len(among) else (None, NONE)


def _all_bonds(
    atoms: Atoms, request: Request, lattice: Points | None, warn: Warn
) -> tuple[Ids | None, str]:
    given = request.bonds
    if given is not None and not isinstance(given, str):
        return bonds_from_list(given, atoms.points, lattice), "given as a list"
    word = (given or NONE).strip().lower() or NONE
    if word == NONE or not len(atoms.points):
        return None, NONE
    if word == INPUT:
        if atoms.bonds is None or not len(atoms.bonds):
            raise ValueError(
                "Bonds is 'input', but the input has no bonds or lines. Write it as Si-O=2.0, "
                "or as auto."
            )
        return bonds_from_list(atoms.bonds, atoms.points, lattice), "the input's own"
    presets = presets_in(atoms.unit, request.rules)
    if word != AUTO:
        return bonds_by_rules(given or NONE, atoms, lattice, presets, warn)
    former = request.rules.auto_rule
    rule = former(atoms, lattice) if former else auto_rule(atoms, request, lattice)
    # A trajectory's rule may have bonds that this frame lacks.
    return bonds_by_rules(rule, atoms, lattice, presets, lambda _: None) if rule else (None, NONE)
