"""The bonds "auto": which elements they join, and that a trajectory has one rule."""

import csv
import json
import re

import numpy as np
import pytest
from ase import Atoms, io
from ase.build import bulk, molecule
from ase.spacegroup import crystal

import datasets as ds
import volcycle as vc
from ring_tables import counts_in
from support import ROOT, data_file
from volcycle.pipeline import filters

FILES = ROOT / "tests" / "files" / "atoms"
CONDENSING = FILES / "condensing.xyz"
pytestmark = pytest.mark.filterwarnings("ignore:.*larger rings")


def cubic(symbols, sites, group, side):
    return crystal(symbols.split(), sites, spacegroup=group, cellpar=[side] * 3 + [90] * 3)


def perovskite(symbols, side):
    return cubic(symbols, [(0, 0, 0), (0.5, 0.5, 0.5), (0.5, 0.5, 0)], 221, side)


def joined(rule):
    return {"-".join(sorted(pair)) for pair in re.findall(r"(\w+)-(\w+)=", rule)}


def rule_of(atoms, **options):
    return vc.network_rings(atoms, largest=4, **options).decisions["bonds"]


TEXTBOOK = [
    (perovskite("La Al O", 3.79), "Al-O La-O"),
    (perovskite("Pb Ti O", 3.97), "O-Ti O-Pb"),
    (perovskite("K Mg F", 3.99), "F-Mg F-K"),
    (cubic("O Li", [(0, 0, 0), (0.25, 0.25, 0.25)], 225, 4.62), "Li-O"),
    (bulk("LiH", "rocksalt", 4.08), "H-Li"),
    (bulk("NaH", "rocksalt", 4.88), "H-Na"),
    (bulk("TlCl", "cesiumchloride", 3.84), "Cl-Tl"),
    (bulk("TiC", "rocksalt", 4.33), "C-Ti"),
    (bulk("CeO2", "fluorite", 5.41), "Ce-O"),
    (io.read(FILES / "chelate.xyz"), "C-C C-O Ca-O"),
    (bulk("Pb"), "Pb-Pb"),
]


@pytest.mark.parametrize(("atoms", "pairs"), TEXTBOOK, ids=[row[1] for row in TEXTBOOK])
def test_cations_are_bonded_to_anions_alone(atoms, pairs):
    warm = atoms * (3, 3, 3)
    warm.rattle(0.08, seed=0)
    assert joined(rule_of(atoms)) == joined(rule_of(warm)) == set(pairs.split())


@pytest.mark.parametrize("name", ["CH2OCH2", "CH2SCH2", "CH2NHCH2", "C3H6_D3h"])
def test_true_three_rings_stay(name):
    assert vc.network_rings(molecule(name)).sizes.tolist() == [3]


def test_a_chalcogenide_glass_has_the_rings_of_well_chosen_cutoffs():
    frames, cell = vc.read(data_file("ges2.xyz")), 19.21 * np.eye(3)
    found = [vc.network_rings(frame, largest=4, lattice=cell) for frame in frames]
    (rule,) = {rings.decisions["bonds"] for rings in found}
    assert joined(rule) == {"Ge-S", "Ge-Ge", "S-S"}
    # Ge-S=2.9, Ge-Ge=2.65, S-S=2.4 gives 3.4 and 32.4.
    assert vc.ring_sizes(found)["Count"] == pytest.approx([3.4, 32.4], rel=0.05)


def test_a_first_frame_without_a_network_does_not_decide():
    gas, solid = (vc.network_rings(frame) for frame in vc.read(CONDENSING))
    assert gas.decisions["bonds"] == solid.decisions["bonds"] and not len(gas)
    assert counts_in(vc.ring_sizes(solid, element="Si"))[6] == 64


def test_a_file_of_different_structures_has_a_rule_for_each(tmp_path):
    io.write(tmp_path / "a.xyz", [bulk("Si"), bulk("C"), bulk("Si", a=5.8)])
    rules = [rule_of(frame) for frame in vc.read(tmp_path / "a.xyz")]
    assert rules[0] == rules[2] and list(map(joined, rules[:2])) == [{"Si-Si"}, {"C-C"}]


def test_filters_take_the_rule_of_their_readers_trajectory():
    reader = ds.run(filters.CoordinateReader, FileName=str(CONDENSING))
    alpha = ds.run(filters.AlphaPersistence, reader, Bonds="auto")
    assert alpha.given.recipe.decisions["bonds"] == rule_of(vc.read(CONDENSING)[1])
    for source in reader, alpha:
        sizes = ds.run(filters.RingSizes, source, Element="Si", AverageOverTime=1)
        assert counts_in(ds.row_data(sizes))[6] == 32 and "No bonds" not in sizes.GetLastWarnings()


def run_batch(file, folder, **settings):
    batch = ds.run(
        filters.TrajectoryBatch, FileName=str(file), Folder=str(folder), Bonds="auto", **settings
    )
    stamps = [json.loads(path.read_text()) for path in sorted(folder.glob("*/stamp.json"))]
    return ds.row_data(batch)["Resumed"].tolist(), {s["decisions"]["bonds"] for s in stamps}


def test_a_batch_finds_its_rule_as_the_file_grows(tmp_path):
    gas, solid = io.read(CONDENSING, ":")
    file, folder = tmp_path / "a.xyz", tmp_path / "out"
    io.write(file, [gas])
    assert run_batch(file, folder) == ([0], {"none"})
    io.write(file, [gas, solid])
    resumed, (rule,) = run_batch(file, folder)
    assert resumed == [0, 0] and joined(rule) == {"O-Si"}
    with open(folder / "frame_000001" / "measures.csv", encoding="utf-8-sig") as rows:
        assert "Si6O6" in {row["Composition"] for row in csv.DictReader(rows)}
    swollen = Atoms(solid.numbers, 1.05 * solid.positions, cell=1.05 * solid.cell, pbc=True)
    io.write(file, [gas, solid, swollen])
    assert run_batch(file, folder) == ([1, 1, 0], {rule})


def test_stored_states_and_batches_keep_the_bonds_that_they_had(tmp_path):
    file, then = tmp_path / "a.xyz", "Al-O=2.3, La-O=3.25, La-Al=3.99"
    io.write(file, TEXTBOOK[0][0])
    reader = ds.run(filters.CoordinateReader, FileName=str(file))
    alpha = ds.run(filters.AlphaPersistence, reader, Bonds="auto", FormatVersion=3)
    assert alpha.given.recipe.decisions["bonds"] == then
    assert 3 in counts_in(ds.row_data(ds.run(filters.RingSizes, reader, FormatVersion=3)))
    assert run_batch(file, tmp_path / "out", FormatVersion=3) == ([0], {then})
    assert run_batch(file, tmp_path / "out") == ([1], {then})
