"""A recipe: all that a filtration is made from.

A diagram carries its recipe, so later filters need no second input, and a saved diagram still
gives cycles. Each kind of filtration is a subclass, which is listed in `packing`.
"""

from __future__ import annotations

import hashlib
import json
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from ...homology.complexes.filtration import Filtration
from ...homology.diagram import Diagram, persistence
from ...homology.reduction import LARGE_PRIME
from ...runtime.arrays import Array, Ids, Points
from ..columns import Columns

FORMAT_VERSION = 4


class InputKind(str, Enum):
    """What a diagram is of, which decides how its cycles are best chosen and shown."""

    ELEMENTS = "elements"
    PARTICLES = "particles"  # With types or a cell.
    SCAN = "scan"  # Any other points.
    IMAGE = "image"
    MESH = "mesh"


ATOMS = InputKind.ELEMENTS, InputKind.PARTICLES


@dataclass(frozen=True, eq=False)
class Recipe:
    kind: ClassVar[str]  # Its name in saved files.
    has_surface: ClassVar[bool] = False  # Whether its pairs can be `near_surface`.

    options: dict[str, Any]  # What JSON can hold.
    data: Columns
    arrays: Columns = field(default_factory=dict)  # The input's own point arrays, to pass on.
    decisions: dict[str, str] = field(default_factory=dict)  # The rest in words, for the user.
    version: int = FORMAT_VERSION  # A saved diagram is computed again by the rules of its format.
    # What else it takes to give a saved diagram its own pairs; see `storage.recovering`.
    rounding: str = ""
    numbering: Ids | None = None  # The pair that gets each id, by its place among those computed.

    def build(self) -> Filtration:
        raise NotImplementedError

    @property
    def input_kind(self) -> InputKind:
        return InputKind.MESH

    @property
    def length_unit(self) -> str:
        """Of the coordinates; empty if that is unknown."""
        return ""

    @property
    def points(self) -> Array | None:
        """The input's points, unless they are those of a grid."""
        return self.data.get("points")

    @property
    def size(self) -> int:
        """How many atoms, points or pixels it has."""
        return len(self.data["points"])

    @property
    def lattice(self) -> Points | None:
        """The vectors along which its points repeat."""
        return None

    @property
    def is_infinite(self) -> bool:
        """Whether it repeats as an infinite periodic structure. Otherwise a cell is a torus."""
        return bool(self.options.get("endless"))

    @property
    def atom_ids(self) -> Ids | None:
        """The input's own id of each atom, if it has an array that tells all of them apart."""
        return None

    def digest_of(self, columns: Columns) -> str:
        """Of the kind, the options and these arrays."""
        digest = hashlib.sha256(json.dumps([self.kind, self.options], sort_keys=True).encode())
        for name, values in sorted(columns.items()):
            if values.dtype.kind == "U":  # Its width depends on where it came from.
                digest.update(json.dumps([name, values.tolist()]).encode())
                continue
            digest.update(f"{name} {values.dtype.str} {values.shape}".encode())
            digest.update(np.ascontiguousarray(values).reshape(-1).view(np.uint8).data)
        return digest.hexdigest()[:32]

    @cached_property
    def digest(self) -> str:
        """Of the whole input and the settings. With the version, they decide every result."""
        passed_on = {f"array {name!a}": values for name, values in self.arrays.items()}
        return self.digest_of(self.data | passed_on)

    @cached_property
    def pairs_digest(self) -> str:
        """Bonds and names change no pair, so picks stay as they are."""
        return self.digest_of({k: v for k, v in self.data.items() if k != "bonds"})

    @property
    def key(self) -> tuple[str, int, str]:
        order = "" if self.numbering is None else self.digest_of({"": self.numbering})
        return self.digest, self.version, json.dumps([self.decisions, self.rounding, order])

    def filtration(self) -> Filtration:
        result = self.build()
        result.recipe, result.decisions = self, dict(self.decisions)
        return result

    def diagram(self) -> Diagram:
        diagram = persistence(
            self.filtration(),
            field=self.options.get("field", LARGE_PRIME),
            degrees=self.options.get("degrees"),
        )
        if self.numbering is None or len(self.numbering) != len(diagram):
            return diagram
        columns = "degree", "birth_cell", "death_cell", "birth", "death"
        moved = {name: getattr(diagram.pairing, name)[self.numbering] for name in columns}
        return Diagram(replace(diagram.pairing, **moved), diagram.pair_id)


def recipe_of(filtration: Filtration) -> Recipe:
    if not isinstance(filtration.recipe, Recipe):
        raise ValueError(
            "This filtration does not know its source. Make it with alpha_filtration, "
            "cubical_filtration or simplicial_filtration."
        )
    return filtration.recipe
