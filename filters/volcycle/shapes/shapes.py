"""What some results' rings and cavities are made of, how large they are, and where they lie."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..cycles.costs import cell_sizes
from ..cycles.free_radius import free_radii, has_atoms, room_columns
from ..cycles.loops import Loops, loops_of
from ..cycles.placement import Placed
from ..cycles.results import ResultSet
from ..fields.smooth_sizes import projected_areas, smooth_sizes, through_values
from ..homology.surface import near_surface
from ..inputs.recipes.image import ImageRecipe
from ..inputs.recipes.mesh import CellsRecipe
from ..networks.cages import Cages, Framework, atoms_of, face_symbols
from ..networks.formulas import formulas
from ..networks.gyration import shape_columns
from ..networks.network import Rings, image_shifts, means
from ..networks.tiles import Tiles
from ..pores.images.cavity_pixels import Pores, pores_of
from ..runtime.arrays import Array, Ids, Mask, offsets_of, unique_rows
from ..solvers.chains import Chains

_SIZE_NAMES = {1: "Length", 2: "Area", 3: "Volume"}
SMOOTH_SIZES = "SmoothLength", "ProjectedArea", "SmoothArea"


@dataclass(frozen=True, eq=False)
class Shapes:
    result_set: ResultSet
    of_distance: bool = False  # Whether to take an image's values as a signed distance.

    @property
    def volumes(self) -> Placed | None:
        return self.result_set.placed_volumes

    @property
    def cycles(self) -> Placed:
        return self.result_set.placed_cycles

    @cached_property
    def birth_and_death(self) -> list[Placed]:
        """Each pair's birth cell and any death cell, where its cycle and its volume lie."""
        result_set, ones = self.result_set, np.ones(len(self.result_set.pairs), np.int64)
        births = Chains(result_set.degree, ones, result_set.birth_cells(), ones.astype(float))
        if not result_set.volumes:  # The birth cell is the cycle's first, which stays put.
            return [Placed.of(result_set.filtration, births)]
        deaths = Chains(
            result_set.degree + 1, ones, result_set.pairs.death_index, ones.astype(float)
        )
        return [
            Placed.of(result_set.filtration, births, result_set.unwrapping.of_faces(births)),
            Placed.of(result_set.filtration, deaths),
        ]

    @cached_property
    def numbers(self) -> dict[str, Array]:
        """The numeric measures of each pair."""
        result_set, cycles, count = self.result_set, self.cycles, len(self.result_set.pairs)
        points = np.bincount(cycles.owners, minlength=count)
        columns = {
            "Status": result_set.status,
            "Epsilon": result_set.epsilons,
            "LowerBound": np.where(np.isfinite(result_set.bounds), result_set.bounds, np.nan),
            "PointCount": points,
            "CycleCells": result_set.cycles.sizes,
            "VolumeCells": result_set.volumes.sizes
            if result_set.volumes
            else np.zeros(count, np.int64),
            **{name: np.zeros(count) for name in _SIZE_NAMES.values()},
            "Center": means(cycles.positions, cycles.owners, count),
            "Wraps": result_set.unwrapping.wraps,
            "Loops": np.bincount(self.loops.owners, minlength=count),
            **shape_columns(cycles.positions, cycles.owners, count, result_set.degree),
        }
        for placed in filter(None, (cycles, self.volumes)):
            if name := _SIZE_NAMES.get(placed.chains.dimension):
                corners, cubical = (
                    placed.positions[placed.corners],
                    result_set.filtration.geometry.cubical,
                )
                sizes = cell_sizes(corners, placed.chains.dimension, cubical)
                columns[name] = np.bincount(placed.chains.owners, sizes, count).astype(float)
        if isinstance(result_set.filtration.recipe, ImageRecipe | CellsRecipe):
            columns.update(self._smooth_sizes())
        if has_atoms(result_set.filtration):
            columns["NearSurface"] = near_surface(result_set.pairs)
            columns.update(
                room_columns(result_set.filtration, free_radii(result_set.pairs, result_set.degree))
            )
        if self.pores:
            columns["PoreVolume"] = self.pores.sizes
        return columns

    def _smooth_sizes(self) -> dict[str, Array]:
        """Those that converge, where `Length` and `Area` are a staircase's."""
        result_set, cycles = self.result_set, self.cycles
        columns = {name: np.zeros(len(result_set.pairs)) for name in SMOOTH_SIZES}
        if result_set.degree == 1:
            cycles = through_values(cycles, result_set.filtration)
            columns["SmoothLength"] = smooth_sizes(cycles)
            columns["ProjectedArea"] = projected_areas(cycles) * ~result_set.unwrapping.wraps
        elif result_set.degree == 2:
            columns["SmoothArea"] = smooth_sizes(cycles)
        return columns

    @cached_property
    def pores(self) -> Pores | None:
        is_distance = self.of_distance or self.result_set.pairs.unit == "distance"
        return pores_of(self.result_set.pairs) if is_distance else None

    def compositions(self, elements: Array | None) -> dict[str, Array]:
        """The formula of each cycle and, with bonds, of its cage and window, and a face symbol."""
        count, groups = (
            len(self.result_set.pairs),
            {"Composition": self._own_atoms, **self.networks},
        )
        columns = {}
        if elements is not None:
            used = max(atoms.point_ids.max(initial=-1) for atoms in groups.values())
            if elements.ndim != 1 or len(elements) <= used:
                raise ValueError(f"There are {elements.size} elements: give one for each point.")
            for name, atoms in groups.items():
                columns[name] = formulas(elements[atoms.point_ids].astype(str), atoms.owners, count)
        if bonds := self.result_set.filtration.bonds:
            columns["FaceSymbol"] = np.full(count, "", object)
            if self._cages:
                rows, tiles = self._tiles
                degrees = np.bincount(bonds.ends.ravel())
                columns["FaceSymbol"][rows] = face_symbols(tiles, degrees, elements)
        return columns

    def lists(self) -> dict[str, list[Ids]]:
        """The columns that have a list for each pair."""
        cycles, loops, count = self.cycles, self.loops, len(self.result_set.pairs)
        ids, owners = cycles.point_ids, cycles.owners
        if self.result_set.degree == 1:
            ids, owners = loops.point_ids, cycles.chains.owners
        columns = {
            "PointIds": by_owner(ids, owners, count),
            "LoopSizes": by_owner(loops.sizes, loops.owners, count),
        }
        if cages := self.networks.get("Framework"):
            columns["FrameworkIds"] = by_owner(cages.point_ids, cages.owners, count)
        return columns

    @cached_property
    def framework(self) -> Framework | None:
        """The atoms to draw, given bonds: a cage or else the cycle, and a window on it."""
        if not self.networks:
            return None
        cages, own, windows = self.networks["Framework"], self._own_atoms, self.networks["Window"]
        if not self._cages:
            return own
        every = _joined(cages, own, windows)
        is_drawn = (
            np.ones(len(cages.owners), np.bool_),
            ~np.isin(own.owners, cages.owners),
            ~self.is_window_apart[windows.owners],
        )
        drawn = np.flatnonzero(np.concatenate(is_drawn))
        firsts = drawn[np.unique(self._numbered(every)[drawn], return_index=True)[1]]
        return Framework._make(column[firsts] for column in every)

    @property
    def is_birth_apart(self) -> Mask:
        """Of each pair: its birth cell has a corner off its cycle, as a stable volume's may."""
        placed, result_set = self.birth_and_death[0], self.result_set
        births = Framework(placed.owners, placed.point_ids, placed.positions)
        strays = births.owners[~self._is_among(births, self._own_atoms)]
        has_cycle = (result_set.cycles.sizes > 0) & (result_set.degree > 0)
        return has_cycle & self._has_rows(strays)

    @cached_property
    def is_window_apart(self) -> Mask:
        """Of each pair, with bonds: its window touches neither its cage nor its cycle."""
        windows, walls = (
            self.networks["Window"],
            _joined(self.networks["Framework"], self._own_atoms),
        )
        touching = windows.owners[self._is_among(windows, walls)]
        return self._has_rows(windows.owners) & ~self._has_rows(touching)

    def _has_rows(self, owners: Ids) -> Mask:
        return np.bincount(owners, minlength=len(self.result_set.pairs)) > 0

    def _is_among(self, atoms: Framework, others: Framework) -> Mask:
        ours, theirs = np.split(self._numbered(_joined(atoms, others)), [len(atoms.owners)])
        return np.isin(ours, theirs)

    def _numbered(self, atoms: Framework) -> Ids:
        """Equal numbers for the same periodic image of the same atom of the same pair."""
        shifts = image_shifts(self.result_set.filtration.geometry, atoms.point_ids, atoms.positions)
        return unique_rows(np.column_stack([atoms.owners, atoms.point_ids, shifts]))[1]

    @cached_property
    def windows(self) -> Rings | None:
        """For cavities with bonds: the ring at which each closes, which may be empty."""
        return self._cages.cavity_windows(self.birth_and_death[0]) if self._cages else None

    @property
    def _own_atoms(self) -> Framework:
        return Framework(self.cycles.owners, self.cycles.point_ids, self.cycles.positions)

    @cached_property
    def networks(self) -> dict[str, Framework]:
        """By column. The framework of anything but a cavity is the cycle itself."""
        if self.result_set.filtration.bonds is None:
            return {}
        if (windows := self.windows) is None:
            none = Framework._make(column[:0] for column in self._own_atoms)
            return {
                "Framework": self._own_atoms if self.result_set.degree < 2 else none,
                "Window": none,
            }
        return {
            "Framework": atoms_of(*self._tiles),
            "Window": Framework(windows.owners, windows.atoms, windows.positions),
        }

    @cached_property
    def _cages(self) -> Cages | None:
        filtration = self.result_set.filtration
        has_cages = filtration.bonds is not None and filtration.dimension == 3
        return (
            Cages.near(self.result_set.pairs) if has_cages and self.result_set.degree == 2 else None
        )

    @cached_property
    def _tiles(self) -> tuple[Ids, Tiles]:
        """The rows that have a cage, and those cages."""
        assert self._cages
        anchors = self.birth_and_death[1] if self.result_set.volumes else self.cycles
        centres = means(anchors.positions, anchors.owners, len(self.result_set.pairs))
        return self._cages.of(self.result_set.pairs, centres)

    @cached_property
    def loops(self) -> Loops:
        none = np.empty(0, np.int64)
        return loops_of(self.cycles) if self.result_set.degree == 1 else Loops(none, none, none)


def _joined(*groups: Framework) -> Framework:
    return Framework._make(map(np.concatenate, zip(*groups, strict=True)))


def by_owner(values: Ids, owners: Ids, count: int) -> list[Ids]:
    offsets = offsets_of(np.bincount(owners, minlength=count)).tolist()
    return [values[start:stop] for start, stop in pairwise(offsets)]
