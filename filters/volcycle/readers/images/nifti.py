"""NIfTI and Analyze, by nibabel."""

from pathlib import Path

import numpy as np

from ..units import unit_named
from .layers import CHANNEL, COLOUR, TIME, Layers, Reading, placed, require_few, rescaled
from .refusals import Refusal

_UNITS = {1: "m", 2: "mm", 3: "um"}  # By the lowest three bits of xyzt_units.


def parts(path: Path) -> list[Path]:
    """A .hdr file has its voxels in a .img file."""
    other = {".hdr": ".img", ".img": ".hdr", ".HDR": ".IMG", ".IMG": ".HDR"}.get(path.suffix)
    return [path.with_suffix(other)] if other else []


def read(path: Path, _: Reading) -> Layers:
    import nibabel

    image = nibabel.load(path, mmap=False)
    header, stored = image.header, image.dataobj
    axes = f"XYZ{TIME}{CHANNEL}"[: len(stored.shape)]
    if len(stored.shape) not in range(2, 6):
        raise Refusal(f"it has {len(stored.shape)} dimensions. Save a 2D or 3D image.")
    require_few(stored.shape, axes)
    values, axes = stored.get_unscaled().T, axes[::-1]
    if values.dtype.names:
        values, axes = values[..., None].view(np.uint8), axes + COLOUR
    else:
        values = rescaled(values, stored.slope, stored.inter)
    count = min(len(stored.shape), 3)
    # nibabel would mirror and centre a file that states no place. The standard does not.
    is_placed = header.get("sform_code", 0) or header.get("qform_code", 0)
    affine = image.affine if is_placed else np.diag([*header["pixdim"][1:4], 1]).astype(float)
    unit = unit_named(_UNITS.get(int(header.get("xyzt_units", 0)) & 7, ""))
    return placed(values, axes, affine[:3, :count].T, affine[:3, 3], unit)
