"""The kinds of cage that a framework has, and their table."""

from __future__ import annotations

import math
from collections import Counter
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...geometry.neighbours import Neighbours
from ...geometry.simplices import in_space
from ...inputs.columns import Columns, atomic_numbers_in, labels_in
from ...inputs.constructors import atoms_of as given_atoms
from ...inputs.constructors import warn_user
from ...inputs.keywords import spells_out
from ...inputs.options import AtomOptions, Request
from ...networks.cages import atoms_of, cages_of, counted_corners, face_symbols, in_atoms
from ...networks.formulas import formulas
from ...networks.network import Network, means
from ...networks.tiles import Tiles, distinct
from ...readers.units import ANGSTROM
from ...runtime.arrays import Ids, Points
from ...runtime.progress import progress
from .cage_spheres import Cage, reach_of
from .structure import Structure

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ...inputs.options import Radii

_GAP = 0.03  # Cages of one shape are two kinds if their diameters leave a gap of this part.
_MOST_SAMPLED = 4  # Cages of a kind whose free volume and windows are measured.
_MOST_BONDS_IN_ROW, _MOST_SHAPES_IN_ROW = 6_000, 64
NO_CAGES = (
    "The bonds close no cage. A structure of channels has none; otherwise check the bonds, which "
    "are {}."
)


@spells_out(AtomOptions)
def cages(
    atoms: Any,
    radii: Radii | None = None,
    *,
    weights: ArrayLike | None = None,
    lattice: ArrayLike | None = None,
    elements: ArrayLike | None = None,
    bonds: ArrayLike | str | None = None,
    **options: Unpack[AtomOptions],
) -> Columns:
    """The kinds of cage in a zeolite, a metal-organic framework or a molecule, the widest first.

    Args:
        atoms, elements: As for `alpha_filtration`.
        options: Those for atoms.

    Returns:
        A table with a row for each kind: its `Count` in the cell, `Formula`, `FaceSymbol`, `Nodes`,
        `Diameter`, `Volume`, `FreeVolume`, `Windows` and `WindowDiameter`. See
        docs/guides/rings.md.

    Example:
        print(pandas.DataFrame(cages(read("UiO-66.cif")[0])))
    """
    request = Request(radii=radii, weights=weights, lattice=lattice, bonds=bonds, **options)
    found = CageKinds(Structure(given_atoms(atoms, elements), request, warn_user))
    if not found.kinds:
        warn_user(NO_CAGES.format(found.decisions["bonds"]))
    return found.table()


class Kind(NamedTuple):
    tiles: Ids  # The nearest to the middle of the cell first.
    formula: str
    symbol: str
    diameter: float


def cage_columns(structure: Structure) -> dict[str, Any]:
    """As part of one row of a table. A large or disordered network, which would hold the table up,
    gets none."""
    if structure.crystal.dimension < 3:
        return {}
    found = CageKinds(structure, _MOST_BONDS_IN_ROW)
    if found.is_skipped or len(found.congruent) > _MOST_SHAPES_IN_ROW:
        return {}
    listed = (f"{len(kind.tiles)} × {kind.diameter:.3f}" for kind in found.kinds)
    return {
        "Cages": sum(len(kind.tiles) for kind in found.kinds),
        "CageDiameters": "; ".join(listed),
    }


class CageKinds:
    """A structure's cages, sorted into kinds.

    Attributes:
        tiles, cages: All cages, each with its centre in the cell.
    """

    def __init__(self, structure: Structure, most_bonds: float = math.inf) -> None:
        structure.warn_if_in_doubt()
        ends, vectors, rule = structure.bonds()
        points, crystal = in_space(structure.atoms.points), structure.crystal
        lattice = crystal.cell if crystal.is_periodic else None
        self.network = network = Network.of(points, lattice, ends, vectors)
        self.decisions = {**structure.decisions, "bonds": rule}
        self._labels = labels_in(structure.atoms.arrays)
        has_elements = atomic_numbers_in(structure.atoms.arrays) is not None
        self._unit = structure.atoms.unit or ANGSTROM * has_elements
        self.is_skipped = len(ends) > most_bonds
        searched = network.where(np.full(len(ends), not self.is_skipped))
        tiles = cages_of(searched, self._labels)[1]
        count, faces = len(tiles.sizes), tiles.faces
        middles = means(faces.centres, tiles.owners, count)
        offsets = faces.positions - middles[tiles.owners[faces.owners]]
        moves = -network.nearest_shifts(middles - network.lattice.sum(axis=0) / 2)
        self.tiles = tiles.take(np.arange(count), moves)
        self.cages: list[Cage] = []
        if count:
            atoms = Neighbours(points, lattice, reach_of(offsets, structure.radii))
            self.cages = [Cage(self._tile(k), atoms, structure.radii) for k in range(count)]

    @cached_property
    def congruent(self) -> dict[tuple[str, str, str], list[int]]:
        """The cages that a crystal repeats, by their formula, faces and measures."""
        if not (count := len(self.cages)):
            return {}
        own = atoms_of(np.arange(count), self.tiles)
        named = self._formulas(own.point_ids, own.owners, count)
        symbols = face_symbols(self.tiles, self.network.degrees, self._labels)
        found: dict[tuple[str, str, str], list[int]] = {}
        for k, cage in enumerate(self.cages):
            if cage.volume > 0:
                found.setdefault((named[k], symbols[k], cage.fingerprint()), []).append(k)
        return found

    @cached_property
    def kinds(self) -> list[Kind]:
        """The widest first."""
        diameters, kinds = np.zeros(len(self.cages)), []
        alike: dict[tuple[str, str], list[int]] = {}
        for k, ((formula, symbol, _), same) in enumerate(self.congruent.items()):
            progress(f"Cage {k:,} of {len(self.congruent):,}", k / len(self.congruent))
            diameters[same] = self.cages[same[0]].largest_sphere()[1]
            alike.setdefault((formula, symbol), []).extend(same)
        middle = self.network.lattice.sum(axis=0) / 2
        away = np.array([math.dist(cage.centre, middle) for cage in self.cages]).round(6)
        for shape, listed in alike.items():
            ordered = np.array(sorted(listed, key=diameters.__getitem__))
            sizes = diameters[ordered]
            for some in np.split(ordered, 1 + np.flatnonzero(np.diff(sizes) > _GAP * sizes[1:])):
                some = some[np.lexsort((some, away[some]))]
                kinds.append(Kind(some, *shape, float(diameters[some].mean())))
        return sorted(kinds, key=lambda kind: -kind.diameter)

    def _tile(self, index: int) -> Tiles:
        return self.tiles.take(np.array([index]), np.zeros((1, 3), np.int64))

    def _formulas(self, atoms: Ids, owners: Ids, count: int) -> list[str]:
        names = np.full(len(atoms), "X") if self._labels is None else self._labels[atoms]
        return list(formulas(names.astype(str), owners, count))

    def table(self) -> Columns:
        names = {"Kind": int, "Count": int, "Formula": object, "FaceSymbol": object, "Nodes": int}
        names |= dict.fromkeys(("Diameter", "Volume", "FreeVolume"), float)
        names |= {"Windows": object, "WindowDiameter": float, "Unit": object}
        rows = [(k, *self._row(kind)) for k, kind in enumerate(self.kinds)]
        return {
            name: np.array([row[k] for row in rows], dtype)
            for k, (name, dtype) in enumerate(names.items())
        }

    def _row(self, kind: Kind) -> tuple[Any, ...]:
        progress(f"Measuring the cages {kind.formula}", 0.0)
        tile = self._tile(kind.tiles[0])
        faces, windows = tile.faces, in_atoms(tile.faces)
        is_node = counted_corners(tile, self.network.degrees, self._labels)
        nodes = distinct(0 * faces.atoms[is_node], faces.atoms[is_node], faces.shifts[is_node])
        rings = self._formulas(windows.atoms, windows.owners, len(windows))
        tally = Counter(rings[k] for k in np.argsort(-windows.sizes, kind="stable"))
        volumes = np.array([self.cages[k].volume for k in kind.tiles])
        differing = {self.cages[k].fingerprint(): self.cages[k] for k in kind.tiles}
        sampled = list(differing.values())[:_MOST_SAMPLED]
        return (
            len(kind.tiles),
            kind.formula,
            kind.symbol,
            len(nodes),
            kind.diameter,
            volumes.mean(),
            volumes.mean() * np.mean([cage.free_volume() / cage.volume for cage in sampled]),
            ", ".join(f"{count} × {formula}" for formula, count in tally.items()),
            np.mean([cage.window_diameter() for cage in sampled]),
            self._unit,
        )

    def framework(self, index: int) -> tuple[Ids, Points, Ids]:
        """A cage's atoms, their positions, and its bonds from both ends, as indices of those."""
        network = self.network
        _, atoms, positions = atoms_of(np.zeros(1, np.int64), self._tile(index))
        shifts = network.nearest_shifts(positions - network.points[atoms])
        index_of = {
            tuple(row): k for k, row in enumerate(np.column_stack([atoms, shifts]).tolist())
        }
        return atoms, positions, np.array(network.bonds_among(index_of), np.int64).reshape(-1, 2)
