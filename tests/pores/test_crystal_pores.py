"""Pore diameters, pore space and free radii: against formulas, a direct search and Zeo++."""

import numpy as np
import pytest
from scipy import ndimage
from scipy.integrate import quad
from scipy.optimize import minimize
from scipy.stats import qmc

import volcycle as vc
from balls import gaps, structure
from support import data_file, diagram_of, finite, grid, rotation


def directions(is_open):
    """In how many directions some open region of a periodic grid runs on, by a flood fill."""
    labels, _ = ndimage.label(is_open, np.ones((3,) * is_open.ndim))
    links = {}
    for axis, step in enumerate(np.eye(is_open.ndim)):
        for a, b in set(zip(labels.take(-1, axis).flat, labels.take(0, axis).flat, strict=True)):
            if a and b:
                links.setdefault(a, []).append((b, step))
                links.setdefault(b, []).append((a, -step))
    most = 0
    for start in links:
        place, waiting, loops = {start: 0 * step}, [start], []
        for region in waiting:
            for other, move in links[region]:
                if other not in place:
                    place[other] = place[region] + move
                    waiting.append(other)
                loops.append(place[region] + move - place[other])
        most = max(most, np.linalg.matrix_rank(loops))
    return most


@pytest.mark.parametrize("seed", range(6))
def test_diameters_are_those_of_a_direct_search(seed):
    points, radii, lattice = given = structure(seed)
    sizes = vc.pore_diameters(points, radii, lattice=lattice)
    width, side = len(lattice), 41 if len(lattice) == 3 else 201
    places = np.indices((side,) * width).reshape(width, -1).T / (side - 1) @ lattice
    free = gaps(places, *given)
    climbs = [
        minimize(lambda x: -gaps(x[None], *given)[0], start, method="Nelder-Mead", tol=1e-6)
        for start in (places[free.argmax()], sizes.centres[0, :width] + 0.004)
    ]
    assert sizes.largest == pytest.approx(-2 * min(climb.fun for climb in climbs), abs=1e-4)
    diameters = [sizes.largest, *sizes.limiting]
    assert 2 * gaps(sizes.centres[:, :width], *given) == pytest.approx(diameters, abs=1e-7)
    free, step = free.reshape((side,) * width), 1 / (side - 1)
    for count, diameter in enumerate(sizes.limiting, 1):
        assert directions(free > diameter / 2 - step) >= count
        assert directions(free > diameter / 2 + step / 2) < count


def test_channels_that_do_not_meet_are_of_one_dimension():
    """Two straight holes through a solid, at right angles and at different heights."""
    sites = np.indices((8, 8, 8)).reshape(3, -1).T
    along_x = np.isin(sites[:, 1], (1, 2)) & np.isin(sites[:, 2], (1, 2))
    along_y = (sites[:, 0] == 1) & (sites[:, 2] == 6)
    sizes = vc.pore_diameters(sites[~along_x & ~along_y], 0.9, lattice=8 * np.eye(3))
    assert sizes.limiting == pytest.approx((2 * 2.5**0.5 - 1.8, 0, 0))
    assert (sizes.dimension(), sizes.dimension(1.4)) == (1, 0)


@pytest.mark.parametrize(
    ("file", "radii", "expected", "digits"),
    [
        ("LTA_SI.cif", {"Si": 2.10, "O": 1.52}, [10.6411, 3.6572, 3.6572, 3.6572], 4),
        ("ETV_triclinic.cif", "Si=2.10, O=1.52", [5.2347, 2.7966, 2.4281, 2.1977], 4),
        ("LTA_SI.cif", 1.35, [11.285, 3.997], 3),  # As by Zeo++.
        ("ETV_triclinic.cif", 1.35, [5.785, 3.142], 3),
    ],
)
def test_zeolites(file, radii, expected, digits):
    sizes = vc.pore_diameters(vc.read(data_file(file))[0], radii)
    assert np.round([sizes.largest, *sizes.limiting], digits)[: len(expected)].tolist() == expected


def test_the_free_radius_of_zeolite_a_is_no_alpha_value():
    diagram = diagram_of(vc.read(data_file("LTA_SI.cif"))[0], radii=1.35, squared=False)
    window = diagram.in_degree(1).most_persistent(1)
    assert 2 * window.death[0] == pytest.approx(6.13, abs=0.005)
    assert diagram.unit == "root of power distance"
    assert 2 * vc.measures(vc.optimal_volumes(window))["FreeRadius"] == pytest.approx(
        3.997, abs=1e-3
    )


@pytest.mark.parametrize("seed", range(6))
def test_a_free_sphere_rests_on_its_death_cell_unless_an_atom_is_in_the_way(seed):
    points, radii, lattice = given = structure(seed)
    pairs = finite(diagram_of(points, radii=radii, lattice=lattice))
    volumes = vc.optimal_volumes(pairs[pairs.degree > 0])
    resting = 0
    for volume, found in zip(volumes, vc.measures(volumes)["FreeRadius"], strict=True):
        corners, own = volume.positions[0, :, : len(lattice)], radii[volume.cells[0]]

        def apart(shares, corners=corners, own=own):
            centre = corners[0] + shares @ (corners[1:] - corners[0])
            return centre, np.linalg.norm(corners - centre, axis=1) - own

        start = np.full(len(own) - 1, 1 / len(own))
        centre, distances = apart(minimize(lambda x: apart(x)[1].var(), start, tol=1e-14).x)
        clear = gaps(centre[None], *given)[0]
        assert found >= clear - 1e-5
        if clear > distances[0] - 1e-6:
            resting += found == pytest.approx(clear, abs=1e-5)
    assert resting > len(volumes) / 2


@pytest.mark.parametrize("seed", range(4))
def test_unselected_atoms_block_no_sphere(seed):
    points, radii, lattice = structure(seed)
    radii, lattice = radii if seed else 0 * radii + 0.1, lattice if seed % 2 else None
    crowd = np.random.default_rng(seed).random((200, points.shape[1]))
    both = {"radii": np.append([0.2] * 200, radii), "select": np.arange(209) >= 200}

    def free(points, **options):
        pairs = finite(diagram_of(points, lattice=lattice, **options))
        return np.sort(vc.measures(vc.optimal_volumes(pairs[pairs.degree > 0]))["FreeRadius"])

    alone = free(points, radii=radii)
    assert alone.max() > 0.05 and free(np.vstack([crowd, points]), **both) == pytest.approx(alone)


def test_a_solid_has_no_pores_and_an_open_box_no_diameters():
    sizes = vc.pore_diameters([[0, 0, 0]], 0.9, lattice=np.eye(3))
    assert (sizes.largest, sizes.limiting, sizes.dimension()) == (0, (0, 0, 0), 0)
    sizes = vc.pore_diameters([[0, 0, 0]], 0.5, lattice=np.eye(3))
    assert (sizes.largest, *sizes.limiting) == pytest.approx([3**0.5 - 1] + [2**0.5 - 1] * 3)
    with pytest.raises(ValueError, match="periodic structure"):
        vc.pore_diameters([[0, 0, 0]], 0.5)
    with pytest.raises(ValueError, match="neither radii nor elements"):
        vc.pore_diameters([[0, 0, 0]], lattice=np.eye(3))


@pytest.mark.parametrize("unit", [1e-60, 1e-10, 1e60])
def test_lengths_follow_the_unit(unit):
    def lengths(unit):
        points, radii, lattice = (unit * given for given in structure(0))
        rings = diagram_of(points, radii=radii, lattice=lattice).in_degree(1).most_persistent(3)
        sizes = vc.pore_diameters(points, radii, lattice=lattice)
        return (
            np.append(vc.measures(vc.optimal_volumes(rings))["FreeRadius"], sizes.limiting) / unit
        )

    assert lengths(unit) == pytest.approx(lengths(1.0))


@pytest.mark.parametrize("radius", [0, 1e-30, 1e-9, 1e-4])
def test_a_point_in_a_box_has_its_diagonals(radius):
    sides = np.array([3.1, 4.3, 5.7])
    sizes = vc.pore_diameters(
        [[0.3, 0.2, 0.1]], radius or "none", lattice=np.diag(sides) @ rotation(1)
    )
    diagonals = np.sqrt(sides @ sides - np.append(0, sides) ** 2)
    assert [sizes.largest, *sizes.limiting] == pytest.approx(diagonals - 2 * radius, abs=1e-9)


@pytest.mark.parametrize("seed", range(3))
def test_smaller_atoms_leave_just_that_much_more_room(seed):
    points, radii, lattice = structure(seed)

    def diameters(radii):
        sizes = vc.pore_diameters(points, radii, lattice=lattice)
        return np.array([sizes.largest, *sizes.limiting, sizes.along_path])

    for small in 0 * radii, 1e-7 * radii, (radii - radii.min()) / 2:
        assert diameters(small) == pytest.approx(diameters(small + 0.02) + 0.04, abs=1e-8)


def test_the_sphere_along_the_path_is_not_that_of_a_closed_cage():
    """A solid with a straight hole that bulges once, and a larger cage apart from it."""
    sites = grid(8)[grid(8)[:, 2] < 5]
    hole = (sites[:, 0] == 1) & (sites[:, 1] == 1)
    bulge = np.isin(sites[:, :2], (1, 2)).all(axis=1) & np.isin(sites[:, 2], (1, 2))
    cage = np.isin(sites[:, :2], (4, 5, 6)).all(axis=1) & np.isin(sites[:, 2], (1, 2, 3))
    points, lattice = sites[~(hole | bulge | cage)], np.diag([8.0, 8, 5])
    given = points, np.random.default_rng(0).uniform(0.7, 0.8, len(points)), lattice
    sizes = vc.pore_diameters(*given[:2], lattice=lattice)
    climb = minimize(
        lambda x: -gaps(x[None], *given)[0], [1.5, 1.5, 1.5], method="Nelder-Mead", tol=1e-7
    )
    assert sizes.along_path == pytest.approx(-2 * climb.fun, abs=1e-4)
    assert sizes.limiting[0] + 0.5 < sizes.along_path < sizes.largest - 0.5


RADII = "H=1.09, C=1.70, N=1.55, O=1.52, Si=2.10, Cu=1.40, Zn=1.39"


@pytest.mark.parametrize(
    ("file", "ring"),
    [
        ("ITQ-29.cif", "Si8O8"),
        ("TON.cif", "Si10O10"),
        ("AFI_SI.cif", "Si12O12"),
        ("sio2_alpha_cristobalite.cif", "Si6O6"),
        ("ZIF-8.cif", "Zn6C6N12"),  # Held by hydrogen, which is in no ring.
    ],
)
def test_the_limiting_window_has_the_textbooks_ring(file, ring):
    assert vc.pore_diameters(vc.read(data_file(file))[0], RADII).ring_formula == ring


def test_a_ring_may_pass_images_of_one_atom_and_layers_have_none():
    def ring(sides, bonds):
        sizes = vc.pore_diameters(
            [[0, 0, 0]], 0.6, lattice=np.diag(sides), elements=["C"], bonds=bonds
        )
        return sizes.ring.tolist()

    assert ring([1.5, 1.5, 1.5], "C-C=1.6") == [0] * 4
    assert ring([1.5, 1.5, 4], "C-C=1.6") == ring([1.5, 1.5, 1.5], "none") == []


def amounts(space):
    return np.array([space.volume, space.area, space.blocked_volume, space.blocked_area])


def exactly(*expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("lattice", [np.eye(3), [[1, 0, 0], [3, 1, 0], [-1, 2, 1]] @ rotation(2)])
def test_the_space_round_a_cubic_lattice(lattice):
    def found(radius):
        return amounts(vc.pore_space([[0.1, 0.7, -3]], 0.25, radius - 0.25, lattice=lattice))

    for r in 0.3, 0.5, 0.65, 0.5**0.5 - 1e-4:
        cap = max(r - 0.5, 0)
        volume = 1 - 4 / 3 * np.pi * r**3 + 2 * np.pi * cap**2 * (3 * r - cap)
        assert found(r) == exactly(volume, 4 * np.pi * r * (r - 3 * cap), 0, 0)

    def arc(z, r):
        """The angle of the slice's circle that is inside the square."""
        return 2 * np.pi - 8 * np.arccos(0.5 / np.sqrt(r**2 - z**2))

    def corners(z, r):
        return 1 - 2 * np.sqrt(r**2 - z**2 - 0.25) - (r**2 - z**2) * arc(z, r) / 2

    for r in 0.72, 0.8, 0.86:  # The windows are shut.
        volume, angle = (2 * quad(f, (r**2 - 0.5) ** 0.5, 0.5, (r,))[0] for f in (corners, arc))
        assert found(r) == exactly(0, 0, volume, r * angle)
    assert found(0.9) == exactly(0, 0, 0, 0) and found(50) == exactly(0, 0, 0, 0)


@pytest.mark.parametrize("gap", [1.2, 0.55, 0.3, 1e-14])
def test_the_space_round_two_unequal_balls(gap):
    """The smaller one sticks out, then has its centre beyond their plane, then is hidden."""
    large, small, lattice = 1.0, 0.5, np.array([[4, 0, 0], [1, 4, 0], [-1, 1, 5]])
    volume, area = 4 / 3 * np.pi * large**3, 4 * np.pi * large**2
    if gap > large - small:
        plane = (gap**2 + large**2 - small**2) / (2 * gap)
        kept = (large, large + plane), (small, small + gap - plane)
        volume = sum(np.pi * h**2 * (3 * r - h) / 3 for r, h in kept)
        area = sum(2 * np.pi * r * h for r, h in kept)
    space = vc.pore_space([[0, 0, 0], gap * rotation(0)[0]], [0.8, 0.3], 0.2, lattice=lattice)
    assert amounts(space) == exactly(80 - volume, area, 0, 0)


def test_points_in_a_tilted_plane_have_areas_and_a_slab_is_refused():
    turn, r = rotation(3), 0.6
    space = vc.pore_space([[1, 2, 3]], r, 0, lattice=turn[:2])
    angle = 2 * np.pi - 8 * np.arccos(0.5 / r)
    assert amounts(space) == exactly(
        0, 0, 1 - 2 * (r**2 - 0.25) ** 0.5 - r**2 * angle / 2, r * angle
    )
    assert turn @ (space.pores["Center"][0] - [1, 2, 3]) % 1 @ [1, 1, 0] == pytest.approx(1)
    assert turn[2] @ (space.pores["Center"][0] - [1, 2, 3]) == pytest.approx(0)
    for measure in vc.pore_diameters, vc.pore_space:
        for vectors in 1, 2:
            with pytest.raises(ValueError, match="fewer than three vectors"):
                measure([[0, 0, 0], [0.5, 0.5, 1]], 0.3, lattice=np.eye(3)[:vectors])


@pytest.mark.parametrize(("seed", "probe"), [(0, 0.05), (1, 0.17), (2, 0.06), (3, 0.2), (4, 0.16)])
def test_volume_and_area_are_those_of_dense_sampling(seed, probe):
    points, radii, lattice = structure(seed)
    space, width = vc.pore_space(points, radii, probe, lattice=lattice), len(lattice)
    given = points, radii + probe, lattice
    free = gaps(qmc.Sobol(width, seed=0).random(2**15) @ lattice, *given) > 0
    assert space.volume + space.blocked_volume == pytest.approx(free.mean(), abs=1.5e-3)
    turn, height = qmc.Sobol(2, seed=0).random(2**11).T * [[2 * np.pi], [2]] - [[0], [1]]
    height *= width - 2
    normals = np.array([np.cos(turn), np.sin(turn)]) * np.sqrt(1 - height**2)
    normals = np.vstack([normals, height])[:width].T
    exposed = gaps((points[:, None] + given[1][:, None, None] * normals).reshape(-1, width), *given)
    spheres = 2 * np.pi * (width - 1) * given[1] ** (width - 1)
    area = spheres @ (exposed > -1e-9).reshape(len(points), -1).mean(axis=1)
    assert space.area + space.blocked_area == pytest.approx(area, rel=0.01)
    assert space.dimension == vc.pore_diameters(points, radii, lattice=lattice).dimension(2 * probe)


def test_each_pore_has_its_own_volume():
    """A channel and a pocket in a disordered solid, told apart by where they were carved."""
    sites, random = grid(6)[grid(6)[:, 2] < 3], np.random.default_rng(0)
    carved = (sites[:, :2] == 1).all(axis=1) | (sites == [4, 4, 1]).all(axis=1)
    lattice = np.array([[6, 0, 0], [0, 6, 0], [1, 0, 3]])
    points = sites[~carved] / [6, 6, 3] @ lattice + random.uniform(-0.02, 0.02, (104, 3))
    radii = random.uniform(0.5, 0.56, 104)
    space = vc.pore_space(points, radii, 0.38, lattice=lattice)
    assert space.pores["Dimension"][:2].tolist() == [1, 0] and space.dimension == 1
    for pore, middle in enumerate((1, 4)):
        column = qmc.Sobol(3, seed=0).random(2**15) + (middle - 0.5) * np.array([1, 1, 0])
        fractions, near = column / [6, 6, 1], np.abs(sites[~carved, :2] - middle).max(axis=1) < 2
        around, sizes = points[near], radii[near] + 0.38
        volume = 3 * (gaps(fractions @ lattice, around, sizes, lattice) > 0).mean()
        assert space.pores["ProbeCenterVolume"][pore] == pytest.approx(volume, rel=0.05)


@pytest.mark.parametrize(
    ("file", "probe", "expected", "diameters", "density"),
    [
        ("ITQ-29.cif", 1.2, [320.0, 273.0, 21.9, 43.1], [10.144, 3.655, 10.101], 1.433),
        ("Cu-BTC.cif", None, [4763, 3474, 0, 0], [13.192, 6.668, 13.186], 0.879),
    ],
)
def test_crystals_are_as_by_zeo_within_its_error(file, probe, expected, diameters, density):
    crystal = vc.read(data_file(file))[0]
    space, sizes = vc.pore_space(crystal, RADII, probe), vc.pore_diameters(crystal, RADII)
    assert amounts(space) == pytest.approx(expected, rel=0.02, abs=0.01)
    assert [sizes.largest, sizes.limiting[0], sizes.along_path] == pytest.approx(
        diameters, abs=0.08
    )
    assert space.density == pytest.approx(density, abs=1e-3)
    per_cm3 = amounts(space) * [1, 1e4, 1, 1e4] / abs(np.linalg.det(crystal.lattice))
    assert space.per_cm3[:4] == pytest.approx(per_cm3)
    assert space.per_gram[:4] == pytest.approx(per_cm3 / density, rel=1e-3)


def test_a_supercell_and_a_cell_with_repeated_atoms_give_the_same():
    zeolite = vc.read(data_file("ITQ-29.cif"))[0]
    points = np.vstack([zeolite.points, zeolite.points + zeolite.lattice[0]]) @ rotation(4)
    one = vc.pore_space(zeolite, RADII, 1.2)
    twice, two = (
        vc.pore_space(
            points, RADII, 1.2, lattice=cell @ rotation(4), elements=[*zeolite.elements] * 2
        )
        for cell in (zeolite.lattice, zeolite.lattice * [[2], [1], [1]])
    )
    assert amounts(two) / 2 == exactly(*amounts(one)) and amounts(twice) == exactly(*amounts(one))
    for other in two, twice:
        assert other.per_gram[:4] == exactly(*one.per_gram[:4])
        assert other.per_gram == pytest.approx(one.per_gram, abs=0.003)


def test_a_probe_needs_a_radius_that_is_a_length():
    for probe, message in (-1, "give a length"), (np.nan, "give a length"), (None, "no known unit"):
        with pytest.raises(ValueError, match=message):
            vc.pore_space([[0, 0, 0]], 0.3, probe, lattice=np.eye(3))
