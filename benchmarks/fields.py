"""Diagrams of fields on hexahedra, and the shortest loops of surfaces. Times are CPU seconds."""

import sys
import time
from pathlib import Path

import numpy as np
from harness import require, row, run, table

import volcycle as vc

sys.path.append(str(Path(__file__).parents[1] / "tests"))


def flow(points, noise):
    """Some eddies, with noise of this amplitude."""
    x, y, z = 6 * points.T / points.max()
    eddies = np.sin(x) * np.cos(2 * y) + np.sin(2 * y) * np.cos(z) + np.sin(3 * z) * np.cos(x)
    return eddies + noise * np.random.default_rng(0).normal(size=len(points))


def hexahedra(side, noise, on_cells):
    from vtkmodules.vtkFiltersCore import vtkAppendFilter

    import datasets as ds
    import grids
    from volcycle.pipeline.filters import MeshPersistence

    for count in 3, side:  # The first loads the kernels.
        points = grids.lattice_of(*[np.arange(count + 1) ** 1.1] * 3)
        grid = grids.through(vtkAppendFilter(), grids.curvilinear(points))
        places = points[1:, 1:, 1:] if on_cells else points
        grids.with_field(grid, values := flow(places.reshape(-1, 3), noise), on_cells)
        start = time.process_time()
        diagram = ds.run(MeshPersistence, grid)
        seconds = time.process_time() - start
    image = vc.cubical_filtration(values.reshape(places.shape[:3]), on_points=not on_cells)
    births = np.sort(ds.point_data(diagram)["Birth"])
    del diagram
    return seconds, bool(np.array_equal(births, np.sort(vc.persistence(image).birth)))


def loops(step):
    import datasets as ds
    import grids

    for size in 0.25, step:  # The first loads the kernels.
        surface = grids.pretzel(4, size)
        points, triangles = ds.positions(surface), grids.triangles_of(surface)
        start = time.process_time()
        found = vc.shortest_loops(points, triangles)
        seconds = time.process_time() - start
    return seconds, [len(triangles), found.genus]


def main():
    table("512,000 hexahedra", "Values on points", "Values on cells")
    for name, noise in ("smooth", 0), ("with noise", 0.1):
        runs = [run(hexahedra, 80, noise, on_cells) for on_cells in (False, True)]
        require(all(one.answer for one in runs), "The mesh's pairs are not the image's")
        row(name, *runs)
    table("Triangles, genus 4", "Shortest loops")
    for step in 0.125, 0.04:
        found = run(loops, step)
        require(found.answer[1] == 4, "The genus is wrong")
        row(f"{found.answer[0]:,}", found)
