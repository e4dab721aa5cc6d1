"""What some atoms are taken to be."""

import warnings

import numpy as np
import pytest
from ase import build

import volcycle as vc
from support import ROOT, data_file, diagram_of, grid
from volcycle.picks.choosing import is_protein, usual_degree

FILES = ROOT / "tests" / "files" / "atoms"


def test_only_a_sheet_in_a_vacuum_is_advised_to_drop_a_vector():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert vc.pore_diameters(vc.read(FILES / "layer.cif")[0]).largest > 0
    sheet = build.graphene(size=(3, 3, 1))
    sheet.pbc = True
    for height in 1, 20:
        sheet.cell[2] = 0, 0, height
        with pytest.warns(UserWarning, match="one layer"):
            vc.alpha_filtration(sheet)


@pytest.mark.parametrize("residue", ["HOH", "SOL", "MOH"])
def test_many_small_molecules_are_no_protein(tmp_path, residue):
    places = 3 * grid(4)[:60] + np.random.default_rng(0).random((60, 3))
    lines = [
        f"HETATM{k:5}  O   {residue} A{k:4}    {x:8.3f}{y:8.3f}{z:8.3f}  1.00  0.00           O\n"
        for k, (x, y, z) in enumerate(places, 1)
    ]
    (tmp_path / "a.pdb").write_text("".join(lines) + "END\n")
    diagram = diagram_of(vc.read(tmp_path / "a.pdb")[0])
    assert not is_protein(diagram.filtration.recipe) and usual_degree(diagram) == 1


def test_haemoglobin_is_a_protein():
    assert is_protein(vc.alpha_filtration(vc.read(data_file("4hhb.pdb"))[0]).recipe)


def test_the_presets_do_not_follow_ase(monkeypatch):
    for table in "vdw_radii", "covalent_radii":
        monkeypatch.setattr(f"ase.data.{table}", np.ones(119))
    assert (vc.radii_table("vdw")["Ba"], vc.radii_table("covalent")["Ba"]) == (2.68, 2.15)
