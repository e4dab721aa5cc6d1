"""The network whose rings are counted."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ..geometry.simplices import in_space
from ..homology.diagram import Diagram
from ..inputs.atoms.atoms import Atoms, Trajectory, Warn
from ..inputs.atoms.balls import bonds_of
from ..inputs.atoms.bonds import bond_vectors
from ..inputs.columns import labels_in
from ..inputs.options import AUTO, Request
from ..inputs.recipes.alpha import AlphaRecipe
from ..inputs.recipes.recipe import Recipe
from .network import Network
from .network_rings import NetworkRings
from .ring_limits import count_rings

RULE = "primitive"


def rings_of(
    recipe: Recipe,
    request: Request,
    rule: str,
    largest: int | None,
    make_diagram: Callable[[], Diagram],
    warn: Warn,
    deadline: float = math.inf,
    trajectory: Trajectory | None = None,
) -> NetworkRings:
    """Without bonds in `request`, the recipe's own are used. So they are with "auto", if it has
    any."""
    if not isinstance(recipe, AlphaRecipe):
        raise ValueError("Rings of a network need atoms, and this is an image or a mesh.")
    points, lattice, rows = recipe.points, recipe.lattice, recipe.bonds
    decisions, bonds = dict(recipe.decisions), request.bonds
    if bonds is not None and (rows is None or not (isinstance(bonds, str) and bonds == AUTO)):
        atoms = Atoms(
            points,
            recipe.arrays,
            unit=recipe.length_unit,
            trajectory=trajectory or recipe.trajectory,
        )
        selected = recipe.data.get("selected")
        rows, decisions["bonds"] = bonds_of(atoms, request, lattice, selected, warn)
    if rows is None:
        warn(
            'No bonds were found that close a ring. Set Bonds, as in "Si-O=2.0": in ParaView, '
            "those of Alpha Persistence."
        )
        rows = np.empty((0, 2 + (0 if lattice is None else len(lattice))), np.int64)
    vectors = bond_vectors(rows, points, lattice)
    network = Network.of(in_space(points), lattice, rows[:, :2], vectors)
    rings, largest, beyond = count_rings(network, rule, largest, deadline)
    decisions["rings"] = (
        f"{rule}, of up to {largest} atoms" + ", without larger rings that exist" * bool(beyond)
    )
    if beyond:
        warn(
            f"The count stops at rings of {largest} atoms, and the network has larger rings, such "
            f"as of {beyond}. To count them, raise `largest` (in ParaView: Largest)."
        )
    return NetworkRings(rings, rule, labels_in(recipe.arrays), decisions, make_diagram, deadline)
