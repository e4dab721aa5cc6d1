"""The public functions that measure the pores of crystals."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from ...inputs.constructors import atoms_of, warn_user
from ...inputs.keywords import spells_out
from ...inputs.options import AtomOptions, Request
from .structure import PoreDiameters, PoreSpace, Structure

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ...inputs.options import Radii


@spells_out(AtomOptions)
def pore_diameters(
    atoms: Any,
    radii: Radii | None = None,
    *,
    weights: ArrayLike | None = None,
    lattice: ArrayLike | None = None,
    elements: ArrayLike | None = None,
    bonds: ArrayLike | str | None = None,
    **options: Unpack[AtomOptions],
) -> PoreDiameters:
    """The largest spheres that fit into a periodic structure, and that travel through it.

    Args:
        atoms, elements: As for `alpha_filtration`.
        options: Those for atoms.

    Returns:
        The diameters `largest`, `limiting` and `along_path`, and the window's `ring`.

    Example:
        sizes = pore_diameters(read("ITQ-29.cif")[0], "Si=2.10, O=1.52")
        print(sizes.limiting[0], sizes.ring_formula)
    """
    request = Request(radii=radii, weights=weights, lattice=lattice, bonds=bonds, **options)
    return Structure(atoms_of(atoms, elements), request, warn_user).diameters()


@spells_out(AtomOptions)
def pore_space(
    atoms: Any,
    radii: Radii | None = None,
    probe_radius: float | None = None,
    *,
    weights: ArrayLike | None = None,
    lattice: ArrayLike | None = None,
    elements: ArrayLike | None = None,
    bonds: ArrayLike | str | None = None,
    **options: Unpack[AtomOptions],
) -> PoreSpace:
    """The volume and the area that a probe's centre can reach in a periodic structure, exactly.

    Args:
        atoms, elements: As for `alpha_filtration`.
        probe_radius: In the unit of the coordinates. By default 1.86 Å, for nitrogen.
        options: Those for atoms.

    Returns:
        `volume` and `area` of the channels and `blocked_volume` and `blocked_area` of the pockets,
        per cell, and the same `per_gram` and `per_cm3`. Points in a plane give areas and lengths.

    Example:
        space = pore_space(read("Cu-BTC.cif")[0], "vdw", probe_radius=1.86)
        print(space.volume, space.per_gram.area)
    """
    request = Request(radii=radii, weights=weights, lattice=lattice, bonds=bonds, **options)
    structure = Structure(atoms_of(atoms, elements), request, warn_user)
    return structure.space(structure.voids(probe_radius))
