"""PNG, JPEG and BMP, by Pillow."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from .layers import Array, Layers, Reading, require_few
from .refusals import Refusal

_DEEP_PNG = 24, b"\x10"  # Where its header gives the bits of a sample.


def read(path: Path, _: Reading) -> Layers:
    from PIL import Image, ImageFile

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)  # We have a limit.
            picture = Image.open(path)
    except Image.DecompressionBombError:
        raise Refusal("it has more pixels than the limit. Crop or downsample it.") from None
    with picture:
        if isinstance(picture, ImageFile.StubImageFile):  # Such as HDF5, which it only recognises.
            raise Image.UnidentifiedImageError(picture.format)
        is_animated = picture.format == "PNG" and picture.n_frames > 1
        count = picture.n_frames if is_animated else 1  # A JPEG's others are previews.
        require_few((count, picture.height, picture.width), "TYX")
        if picture.format == "PNG" and _is_deep(path) and picture.mode in ("LA", "RGB", "RGBA"):
            from imagecodecs import png_decode

            return Layers(png_decode(path.read_bytes()), "YXS")  # Pillow drops the low byte.
        first, palette = _values(picture), _palette(picture)
        values = np.empty((count, *first.shape), first.dtype)
        for index in range(count):
            picture.seek(index)
            values[index] = _values(picture) if index else first
    return Layers(values, "TYXS"[: values.ndim], palette=palette)


def _values(page: Any) -> Array:
    if page.mode in ("L", "P", "F") or page.mode.startswith("I"):
        return np.asarray(page)
    return np.asarray(page.convert("L" if page.mode == "1" else "RGBA"))


def _palette(picture: Any) -> Array | None:
    if picture.mode != "P":
        return None
    every_value = picture.resize((256, 1))
    every_value.putdata(range(256))
    return np.asarray(every_value.convert("RGBA")).reshape(256, 4)


def _is_deep(path: Path) -> bool:
    with path.open("rb") as stream:
        stream.seek(_DEEP_PNG[0])
        return stream.read(1) == _DEEP_PNG[1]
