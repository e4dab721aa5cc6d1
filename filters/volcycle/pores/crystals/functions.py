"""The public functions that measure the pores of crystals and molecules."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from ...cycles.results import Volume, result_sets_of
from ...homology.diagram import Diagram
from ...inputs.constructors import atoms_of, warn_user
from ...inputs.keywords import spells_out
from ...inputs.options import AtomOptions, Request
from ...runtime.tables import Table
from .cavities import centre_of
from .results import PoreDiameters, PoreSpace, WidestPath
from .structure import Structure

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
        The largest cavity diameter `lcd`, the pore-limiting diameter `pld`, the same `along_axes`
        and in more directions (`limiting`), and the window's `ring`.

    Example:
        sizes = pore_diameters(read("ITQ-29.cif")[0], "Si=2.10, O=1.52")
        print(sizes.lcd, sizes.pld, sizes.ring_formula)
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
    """The pore volume and the surface area of a crystal, or the closed cavities of a molecule.

    Args:
        atoms, elements: As for `alpha_filtration`.
        probe_radius: In the unit of the coordinates. By default 1.86 Å, for nitrogen, and
            without a cell 1.4 Å, for water.
        options: Those for atoms.

    Returns:
        `occupiable_volume`, which the probe covers in the channels; the smaller `volume` in which
        its centre can be; and the `area` of that. Those of the pockets begin with `blocked_`. All
        are per cell, and also `per_gram` and `per_cm3`. The table `pores` has each channel, pocket
        or cavity. Points in a plane give areas and lengths.

    Example:
        space = pore_space(read("Cu-BTC.cif")[0], "vdw", probe_radius=1.86)
        print(space.per_gram.occupiable_volume, space.per_gram.area)
    """
    request = Request(radii=radii, weights=weights, lattice=lattice, bonds=bonds, **options)
    structure = Structure(atoms_of(atoms, elements), request, warn_user)
    return structure.space(structure.voids(probe_radius))


@spells_out(AtomOptions)
def pore_sizes(
    atoms: Any,
    radii: Radii | None = None,
    diameters: ArrayLike | None = None,
    *,
    weights: ArrayLike | None = None,
    lattice: ArrayLike | None = None,
    elements: ArrayLike | None = None,
    bonds: ArrayLike | str | None = None,
    **options: Unpack[AtomOptions],
) -> Table:
    """The pore size distribution of a periodic structure, with its closed pockets.

    Args:
        atoms, elements: As for `alpha_filtration`.
        diameters: In the unit of the coordinates. By default even steps from 0 to past the largest
            cavity diameter.
        options: Those for atoms.

    Returns:
        For each `Diameter`, the `Fraction` of the cell that lies in empty spheres at least so wide,
        and its `Error`, which is three standard errors. `Density` is by how much the fraction falls
        per unit of length, up to the next larger diameter; NaN if that is unknown.

    Example:
        sizes = pore_sizes(read("Cu-BTC.cif")[0])
        print(sizes["Diameter"][sizes["Density"].argmax()])
    """
    request = Request(radii=radii, weights=weights, lattice=lattice, bonds=bonds, **options)
    return Structure(atoms_of(atoms, elements), request, warn_user).sizes(diameters)


@spells_out(AtomOptions)
def widest_path(
    atoms: Any,
    radii: Radii | None = None,
    start: ArrayLike | Diagram | Volume | None = None,
    *,
    direction: str | None = None,
    weights: ArrayLike | None = None,
    lattice: ArrayLike | None = None,
    elements: ArrayLike | None = None,
    bonds: ArrayLike | str | None = None,
    **options: Unpack[AtomOptions],
) -> WidestPath:
    """The path of the largest sphere that gets through a crystal, or out of a molecule.

    Args:
        atoms, elements: As for `alpha_filtration`.
        start: A point, or a cavity: one pair of a diagram, or its volume. The path first climbs to
            the middle of that pore. It then leads out of a molecule's convex hull, or in a crystal
            to an image of the start. Without a start it is a crystal's widest channel.
        direction: "a", "b" or "c": the cell vector along which the path must advance. It may
            advance along the others too. By default any.
        options: Those for atoms.

    Returns:
        The `points` and the `radii` there. Without a start, the least radius is half the
        pore-limiting diameter. `table()` has them as columns.

    Example:
        path = widest_path(read("LiFePO4.cif")[0], "ionic", select="not Li", direction="b")
        print(path.bottleneck_radius, path.length)
    """
    request = Request(radii=radii, weights=weights, lattice=lattice, bonds=bonds, **options)
    structure = Structure(atoms_of(atoms, elements), request, warn_user)
    if isinstance(start, Volume):
        ((_, cavity),) = result_sets_of([start])
        start = cavity.pairs
    return structure.path(direction, centre_of(start) if isinstance(start, Diagram) else start)
