"""MRC and CCP4 maps, by mrcfile."""

import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...geometry.lattice import Lattice
from ..cell import cell_vectors
from ..units import ANGSTROM
from .layers import SPACE, TIME, Layers, Reading, placed, require_few
from .refusals import Refusal

_UNREAD_MODES = {3: "complex", 16: "in colour", 101: "of 4 bits"}
_IMOD = 1146047817  # Its stamp, which its flags follow. The first says that bytes are signed.
_IMOD_PLACE = 10  # Of the stamp, among the 32-bit words of the header's field extra2.


def read(path: Path, _: Reading) -> Layers:
    import mrcfile

    # Older programs write no "MAP" and no machine stamp. mrcfile then reads on, with a warning.
    with warnings.catch_warnings(record=True) as faults:
        warnings.simplefilter("always")
        with mrcfile.open(path, permissive=True, header_only=True) as file:
            header = file.header.copy()
        if kind := _UNREAD_MODES.get(int(header.mode)):
            raise Refusal(f"its values are {kind}. Save one number of 8 to 32 bits a voxel.")
        require_few(sizes := (int(header.nz), int(header.ny), int(header.nx)), SPACE)
        with mrcfile.open(path, permissive=True) as file:
            values = file.data
    if values is None:
        raise ValueError(faults[-1].message)
    values.flags.writeable = True
    if values.dtype == np.int8 and _has_unsigned_bytes(header):
        values = values.view(np.uint8)
    values = values.reshape(-1, *(values.shape[1:] if values.ndim == 4 else sizes))

    # Columns, rows and sections may run along any of the cell's axes.
    order = [int(header.mapc), int(header.mapr), int(header.maps)]
    of_axis = np.argsort(order) if sorted(order) == [1, 2, 3] else np.arange(3)
    values = values.transpose(0, *(3 - of_axis[::-1]))
    lengths, samples = header.cella.item(), np.array([header.mx, header.my, header.mz])
    if min(*lengths[:2], *samples[:2]) <= 0:
        return Layers(values, TIME + SPACE, directions=np.eye(3)[::-1], origin=np.zeros(3))
    spacing = np.array(lengths) / np.maximum(samples, 1)
    angles = [angle or 90 for angle in header.cellb.item()]
    steps = cell_vectors([*spacing[:2], spacing[2] or spacing[0], *angles], 0)
    starts = np.array([header.nxstart, header.nystart, header.nzstart])[of_axis]
    origin = np.array(header.origin.item())
    origin = origin if origin.any() else Lattice(steps).cartesian(starts[None])[0]
    layers = placed(values, TIME + SPACE, steps, origin)
    is_crystal = 1 < header.ispg <= 230  # Electron microscopy writes 0 or 1.
    return replace(
        layers,
        spacing=(layers.spacing[0] if spacing[2] else None, *layers.spacing[1:]),
        unit=ANGSTROM,
        periodic=bool(is_crystal and (samples == values.shape[:0:-1]).all()),
    )


def _has_unsigned_bytes(header: Any) -> bool:
    """The standard's are signed. IMOD's and those of older programs are not."""
    stamp, flags = np.frombuffer(header.extra2.tobytes(), header.mode.dtype)[_IMOD_PLACE:][:2]
    return bool(not flags & 1 if stamp == _IMOD else header.dmax > 127 and header.dmin >= 0)
