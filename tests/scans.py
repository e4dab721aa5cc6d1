"""Small images of every kind, and their diagrams both as scans and with stored cells."""

from unittest import mock

import numpy as np

import volcycle as vc
from volcycle.homology.filtrations import cubical
from volcycle.homology.scans import slabs as slab_module


def random_case(seed, side=9):
    """An image, and options for it: with ties, masks, periodic axes and any spacing."""
    random = np.random.default_rng(seed)
    shape = random.integers(2, side + 1, 3) if seed % 4 else random.integers(2, 2 * side, 2)
    image = random.random(shape)
    if seed % 3:
        image = (image * random.choice([2, 5, 30])).astype(np.uint8)
    options = {"on_points": bool(random.integers(2)), "superlevel": bool(random.integers(2))}
    options["spacing"] = random.choice([1.0, 1.5], len(shape))
    if random.random() < 0.4:
        options["mask"] = random.random(shape) < 0.9
    if random.random() < 0.5:
        options["periodic"] = random.random(len(shape)) < 0.6
        options["torus"] = bool(random.integers(2))
    return image, options


def as_scan(image, slabs=1, field=None, degrees=None, **options):
    """The diagram, as that of a large image is computed."""
    with mock.patch.object(cubical, "MOST_STORED", 0):
        filtration = vc.cubical_filtration(image, **options)
    layers = filtration.geometry.grid.sides[0] // 2
    with mock.patch.object(slab_module, "SLAB_LAYERS", max(layers // slabs, 1)):
        return vc.persistence(filtration, degrees=degrees, **({"field": field} if field else {}))


def stored(image, field=None, degrees=None, **options):
    """With the cells in a scan's order, which is not changed at a periodic image's ends."""
    with mock.patch.object(cubical, "_order_across_ends"):
        filtration = vc.cubical_filtration(image, **options)
    return vc.persistence(filtration, degrees=degrees, **({"field": field} if field else {}))
