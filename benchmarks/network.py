"""A network's rings, beside matscipy's."""

import itertools
import tempfile
from pathlib import Path

import numpy as np
from ase import Atoms
from harness import row, table, timed

import volcycle as vc
from inputs import DATA

RADII = "Si=0.375, O=1.275"
LARGEST = 24


def repeated(frame, copies, path):
    """With a little noise, so that the copies are no crystal."""
    steps = np.array(list(itertools.product(*map(range, copies)))) @ frame.lattice
    points = (steps[:, None] + frame.points).reshape(-1, 3)
    points += np.random.default_rng(0).normal(0, 0.001, points.shape)
    cell = " ".join(map(str, (np.array(copies)[:, None] * frame.lattice).ravel()))
    atoms = zip(np.tile(frame.elements, len(steps)), points, strict=True)
    lines = [f"{name} {x:.4f} {y:.4f} {z:.4f}\n" for name, (x, y, z) in atoms]
    path.write_text(f'{len(lines)}\nLattice="{cell}"\n' + "".join(lines))
    return path


def network(folder):
    """matscipy's counts end just below its `maxlength`."""
    from matscipy.rings import ring_statistics

    def ours(frame, rule="primitive"):
        sizes = vc.ring_sizes(vc.network_rings(frame, "Si-O=2.0", rule, LARGEST))
        return {size: n for size, n in zip(sizes["Size"], sizes["Count"], strict=True) if n}

    frame = vc.read(DATA / "silica_8268.xyz")[0]
    atoms = Atoms(frame.elements.tolist(), frame.points, cell=frame.lattice, pbc=True)
    ours(frame), ours(frame, "king")
    seconds, counts = timed(lambda: ours(frame), 5)
    peer, theirs = timed(lambda: ring_statistics(atoms, {("Si", "O"): 2.0}, LARGEST + 1))
    assert counts == {size: count for size, count in enumerate(theirs) if count}
    larger = vc.read(repeated(frame, (5, 2, 1), folder / "ten.xyz"))[0]
    tenfold, more = timed(lambda: ours(larger), 3)
    table(f"Silica's rings of up to {LARGEST // 2} Si, from atoms to counts", "Time", "Against")
    row(f"{sum(counts.values()):,} primitive rings", f"{seconds:.3f} s", "")
    row("matscipy, with equal counts", f"{peer:.2f} s", f"{peer / seconds:.1f}× that")
    name = f"Ten times the atoms, {sum(more.values()):,} rings"
    row(name, f"{tenfold:.2f} s", f"{tenfold / seconds:.1f}× the first")
    for rule in "guttman", "king", "strong":
        seconds, counts = timed(lambda rule=rule: ours(frame, rule), 3)
        row(f"{sum(counts.values()):,} by the rule {rule}", f"{seconds:.3f} s", "")
    vc.measures(vc.network_rings(frame, "Si-O=2.0", largest=8, radii=RADII))
    seconds, columns = timed(lambda: vc.measures(vc.network_rings(frame, "Si-O=2.0", radii=RADII)))
    assert set(columns["Status"]) == {"optimal"}
    row("The primitive rings with their diagram, surfaces and pairs", f"{seconds:.1f} s", "")


def main():
    with tempfile.TemporaryDirectory() as scratch:
        network(Path(scratch))
