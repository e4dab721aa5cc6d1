"""A pore network as OpenPNM's arrays, with PoreSpy's names for what both give.

Not as CSV: from a table with fewer throats than pores, OpenPNM reads ids as floats, and fails.
"""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import numpy as np

from ...geometry.lattice import Lattice
from ...inputs.columns import Columns, rows
from ...readers.units import ANGSTROMS
from ...runtime.arrays import Ids
from ...runtime.durable import atomically
from ...runtime.tables import Table
from .segmented import SegmentedImage


def save_network(
    sample: SegmentedImage, labels: Ids, pores: Table, throats: Table, path: Path
) -> None:
    if path.suffix != ".npz":
        raise ValueError(f"A network is saved as numpy's arrays: end {path.name} with .npz.")
    if sample.unit not in ANGSTROMS:
        raise ValueError(
            "OpenPNM works in metres, and this image has no unit of length. Give its spacing and "
            'unit, as in spacing=3, unit="µm".'
        )
    if not throats["InNetwork"].any():
        raise ValueError("No throat joins two open pores, so there is no network to save.")
    arrays: dict[str, Any] = _columns(sample, labels, pores, throats)
    with atomically(path) as draft, draft.open("wb") as stream:
        np.savez(stream, **arrays)


def _columns(sample: SegmentedImage, labels: Ids, all_pores: Table, all_throats: Table) -> Columns:
    pores = rows(all_pores.unsplit, all_pores["InNetwork"])
    throats = rows(all_throats.unsplit, all_throats["InNetwork"])
    metres, width = ANGSTROMS[sample.unit] / ANGSTROMS["m"], labels.ndim
    ends = np.searchsorted(pores["PoreId"], throats["PoreIds"])
    within = pores["Center"][ends[:, 1]] - pores["Center"][ends[:, 0]]
    ball = math.pi / (6 if width == 3 else 4)  # The size of one with diameter 1.
    columns = {
        "pore.coords": pores["Center"] * metres,
        "pore.region_label": pores["PoreId"],
        "pore.volume": pores["Volume"] * metres**width,
        "pore.diameter": pores["Diameter"] * metres,
        "pore.inscribed_diameter": pores["Diameter"] * metres,
        "pore.equivalent_diameter": (pores["Volume"] / ball) ** (1 / width) * metres,
        "throat.conns": np.sort(ends),
        "throat.diameter": throats["Diameter"] * metres,
        "throat.inscribed_diameter": throats["Diameter"] * metres,
        "throat.cross_sectional_area": throats["Area"] * metres ** (width - 1),
        "throat.total_length": throats["Length"] * metres,
        "throat.direct_length": np.linalg.norm(throats["Span"], axis=1) * metres,
        "throat.periodic": Lattice(sample.axes)
        .nearest_shifts(throats["Span"] - within)
        .any(axis=1),
    }
    for name, axis in sample.axes_by_name.items():
        layers = sample.void.end_layers(sample.void.own_axes[axis])
        ascending = sorted(layers, reverse=sample.runs_back(axis))
        for side, layer in zip(("min", "max"), ascending, strict=True):
            touching = np.moveaxis(labels, axis, 0)[layer]
            columns[f"pore.{name.lower()}{side}"] = np.isin(pores["PoreId"], touching)
    return columns
