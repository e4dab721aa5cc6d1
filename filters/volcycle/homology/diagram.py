"""Diagrams: selections of a filtration's pairs."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable
from typing import Any, cast

import numpy as np

from ..runtime import limits
from ..runtime.arrays import Ids, Mask, Values
from ..runtime.tables import Table
from ..runtime.threads import in_background
from .complexes.cubes import CubeGeometry
from .complexes.filtration import Filtration
from .pairing import Boundaries, Pairing, pair_cells
from .reduction import LARGE_PRIME
from .scans.pairing import pair_scan
from .scans.scan import Scan


class Diagram:
    """Birth-death pairs. Any subset is a diagram too, and keeps its pair ids."""

    def __init__(self, pairing: Pairing, pair_id: Ids) -> None:
        self.pairing = pairing
        self.pair_id = pair_id

    @property
    def filtration(self) -> Filtration:
        return self.pairing.filtration

    @property
    def birth_index(self) -> Ids:
        """Each birth cell's place among the cells of its dimension; in a scan, its key."""
        return cast(Ids, self.pairing.birth_cell[self.pair_id])

    @property
    def death_index(self) -> Ids:
        """The same for the death cell; -1 for an essential pair."""
        return cast(Ids, self.pairing.death_cell[self.pair_id])

    @property
    def degree(self) -> Ids:
        return cast(Ids, self.pairing.degree[self.pair_id])

    @property
    def birth(self) -> Values:
        return self.pairing.filtration.scale.show(self.pairing.birth[self.pair_id])

    @property
    def death(self) -> Values:
        """Infinite for an essential pair."""
        deaths = self.pairing.death[self.pair_id]
        return np.where(np.isinf(deaths), np.inf, self.pairing.filtration.scale.show(deaths))

    @property
    def persistence(self) -> Values:
        return cast(Values, np.abs(self.death - self.birth))

    @property
    def is_finite(self) -> Mask:
        return self.death_index >= 0

    @property
    def is_bonded(self) -> Mask:
        """Whether each pair has a ring of bonds."""
        return self.pairing.is_bonded[self.pair_id]

    @property
    def unit(self) -> str:
        return self.pairing.filtration.unit

    @property
    def decisions(self) -> dict[str, str]:
        """What the input was taken to mean, such as its cell and its radii."""
        return dict(self.pairing.filtration.decisions)

    @property
    def birth_cells(self) -> list[Ids]:
        """The input point ids of each pair's birth cell."""
        return self._corners(self.birth_index, self.degree)

    @property
    def death_cells(self) -> list[Ids]:
        """The same for the death cell; empty for an essential pair."""
        return self._corners(self.death_index, self.degree + 1)

    def _corners(self, cells: Ids, dimensions: Ids) -> list[Ids]:
        found: dict[int, Ids] = {}
        for dimension in np.unique(dimensions[cells >= 0]).tolist():
            rows = np.flatnonzero((dimensions == dimension) & (cells >= 0))
            corners = self.pairing.filtration.geometry.corners(dimension, cells[rows])
            found.update(zip(rows.tolist(), corners, strict=True))
        return [found.get(row, np.empty(0, np.int64)) for row in range(len(cells))]

    @property
    def birth_pixels(self) -> Ids:
        """In an image, the index of the pixel whose value is each pair's birth, as a row."""
        return self._pixels(self.birth_index, self.degree)

    @property
    def death_pixels(self) -> Ids:
        """The same for the death; a row of -1 for an essential pair."""
        return self._pixels(self.death_index, self.degree + 1)

    def _pixels(self, cells: Ids, dimensions: Ids) -> Ids:
        geometry = self.filtration.geometry
        if not isinstance(geometry, CubeGeometry):
            raise ValueError("Only an image has pixels: use `birth_cells` and `death_cells`.")
        shape = geometry.pixel_ranks.shape
        found = np.full((len(cells), len(shape)), -1)
        for dimension in range(self.filtration.dimension + 1):
            rows = (dimensions == dimension) & (cells >= 0)
            pixels = geometry.pixels(dimension, cells[rows])
            found[rows] = np.column_stack(np.unravel_index(pixels, shape))
        return found

    def table(self) -> Table:
        """A row for each pair, which `pandas.DataFrame` takes as it is."""
        return Table(
            {
                "PairId": self.pair_id,
                "Degree": self.degree,
                "Birth": self.birth,
                "Death": self.death,
                "Persistence": self.persistence,
            }
        )

    def in_degree(self, degree: int) -> Diagram:
        return self[self.degree == degree]

    def most_persistent(self, count: int) -> Diagram:
        """The longest-lived finite pairs, longest first."""
        if operator.index(count) < 0:
            raise ValueError(f"The count is {count}: it must not be negative.")
        finite = self[self.is_finite]
        return finite[np.argsort(-finite.persistence, kind="stable")[:count]]

    def __len__(self) -> int:
        return len(self.pair_id)

    def __getitem__(self, selection: Any) -> Diagram:
        return Diagram(self.pairing, self.pair_id[selection].reshape(-1))

    def __repr__(self) -> str:
        counts = ", ".join(f"{n:,} in degree {q}" for q, n in enumerate(np.bincount(self.degree)))
        return f"<Diagram in {self.unit}: {counts or 'no pairs'}>"


def checked_diagram(pairs: Diagram) -> Diagram:
    if not isinstance(pairs, Diagram):
        raise ValueError(f"Give a diagram from persistence(), not a {type(pairs).__name__}.")
    return pairs


def persistence(
    filtration: Filtration, *, field: int = LARGE_PRIME, degrees: Iterable[int] | int | None = None
) -> Diagram:
    """The persistence diagram.

    Args:
        filtration: Such as that of `alpha_filtration`.
        field: The prime modulo which cells are paired. The default stands in for the reals.
        degrees: Compute only these. The pair ids then count only them.

    Example:
        rings = persistence(alpha_filtration(points)).in_degree(1)
    """
    if not isinstance(filtration, Filtration):
        kind = type(filtration).__name__
        raise ValueError(f"Give a filtration, such as alpha_filtration(points), not a {kind}.")
    valid = isinstance(field, int | np.integer) and 2 <= field <= LARGE_PRIME
    if not valid or not (field % np.arange(2, math.isqrt(field) + 1)).all():
        raise ValueError(f"The field is {field}: give a prime from 2 to {LARGE_PRIME}.")
    if filtration.is_infinite and field != LARGE_PRIME:
        raise ValueError(
            f"The field {field} has too few numbers for an infinite periodic structure. Leave "
            "the field at its default, or ask for the torus."
        )
    chosen = None if degrees is None else _checked_degrees(degrees)
    with limits.within_memory("The diagram", "Use a part of the input."):
        pairing = _paired(filtration, int(field), chosen)
    return Diagram(pairing, np.arange(len(pairing.degree)))


def _paired(filtration: Filtration, prime: int, degrees: tuple[int, ...] | None) -> Pairing:
    if isinstance(filtration, Scan):
        return pair_scan(filtration, prime, degrees)
    return in_background(lambda: pair_cells(Boundaries(filtration), prime, degrees))


def _checked_degrees(degrees: Iterable[int] | int) -> tuple[int, ...]:
    listed = list(degrees) if isinstance(degrees, Iterable) else [degrees]
    if not listed or not all(isinstance(q, int | np.integer) and q >= 0 for q in listed):
        raise ValueError(f"The degrees are {degrees}: give whole numbers from 0, such as [1, 2].")
    return tuple(sorted(set(map(int, listed))))


def in_words(decisions: dict[str, str]) -> str:
    return "; ".join(f"{name}: {value}" for name, value in decisions.items())
