"""Results as tables."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..cycles.results import Representative, Results, ResultSet, result_sets_of
from ..homology.diagram import Diagram, in_words, persistence
from ..homology.filtrations.alpha import alpha_filtration
from ..networks.network_rings import NetworkRings
from ..pores.crystals.cavities import occupiable_columns
from ..pores.crystals.residues import has_residues, linings
from ..pores.crystals.structure import checked_probe
from ..runtime import limits
from ..runtime.arrays import Array
from ..runtime.tables import Table
from ..solvers.solutions import Status
from .shapes import Shapes, by_owner


@limits.within_memory("Measuring", "Measure fewer results at a time, or their stable volumes.")
def measures(
    results: Iterable[Any],
    *,
    elements: ArrayLike | None = None,
    pores: bool = False,
    probe_radius: float | None = None,
    flat: bool = False,
) -> dict[str, Array]:
    """A table of results, as named columns. docs/reference/results.md lists them.

    Args:
        results: Volumes, cycles, or what `network_rings` gives.
        elements: A name for each input point, where the filtration was not given them.
        pores: Add each cavity's `PoreVolume`, for an image of signed distances.
        probe_radius: Add each cavity's `OccupiableVolume`, for atoms with radii: the part of its
            `Volume` that a sphere of this radius covers while it touches no atom. Water has 1.4 Å.
        flat: Give a plain dict. It has `CenterX`, `CenterY` and `CenterZ`, but no `Center`.

    Example:
        table = pandas.DataFrame(measures(optimal_volumes(pairs)))
    """
    if isinstance(results, NetworkRings):
        table = _of_rings(results, elements)
    else:
        table = _of_results(results, elements, pores, probe_radius)
    table["Status"] = table["StatusName"]
    return dict(Table(table)) if flat else Table(table)


def _of_rings(rings: NetworkRings, elements: ArrayLike | None) -> dict[str, Array]:
    if elements is not None:
        raise ValueError("Give the elements to network_rings, not to measures.")
    return {name: column.copy() for name, column in rings.table().unsplit.items()}


def _of_results(
    results: Iterable[Any], elements: ArrayLike | None, pores: bool, probe: float | None
) -> dict[str, Array]:
    parts = result_sets_of(results)
    if not parts:
        pairs = results.pairs if isinstance(results, Results) else _no_pairs()
        parts = [(np.empty(0, np.int64), ResultSet.empty(pairs))]
    count = sum(len(rows) for rows, _ in parts)
    table: dict[str, Array] = {}
    for rows, result_set in parts:
        for name, column in _columns(result_set, elements, pores, probe).items():
            if name not in table:
                table[name] = np.zeros((count, *column.shape[1:]), column.dtype)
            table[name][rows] = column
    return table


def measures_of(shapes: Shapes, elements: Array | None = None) -> dict[str, Array]:
    """What is known of each result, beside its pair's own values and its lists of points."""
    result_set = shapes.result_set
    return {
        "Representative": np.array([kind.text for kind in Representative], object)[
            result_set.kinds
        ],
        **shapes.numbers,
        **shapes.compositions(result_set.filtration.elements if elements is None else elements),
    }


def table_of(shapes: Shapes, measured: dict[str, Array]) -> dict[str, Array]:
    """The one table of results, from their `measures_of`."""
    result_set, count = shapes.result_set, len(shapes.result_set.pairs)
    return {
        **result_set.pairs.table(),
        **measured,
        "Unit": np.full(count, result_set.pairs.unit, object),
        "StatusName": np.array([status.name.lower() for status in Status], object)[
            result_set.status
        ],
        **{name: np.fromiter(lists, object, count) for name, lists in shapes.lists().items()},
        "Decisions": np.full(count, in_words(result_set.pairs.decisions), object),
    }


def _columns(
    result_set: ResultSet, elements: ArrayLike | None, pores: bool, probe: float | None
) -> dict[str, Array]:
    if pores and not (
        result_set.filtration.geometry.cubical and result_set.filtration.scale.direction > 0
    ):
        raise ValueError("`pores` is for the sublevel sets of an image from signed_distance.")
    shapes = Shapes(result_set, pores)
    columns = table_of(
        shapes, measures_of(shapes, None if elements is None else np.asarray(elements))
    )
    if result_set.filtration.bonds is not None:
        windows, count = shapes.networks["Window"], len(result_set.pairs)
        lists = by_owner(windows.point_ids, windows.owners, count)
        columns["WindowIds"] = np.fromiter(lists, object, count)
    if probe is not None:
        columns |= occupiable_columns(result_set, checked_probe(probe))
    if has_residues(arrays := getattr(result_set.filtration.recipe, "arrays", {})):
        atoms = shapes.cycles
        columns["Residues"] = linings(arrays, atoms.point_ids, atoms.owners, len(result_set.pairs))
    return columns


def _no_pairs() -> Diagram:
    """An empty list does not say what it came from, so it gets the columns of points."""
    return persistence(alpha_filtration(np.empty((0, 3))))
