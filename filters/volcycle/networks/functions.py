"""Python's way to the rings that papers count."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from ..homology.diagram import Diagram
from ..inputs.columns import copied
from ..inputs.constructors import atoms_of, warn_user
from ..inputs.keywords import spells_out
from ..inputs.options import AtomOptions, Request, given_in
from ..inputs.recipes.recipe import recipe_of
from ..inputs.resolving import resolve
from .network_rings import NetworkRings
from .ring_networks import RULE, rings_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ..inputs.options import Radii


@spells_out(AtomOptions)
def network_rings(
    atoms: Any,
    bonds: ArrayLike | str = "auto",
    rule: str = RULE,
    largest: int | None = None,
    *,
    radii: Radii | None = None,
    weights: ArrayLike | None = None,
    lattice: ArrayLike | None = None,
    elements: ArrayLike | None = None,
    **options: Unpack[AtomOptions],
) -> NetworkRings:
    """The rings of a network of bonds, per cell, as papers count them.

    Radii change the rings' measures, never their counts.

    Args:
        atoms: What `alpha_filtration` takes, or a diagram of atoms, which brings its cell, its
            radii and any bonds.
        rule: "primitive", "guttman", "king" or "strong".
        largest: The most atoms in a ring: by default 24, which is 12 Si in silica, and in a
            dense network such as a metal's as many as its rings have. A warning says if larger
            rings were seen.
        elements: As for `alpha_filtration`.
        options: Those for atoms.

    Returns:
        A sequence of rings. `ring_sizes` counts them, and `measures` gives each one's least
        surface, the values at which it closes and fills, its free radius and its pair.

    Example:
        rings = network_rings(read("silica.xyz")[0], rule="king")
        print(ring_sizes(rings, element="Si")["Count"])
    """
    request = Request(radii=radii, weights=weights, lattice=lattice, bonds=bonds, **options)
    if isinstance(atoms, Diagram):
        if elements is not None or any(one.name != "bonds" for one in given_in(request)):
            raise ValueError("A diagram has its own radii, cell and elements: leave those out.")
        return rings_of(
            recipe_of(atoms.filtration), request, rule, largest, lambda: atoms, warn_user
        )
    recipe = resolve(atoms_of(atoms, elements), request, warn_user)
    recipe = replace(recipe, data=copied(recipe.data), arrays=copied(recipe.arrays))
    return rings_of(recipe, Request(), rule, largest, cache(recipe.diagram), warn_user)
