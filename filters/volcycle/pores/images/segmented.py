"""An image of a void and a solid, and what can be measured of it without dividing it into pores."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ...geometry.lattice import Lattice
from ...homology.filtrations import images
from ...inputs.options import NONE
from ...inputs.recipes.image import ImageRecipe
from ...inputs.recipes.recipe import Recipe
from ...names import UNIT
from ...readers.units import ANGSTROMS, PIXEL, unit_named
from ...runtime.arrays import Points
from ...runtime.tables import Table
from .drainage import drainage_of
from .thickness import Thickness, thickness_of
from .topology import Topology, topology_of
from .void import Void

Phase = Literal["void", "solid"]


@dataclass(frozen=True, eq=False)
class SegmentedImage:
    """Lengths are in `unit`. A radius ends at the centre of a pixel of the other phase.

    Attributes:
        axes, first_centre: The pixel with these indices lies at `indices @ axes + first_centre`.
        unit: Such as "µm"; "px" without a spacing, and empty for a spacing of unknown unit.
        decisions: The solid, the connectivity and the spacing that were used.
    """

    void: Void = field(repr=False)
    first_centre: Points = field(repr=False)
    decisions: dict[str, str] = field(repr=False)

    @property
    def axes(self) -> Points:
        return self.void.axes

    @property
    def unit(self) -> str:
        return self.void.unit

    @property
    def axes_by_name(self) -> dict[str, int]:
        """The axis of the array that runs most nearly along X, along Y and along Z."""
        order = np.argsort(np.abs(self.axes).argmax(axis=1), kind="stable").tolist()
        return dict(zip("XYZ", order, strict=False))

    def runs_back(self, axis: int) -> bool:
        """Whether the coordinate falls along this axis of the array, as down a picture's rows."""
        return bool(max(self.axes[axis], key=abs) < 0)

    def thickness(self, phase: Phase = "void") -> Thickness:
        """The local thickness of a phase.

        Args:
            phase: "void" or "solid".

        Returns:
            Its `mean`, `deviation` and `largest`, its `distribution()` and its `image()`.

        Example:
            bone = image_pores(scan, solid="bright")
            print(bone.thickness("solid").mean, bone.thickness("void").mean)
        """
        return thickness_of(self.void if _is_void(phase) else self.void.opposite())

    def topology(self, phase: Phase = "void") -> Topology:
        """The Betti numbers of a phase, with what follows from them, and its specific surface.

        Args:
            phase: "void" or "solid".

        Example:
            pieces, loops, cavities = image_pores(scan, solid="bright").topology("solid").betti
        """
        void, is_void, known = self.void, _is_void(phase), self.void.mask()
        pixels = (void.as_given(void.ranks) > 0) if is_void else (void.as_given(void.ranks) == 0)
        if known is not None:
            pixels &= known
        joins_corners = void.joins_corners == is_void
        return topology_of(pixels, known, void.axes, void.own_periodic, joins_corners)

    def drainage(self, axis: int, diameters: ArrayLike | None = None) -> Table:
        """The drainage curve: how much of the void spheres fill that enter through one side.

        Args:
            axis: Of the array. Spheres enter through its first layer, even if it is periodic.
            diameters: By default every one at which the curve changes.

        Returns:
            For each `Diameter`, the `Fraction` of the void that spheres at least so wide fill, and
            `Breakthrough`, which tells whether they get to the last layer.

        Example:
            curve = image_pores(scan, solid="dark").drainage(0, [4, 6, 8])
        """
        count = len(self.axes)
        if not isinstance(axis, int | np.integer) or not -count <= axis < count:
            raise ValueError(f"`axis` is {axis!r}: give one of the array's, from 0 to {count - 1}.")
        return drainage_of(self.void, self.void.own_axes[axis]).curve(diameters)

    def morphometry(self) -> Table:
        """The thickness and the topology of both phases, as a table of one row."""
        row: dict[str, Any] = {}
        phases: tuple[Phase, ...] = "void", "solid"
        for phase in phases:
            topology = self.topology(phase)
            thickness = {} if self.void.is_sheared else self.thickness(phase).columns()
            found = thickness | topology.columns()
            row |= {phase.capitalize() + name: value for name, value in found.items()}
        return Table.of_row(row | {"SpecificSurface": topology.specific_surface, UNIT: self.unit})


def _is_void(phase: str) -> bool:
    if phase not in ("void", "solid"):
        raise ValueError(f'The phase is {phase!r}: choose "void" or "solid".')
    return phase == "void"


def segmented(recipe: Recipe, unit: str | None = None) -> SegmentedImage:
    if not isinstance(recipe, ImageRecipe) or recipe.threshold is None:
        raise ValueError("Pores lie between two phases, and level sets have none: give `solid`.")
    options = recipe.options
    values, mask = images.checked_image(recipe.values, recipe.data.get("mask"))
    periodic = images.checked_periodic(options.get("periodic", False), values.shape)
    solid = values < recipe.threshold if options["solid_below"] else values >= recipe.threshold
    unit = checked_unit(unit, recipe.length_unit, recipe.axes)
    void = Void.beside(solid, mask, recipe.axes, periodic, not options["on_cells"], unit)
    decisions = {k: text for k, text in recipe.decisions.items() if k not in ("filtration", "unit")}
    if unit not in ("", recipe.length_unit):
        decisions["spacing"] += f" {unit}"
    return SegmentedImage(void, recipe.first_centre, decisions)


def checked_unit(given: str | None, own: str, axes: Points) -> str:
    """A unit names the spacing's, and converts nothing."""
    if not given or given == NONE:
        return own or (PIXEL if (Lattice(axes).lengths == 1).all() else "")
    unit = unit_named(str(given))
    if unit not in (*ANGSTROMS, PIXEL):
        raise ValueError(f"The unit is {given!r}: choose one of {', '.join(ANGSTROMS)}.")
    if own not in ("", PIXEL, unit):
        raise ValueError(
            f"The image gives its spacing in {own}, not in {unit}. Leave the unit out, or give the "
            "spacing with it."
        )
    return unit
