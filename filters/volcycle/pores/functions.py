"""The public functions that measure pores."""

from __future__ import annotations

from typing import Any, Literal

from numpy.typing import ArrayLike

from ..homology.filtrations.images import checked_image
from ..inputs.constructors import atoms_of, cubical_filtration, warn_user
from ..inputs.images.phases import phases_of
from ..inputs.request import Radii, Request
from ..readers import Image
from .crystals.structure import PoreDiameters, PoreSpace, Structure
from .images.image_pores import ImagePores, pores_of_image


def pore_diameters(
    atoms: Any,
    radii: Radii | None = None,
    *,
    lattice: ArrayLike | None = None,
    elements: ArrayLike | None = None,
    bonds: ArrayLike | str | None = None,
) -> PoreDiameters:
    """The largest spheres that fit into a periodic structure, and that travel through it.

    Args:
        atoms, lattice, elements: As for `alpha_filtration`.
        radii: Alike. Without them or a column of them, the atoms get "vdw".
        bonds: Alike, for the ring round the limiting window. By default "auto".

    Returns:
        The diameters `largest`, `limiting` and `along_path`, and the window's `ring`.

    Example:
        sizes = pore_diameters(read("ITQ-29.cif")[0], "Si=2.10, O=1.52")
        print(sizes.limiting[0], sizes.ring_formula)
    """
    request = Request(radii=radii, lattice=lattice, bonds=bonds)
    return Structure(atoms_of(atoms, elements), request, warn_user).diameters()


def pore_space(
    atoms: Any,
    radii: Radii | None = None,
    probe_radius: float | None = None,
    *,
    lattice: ArrayLike | None = None,
    elements: ArrayLike | None = None,
) -> PoreSpace:
    """The volume and the area that a probe's centre can reach in a periodic structure, exactly.

    Args:
        atoms, radii, lattice, elements: As for `pore_diameters`.
        probe_radius: In the unit of the coordinates. By default 1.86 Å, for nitrogen.

    Returns:
        `volume` and `area` of the channels and `blocked_volume` and `blocked_area` of the pockets,
        per cell, and the same `per_gram` and `per_cm3`. Points in a plane give areas and lengths.

    Example:
        space = pore_space(read("Cu-BTC.cif")[0], "vdw", probe_radius=1.86)
        print(space.volume, space.per_gram.area)
    """
    request = Request(radii=radii, lattice=lattice)
    structure = Structure(atoms_of(atoms, elements), request, warn_user)
    return structure.space(structure.voids(probe_radius))


def image_pores(
    image: ArrayLike | Image,
    *,
    threshold: float | None = None,
    solid: Literal["bright", "dark"] | None = None,
    on_points: bool = False,
    spacing: ArrayLike | None = None,
    periodic: ArrayLike = False,
    mask: ArrayLike | None = None,
    min_persistence: float | None = None,
) -> ImagePores:
    """The void of a 2D or 3D image of two phases, divided into pores that throats join.

    Args:
        image, threshold, solid, on_points, spacing, periodic, mask: As for `cubical_filtration`.
            Without `threshold` and `solid`, an array's are found as a file's are.
        min_persistence: A pore's radius must exceed that of the throat to a larger one by more
            than this, or the two are one. By default a pixel's longest side.

    Returns:
        The `porosity`, open and closed, the spheres `crossing` each axis, each pixel's pore in
        `labels`, and the tables `pores` and `throats`.

    Example:
        rock = image_pores(read_image("sandstone.tif"))
        print(rock.open_porosity, rock.crossing, rock.pores["Volume"])
    """
    if threshold is None and solid is None and not isinstance(image, Image):
        phases = phases_of(*checked_image(image, mask), Request())
        if phases is not None:
            threshold, solid = phases.threshold, "dark" if phases.solid_is_dark else "bright"
    filtration = cubical_filtration(
        image,
        threshold=threshold,
        solid=solid,
        on_points=on_points,
        spacing=spacing,
        periodic=periodic,
        mask=mask,
    )
    return pores_of_image(filtration, min_persistence)
