"""The pores and the local thickness of the sandstone, beside PoreSpy's default thickness."""

import tempfile
import time
import zipfile

from harness import require, row, run, table

import volcycle as vc
from inputs import DATA


def void(side):
    with (
        zipfile.ZipFile(DATA / "berea_400.zip") as archive,
        tempfile.TemporaryDirectory() as folder,
    ):
        scan = vc.read_image(archive.extract("berea.tif", folder))
        return scan.values[:side, :side, :side] == 0


def timed(function):
    """In CPU seconds, of all threads."""
    start = time.process_time()
    result = function()
    return time.process_time() - start, result


def mean_thickness(function, side):
    phase = void(side)
    function(phase[:40, :40, :40].copy())  # Loads the kernels.
    seconds, values = timed(lambda: function(phase))
    return seconds, float(values.sum() / phase.sum())


def thickness(side):
    return mean_thickness(vc.local_thickness, side)


def porespy(side):
    from porespy.filters import local_thickness

    seconds, mean_radius = mean_thickness(local_thickness, side)
    return seconds, 2 * mean_radius


def pores(side):
    phase = void(side)
    vc.image_pores(phase[:40, :40, :40], solid="dark")
    seconds, found = timed(lambda: vc.image_pores(phase, solid="dark"))
    return seconds, len(found.pores["PoreId"])


def main():
    table("The sandstone's void", "volcycle, CPU", "Result", "PoreSpy", "Its result")
    ours, peer = run(thickness, 200), run(porespy, 200)
    # PoreSpy rounds its radii down, by less than a voxel.
    require(0 <= ours.answer - peer.answer < 2, f"The means differ: {ours.answer}, {peer.answer}")
    slower = f"{peer} ({peer.seconds / ours.seconds:.1f}×)"
    row("Local thickness, 200³", ours, f"mean {ours.answer:.3f}", slower, f"{peer.answer:.3f}")
    ours = run(thickness, 400)
    row("Local thickness, 400³", ours, f"mean {ours.answer:.3f}", "", "")
    ours = run(pores, 400)
    row("`image_pores`, 400³", ours, f"{ours.answer:,} pores", "", "")
