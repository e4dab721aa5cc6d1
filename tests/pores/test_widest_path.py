"""The widest path: against brute-force clearances, flood fills and known channels."""

import numpy as np
import pandas
import pytest
from scipy import ndimage
from scipy.spatial import ConvexHull
from scipy.spatial.distance import cdist

import volcycle as vc
from balls import gaps, structure
from support import ROOT, circle, data_file, diagram_of, grid, rotation

OLIVINE = ROOT / "tests" / "files" / "atoms" / "LiFePO4.cif"


def steps(path):
    return np.diff(path.distances)


@pytest.mark.parametrize("seed", range(6))
def test_radii_are_clearances_and_the_least_is_the_limiting_one(seed):
    points, radii, lattice = given = structure(seed)
    width = len(lattice)
    sizes = vc.pore_diameters(points, radii, lattice=lattice)
    assert max(sizes.along_axes) == pytest.approx(sizes.pld)
    for axis, diameter in [(None, sizes.pld), *enumerate(sizes.along_axes)]:
        direction = None if axis is None else "abc"[axis]
        path = vc.widest_path(points, radii, lattice=lattice, direction=direction)
        places = path.points[:, :width]
        assert path.radii == pytest.approx(gaps(places, *given), abs=1e-12)
        assert path.radii.min() == pytest.approx(diameter / 2, abs=1e-7)
        between = gaps((places[1:] + places[:-1]) / 2, *given)
        assert (
            between.min() > diameter / 2 - 1e-7 and 0 < steps(path).min() < steps(path).max() < 0.03
        )
        assert places[-1] - places[0] == pytest.approx(path.shift @ lattice)
        assert any(path.shift) if axis is None else path.shift[axis] > 0


def test_directions_are_those_of_the_given_cell():
    sides = np.array([3.0, 4, 6])
    windows = np.sqrt(sides @ sides - sides**2) - 1
    lattice = np.diag(sides) @ rotation(0)
    assert vc.pore_diameters([[0, 0, 0]], 0.5, lattice=lattice).along_axes == pytest.approx(windows)
    path = vc.widest_path([[0, 0, 0]], 0.5, lattice=lattice, direction="c")
    assert (path.shift, path.length) == ((0, 0, 1), pytest.approx(6))
    skewed = [[1, 0, 2], [0, 0, 1], [0, 1, 0]] @ lattice  # The widest channel is along a - 2 b.
    along = vc.pore_diameters([[0, 0, 0]], 0.5, lattice=skewed).along_axes
    assert along == pytest.approx(windows[[0, 0, 1]])
    assert vc.widest_path([[0, 0, 0]], 0.5, lattice=skewed).shift == (1, -2, 0)


def test_lithium_moves_along_b_in_olivine():
    crystal = vc.read(OLIVINE)[0]
    path = vc.widest_path(crystal, "ionic", select="not Li")
    assert 2 * path.bottleneck_radius == pytest.approx(0.99615, abs=1e-5)  # As by Zeo++.
    assert path.shift == (0, 1, 0) and "Li" not in crystal.elements[path.nearest_atoms]
    site = crystal.points[0]
    hop = vc.widest_path(crystal, "ionic", site, select="not Li")
    assert hop.points[0] == pytest.approx(site) and hop.points[-1, 1] == pytest.approx(6.01)
    assert hop.bottleneck_radius == pytest.approx(path.bottleneck_radius)


@pytest.mark.parametrize("seed", range(4))
def test_the_way_out_of_a_shell_is_that_of_a_flood_fill(seed):
    random = np.random.default_rng(seed)
    points = random.normal(size=(150, 3))
    points *= random.uniform(2.6, 3.4, (150, 1)) / np.linalg.norm(points, axis=1)[:, None]
    radii = random.uniform(0.2, 0.5, 150)
    start = (
        points[0] * (1 - (radii[0] + 0.05) / np.linalg.norm(points[0])) if seed == 1 else [0] * 3
    )
    path = vc.widest_path(points, radii, start)

    def clearance(places):
        return (cdist(places, points) - radii).min(axis=1)

    assert path.radii == pytest.approx(clearance(path.points))
    assert path.points[0] == pytest.approx(start) and steps(path).max() < 0.06
    planes = ConvexHull(points).equations
    assert 0 < (planes @ [*path.points[-1], 1]).max() <= radii.max() + 1e-9
    # A start beside an atom does not narrow the rest.
    least = path.radii[np.argmax(np.diff(path.radii) < -1e-3) :].min()
    room = clearance((grid(45) - 22) / 5).reshape(45, 45, 45)
    for radius, escapes in (least - 0.18, True), (least + 0.05, False):
        labels = ndimage.label(room > radius)[0]
        assert (labels[22, 22, 22] == labels[0, 0, 0]) == escapes


def test_a_capped_tube_is_left_through_its_wider_end():
    rings = [circle(24, 3.0, (0, 0, z)) for z in np.arange(-3, 3.1, 0.5)]
    points = np.vstack([*rings, circle(24, 2.0, (0, 0, -3.5)), circle(24, 1.8, (0, 0, 3.5))])
    cavity = diagram_of(points, radii=0.5).in_degree(2).most_persistent(1)
    for start in [0.3, 0, 2], cavity, vc.optimal_volumes(cavity)[0]:
        path = vc.widest_path(points, 0.5, start)
        assert path.bottleneck_radius == pytest.approx(1.5) and path.shift is None
        assert path.points[path.radii.argmin()] == pytest.approx([0, 0, -3.5], abs=1e-5)


def test_a_tunnel_of_haemoglobin_names_its_residues():
    protein = vc.read(data_file("4hhb.pdb"))[0]
    path = vc.widest_path(protein, start=[-11.6, -9.8, -7.7], select="not water")
    table, dry = pandas.DataFrame(path.table()), protein.arrays["residue"] != "HOH"
    radii = np.array([vc.radii_table()[element] for element in protein.elements])
    distances = cdist(path.points, protein.points) - radii
    assert table.Radius.to_numpy() == pytest.approx(distances[:, dry].min(axis=1))
    assert distances[table.index, table.NearestAtom] == pytest.approx(path.radii)
    assert 1.2 < path.bottleneck_radius < 1.4  # So to water it is a closed cavity.
    assert table.Residue[table.Radius.idxmin()].endswith("/D")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "needs a start"),
        ({"start": [0.5] * 3, "direction": "a"}, "no direction"),
        ({"start": [0.1, 0, 0]}, "inside the atom 0"),
        ({"start": [5, 5, 5]}, "outside the molecule"),
        ({"start": [1, 2]}, "x, y and z"),
        ({"start": [0.5] * 3, "radii": 0.8}, "No sphere gets from the start"),
        ({"lattice": 2 * np.eye(3), "radii": 0.8}, "No sphere gets through"),
        ({"lattice": 2 * np.eye(3), "direction": "x"}, "one of a, b, c"),
        ({"lattice": 2 * np.eye(3), "radii": None}, "neither radii nor elements"),
    ],
)
def test_a_path_that_cannot_be_says_why(options, message):
    with pytest.raises(ValueError, match=message):
        vc.widest_path(grid(2), **{"radii": 0.3} | options)
