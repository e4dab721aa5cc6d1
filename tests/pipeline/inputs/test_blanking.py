"""What VTK marks as holding no data never enters a diagram."""

import numpy as np
import pytest
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

import datasets as ds
from support import ROOT, circle
from volcycle.pipeline.filters import AlphaPersistence, ImagePersistence

HIDDEN_POINT, HIDDEN_CELL = 2, 32


def test_a_resampled_fields_padding_is_not_measured():
    reader = vtkXMLImageDataReader()
    reader.SetFileName(str(ROOT / "tests" / "files" / "images" / "blanked.vti"))
    ((degree, birth, death),) = ds.pair_rows(ds.run(ImagePersistence, reader))
    assert (degree, birth, death) == (0, pytest.approx(300.21, abs=0.005), np.inf)


@pytest.mark.parametrize("on_cells", [False, True])
@pytest.mark.parametrize("mark", ["points", "cells", "valid"])
def test_any_mark_hides_the_low_edge(on_cells, mark):
    """A cell needs all its points, and a point one of its cells."""
    values = np.arange(20.0).reshape(4, 5)
    data = ds.image(values, on_cells)
    is_hidden = np.zeros(np.add(values.shape, on_cells - (mark == "cells")), np.uint8)
    is_hidden[0] = 1
    if mark == "cells":
        ds.add(data.GetCellData(), {"vtkGhostType": HIDDEN_CELL * is_hidden.ravel()})
    elif mark == "points":
        ds.add(data.GetPointData(), {"vtkGhostType": HIDDEN_POINT * is_hidden.ravel()})
    else:
        ds.add(data.GetPointData(), {"vtkValidPointMask": 1 - is_hidden.ravel().astype(np.int8)})
    assert ds.pair_rows(ds.run(ImagePersistence, data)).tolist() == [[0, 5, np.inf]]
    assert ds.pair_rows(ds.run(ImagePersistence, data, FormatVersion=3))[0, 1] == 0


def test_a_hidden_point_fills_no_ring():
    ring = circle(12, 1.0)
    ghosts = np.append(HIDDEN_POINT, np.zeros(12)).astype(np.uint8)
    data = ds.cloud(np.vstack([ring.mean(axis=0), ring]), vtkGhostType=ghosts)
    pairs = ds.pair_rows(ds.run(AlphaPersistence, data))
    assert pairs[pairs[:, 0] == 1, 2].max() == pytest.approx(1)
