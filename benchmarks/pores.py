"""Times the pores of crystals beside Zeo++, which must be on the PATH as `network`. Its Python
wrapper pyzeo has no occupiable volume.

micromamba create -p DIR -c conda-forge zeopp-lsmo
PATH=DIR/bin:$PATH python benchmarks/run.py pores
"""

import re
import resource
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from ase.geometry import cell_to_cellpar
from harness import row, table

import volcycle as vc
from inputs import DATA

RADII = {"H": 1.09, "C": 1.70, "N": 1.55, "O": 1.52, "Si": 2.10, "Cu": 1.40, "Zn": 1.39}
PROBE, PROBE_OF_FRAMEWORKS = 1.2, 1.86  # The second where there is carbon.
PATIENCE = 25  # CPU seconds. Zeo++ is then stopped, and only those count.
SAMPLES = 50_000  # Three standard errors of a share of one half are then 0.007. Ours are less.


def ours(path, probe):
    start = time.process_time()
    frame = vc.read(path)[0]
    sizes, space = vc.pore_diameters(frame, RADII), vc.pore_space(frame, RADII, probe)
    diameters = [sizes.largest, sizes.limiting[0], sizes.along_path]
    amounts = [space.volume, space.area, space.blocked_volume, space.blocked_area]
    return time.process_time() - start, diameters + amounts


def write_input(frame, folder):
    sides, angles = (" ".join(map(str, p)) for p in cell_to_cellpar(frame.lattice).reshape(2, 3))
    lines = [sides, f"{angles} SPGR = 1 P 1 OPT = 1", f"{len(frame.points)} 0", "0 a"]
    for k, (x, y, z) in enumerate(frame.points @ np.linalg.inv(frame.lattice) % 1):
        lines.append(f"{k + 1} {frame.elements[k]} {x} {y} {z} 0 0 0 0 0 0 0 0 0.00")
    (folder / "atoms.cssr").write_text("\n".join(lines) + "\n")
    (folder / "radii.rad").write_text("".join(f"{name} {r}\n" for name, r in RADII.items()))


def run_zeo(frame, jobs, folder):
    """Its CPU seconds, and whether it finished."""
    write_input(frame, folder)
    command = f"network -ha -r radii.rad {jobs} atoms.cssr"
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    run = subprocess.run(
        command.split(),
        cwd=folder,
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (PATIENCE, PATIENCE)),
    )
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    return seconds, not run.returncode


def zeo(frame, probe, folder):
    """All three in one run, with 5,000 samples an atom for areas and 300,000 for volumes."""
    jobs = f"-res out.res -sa {probe} {probe} 5000 out.sa -vol {probe} {probe} 300000 out.vol"
    seconds, is_done = run_zeo(frame, jobs, folder)
    if not is_done:
        return seconds, None
    text = (folder / "out.vol").read_text() + (folder / "out.sa").read_text()
    names = "AV_A^3", "ASA_A^2", "NAV_A^3", "NASA_A^2"
    amounts = [re.search(rf" {re.escape(name)}: (\S+)", text)[1] for name in names]
    return seconds, list(map(float, (folder / "out.res").read_text().split()[1:4] + amounts))


def report(name, tool, seconds, values):
    if values is None:
        return row(name, tool, "no result", "", "", f"{seconds:.2f} s")
    parts = (values[:3], 3), (values[3:5], 1), (values[5:], 1)
    cells = [", ".join(f"{value:.{digits}f}" for value in part) for part, digits in parts]
    row(name, tool, *cells, f"{seconds:.2f} s")


def crystals():
    for path in sorted(DATA.glob("*.cif")):
        frame = vc.read(path)[0]
        yield path, frame, PROBE_OF_FRAMEWORKS if "C" in frame.elements else PROBE


def diameters_and_areas():
    table("Crystal", "By", "LCD, PLD, along the path", "Centre's volume, area", "Blocked", "CPU")
    own_total = peer_total = 0
    for path, frame, probe in crystals():
        report(f"{path.stem}, probe {probe}", "volcycle", *(own := ours(path, probe)))
        with tempfile.TemporaryDirectory() as scratch:
            report("", "Zeo++", *(peer := zeo(frame, probe, Path(scratch))))
        own_total, peer_total = own_total + own[0], peer_total + peer[0]
    print(f"\nIn all {own_total:.2f} s and {peer_total:.1f} s: {peer_total / own_total:.1f}×")


def occupiable_and_sizes():
    table("Crystal", "Occupiable share", "By Zeo++", "Largest error", "CPU", "Zeo++'s", "Ratio")
    own_total = peer_total = 0
    for path, frame, probe in crystals():
        start = time.process_time()
        crystal = vc.read(path)[0]
        space, sizes = vc.pore_space(crystal, RADII, probe), vc.pore_sizes(crystal, RADII)
        own = time.process_time() - start
        jobs = (f"-{job} {probe} {probe} {SAMPLES} out.{job}" for job in ("volpo", "psd"))
        with tempfile.TemporaryDirectory() as scratch:
            peer, is_done = run_zeo(frame, " ".join(jobs), Path(scratch))
            text = (Path(scratch) / "out.volpo").read_text() if is_done else ""
        found = re.search(r" POAV_Volume_fraction: (\S+)", text)
        over = "" if is_done else "over "
        row(
            f"{path.stem}, probe {probe}",
            f"{space.occupiable_volume / space.cell_volume:.3f}",
            f"{float(found[1]):.3f}" if found else "no result",
            f"{max(sizes['Error'].max(), space.occupiable_error / space.cell_volume):.4f}",
            f"{own:.2f} s",
            f"{over}{peer:.1f} s",
            f"{over}{peer / own:.0f}×",
        )
        own_total, peer_total = own_total + own, peer_total + peer
    print(f"\nIn all {own_total:.2f} s and {peer_total:.1f} s: {peer_total / own_total:.1f}×")


def main():
    ours(DATA / "TON.cif", PROBE)  # Loads the kernels, as a study does once.
    diameters_and_areas()
    occupiable_and_sizes()
