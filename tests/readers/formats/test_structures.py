"""Elements, PDB and CIF."""

import numpy as np
import pytest

from volcycle.readers import read
from volcycle.readers.elements import SYMBOLS, atomic_numbers, preset_radii

CRYST1 = "CRYST1   10.000   20.000   30.000  90.00  90.00  90.00 {}\n"


def atom(name, residue="UNK"):
    return f"HETATM    1 {name:4} {residue:>3} A   1    -100.000-200.000   3.000\n"


def cif(symmetry, *sites, gamma=90):
    cell = "".join(f"_cell_length_{axis} 10.0(2)\n" for axis in "abc")
    loop = "loop_\n_atom_site_label\n" + "".join(f"_atom_site_fract_{x}\n" for x in "xyz")
    head = f"data_x\n_note\n;\nloop_ _x\n;\n{cell}_cell_angle_gamma {gamma}\n{symmetry}\n"
    return head + loop + "\n".join(sites)


def test_elements():
    assert (len(SYMBOLS), SYMBOLS[0], SYMBOLS[79], SYMBOLS[118]) == (119, "", "Au", "Og")
    names = np.array(["Si4+", "O1", "FE", "1", "solvent", ""])
    assert atomic_numbers(names).tolist() == [14, 8, 26, 0, 0, 0]
    assert (preset_radii("covalent")["Si"], preset_radii("vdw")["C"]) == (1.11, 1.7)
    assert min(preset_radii("vdw").values()) > 0
    with pytest.raises(ValueError, match="covalent"):
        preset_radii("metallic")


@pytest.mark.parametrize(
    ("name", "residue", "element"),
    [
        (" CA", "ALA", "C"),
        ("CA", "ALA", "C"),
        ("CA", "CA", "Ca"),
        ("HG11", "LIG", "H"),
        ("1HB", "LIG", "H"),
        (" NA", "HEM", "N"),
        ("FE", "HEM", "Fe"),
        (" Si", "", "Si"),
        (" OW", "SOL", "O"),
        (" SOD", "SOD", "Na"),
    ],
)
def test_pdb_element_from_the_name(save, name, residue, element):
    (frame,) = read(save("pdb", atom(name, residue) + "END\n"))
    assert (frame.elements.tolist(), frame.points.tolist()) == ([element], [[-100, -200, 3]])


@pytest.mark.parametrize(
    ("text", "periodic"),
    [
        (CRYST1.format("P 1           1") + atom(" Si"), True),
        (CRYST1.format("P 1") + atom(" CA", "ALA") + atom(" HA", "ALA"), True),
        (CRYST1.format("P 1") + atom(" CA", "ALA"), False),
        (CRYST1.format("P 1 21 1      4") + atom(" Si"), False),
        ("EXPDTA    X-RAY DIFFRACTION\n" + CRYST1.format("P 1") + atom(" Si"), False),
    ],
)
def test_only_a_simulation_box_is_periodic(save, text, periodic):
    (frame,) = read(save("pdb", text + "END\n"))
    assert frame.periodic == (periodic,) * 3
    assert frame.lattice.tolist() == np.diag([10, 20, 30]).tolist()


def test_models_share_a_cell_and_a_dummy_cell_is_none(save):
    models = f"MODEL 1\n{atom(' O')}ENDMDL\nMODEL 2\n{atom(' O') * 2}ENDMDL\nEND\n"
    frames = read(save("pdb", CRYST1.format("P 1") + models))
    assert [(len(frame.points), frame.lattice[1, 1]) for frame in frames] == [(1, 20), (2, 20)]
    dummy = "CRYST1    1.000    1.000    1.000  90.00  90.00  90.00 P 1\n"
    assert read(save("pdb", dummy + models))[0].lattice is None


def test_rock_salt_from_the_name_of_its_group(save):
    text = cif("_symmetry_space_group_name_H-M 'F m -3 m'", "Na1 0 0 0", "Cl1 .5 .5 .5")
    (frame,) = read(save("cif", text))
    found = dict(zip(map(tuple, frame.points / 5), frame.elements, strict=True))
    assert len(frame.points) == 8
    assert found == {p: "Cl" if sum(p) % 2 else "Na" for p in np.ndindex(2, 2, 2)}


def test_a_rounded_special_position_is_one_exact_atom(save):
    text = cif("_space_group_name_H-M_alt 'P 63/m m c'", "Mg 0.333 0.667 0.25", gamma=120)
    (frame,) = read(save("cif", text))
    fractions = frame.points @ np.linalg.inv(frame.lattice)
    np.testing.assert_allclose(fractions, [[1 / 3, 2 / 3, 1 / 4], [2 / 3, 1 / 3, 3 / 4]])


def test_listed_operators_win_and_listed_copies_are_not_doubled(save):
    symmetry = "_symmetry_space_group_name_H-M 'P -1'\n"
    symmetry += "loop_ _symmetry_equiv_pos_as_xyz x,y,z '1/2-X, -y, -z+0.5'"
    (frame,) = read(save("cif", cif(symmetry, "O1 .1 .2 .3(1)", "O2 .4 .8 .2")))
    np.testing.assert_allclose(frame.points, [[1, 2, 3], [4, 8, 2]])


@pytest.mark.parametrize(
    "symmetry",
    [
        "_symmetry_space_group_name_H-M 'Q 7'",
        "_symmetry_space_group_name_H-M 'F d -3 m'",
        "_symmetry_Int_Tables_number 227",
        "_space_group_name_Hall 'é'",
        "_symmetry_equiv_pos_as_xyz x,x,z",
    ],
)
def test_unknown_symmetry_is_refused(save, symmetry):
    with pytest.raises(ValueError, match=r"line 10: .*operator"):
        read(save("cif", cif(symmetry, "O1 .1 .2 .3")))


def test_mmcif_models(save):
    tags = "type_symbol label_atom_id label_comp_id Cartn_x Cartn_y Cartn_z pdbx_PDB_model_num"
    text = "data_1abc\n" + "".join(f"_cell.length_{x} 9\n" for x in "abc") + "loop_\n"
    text += "".join(f"_atom_site.{tag}\n" for tag in tags.split())
    frames = read(save("cif", text + 'C CA ALA 1 2 3 1\nO "O5\'" DA 4 5 6 2\n'))
    assert [frame.points.tolist() for frame in frames] == [[[1, 2, 3]], [[4, 5, 6]]]
    assert (frames[1].arrays["name"][0], frames[1].periodic) == ("O5'", (False,) * 3)


def gro(*atoms, box="1 1 1"):
    rows = [f"    1MOF  {name:>5}    1{x:8.3f}   0.000   0.000\n" for name, x in atoms]
    return f"7\n{len(atoms)}\n{''.join(rows)}{box}\n"


@pytest.mark.parametrize(("name", "light", "metal"), [("CA", "C", "Ca"), ("CO1", "C", "Co")])
def test_a_name_of_two_elements_goes_by_its_bonds(save, name, light, metal):
    assert read(save("gro", gro((name, 0), ("O", 0.14))))[0].elements[0] == light
    with pytest.warns(UserWarning, match=f"as {metal}"):
        assert read(save("gro", gro((name, 0), ("O", 0.21))))[0].elements[0] == metal


def test_gro_frames_with_numbers_as_titles_and_a_tilted_box(save):
    frames = read(save("gro", 2 * gro(("O", 0), box="1 2 3 0 0 .4 0 .5 .6")))
    assert len(frames) == 2
    assert frames[1].lattice.tolist() == [[10, 0, 0], [4, 20, 0], [5, 6, 30]]


def test_each_model_takes_the_cell_that_follows_it(save):
    cells = [CRYST1.format("P 1").replace("10.000", f"{side}.000") for side in (11, 12)]
    frames = read(save("pdb", "".join(f"MODEL\n{atom(' O')}ENDMDL\n{cell}" for cell in cells)))
    assert [frame.lattice[0, 0] for frame in frames] == [11, 12]


def test_a_last_model_without_an_ending(save):
    whole = f"MODEL 1\n{atom(' O') * 2}ENDMDL\nMODEL 2\n{atom(' O')}"
    with pytest.warns(UserWarning, match="without END"):
        assert len(read(save("pdb", whole + atom(" O")))) == 2
    with pytest.raises(ValueError, match="lacks atoms"):
        read(save("pdb", whole))


@pytest.mark.parametrize(
    ("name", "gamma", "copy"),
    [("P 2", 90, [0.9, 0.2, 0.7]), ("P 2", 100, [0.9, 0.8, 0.3]), ("P2(1)", 90, [0.9, 0.7, 0.7])],
)
def test_a_short_name_takes_the_axis_of_the_cell(save, name, gamma, copy):
    text = cif(f"_symmetry_space_group_name_H-M {name}  # unquoted", "O .1 .2 .3", gamma=gamma)
    (frame,) = read(save("cif", text))
    np.testing.assert_allclose(frame.points @ np.linalg.inv(frame.lattice), [[0.1, 0.2, 0.3], copy])


def test_symmetry_that_the_cell_does_not_have(save):
    with pytest.raises(ValueError, match="line 10: the cell does not have the symmetry"):
        read(save("cif", cif("_symmetry_space_group_name_H-M 'P 4'", "O .1 .2 .3", gamma=100)))
    listed = "loop_ _symmetry_equiv_pos_as_xyz x,y,z -x,y,-z"
    with pytest.warns(UserWarning, match="no symmetries of the cell"):
        read(save("cif", cif(listed, "O .1 .2 .3", gamma=100)))


@pytest.mark.parametrize(("hall", "count"), [("-F 4vw 2vw 3", 16), ("F 4d 2 3 -1d", 8)])
def test_the_hall_symbol_settles_the_origin(save, hall, count):
    (frame,) = read(save("cif", cif(f"_space_group_name_Hall '{hall}'", "C 0 0 0")))
    assert len(frame.points) == count


def test_repeats_across_the_faces_of_a_tilted_cell(save):
    sites = "O1 0 0 .5", "O2 .99 .99 .5", "N1 1 0 .5", "Oé .015 -.015 .5"
    (frame,) = read(save("cif", cif("_title 'trempé'\n_author Müller", *sites, gamma=120)))
    assert frame.arrays["name"].tolist() == ["O1", "N1", "Oé"]
