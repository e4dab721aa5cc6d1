"""Occupiable volumes and pore sizes: against formulas, brute force and published crystals."""

import warnings
from dataclasses import replace
from functools import partial

import numpy as np
import pandas
import pytest
from scipy.integrate import quad
from scipy.spatial import cKDTree

import volcycle as vc
from balls import gaps, structure
from support import circle, data_file, diagram_of, grid, rotation
from volcycle.pores.crystals.contacts import Contacts, contacts_of
from volcycle.pores.crystals.covering import NONE, covering_pores
from volcycle.pores.crystals.crystal import Crystal

RADII = "H=1.09, C=1.70, O=1.52, Si=2.10, Cu=1.40"


def covered(crystal, contacts, probe, places):
    is_free, pores = covering_pores(crystal.balls, contacts, probe, places)
    return is_free | (pores != NONE)


@pytest.mark.parametrize("seed", range(6))
def test_a_place_is_covered_if_a_fine_grid_has_a_centre_for_it(seed):
    *_, lattice = given = structure(seed)
    crystal, width = Crystal.of(*given), len(lattice)
    side = 48 if width == 3 else 400
    centres = np.indices((side,) * width).reshape(width, -1).T / side @ lattice
    room, slack = gaps(centres, *given), np.linalg.norm(lattice, axis=1).sum() / side / 2
    places = np.random.default_rng(seed).random((400, width)) @ lattice
    images = places + ((np.indices((3,) * width).reshape(width, -1).T - 1) @ lattice)[:, None]
    contacts = contacts_of(crystal.balls, np.arange(9), 0, 1, crystal.spacing / 4)
    inside = crystal.from_space(np.pad(places, [(0, 0), (0, 3 - width)]))

    def near(chosen, reach):
        tree = cKDTree(centres[chosen])
        return np.isfinite(tree.query(images, distance_upper_bound=reach)[0]).any(axis=0)

    for probe in room.max() * np.array([0.5, 0.75, 0.9]):
        found = covered(crystal, contacts, probe / crystal.unit, inside)
        surely, perhaps = near(room >= probe, probe), near(room >= probe - slack, probe + slack)
        assert (surely <= found).all() and (found <= perhaps).all()
        assert surely.any() and not perhaps.all()


@pytest.mark.parametrize("seed", range(6))
def test_the_short_lists_of_contacts_cover_what_all_atoms_do(seed):
    points, radii, lattice = structure(seed)
    crystal = Crystal.of(points, 1.5 * radii, lattice)
    balls, most = crystal.balls, 0.3 / crystal.unit
    reach = 2 * (most + balls.radii.max())
    rows, others, vectors = crystal.neighbours(reach).within(balls.points, reach)
    lengths, growths = np.linalg.norm(vectors, axis=1), balls.radii[others] - balls.radii[rows]
    tops = np.full(9, np.inf)
    tops[rows[growths > lengths + 1e-9]] = -np.inf
    kept = np.array([k for k in np.lexsort((lengths, rows)) if lengths[k] > abs(growths[k]) + 1e-9])
    forms = np.column_stack([vectors, growths, lengths])[kept]
    forms *= 2 / (lengths**2 - growths**2)[kept, None]
    starts, spans = np.searchsorted(rows[kept], range(10)), np.tile([0, np.inf], (len(kept), 1))
    every = Contacts(tops, starts, others[kept], forms, spans)
    short = contacts_of(balls, np.arange(9), 0, most, most / 5)
    assert len(short.others) < len(every.others)
    places = np.random.default_rng(seed).random((3000, len(lattice))) @ balls.lattice
    for probe in np.linspace(0, most, 7)[1:]:
        expected = covered(crystal, every, probe, places)
        assert np.array_equal(covered(crystal, short, probe, places), expected)
        one = contacts_of(balls, np.arange(9), probe, probe, probe)
        assert np.array_equal(covered(crystal, one, probe, places), expected)


def test_a_probe_covers_all_round_one_ball():
    space = vc.pore_space([[0.2, 0.1, 0]], 1.0, 0.45, lattice=3 * np.eye(3))
    assert space.occupiable_volume == pytest.approx(27 - 4 / 3 * np.pi, abs=space.occupiable_error)
    assert 0 < space.occupiable_error < 0.002 * 27 and space.blocked_occupiable_volume == 0
    assert space.volume == pytest.approx(27 - 4 / 3 * np.pi * 1.45**3)
    point = vc.pore_space([[0.2, 0.1, 0]], 1.0, 0, lattice=3 * np.eye(3))
    assert (point.occupiable_volume, point.occupiable_error) == pytest.approx((point.volume, 0))


@pytest.mark.parametrize("gap", [1.6, 2.3])
def test_a_probe_misses_the_crevice_between_two_balls(gap):
    probe, lattice = 0.7, np.diag([gap + 3.5, 3.5, 3.5])
    ring, touch = np.sqrt((1 + probe) ** 2 - gap**2 / 4), gap / 2 * probe / (1 + probe)
    neck = quad(lambda x: np.pi * (ring - np.sqrt(probe**2 - x**2)) ** 2, 0, touch)[0]
    ball = quad(lambda x: np.pi * (1 - (x - gap / 2) ** 2), touch, gap / 2 + 1)[0]
    points, turn = np.outer([0, gap], [1, 0, 0]), rotation(1)
    space = vc.pore_space(points @ turn, 1.0, probe, lattice=lattice @ turn)
    expected = space.cell_volume - 2 * (neck + ball)
    assert space.occupiable_volume == pytest.approx(expected, abs=space.occupiable_error)
    point = vc.pore_space(points, 1.0, 0, lattice=lattice)
    assert point.volume - expected > space.occupiable_error  # The crevice shows.


def test_a_cylinder_has_one_pore_size():
    rings = np.vstack([circle(60, 3.0, (0, 0, z)) for z in np.arange(5) * 0.3])
    lattice = np.diag([6.5, 6.5, 1.5])
    sizes = vc.pore_sizes(rings, 0.5, [4.9, 5.1, 4, 100], lattice=lattice)
    share = np.pi * 2.5**2 / 6.5**2
    assert sizes["Diameter"].tolist() == [4.9, 5.1, 4, 100]
    # The wall's bumps add at most 0.025 to the radius.
    assert sizes["Fraction"] == pytest.approx([share + 0.003, 0, share + 0.003, 0], abs=0.005)
    assert sizes["Density"][0] == pytest.approx(sizes["Fraction"][0] / 0.2)


def test_the_last_sphere_in_a_square_lattice_is_a_disc():
    sizes = vc.pore_sizes([[0, 0]], 0.6, lattice=np.eye(2))
    table, widest = pandas.DataFrame(sizes), 2**0.5 - 1.2
    assert table.Diameter.iloc[-2] <= widest < table.Diameter.iloc[-1]
    assert table.Fraction.iloc[-2] == pytest.approx(np.pi * widest**2 / 4, abs=0.002)
    exact = vc.pore_space([[0, 0]], 0.6, 0, lattice=np.eye(2)).blocked_volume
    assert table.Fraction[0] == pytest.approx(exact, abs=table.Error[0])
    assert table.Density.sum() * table.Diameter[1] == pytest.approx(table.Fraction[0])
    assert vc.pore_sizes([[0, 0]], 0.8, lattice=np.eye(2))["Fraction"].tolist() == [0]


@pytest.mark.parametrize(
    ("file", "probe", "in_channels", "shares"),
    [
        ("Cu-BTC.cif", 1.86, 0.685, {3.72: 0.685, 6: 0.592, 10: 0.496, 12: 0.283, 13.2: 0}),
        ("ITQ-29.cif", 1.2, 0.424, {2.4: 0.496, 4: 0.472, 8: 0.351}),
    ],
)
def test_crystals_are_as_on_extrapolated_grids(file, probe, in_channels, shares):
    crystal = vc.read(data_file(file))[0]
    space, sizes = vc.pore_space(crystal, RADII, probe), vc.pore_sizes(crystal, RADII, [*shares])
    assert sizes["Fraction"] == pytest.approx([*shares.values()], abs=0.003)
    assert sizes["Error"].max() < 0.005
    row = pandas.DataFrame(space.table()).iloc[0]
    assert row.OccupiableVolumeFraction == pytest.approx(in_channels, abs=0.002)
    both = row.OccupiableVolumeFraction + row.BlockedOccupiableVolumeFraction
    assert both == pytest.approx(shares[2 * probe], abs=0.002)
    assert row.OccupiableVolumePerGram == pytest.approx(in_channels / row.Density, abs=0.003)
    assert row.ProbeCenterVolumeFraction < in_channels / 2
    assert pandas.DataFrame(space.pores).OccupiableVolume.sum() == pytest.approx(
        both * row.CellVolume
    )


def hollow_block():
    """A cube of atoms without its middle one. Six atoms of radius 0.75 face the hole."""
    return np.delete(grid(3), 13, axis=0) @ rotation(2) + [50, -7, 3]


def test_a_molecule_needs_no_cell():
    space = vc.pore_space(hollow_block(), 0.75, 0.2499)
    pores = pandas.DataFrame(space.pores)
    assert pores.OccupiableVolume.tolist() == pytest.approx([4 / 3 * np.pi * 0.25**3], rel=0.02)
    assert space.pores["Center"][0] == pytest.approx(hollow_block().mean(axis=0), abs=0.01)
    assert pores[["CenterX", "CenterY", "CenterZ"]].to_numpy() == pytest.approx(
        space.pores["Center"]
    )
    assert np.isnan([space.volume, space.occupiable_volume, space.area, space.density]).all()
    assert (space.dimension, space.decisions["cell"], pores.PoreId[0]) == (0, "not periodic", 0)
    for probe in 0, 0.1:
        alone = vc.pore_space(hollow_block(), 0.75, probe)
        boxed = vc.pore_space(hollow_block(), 0.75, probe, lattice=7 * np.eye(3))
        assert alone.blocked_volume == pytest.approx(boxed.blocked_volume)
        assert alone.blocked_occupiable_volume == pytest.approx(
            boxed.blocked_occupiable_volume, rel=0.01
        )


@pytest.mark.parametrize("points", [[[0, 0, 0]], [[0, 0, 0], [1, 0, 0]], circle(6, 1.4)])
def test_a_small_molecule_has_no_cavity(points):
    space = vc.pore_space(points, elements=["C"] * len(points))
    assert (len(space.pores["PoreId"]), space.blocked_occupiable_volume) == (0, 0)
    assert space.probe_radius == 1.4


@pytest.mark.parametrize(
    "measure", [vc.pore_space, vc.cages, partial(vc.widest_path, start=[5.9, 5.9, 5.9])]
)
def test_a_crystal_never_passes_for_a_molecule(measure):
    crystal = vc.read(data_file("ITQ-29.cif"))[0]
    undeclared = replace(crystal, periodic=(False,) * 3)
    with pytest.raises(ValueError, match="reach across their cell"):
        measure(undeclared)
    with pytest.raises(ValueError, match="slab"):
        measure(replace(crystal, periodic=(True, True, False)))
    for cell in None, 2 * crystal.lattice:
        with pytest.warns(UserWarning) as caught:
            measure(replace(undeclared, lattice=cell))
        assert "measured as one molecule" in str(caught[0].message)
    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*one molecule")
        measure(undeclared, periodic=False)
        measure(undeclared, periodic=True)


def test_a_cavity_of_a_diagram_holds_what_its_pocket_does():
    volumes = vc.optimal_volumes(
        diagram_of(hollow_block(), radii=0.75).in_degree(2).most_persistent(1)
    )
    table = vc.measures(volumes, probe_radius=0.2499)
    assert table["OccupiableVolume"][0] == pytest.approx(
        4 / 3 * np.pi * 0.25**3, abs=table["OccupiableVolumeError"][0]
    )
    with pytest.raises(ValueError, match="atoms with radii"):
        vc.measures(vc.optimal_volumes(diagram_of(grid(2)).in_degree(2)), probe_radius=1)


@pytest.mark.filterwarnings("error:.*one molecule")
def test_haemoglobin_has_a_pocket_behind_each_haem():
    """Grids of probe centres with steps of 0.25, 0.125 and 0.07 Å give 287, 307 and 318 Å³ for the
    largest, which tends to 329."""
    protein = vc.read(data_file("4hhb.pdb"))[0]
    pores = pandas.DataFrame(vc.pore_space(protein, select="not water").pores)
    largest = pores.loc[pores.OccupiableVolume.idxmax()]
    assert largest.OccupiableVolume == pytest.approx(329, abs=largest.OccupiableVolumeError)
    assert {"HEM148/D", "LEU106/D", "HIS63/D"} < set(largest.Residues.split())
    diagram = diagram_of(protein, radii="vdw", select="not water")
    table = vc.measures(
        vc.optimal_volumes(diagram.in_degree(2).most_persistent(4)[3]), probe_radius=1.4
    )
    assert [
        table[name][0] for name in ("Volume", "OccupiableVolume", "FreeRadius")
    ] == pytest.approx([723, 329, 2.14], rel=0.015)
    assert "LEU106/D" in table["Residues"][0] and "HOH" not in table["Residues"][0]


def test_what_is_missing_is_named():
    with pytest.raises(ValueError, match="no cell"):
        vc.pore_sizes(grid(2), 0.3)
    with pytest.raises(ValueError, match="neither radii nor elements"):
        vc.pore_sizes(grid(2), lattice=2 * np.eye(3))
    with pytest.raises(ValueError, match="no known unit"):
        vc.pore_space(grid(2), 0.3)
    with pytest.raises(ValueError, match="no radius for S"):
        vc.pore_space(grid(2), "ionic", elements=["S"] * 8)
    for diameters in [], [-1], [np.nan], [[1, 2]]:
        with pytest.raises(ValueError, match="list of lengths"):
            vc.pore_sizes(grid(2), 0.3, diameters, lattice=2 * np.eye(3))


def test_atoms_are_left_out_by_element_and_by_residue(tmp_path):
    atoms = [("N", "ALA"), ("C", "ALA"), ("O", "HOH"), ("O", "WAT"), ("P", "PO4"), ("O", "PO4")]
    lines = [
        f"HETATM{k + 1:5}  {element:3} {residue} A{k + 1:4}    {k:8.3f}{k**2:8.3f}{k**3:8.3f}"
        f"  1.00  0.00           {element}\n"
        for k, (element, residue) in enumerate(atoms)
    ]
    (tmp_path / "a.pdb").write_text("".join(lines) + "END\n")

    def kept(select):
        diagram = diagram_of(vc.read(tmp_path / "a.pdb")[0], select=select)
        return sorted(np.concatenate(diagram.in_degree(0).birth_cells).tolist())

    assert kept("not water") == [0, 1, 4, 5] and kept("not Water, po4") == [0, 1]
    assert kept("O not water") == [5] and kept("not O") == [0, 1, 4] and kept("ALA, P") == [0, 1, 4]
    for select, message in ("not", "what to leave out"), ("not HEM", "residue 'HEM'"):
        with pytest.raises(ValueError, match=message):
            kept(select)


def test_pandas_takes_a_diagram_and_the_diameters():
    diagram = diagram_of(grid(2))
    assert pandas.DataFrame(diagram.table()).groupby("Degree").size().tolist() == [8, 5, 1]
    row = pandas.DataFrame(vc.pore_diameters([[0, 0]], 0.5, lattice=np.diag([3, 4])).table())
    assert row[["LCD", "PLD", "PLD_a", "PLD_b"]].iloc[0].tolist() == pytest.approx([4, 3, 3, 2])
