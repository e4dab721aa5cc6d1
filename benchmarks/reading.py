"""Reading files, with the libraries that are imported on the way."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from harness import duration, require, row, run, table, timed

import volcycle as vc

SIDE = 90


def rows(template: str, points: np.ndarray) -> str:
    return "".join(
        template.format(i=i + 1, short=i % 99_999, e="O" if i % 3 else "Si", x=x, y=y, z=z) + "\n"
        for i, (x, y, z) in enumerate(points.tolist())
    )


def xyz(points: np.ndarray) -> str:
    head = f'{len(points)}\nLattice="{SIDE} 0 0 0 {SIDE} 0 0 0 {SIDE}"\n'
    return head + rows("{e} {x:.6f} {y:.6f} {z:.6f}", points)


def dump(points: np.ndarray) -> str:
    head = f"ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n{len(points)}\nITEM: BOX BOUNDS pp pp pp\n"
    head += f"0 {SIDE}\n" * 3 + "ITEM: ATOMS id type x y z\n"
    return head + rows("{i} 1 {x:.6f} {y:.6f} {z:.6f}", points)


def data(points: np.ndarray) -> str:
    box = "".join(f"0 {SIDE} {axis}lo {axis}hi\n" for axis in "xyz")
    head = f"Glass\n\n{len(points)} atoms\n1 atom types\n{box}\nAtoms # atomic\n\n"
    return head + rows("{i} 1 {x:.6f} {y:.6f} {z:.6f}", points)


def pdb(points: np.ndarray) -> str:
    atom = "ATOM  {short:5}  {e:3} SIL X   1    {x:8.3f}{y:8.3f}{z:8.3f}  1.00  0.00"
    return rows(atom, points) + "END\n"


def gro(points: np.ndarray) -> str:
    atoms = rows("    1SIL  {e:>5}{short:5}{x:8.3f}{y:8.3f}{z:8.3f}", points / 10)
    return f"Glass\n{len(points)}\n{atoms}9 9 9\n"


def cif(points: np.ndarray) -> str:
    head = "data_glass\n" + "".join(f"_cell_length_{axis} {SIDE}\n" for axis in "abc")
    head += "loop_\n_atom_site_label\n" + "".join(f"_atom_site_fract_{x}\n" for x in "xyz")
    return head + rows("{e}{i} {x:.6f} {y:.6f} {z:.6f}", points / SIDE)


def csv(points: np.ndarray) -> str:
    return "x,y,z\n" + rows("{x:.6f},{y:.6f},{z:.6f}", points)


Writer = Callable[[np.ndarray], str]
ATOMS, FRAMES, ATOMS_A_FRAME = 200_000, 10_000, 200


def jittered_grid(count: int) -> np.ndarray:
    """No two atoms are so close that a CIF file would make one of them."""
    random = np.random.default_rng(0)
    nodes = np.unravel_index(random.permutation(100**3)[:count], (100,) * 3)
    return (np.column_stack(nodes) + random.uniform(0, 0.5, (count, 3))) * SIDE / 100


def middle_frame(path):
    read = vc.read  # Imports volcycle itself.

    def work():
        frames = read(path)
        return len(frames), frames[len(frames) // 2].points

    seconds, (count, points) = timed(work)
    return seconds, [count, len(points), points.sum()]


def seconds_for(write: Writer, atoms: int, frames: int) -> str:
    points = jittered_grid(atoms)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"a.{write.__name__}")
        path.write_bytes(write(points).encode() * frames)
        result = run(middle_frame, str(path))
    same = np.allclose(result.answer, [frames, atoms, points.sum()], rtol=1e-4, atol=0)
    require(same, f"{path.name} was misread")
    return duration(result.seconds)


def main():
    table("Format", f"{ATOMS:,} atoms", f"One frame out of {FRAMES:,}")
    for write in csv, xyz, dump, data, gro, pdb, cif:
        one = seconds_for(write, ATOMS_A_FRAME, FRAMES) if write in (xyz, dump, gro, pdb) else ""
        row(write.__name__, seconds_for(write, ATOMS, 1), one)
