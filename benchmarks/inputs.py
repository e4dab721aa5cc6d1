"""The inputs, by name, the same for every tool."""

import os
from pathlib import Path

import numpy as np

import volcycle as vc

DATA = Path(os.environ.get("VOLCYCLE_DATA") or Path(__file__).parents[2] / "shared" / "data")


def cloud(name):
    """Points, weights or None, and a lattice or None."""
    kind, _, size = name.partition(" ")
    if kind in ("uniform", "periodic"):
        lattice = np.eye(3) if kind == "periodic" else None
        return np.random.default_rng(0).random((int(size), 3)), None, lattice
    if kind in ("cubic", "rotated"):
        points = np.indices((int(size),) * 3).reshape(3, -1).T * 1.0
        turn = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0]
        return points @ turn if kind == "rotated" else points, None, None
    if kind == "fcc":
        points = np.indices((2 * int(size),) * 3).reshape(3, -1).T
        return points[points.sum(axis=1) % 2 == 0] * 3.615 / 2, None, None
    frame = vc.read(DATA / {"silica": "silica_8268.xyz", "water": "water_24576.xyz"}[kind])[0]
    weights = np.where(frame.elements == "Si", 0.375, 1.275) ** 2 if kind == "silica" else None
    return frame.points, weights, frame.lattice if size == "periodic" else None


def image(name):
    kind, side = name.split()
    if kind == "berea":
        return vc.read_image(DATA / f"berea_{side}.tif")
    if kind == "wavy":
        return _wavy_torus(int(side))
    return np.random.default_rng(0).random((int(side),) * 3)


def _wavy_torus(side):
    """A tilted solid torus, whose one ring has a large filling."""
    radius, half = side // 2 - 6, side // 2
    z, y, x = np.mgrid[-half:half, -half:half, -half:half]
    across, up = 0.8 * y + 0.6 * z, 0.8 * z - 0.6 * y
    up = up - radius / 5 * np.sin(3 * np.arctan2(across, x))
    return np.hypot(np.hypot(x, across) - radius, up) > 3
