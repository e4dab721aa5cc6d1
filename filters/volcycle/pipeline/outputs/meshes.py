"""Where in a mesh each pair is born and dies."""

from __future__ import annotations

import numpy as np

from ...inputs.columns import Columns
from ...inputs.recipes.mesh import MeshRecipe
from ..state.pair_set import PairSet


def source_columns(given: PairSet) -> Columns:
    """For the whole diagram. An essential pair dies at the id -1, and at its place of birth."""
    mesh, diagram = given.recipe, given.diagram
    if not isinstance(mesh, MeshRecipe):
        return {}
    births, deaths = np.empty((2, len(diagram)), np.int64)
    for degree in np.unique(diagram.degree).tolist():
        rows = diagram.degree == degree
        births[rows] = deaths[rows] = mesh.sources(
            given.filtration, degree, diagram.birth_index[rows]
        )
        if (rows := rows & diagram.is_finite).any():
            deaths[rows] = mesh.sources(given.filtration, degree + 1, diagram.death_index[rows])
    return {
        "BirthSourceId": mesh.input_ids(births).astype(np.int32),
        "DeathSourceId": np.where(diagram.is_finite, mesh.input_ids(deaths), -1).astype(np.int32),
        "BirthPosition": mesh.positions(births),
        "DeathPosition": mesh.positions(deaths),
    }
