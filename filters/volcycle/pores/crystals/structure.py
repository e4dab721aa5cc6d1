"""What atoms mean when their pores are measured, and the measures with their units."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ...geometry.cloud import checked_points, numbers
from ...geometry.lattice import Lattice
from ...geometry.simplices import in_space
from ...inputs.atoms.atoms import Atoms, Warn, mass_of
from ...inputs.atoms.balls import bonds_of, cell_in_words, cell_of, own_sizes, weights_of
from ...inputs.atoms.bonds import bond_vectors
from ...inputs.atoms.selecting import selection_of
from ...inputs.columns import Columns, atomic_numbers_in, labels_in, rows
from ...inputs.options import AUTO, Request
from ...networks.formulas import formulas
from ...readers.units import ANGSTROMS
from ...runtime.arrays import Ids, Points, Values
from ...runtime.tables import Table
from .crystal import Crystal
from .diameters import diameters_of
from .molecules import GIVE_CELL, doubt_of_molecule
from .occupiable import Occupiable
from .paths import widest_way
from .residues import has_residues, linings, residues_of
from .results import AXES, Amounts, PoreDiameters, PoreSpace, WidestPath
from .sampling import SETS, with_error
from .sizes import size_distribution
from .space import volumes_and_areas
from .voids import Voids
from .windows import ring_round

NITROGEN, WATER = 1.86, 1.4  # The radii of the usual probes, in ångströms.
_CM, _M = 1e-8, 1e-10  # An ångström.


class Structure:
    """Atoms that have a size, in a periodic cell or as a molecule. Its methods give the measures.

    Attributes:
        atoms, radii: Of the selected atoms.
        source_ids: Their ids in the input.
    """

    def __init__(self, atoms: Atoms, request: Request, warn: Warn) -> None:
        atoms = replace(atoms, points=checked_points(atoms.points))
        lattice = cell_of(atoms, request, warn)
        if not len(atoms.points):
            raise ValueError("Pores are measured among atoms, and the input has none.")
        if lattice is None and atoms.points.shape[1] < 3:
            raise ValueError(f"Points in a plane must be a periodic structure. {GIVE_CELL}")
        if request.radius_array:
            request = replace(request, radii=None)
        elif not _has_sizes(atoms, request):
            if labels_in(atoms.arrays) is None:
                raise ValueError(
                    "Pores are measured from the atoms' surfaces, and these have neither radii nor "
                    "elements. Give radii, or 'none' to measure from the points."
                )
            request = replace(request, radii="vdw")
        selected, selected_text = selection_of(atoms, request)
        ids = np.arange(len(atoms.points)) if selected is None else np.flatnonzero(selected)
        weights, text = weights_of(atoms, request, selected)
        if (weights[ids] < 0).any():
            raise ValueError("Pores are measured from radii, and a negative weight has none.")
        self.atoms = replace(atoms, points=atoms.points[ids], arrays=rows(atoms.arrays, ids))
        self.source_ids: Ids = ids
        self.radii: Values = np.sqrt(weights[ids])
        is_unsettled = lattice is None and request.periodic is None
        self._doubt = doubt_of_molecule(self.atoms, self.radii) if is_unsettled else ""
        if lattice is None:
            self.crystal = Crystal.of_molecule(self.atoms.points, self.radii)
        else:
            self.crystal = Crystal.of(self.atoms.points, self.radii, lattice)
        self.decisions = {"cell": cell_in_words(atoms, lattice), "radii": text}
        if selected_text:
            self.decisions["selection"] = selected_text
        if atoms.unit:
            self.decisions["unit"] = atoms.unit
        request = replace(request, bonds=AUTO) if request.bonds is None else request
        self._find_bonds = partial(bonds_of, atoms, request, lattice, selected, warn)
        self._lattice, self._warn = lattice, warn

    def warn_if_in_doubt(self) -> None:
        """For each measure that a molecule has too."""
        if self._doubt:
            self._warn(self._doubt)

    def bonds(self) -> tuple[Ids, Points, str]:
        """Their ends, their vectors and their rule. By default, the network's."""
        bonds, rule = self._find_bonds()
        if bonds is None:
            return np.empty((0, 2), np.int64), np.empty((0, 3)), rule
        bonds = np.hstack([np.searchsorted(self.source_ids, bonds[:, :2]), bonds[:, 2:]])
        return bonds[:, :2], bond_vectors(bonds, self.atoms.points, self._lattice), rule

    def formula(self, ids: Ids) -> str:
        labels = labels_in(self.atoms.arrays)
        if labels is None or not len(ids):
            return ""
        return str(formulas(labels[ids], np.zeros(len(ids), np.int64), 1)[0])

    def diameters(self) -> PoreDiameters:
        self._require_cell("The LCD and the PLD are those")
        ends, vectors, rule = self.bonds()
        sizes, centres, along_path, along_axes, window = diameters_of(self.crystal)
        largest, *limiting = sizes.tolist()
        ring = ring_round(window, ends, vectors)
        decisions = {**self.decisions, "bonds": rule}
        return PoreDiameters(
            largest,
            tuple(limiting),
            centres,
            decisions,
            float(along_path),
            self.source_ids[ring],
            self.formula(ring),
            tuple(along_axes.tolist()),
        )

    def sizes(self, diameters: ArrayLike | None) -> Table:
        self._require_cell("The pore size distribution is that")
        return size_distribution(self.crystal, diameters)

    def _require_cell(self, subject: str) -> None:
        if not self.crystal.is_periodic:
            raise ValueError(
                f"{subject} of a periodic structure, and these atoms have no cell that is declared "
                f"periodic. {GIVE_CELL} For a molecule, ask for the pore space, which has its "
                "cavities, or for the widest path out of one."
            )

    def path(self, direction: str | None, start: ArrayLike | None) -> WidestPath:
        crystal, axes = self.crystal, AXES[: self.crystal.dimension]
        if not (direction is None or (isinstance(direction, str) and direction in axes)):
            raise ValueError(f"The direction is {direction!r}: give one of {', '.join(axes)}.")
        if not crystal.is_periodic and (start is None or direction is not None):
            raise ValueError(
                "These atoms have no periodic cell, so a path has no direction and needs a start: "
                f"a point inside the molecule, or one of its cavities. {GIVE_CELL}"
            )
        self.warn_if_in_doubt()
        axis = None if direction is None else axes.index(direction)
        way = widest_way(crystal, axis, None if start is None else self._free_place(start))
        if way is None:
            where = "from the start" if start is not None else "through the crystal"
            raise ValueError(
                f"No sphere gets {where}{f' along {direction}' if direction else ''}: the atoms "
                f"shut every way. Their radii are {self.decisions['radii']}. Give smaller ones, "
                "such as 'ionic', or select fewer atoms."
            )
        (ids, radii), points = crystal.nearest_atoms(way), crystal.unwrapped(way)
        shift, arrays = None, self.atoms.arrays
        if crystal.is_periodic:
            cell, period = Lattice(crystal.cell), points[-1] - points[0]
            steps = cell.nearest_shifts(period)
            if (steps[steps != 0][0] if axis is None else steps[axis]) < 0:  # Go forwards.
                points, ids, radii, steps = points[::-1] - period, ids[::-1], radii[::-1], -steps
            if start is None:
                middle = (points[0] + points[-1]) / 2
                points = points + cell.wrapped(middle) - middle
            shift = tuple(steps.tolist())
        residues = np.array(residues_of(arrays, ids), object) if has_residues(arrays) else None
        radii, ids = radii * crystal.unit, self.source_ids[ids]
        return WidestPath(points, radii, ids, residues, shift, dict(self.decisions))

    def _free_place(self, start: ArrayLike) -> Points:
        given = numbers(start, "start")
        if given.shape not in ((3,), (self.crystal.dimension,)) or not np.isfinite(given).all():
            raise ValueError(f"The start is {start!r}: give x, y and z, or a cavity.")
        place = self.crystal.from_space(in_space(given[None]))
        atoms, (gap,) = self.crystal.nearest_atoms(place)
        if gap <= 0:
            name = f"{self.formula(atoms)} atom {self.source_ids[atoms[0]]}".strip()
            raise ValueError(
                f"The start lies inside the {name}. Move it into a cavity, or select the atoms "
                "without that one."
            )
        return np.asarray(place[0])

    def voids(self, probe_radius: float | None) -> Voids:
        """By default for nitrogen in a crystal, and for water in a molecule."""
        if probe_radius is None:
            if math.isnan(self._angstroms):
                raise ValueError(
                    "These points have no known unit of length, so no usual probe. Give the "
                    "probe's radius in their unit, or 0 for the empty space itself."
                )
            probe_radius = (NITROGEN if self.crystal.is_periodic else WATER) / self._angstroms
        return Voids(self.crystal, checked_probe(probe_radius) / self.crystal.unit)

    def distinct(self, voids: Voids) -> Ids:
        """The atoms, without those that the file lists twice."""
        return np.delete(np.arange(len(self.radii)), voids.filtration.duplicate_points)

    def space(self, voids: Voids) -> PoreSpace:
        self.warn_if_in_doubt()
        crystal, dimensions = self.crystal, voids.pores.dimensions
        volumes, areas = volumes_and_areas(voids)
        estimates = volumes[:, None].repeat(SETS, axis=1)
        if voids.probe and len(dimensions):
            estimates = Occupiable(voids).volumes()
            # A tiny probe covers hardly more than its centre does, but never less.
            estimates += np.maximum(volumes - estimates.mean(axis=1), 0)[:, None]
        pores = self._pores(voids, estimates, volumes, areas)
        cell_volume = crystal.size * crystal.unit**crystal.dimension
        if not crystal.is_periodic:
            cell_volume = volumes[0] = areas[0] = estimates[0] = math.nan
        kinds = dimensions > 0, dimensions == 0
        covered, errors = with_error(np.array([estimates[kind].sum(axis=0) for kind in kinds]))
        sums = [float(sizes[kind].sum()) for kind in kinds for sizes in (volumes, areas)]
        angstroms = self._angstroms if crystal.dimension == 3 else math.nan
        cm3, m2 = (angstroms * _CM) ** 3, (angstroms * _M) ** 2
        amounts = np.multiply([*sums, *covered], [cm3, m2, cm3, m2, cm3, cm3])
        grams, probe_radius = self._grams(self.distinct(voids)), voids.probe * crystal.unit
        return PoreSpace(
            occupiable_volume=float(covered[0]),
            blocked_occupiable_volume=float(covered[1]),
            occupiable_error=float(errors[0]),
            blocked_occupiable_error=float(errors[1]),
            volume=sums[0],
            area=sums[1],
            blocked_volume=sums[2],
            blocked_area=sums[3],
            dimension=int(pores["Dimension"].max(initial=0)),
            probe_radius=probe_radius,
            cell_volume=cell_volume,
            density=grams / (cell_volume * cm3),
            per_gram=Amounts(*(amounts / grams).tolist()),
            per_cm3=Amounts(*(amounts / (cell_volume * cm3)).tolist()),
            pores=pores,
            decisions={**self.decisions, "probe radius": f"{probe_radius:g}"},
        )

    def _pores(self, voids: Voids, estimates: Values, volumes: Values, areas: Values) -> Table:
        occupiable, errors = with_error(estimates)
        columns: Columns = {
            "PoreId": np.arange(len(volumes), dtype=np.int32) - voids.first_pore,
            "Dimension": voids.pores.dimensions.astype(np.int32),
            "OccupiableVolume": occupiable,
            "OccupiableVolumeError": errors,
            "ProbeCenterVolume": volumes,
            "Area": areas,
            "Center": self.crystal.to_space(voids.centres(voids.pores.deepest)),
        }
        if has_residues(self.atoms.arrays):
            owners, atoms = voids.linings()
            columns["Residues"] = linings(self.atoms.arrays, atoms, owners, len(volumes))
        return Table(rows(columns, np.arange(voids.first_pore, len(volumes))))

    @property
    def _angstroms(self) -> float:
        """In the coordinates' unit of length; NaN if that is unknown."""
        if self.atoms.unit:
            return ANGSTROMS.get(self.atoms.unit, math.nan)
        return math.nan if atomic_numbers_in(self.atoms.arrays) is None else 1.0

    def _grams(self, ids: Ids) -> float:
        from scipy.constants import Avogadro

        return float(mass_of(self.atoms.arrays, ids, "selection" in self.decisions) / Avogadro)


def _has_sizes(atoms: Atoms, request: Request) -> bool:
    ways = request.radii, request.weights, request.weight_array, own_sizes(atoms)["RadiusArray"]
    return any(way is not None for way in ways)


def checked_probe(radius: float) -> float:
    if not 0 <= radius < math.inf:
        raise ValueError(f"The probe's radius is {radius}: give a length, or 0 for a point.")
    return float(radius)
