"""The public functions that measure the pores of images."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ...homology.filtrations import images
from ...inputs.constructors import image_recipe
from ...inputs.keywords import spells_out
from ...inputs.options import ImageOptions, Request
from ...readers import Image
from ...runtime.arrays import Values
from .image_pores import ImagePores, pores_of_image
from .segmented import segmented
from .thickness import thickness_of
from .void import Void

if TYPE_CHECKING:
    from typing_extensions import Unpack


@spells_out(ImageOptions)
def image_pores(
    image: ArrayLike | Image,
    *,
    min_persistence: float | None = None,
    unit: str | None = None,
    **options: Unpack[ImageOptions],
) -> ImagePores:
    """The void of a 2D or 3D image of two phases, divided into pores that throats join.

    Args:
        image: An array, or what `read_image` gives.
        min_persistence: A pore's radius must exceed that of the throat to a larger one by more
            than this, or the two are one. By default a pixel's longest side.
        unit: That of the spacing, such as "µm" or "mm". By default the file's.
        options: Those for images.

    Returns:
        The `porosity`, open and closed, the spheres `crossing` each axis, each pixel's pore in
        `labels`, and the tables `pores` and `throats`. Its methods `thickness`, `drainage`,
        `topology` and `save_network` give more.

    Example:
        rock = image_pores(read_image("sandstone.tif"), solid="dark", spacing=3, unit="µm")
        print(rock.open_porosity, rock.crossing, rock.pores["Volume"])
    """
    sample = segmented(image_recipe(image, Request(**options).for_pores()), unit)
    return pores_of_image(sample, min_persistence)


def local_thickness(
    phase: ArrayLike, spacing: ArrayLike | None = None, periodic: ArrayLike = False
) -> Values:
    """At each pixel of a phase, the diameter of the largest sphere in that phase that covers it.

    A sphere lies round a pixel's centre, and ends at the centre of the nearest pixel of the other
    phase. No radius is rounded.

    Args:
        phase: A 2D or 3D array that is true in the phase to measure.
        spacing, periodic: As for `cubical_filtration`.

    Returns:
        The diameters; 0 outside the phase. For their distribution, a mask or a unit, see
        `image_pores` and its `thickness`.

    Example:
        mean = local_thickness(bone, spacing=0.01)[bone].mean()
    """
    if isinstance(phase, Image):
        raise ValueError(
            "Say which phase of the image to measure, as in "
            "local_thickness(image.values > 0, image.spacing)."
        )
    values, _ = images.checked_image(phase)
    others = ~images.two_phases(values, "`phase`")
    if others.all():
        return np.zeros(values.shape)
    if not others.any():
        raise ValueError("The phase fills the whole image, so nothing limits its thickness.")
    axes = np.eye(3)[: values.ndim] * images.checked_spacing(spacing, values.ndim)[:, None]
    void = Void.beside(others, None, axes, images.checked_periodic(periodic, values.shape), False)
    del others
    return thickness_of(void).image()
