"""Hydrogen bonds, and the rings of water."""

import numpy as np
import pytest
from ase import Atoms, build

import datasets as ds
import volcycle as vc
from ring_tables import counts_in
from support import circle, data_file, diagram_of
from volcycle.pipeline import filters

pytestmark = pytest.mark.filterwarnings("ignore:.*larger rings")


def hexamer(side=2.8, angle=0):
    """Each molecule points one hydrogen so far beside the next."""
    oxygens = circle(6, side)
    onward, turn = (np.roll(oxygens, -1, axis=0) - oxygens) / side, np.radians(angle)
    donated = oxygens + 0.97 * (np.cos(turn) * onward + [0, 0, np.sin(turn)])
    return Atoms("O6H12", np.vstack([oxygens, donated, oxygens * (1 + 0.97 / side)]))


@pytest.mark.filterwarnings("ignore:.*matches no two")
@pytest.mark.parametrize(
    ("side", "angle", "rule", "sizes"),
    [
        (3.49, 29, "hydrogen", [6]),
        (3.51, 0, "hydrogen", []),
        (2.8, 31, "hydrogen", []),
        (3.6, 34, "Hydrogen = 3.7, angle=35", [6]),
        (2.8, 0, "covalent, hydrogen", [6]),
    ],
)
def test_both_the_distance_and_the_angle_count(side, angle, rule, sizes):
    assert vc.network_rings(hexamer(side, angle), rule).sizes.tolist() == sizes


def test_cubic_ice_has_the_rings_of_diamond():
    ice = build.bulk("O", "diamond", 6.36)
    arms = 0.97 / 3**0.5 * np.array([[1, 1, 1], [1, -1, -1], [1, -1, 1], [1, 1, -1]])
    ice += Atoms("H4", ice.positions.repeat(2, axis=0) + arms)
    assert counts_in(vc.ring_sizes(vc.network_rings(ice, "hydrogen"))) == {6: 4}


def test_liquid_water_has_few_three_rings():
    rings = vc.network_rings(vc.read(data_file("water_24576.xyz"))[0], "hydrogen", largest=3)
    assert len(rings) == 47 and rings.decisions["bonds"] == "hydrogen=3.5, angle=30"


def test_the_rings_are_drawn_without_the_hydrogens():
    water = hexamer()
    with pytest.warns(UserWarning, match='select "not H"'):
        diagram_of(water, bonds="hydrogen")
    cloud = ds.cloud(water.positions, element=water.get_chemical_symbols())
    alpha = ds.run(filters.AlphaPersistence, cloud, Bonds="hydrogen", Select="not H")
    sizes = ds.run(filters.RingSizes, alpha, ShownSizes=[6])
    assert ds.row_data(sizes, 3)["Area"] == pytest.approx([1.5 * 3**0.5 * 2.8**2])
    assert not sizes.GetLastWarnings()


@pytest.mark.parametrize(
    ("atoms", "rule", "words"),
    [
        (hexamer()[:6], "hydrogen", "O-O=3.2"),
        (hexamer(), "angle=30", "for hydrogen bonds"),
        (hexamer(), "hydrogen=far", "a length"),
        (hexamer(), "hydrogen, angle=200", "up to 180"),
    ],
)
def test_what_cannot_be_a_hydrogen_bond_is_explained(atoms, rule, words):
    with pytest.raises(ValueError, match=words):
        vc.network_rings(atoms, rule)
