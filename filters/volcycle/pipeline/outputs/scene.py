"""The chosen cycles as balls and sticks, with their surroundings and a readout."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from ... import names
from ...cycles.meshes import placed_regions
from ...cycles.results import ResultSet
from ...fields.extents import is_field
from ...fields.surfaces import SurfaceRecipe
from ...geometry.lattice import Lattice
from ...homology.diagram import Diagram
from ...homology.persistence_trees import persistence_tree
from ...inputs.columns import Columns, atomic_numbers_in, labels_in, rows
from ...inputs.recipes.image import ImageRecipe
from ...inputs.recipes.mesh import CellsRecipe
from ...inputs.recipes.recipe import ATOMS, InputKind
from ...names import Port
from ...picks.choosing import is_protein
from ...readers.elements import SYMBOLS, preset_radii
from ...runtime.arrays import Ids, Points, Values
from ..bridge.convert import column, columns_of
from ..inputs.atoms import points_of
from ..state.following import BrokenRing
from ..state.pair_set import LENGTH_UNIT, PairSet
from . import solids
from .centring import CHOSEN
from .children import with_child_kinds
from .mesh_surroundings import mesh_surroundings
from .readout import of_broken, readout
from .skeleton import Skeleton, corners_of, framing
from .surroundings import Neighbourhoods, box, isosurface

# As parts of the distance between neighbouring atoms.
_BALL, _TUBE, _STICK, _REACH = 0.25, 0.075, 0.04, 2.1
_SMALLER = 0.5  # A neighbour's ball beside one of the cycle.
_THIN = 0.012  # A tube without atoms, as a part of the cycle's radius.
_WIDER = 1.5  # The view of a point cloud, an image or a protein, so that it can be recognised.
_MOST_SURROUNDED = 400  # More atoms than this need no context.
_HALO = 0.5  # Round a chosen atom, as a part of the distance between neighbours.
_MOST_ON_WALL = 150  # The balls and edges of a larger cavity would hide its shape.
_MOST_DRAWN = 2000  # Of more cycles, only the edges are drawn: the rest would be a blur.


@dataclass(frozen=True)
class Found:
    """What a run of Volume Optimal Cycles gave."""

    given: PairSet  # With the pairs that it has results for.
    result_sets: list[ResultSet]
    ports: dict[str, Any]
    broken: list[BrokenRing]
    remarks: list[str]  # For the readout.
    can_switch: str  # To the "whole" optimum or to the "stable" volume; or empty.
    children: Diagram  # Of a single pair, the longest-lived first.
    chosen: Points  # The places of the atoms whose cycles these are, if atoms were selected.


class Scene:
    def __init__(
        self, found: Found, search: Neighbourhoods, reach: float, ball_size: float, coloured: int
    ):
        self.children = found.children[:coloured]  # Those that get colours of their own.
        self.found, self._search, self._ball_size = found, search, ball_size
        self.parts: dict[str, Any] = {}  # By the name of a port of Cycle Scene.
        self.kinds: list[tuple[str, int]] = []  # The names and numbers of the atoms' kinds.
        self._sizes: list[str] = []  # Of components, which no table of measures has.
        given, ports = found.given, found.ports
        recipe, self.is_crowded = given.recipe, len(given.pairs) > _MOST_DRAWN
        cycle, birth, others, notes = self._skeletons()
        self.places = np.vstack([cycle.positions, others])
        self.frame = framing(cycle.positions, others)
        self._is_cage = given.pairs.degree.max(initial=0) > 1
        arrays = rows(recipe.arrays, cycle.ids)
        self.is_surface = bool(
            len(cycle.ids) > _MOST_ON_WALL * len(given.pairs)
            and given.pairs.degree.min(initial=2) == 2
            and len(given.pairs)
            and recipe.input_kind in (*ATOMS, InputKind.SCAN)
            and not self._walls()
        )
        if self.is_surface:
            self.frame["radius"] *= _WIDER if recipe.input_kind in ATOMS else 1
        elif recipe.input_kind in ATOMS:
            self._add_atoms(cycle, birth, reach or _REACH * search.spacing)
        else:
            self._add_points(cycle, birth)
        if len(found.chosen):
            spacing = search.spacing if recipe.input_kind in ATOMS else 0.1 * self.frame["radius"]
            radii = np.full(len(found.chosen), _HALO * spacing * ball_size)
            self.parts[CHOSEN] = solids.balls(found.chosen, radii, {})
        if recipe.input_kind not in ATOMS or is_protein(recipe):
            self.frame["radius"] *= _WIDER
        if isinstance(recipe, CellsRecipe):
            parts, self.frame = mesh_surroundings(given, self.places, self.frame)
            self.parts |= parts
        if recipe.lattice is not None and recipe.points is not None:
            self.parts[Port.BOX] = box(
                _corner_of_cell(recipe.points, recipe.lattice), recipe.lattice
            )

        units = column(ports[Port.PAIRS].GetFieldData(), LENGTH_UNIT)
        unit = recipe.length_unit if units is None else str(units[0])
        broken = [of_broken(ring, labels_in(recipe.arrays), unit) for ring in found.broken[:3]]
        measures = columns_of(ports[Port.PAIRS].GetPointData())
        self.readout = readout(
            given,
            found.result_sets,
            measures,
            arrays,
            unit,
            notes,
            self._sizes + broken + found.remarks,
        )

    def _skeletons(self) -> tuple[Skeleton, Skeleton, Points, list[str]]:
        """The cycles, the births, further places to keep in view, and what to say of them."""
        given, ports = self.found.given, self.found.ports
        geometry, notes = given.filtration.geometry, []
        cycle = Skeleton.of(ports[Port.CYCLES])
        birth, others = Skeleton.empty(), np.empty((0, 3))
        if not self.is_crowded and not isinstance(given.recipe, SurfaceRecipe):
            # The birth of a stable volume may lie far from it, and would stand there alone.
            birth = Skeleton.of(ports[Port.SIMPLICES], unless=(names.IS_DEATH, names.IS_APART))
            others = corners_of(ports[Port.SIMPLICES], unless=(names.IS_APART,))
        if ports[Port.PORES].GetNumberOfPoints():
            others = points_of(ports[Port.PORES])
            birth = cycle = Skeleton.empty()
        if len(components := given.pairs.in_degree(0)):
            whole = placed_regions(persistence_tree(components, degree=0))[0]
            ids = whole.point_ids
            if isinstance(given.recipe, CellsRecipe):  # Its level set shows it, and its birth.
                others, cycle = np.vstack([others, whole.positions]), Skeleton.empty()
            else:
                cycle = cycle.in_place_of_points(ids, whole.positions)
            self._sizes.append(f"{len(ids):,} point" + "s" * (len(ids) != 1))
        elif (cycle.positions != geometry.positions(cycle.ids)).any():
            notes.append("leaves the cell: drawn whole, with periodic images")
        for ring in self.found.broken:
            cycle = cycle.beside(Skeleton(ring.ids, ring.positions, ring.bonds[ring.holds]))
        return cycle, birth, others, notes

    def _add_atoms(self, cycle: Skeleton, birth: Skeleton, reach: float) -> None:
        search, tube = self._search, _TUBE * self._search.spacing
        walls = self._walls() if self._is_cage and not len(self.found.chosen) else None
        if walls:
            cycle, birth = walls, Skeleton.empty()
            self.frame = framing(self.places, walls.positions)  # They may reach past the cycle.
        windows = Skeleton.of(self.found.ports[Port.WINDOWS], unless=(names.IS_APART,))
        if len(windows.edges):
            birth = windows
        thickness = 0.3 if self._is_cage and not walls else 1
        self._add_edges(cycle, thickness * tube, birth, 1.25 * tube)
        for ring in self.found.broken:
            gaps = solids.dashes(ring.positions, ring.bonds[~ring.holds], tube)
            self.parts[Port.BROKEN] = solids.joined([self.parts.get(Port.BROKEN), gaps])

        ids, positions = cycle.ids, cycle.positions
        if 0 < len(ids) <= _MOST_SURROUNDED and not walls:  # Neighbours would hide a cage.
            near_ids, near_positions = search.near(positions, reach)
            ids, positions = np.append(ids, near_ids), np.vstack([positions, near_positions])
        arrays = rows(self.found.given.recipe.arrays, ids)
        radii = self._ball_size * _BALL * search.spacing * _relative_sizes(arrays, len(ids))
        kinds, self.kinds = kinds_of(arrays, len(ids))
        own_kinds = kinds[: len(cycle.ids)]
        own_kinds[:] = with_child_kinds(own_kinds, cycle.ids, self.children)
        carried = {names.KIND: kinds, names.SOURCE_POINT_ID: ids}
        bonds = search.bonds_among(ids, positions)
        is_own = np.arange(len(ids)) < len(cycle.ids)
        # Among bonded atoms, one whose partners are all out of reach would be mere dust.
        is_attached = np.isin(np.arange(len(ids)), bonds) | (len(bonds) == 0)
        own, near = np.flatnonzero(is_own), np.flatnonzero(is_attached & ~is_own)
        self.frame["radius"] += 0.7 * reach * bool(len(ids))
        self.parts |= {
            Port.ATOMS: solids.balls(positions[own], radii[own], rows(carried, own)),
            Port.NEIGHBOURS: solids.balls(
                positions[near], _SMALLER * radii[near], rows(carried, near), sides=12
            ),
            Port.STICKS: solids.tubes(positions, bonds, _STICK * search.spacing),
        }

    def _walls(self) -> Skeleton | None:
        """The cages' frameworks with their bonds, unless those are too few to make a cage."""
        atoms = self.found.ports[Port.ATOMS]
        columns = columns_of(atoms.GetPointData())
        shown = np.flatnonzero(columns[names.IS_SHOWN])
        ids, positions = columns[names.SOURCE_POINT_ID][shown], points_of(atoms)[shown]
        bonds = self._search.bonds_among(ids, positions)
        return Skeleton(ids, positions, bonds) if len(bonds) > len(ids) else None

    def _add_points(self, cycle: Skeleton, birth: Skeleton) -> None:
        given, tube = self.found.given, _THIN * self.frame["radius"]
        recipe = given.recipe
        if self._is_cage and is_field(recipe):
            cycle = Skeleton.empty()
        self._add_edges(cycle, tube * (0.3 if self._is_cage else 1), birth, 1.8 * tube)
        if recipe.input_kind == InputKind.SCAN or 0 in given.pairs.degree:
            radii = np.full(len(cycle.ids), 2 * tube * self._ball_size)
            kinds = with_child_kinds(np.zeros_like(cycle.ids), cycle.ids, self.children)
            carried = {names.KIND: kinds, names.SOURCE_POINT_ID: cycle.ids}
            self.parts[Port.ATOMS] = solids.balls(cycle.positions, radii, carried)
        if isinstance(recipe, ImageRecipe) and recipe.values.ndim == 3 and len(self.places):
            level = recipe.threshold
            if level is None:  # Half way through its life, a feature is at its clearest.
                first = given.pairs[:1]
                level = np.where(first.is_finite, (first.birth + first.death) / 2, first.birth)[0]
            self.parts[Port.SURFACE] = surface = isosurface(recipe, level, self.places)
            whole = framing(np.empty((0, 3)), points_of(surface))
            if recipe.threshold is None and 1 < whole["radius"] / self.frame["radius"] / _WIDER < 3:
                self.frame |= {"centre": whole["centre"], "radius": 0.85 * whole["radius"] / _WIDER}

    def _add_edges(self, cycle: Skeleton, radius: float, birth: Skeleton, bolder: float) -> None:
        if len(cycle.edges):
            self.parts[Port.EDGES] = solids.jointed_tubes(cycle.positions, cycle.edges, radius)
        self.parts[Port.BIRTH] = solids.jointed_tubes(birth.positions, birth.edges, bolder)


def _corner_of_cell(points: Points, lattice: Points) -> Points:
    """The origin if the atoms lie in the cell there. A box need not: then it is centred on them."""
    if not len(points):
        return np.zeros(3)
    cell = Lattice(lattice)
    parts = cell.fractions(points[:, :3])
    low, high = parts.min(axis=0), parts.max(axis=0)
    return cell.cartesian(np.where((low > -0.1) & (high < 1.1), 0, (low + high - 1) / 2))


def _relative_sizes(arrays: Columns, count: int) -> Values:
    """Larger elements get larger balls, but none so large that it hides its neighbours."""
    numbers = atomic_numbers_in(arrays)
    if numbers is None:
        return np.ones(count)
    return _size_by_element()[numbers]


@cache
def _size_by_element() -> Values:
    covalent = preset_radii("covalent")
    radii = np.array([covalent.get(symbol, 0.8) for symbol in SYMBOLS])
    sizes: Values = np.sqrt(radii / 0.8).clip(0.65, 1.25)
    return sizes


def kinds_of(arrays: Columns, count: int) -> tuple[Ids, list[tuple[str, int]]]:
    """What to colour by: the atomic number, or a number beyond those for a type. Also the name and
    the number of each kind."""
    numbers, labels = atomic_numbers_in(arrays), labels_in(arrays)
    if labels is None:
        return np.zeros(count, np.int64), []
    texts, first, text_of = np.unique(labels, return_index=True, return_inverse=True)
    if numbers is None:
        # A type keeps its colour whichever others are in sight.
        codes = [int(t) if t.isdecimal() else sum(t.encode()) for t in texts.tolist()]
        numbers = names.FIRST_TYPE + np.array(codes, np.int64)[text_of] % names.TYPE_COLOURS
        texts = np.char.add("type ", texts)
    return numbers.astype(np.int64), list(zip(texts.tolist(), numbers[first].tolist(), strict=True))
