"""The public functions that measure the pores of images."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from ...inputs.constructors import image_filtration
from ...inputs.keywords import spells_out
from ...inputs.options import ImageOptions, Request
from ...readers import Image
from .image_pores import ImagePores, pores_of_image

if TYPE_CHECKING:
    from typing_extensions import Unpack


@spells_out(ImageOptions)
def image_pores(
    image: ArrayLike | Image,
    *,
    min_persistence: float | None = None,
    **options: Unpack[ImageOptions],
) -> ImagePores:
    """The void of a 2D or 3D image of two phases, divided into pores that throats join.

    Args:
        image: An array, or what `read_image` gives.
        min_persistence: A pore's radius must exceed that of the throat to a larger one by more
            than this, or the two are one. By default a pixel's longest side.
        options: Those for images.

    Returns:
        The `porosity`, open and closed, the spheres `crossing` each axis, each pixel's pore in
        `labels`, and the tables `pores` and `throats`.

    Example:
        rock = image_pores(read_image("sandstone.tif"), solid="dark")
        print(rock.open_porosity, rock.crossing, rock.pores["Volume"])
    """
    return pores_of_image(image_filtration(image, Request(**options).for_pores()), min_persistence)
