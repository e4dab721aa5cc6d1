"""The handles and holes of a surface that has no field.

Its diagram has a pair for each loop of a shortest basis. The pair is born at the loop's length, and
never dies.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..cycles.loops import KNOWN_CYCLES, known_results
from ..cycles.results import Cycle, Results
from ..geometry.cloud import checked_points
from ..geometry.coincident import first_of_coincident
from ..geometry.pulling import Cells
from ..geometry.simplices import in_space
from ..homology.complexes.filtration import Filtration, Scale
from ..homology.diagram import Diagram, persistence
from ..homology.filtrations.meshes import mesh_filtration
from ..inputs.columns import Columns
from ..inputs.recipes.mesh import CellsRecipe, named_blocks
from ..runtime import limits
from .loop_search import shortest_basis
from .pieces import pieces_in_words, pieces_of, total_genus


class SurfaceRecipe(CellsRecipe):
    kind = "surface"

    def build(self) -> Filtration:
        points = self.data["points"]
        surface = mesh_filtration(self.blocks, points, np.zeros(len(points)), False, False)
        if surface.dimension != 2:
            raise ValueError("Every face repeats a point, so there is no surface.")
        return replace(surface, scale=Scale("length"))

    def diagram(self) -> Diagram:
        surface = self.filtration()
        of_vertices, pieces = pieces_of(surface)
        surface.decisions["surface"] = pieces_in_words(pieces)
        pairs = persistence(surface, field=2, degrees=1)
        work = pieces["Triangles"][of_vertices[surface.faces[1][pairs.birth_index, 0]]].sum()
        cure = "Apply Decimate first, or use a part of the surface."
        limits.require(work, limits.MAX_LOOPS_TIMES_TRIANGLES, 0, "loops times triangles", cure)
        loops, lengths = shortest_basis(surface)
        assert len(pairs) == len(lengths)
        pairing = replace(pairs.pairing, birth=lengths, birth_cell=loops.cells[loops.offsets[:-1]])
        KNOWN_CYCLES[pairing] = loops
        return Diagram(pairing, pairs.pair_id)


class SurfaceLoops(Results[Cycle]):
    """Cycles, shortest first."""

    def __init__(self, pairs: Diagram) -> None:
        super().__init__(Cycle, pairs, [known_results(pairs)] if len(pairs) else [])
        surface = pairs.filtration
        of_vertices, pieces = pieces_of(surface)
        self.piece = of_vertices[surface.faces[1][pairs.birth_index, 0]]  # Of each loop.
        loops = np.bincount(self.piece, minlength=len(pieces["Piece"]))
        self.pieces: Columns = {**pieces, "Loops": loops}
        self.genus = total_genus(pieces)


def shortest_loops(
    points: ArrayLike, triangles: ArrayLike, *, merge_points: bool = True
) -> SurfaceLoops:
    """A shortest basis of a surface's loops: two for each handle, and one for each further hole.

    The loops run along the triangles' edges. It is proven that no basis modulo 2 is shorter.

    Args:
        points: An array of shape (n, 2) or (n, 3).
        triangles: Rows of three point ids.
        merge_points: Take points that coincide as one, as an STL file needs it.

    Returns:
        Cycles as `optimal_cycles` gives them, shortest first. The list also has `genus`, which is
        None unless the surface is an orientable manifold; `pieces`, a table with a row for each
        connected piece; and `piece`, the row of each loop.

    Example:
        loops = shortest_loops(points, triangles)
        print(loops.genus, measures(loops)["Length"])
    """
    given, rows = np.array(checked_points(points)), np.array(triangles)
    if rows.ndim != 2 or rows.shape[1] != 3 or not len(rows) or rows.dtype.kind not in "iu":
        raise ValueError("Give the triangles as one or more rows of three whole point ids.")
    if len(unknown := rows[(rows < 0) | (rows >= len(given))]):
        raise ValueError(f"Point {unknown[0]} is used, but the ids run from 0 to {len(given) - 1}.")
    coordinates = in_space(given).astype(np.result_type(given, np.float32))
    if merge_points:
        rows = first_of_coincident(coordinates, [rows])[rows]
    recipe = SurfaceRecipe({}, {"points": coordinates, **named_blocks([Cells(rows)])})
    return SurfaceLoops(recipe.diagram())
