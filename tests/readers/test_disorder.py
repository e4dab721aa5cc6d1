"""One structure of a disordered crystal, with the mass of all its sites."""

import itertools
from collections import Counter

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import datasets as ds
import volcycle as vc
from support import ROOT
from volcycle.pipeline import filters

FILES = ROOT / "tests" / "files" / "atoms"
GRAMS = 1.66053907  # Per cm³, of a dalton in a cubic ångström.
pytestmark = pytest.mark.filterwarnings("ignore::volcycle.readers.FileWarning")


@pytest.fixture
def crystal(save):
    """Rows of a name, a place in ångströms, an occupancy, an assembly and a group."""

    def read(rows, group="P 1", **options):
        cell = "".join(f"_cell_length_{axis} 20\n" for axis in "abc")
        tags = "label fract_x fract_y fract_z occupancy disorder_assembly disorder_group"
        loop = "".join(f"_atom_site_{tag}\n" for tag in tags.split())
        for name, place, *rest in rows:
            loop += " ".join(map(str, [name, *(np.array(place) / 20).round(6), *rest])) + "\n"
        text = f"data_a\n{cell}_symmetry_space_group_name_H-M '{group}'\nloop_\n{loop}"
        return vc.read(save("cif", text), **options)[0]

    return read


@pytest.mark.parametrize("assembly", [".", "A"])
@pytest.mark.parametrize(("first", "second"), [(3, 4), (1, 2), (2, 1)])
@pytest.mark.parametrize("apart", [3.3, 9])
def test_each_place_has_its_own_alternatives(crystal, assembly, first, second, apart):
    rows = [("Cl1", (5, 5, 5), 0.7, assembly, 1), ("Cl2", (5.6, 5, 5), 0.3, assembly, 2)]
    rows += [("Br1", (5, 5 + apart, 5), 0.6, assembly, first)]
    rows += [("Br2", (5.6, 5 + apart, 5), 0.4, assembly, second)]
    assert crystal(rows).arrays["name"].tolist() == ["Cl1", "Br1"]


def turned(radius, height):
    """Six places round an axis: three of each turn."""
    angles = np.arange(6) * np.pi / 3
    return np.column_stack([radius * np.cos(angles), radius * np.sin(angles), [height] * 6])


@pytest.mark.parametrize(
    ("centre", "end", "places", "count", "apart"),
    [
        ("C", "F", turned(1.25, 0.48), 3, 2.165),
        ("N", "O", turned(1.25, 0), 3, 2.165),
        ("C", "H", turned(0.92, 0.33), 3, 1.593),
        ("B", "F", np.array([*itertools.product((-0.8, 0.8), repeat=3)]), 4, 2.263),
    ],
)
def test_one_whole_turn_of_a_rotor_is_kept(crystal, centre, end, places, count, apart):
    ends = [(f"{end}{k}", 10 + place, 0.5, ".", ".") for k, place in enumerate(places)]
    kept = crystal([(f"{centre}9", (10, 10, 10), 1, ".", "."), *ends]).points[1:]
    assert len(kept) == count and pdist(kept) == pytest.approx(apart, abs=1e-3)


def test_groups_meet_through_symmetry_and_a_named_assembly_holds_at_any_distance(crystal):
    rows = [("O1", (5, 5, 5), 0.5, ".", 1), ("O2", (-7, -5, -5), 0.5, ".", 2)]
    assert crystal(rows, "P -1").arrays["name"].tolist() == ["O1", "O1"]
    assert crystal(rows).arrays["name"].tolist() == ["O1", "O2"]
    assert crystal([(*row[:3], "A", row[4]) for row in rows]).arrays["name"].tolist() == ["O1"]


@pytest.mark.parametrize("tilt", [12, 25, 35, 45])
@pytest.mark.parametrize("group", [".", -1])
@pytest.mark.parametrize("symmetry", ["P 1 m 1", "P m m m"])
def test_a_ring_stays_whole_in_one_of_its_tilts(crystal, tilt, group, symmetry):
    across = np.array([np.cos(np.radians(tilt)), np.sin(np.radians(tilt)), 0])
    rows = [(f"C{k}", (0, 0, z), 1, ".", ".") for k, z in enumerate((1.39, -1.39))]
    for k, (x, z) in enumerate(itertools.product((1, -1), repeat=2), 2):
        for element, radius in ("C", 1.39), ("H", 2.34):
            place = radius * (x * 0.866 * across + [0, 0, z / 2])
            rows.append((f"{element}{k}", place, 0.5, ".", group))
    frame = crystal(rows, symmetry)
    assert Counter(frame.elements.tolist()) == {"C": 6, "H": 4}
    points = (frame.points + 10) % 20 - 10
    assert np.linalg.svd(points)[1][2] < 1e-3 and pdist(points).min() > 0.9
    assert frame.arrays["site_mass"].sum() == pytest.approx(6 * 12.011 + 4 * 1.008)


def test_a_molecule_over_a_centre_of_inversion_is_one_of_its_images(crystal):
    places = {"C1": (0.2, 0.6, 0), "Cl1": (1.7, -0.3, 0), "Cl2": (-1.2, -0.4, 0.3)}
    frame = crystal([(name, place, 0.5, ".", -1) for name, place in places.items()], "P -1")
    assert (frame.points + 10) % 20 - 10 == pytest.approx(np.array(list(places.values())))


@pytest.mark.parametrize("keep", [False, True])
@pytest.mark.parametrize(("name", "density"), [("half", 1.665), ("solid_solution", 5.947)])
def test_the_density_follows_the_occupancies(name, density, keep):
    frame = vc.read(FILES / f"{name}.cif", keep_disorder=keep)[0]
    assert vc.pore_space(frame).density == pytest.approx(density, abs=1e-3)


def test_sparse_guests_have_their_mass_unless_atoms_are_selected(crystal):
    rows = [("Si1", (0, 0, 0), 0.75), ("Al1", (0, 0, 0), 0.25), ("Na1", (9, 9, 9), 0.25)]
    rows += [("O1", (5, 0, 0), 0.6), ("O2", (0, 5, 0), 0.2), ("F1", (0, 0, 5), 1)]
    frame = crystal([(*row, ".", ".") for row in rows])
    framework = 0.75 * 28.085 + 0.25 * 26.982 + 0.8 * 15.999
    for select, mass in (None, framework + 0.25 * 22.990 + 18.998), ("Si, O", framework):
        density = vc.pore_space(frame, select=select).density
        assert density == pytest.approx(GRAMS * mass / 8000, rel=1e-4)


def test_a_site_that_is_listed_with_its_own_copy_counts_once(crystal):
    frame = crystal([("O1", (4, 4, 4), 0.6, ".", "."), ("O2", (-4, -4, -4), 0.6, ".", ".")], "P -1")
    assert frame.arrays["site_mass"] == pytest.approx([0.6 * 15.999] * 2)


def test_both_formulas_are_said_where_they_differ(crystal):
    assert "Zr4O8, and by the file's occupancies it holds Zr3.4Y0.6O7.68" in "".join(
        vc.read(FILES / "solid_solution.cif")[0].warnings
    )
    (text,) = crystal([("Fe1", (0, 0, 0), 0.9, ".", "."), ("O1", (2, 0, 0), 1, ".", ".")]).warnings
    assert "are FeO," in text and "Fe0.9O" in text
    assert "occupancies" not in "".join(vc.read(FILES / "tilted_ring.cif")[0].warnings)


@pytest.mark.parametrize(
    ("name", "then", "now"), [("tilted_ring", 10, 6), ("two_assemblies", 2, 3), ("half", 10, 6)]
)
def test_a_stored_state_keeps_the_atoms_that_it_had(name, then, now):
    for version, count in (3, then), (0, now):
        file = str(FILES / f"{name}.cif")
        reader = ds.run(filters.CoordinateReader, FileName=file, FormatVersion=version)
        assert len(ds.positions(reader)) == count
        assert ("site_mass" in ds.point_data(reader)) == (not version)
