"""The picture of a pick is true, and can be read."""

import json

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import datasets as ds
import support
import volcycle as vc
from volcycle.cli.sample import write_sample
from volcycle.picks import tightening
from volcycle.pipeline import filters

SIMPLICES, MEASURES, WINDOWS = 2, 4, 8


def diagram_of(path, **settings):
    reader = ds.run(filters.CoordinateReader, FileName=str(path))
    return ds.run(filters.AlphaPersistence, reader, **settings)


def drawn(diagram, **settings):
    cycles = ds.run(filters.VolumeOptimalCycles, diagram, **settings)
    ds.KEPT.extend([cycles, picture := ds.run(filters.CyclePicture, cycles)])
    return cycles, picture


def summary(algorithm):
    return json.loads(algorithm.GetSummary())


def atoms_of(picture):
    return set(ds.point_data(ds.blocks(picture)["Atoms"])["SourcePointId"].tolist())


def test_a_cavity_that_is_not_local_gives_way_to_its_stable_volume_which_is_named_so():
    warm = support.fcc(10) + np.random.default_rng(0).normal(0, 0.005, (4000, 3))
    diagram = ds.run(filters.AlphaPersistence, ds.cloud(warm, type=np.ones(len(warm), int)))
    pairs = ds.point_data(ds.run(filters.MeasuredDiagram, diagram, Degree=2))
    row = np.argsort(pairs["PointCount"])[-2]  # The largest happens to be born at its core.
    cycles, picture = drawn(diagram, PairIds=[int(pairs["PairId"][row])], PreferTight=1)
    assert len(atoms_of(picture)) == 6 and "Birth" not in ds.blocks(picture)  # An octahedral site.
    said, epsilon = ds.caption(picture), pairs["Persistence"][row] / 2
    assert said.startswith("Stable volume") and f"epsilon {epsilon:.4g}" in said
    assert "proven optimal" not in said and summary(picture)["can_switch"] == "whole"
    cycles.SetShowWhole(1)
    picture.Update()
    wall = ds.blocks(picture)["Volumes"]
    assert wall.GetNumberOfPoints() >= pairs["PointCount"][row] > 150
    assert {"Atoms", "Edges"}.isdisjoint(ds.blocks(picture)) and "Structure" in ds.blocks(picture)
    assert "proven optimal" in ds.caption(picture) and summary(picture)["can_switch"] == "stable"


def test_an_optimum_that_takes_too_long_gives_way_to_a_proven_stable_volume(monkeypatch):
    monkeypatch.setattr(tightening, "PATIENCE", -1)
    points = support.torus(300, seed=5)
    cycles, _ = drawn(ds.run(filters.AlphaPersistence, ds.cloud(points)), Count=1, PreferTight=1)
    ring = support.diagram_of(points).in_degree(1).most_persistent(1)
    (core,) = vc.stable_volumes(ring, ring.persistence[0] / 2)
    row = ds.row_data(cycles, MEASURES)
    assert (row["Representative"][0], row["StatusName"][0]) == ("stable volume", "optimal")
    assert row["VolumeCells"][0] == len(core.cells) and not cycles.GetLastWarnings()


def test_an_epsilon_blanks_no_short_lived_ring_in_silence(tmp_path):
    diagram = diagram_of(support.two_rings(tmp_path / "rings.xyz"))
    chosen = {"PairIds": [27], "Epsilon": 10.0}
    assert "no longer than epsilon" in ds.caption(drawn(diagram, **chosen)[1])
    picture = drawn(diagram, PreferTight=1, **chosen)[1]
    assert atoms_of(picture) == set(range(12, 26)) and "proven optimal" in ds.caption(picture)


def test_of_the_longest_lived_rings_single_loops_come_first():
    cell = {"LatticeA": (19.21, 0, 0), "LatticeB": (0, 19.21, 0), "LatticeC": (0, 0, 19.21)}
    diagram = diagram_of(support.data_file("ges2.xyz"), Bonds="Ge-S=2.8", **cell)
    every = ds.row_data(drawn(diagram, Count=0, SkipUnbonded=1)[0], MEASURES)
    first = ds.row_data(drawn(diagram, Count=3, SkipUnbonded=1, PreferTight=1)[0], MEASURES)
    assert every["Loops"][:3].max() > 1
    assert first["PairId"].tolist() == every["PairId"][every["Loops"] == 1][:3].tolist()


def test_a_cage_is_drawn_by_its_bonds():
    diagram = diagram_of(support.data_file("LTA_SI.cif"), Bonds="Si-O=2.0")
    picture = drawn(diagram, Degree=2, Count=1)[1]
    tubes = ds.positions(ds.blocks(picture)["Edges"])
    strips = ds.blocks(picture)["Edges"].GetStrips().GetNumberOfCells()
    assert len(atoms_of(picture)) == 48 + 72 and strips == 10 * 2 * 72  # Each oxygen has two.
    assert np.ptp(tubes, axis=0).max() < 14


def test_a_window_is_drawn_on_its_cavity_and_not_far_from_a_core(tmp_path):
    write_sample(path := tmp_path / "sample.xyz")
    diagram = diagram_of(path, Bonds="Si-O=2")
    _, whole = drawn(diagram, Degree=2, Count=1)
    assert "birth" in [entry[3] for entry in summary(whole)["legend"]]
    _, core = drawn(diagram, Degree=2, Count=1, PreferTight=1)
    assert "Si24O36" in summary(core)["caption"][0]
    assert len(atoms_of(core)) == 24 + 36
    assert "birth" not in [entry[3] for entry in summary(core)["legend"]]


def green_of(picture):
    birth = ds.blocks(picture).get("Birth")
    return set(map(tuple, ds.positions(birth).round(4))) if birth else set()


@pytest.mark.parametrize(("degree", "port"), [(1, SIMPLICES), (2, WINDOWS)])
def test_a_birth_far_from_one_core_hides_no_other_in_the_pick(degree, port):
    diagram = diagram_of(support.data_file("ETV_triclinic.cif"), Bonds="Si-O=2")
    cycles, picture = drawn(diagram, Degree=degree, Count=4, Epsilon=0.3)
    ids = ds.row_data(cycles, MEASURES)["PairId"].tolist()
    alone = {pair: green_of(drawn(diagram, PairIds=[pair], Epsilon=0.3)[1]) for pair in ids}
    assert green_of(picture) == set().union(*alone.values()) != set()
    cells = ds.cell_data(cycles, port)
    apart = set(cells["PairId"][cells["IsApart"] == 1].tolist())
    assert apart and apart == {pair for pair in cells["PairId"].tolist() if not alone[pair]}


def test_the_line_of_essential_pairs_is_drawn_only_if_there_are_some():
    diagram = ds.run(filters.AlphaPersistence, ds.cloud(support.fcc(2)))
    for degree in 0, 1:
        texts = summary(ds.run(filters.DiagramPlot, diagram, Degree=degree, Lettering=1))["texts"]
        assert ("never" in [text[0] for text in texts]) == (degree == 0)


def test_a_broken_ring_shows_its_atoms_and_the_bond_that_broke(tmp_path):
    ring = support.circle(10, 2.5, (0, 5, 5))  # Across a face of the cell.
    torn = ring.copy()
    torn[[0, 1]] += 0.25 * np.outer([1, -1], ring[0] - ring[1])
    cell = 'Lattice="10 0 0 0 10 0 0 0 10"'
    path = support.write_xyz(tmp_path / "a.xyz", [ring % 10, torn % 10], "C" * 10, cell)
    diagram = diagram_of(path, Bonds="C-C=1.8")
    pairs = ds.point_data(diagram)
    picture = drawn(diagram, PairIds=pairs["PairId"][pairs["IsBonded"] == 1].tolist())[1]
    assert "Broken" not in ds.blocks(picture)
    picture.UpdateTimeStep(1)
    said, gap = ds.caption(picture), np.linalg.norm(torn[0] - torn[1])
    assert f"are {gap:.3g} Å apart" in said and "C 0" in said and "C 1" in said
    assert atoms_of(picture) == set(range(10)) and summary(picture)["radius"] < 6
    assert pdist(ds.positions(ds.blocks(picture)["Broken"])).max() == pytest.approx(gap, abs=0.1)


def test_the_map_says_where_in_the_cell_a_ring_lies(tmp_path):
    write_sample(path := tmp_path / "sample.xyz")
    cycles, picture = drawn(diagram_of(path, Bonds="auto"), Count=1, SkipUnbonded=1)
    places, side = summary(picture)["map"], vc.read(path)[0].lattice[0, 0]
    corners = np.reshape(places["edges"], (-1, 3))
    parts = (np.mean(places["cycles"], axis=0) - corners.min(axis=0)) / np.ptp(corners, axis=0)
    assert np.allclose(parts * side, ds.row_data(cycles, MEASURES)["Center"][0], atol=0.7)


def test_all_rings_of_bonds_in_the_sample_have_silicon_and_oxygen_by_turns(tmp_path):
    write_sample(path := tmp_path / "sample.xyz")
    cycles = ds.run(
        filters.VolumeOptimalCycles, diagram_of(path, Bonds="auto"), Count=0, SkipUnbonded=1
    )
    ends = ds.point_data(cycles)["AtomicNumber"][ds.cells(cycles)]
    assert len(ends) > 1000 and (np.sort(ends) == [8, 14]).all()


def test_pairs_beyond_the_range_are_counted_and_lie_outside_the_frame():
    cloud = ds.run(filters.AlphaPersistence, ds.cloud(np.random.default_rng(0).random((200, 3))))
    plot = ds.run(filters.DiagramPlot, cloud, Range=(0.0, 0.02), Lettering=1)
    beyond = ds.point_data(plot)["Death"] > 0.02
    assert beyond.any() and np.array_equal(ds.positions(plot)[:, 1] > 1, beyond)
    assert ds.cell_data(plot, 1)["Count"].sum() == (~beyond).sum()
    assert summary(plot)["texts"][0][0].endswith(f", {beyond.sum()} off the scale")
    plot.SetBirthRange(*(extent := summary(plot)["extent"]))
    plot.SetDeathRange(*extent)
    plot.Update()
    assert (abs(ds.positions(plot)[:, :2] - 0.5) < 0.5).all()


def test_a_count_lies_on_its_dots():
    plot = ds.run(filters.DiagramPlot, diagram_of(support.data_file("LTA_SI.cif")), Lettering=1)
    crowds, places = summary(plot)["crowds"], ds.positions(plot)[:, :2]
    assert {56, 120} <= {count for *_, count in crowds}
    for *place, count in crowds:
        assert (np.hypot(*(places - place).T) <= 0.016).sum() == count


def test_a_porous_image_opens_on_a_pore_even_if_a_ring_lives_longer():
    z, y, x = np.mgrid[:24, :24, :24]
    pores = (np.hypot(y - 8, x - 8) < 5) | (np.hypot(np.hypot(y - 19, x - 19), z - 12) < 2.5)
    image = ds.image(1.0 * ~pores)
    diagram = ds.run(filters.ImagePersistence, image, Filtration=2, SolidBelow=0)
    pairs = ds.point_data(diagram)
    lives = [pairs["Persistence"][pairs["Degree"] == degree].max() for degree in (1, 2)]
    assert (
        lives[0] > lives[1] and summary(ds.run(filters.DiagramPlot, diagram))["usual_degree"] == 2
    )


def test_any_other_input_is_refused_with_the_cure():
    picture = ds.apply(filters.CyclePicture, ds.run(filters.AlphaPersistence, ds.cloud(np.eye(3))))
    assert "Volume Optimal Cycles" in picture.GetLastError()


def test_the_rings_through_a_chosen_atom_are_drawn_round_it(tmp_path):
    write_sample(path := tmp_path / "sample.xyz")
    points, diagram = vc.read(path)[0].points, diagram_of(path, Bonds="auto")
    atom = int(points.sum(axis=1).argmin())  # In a corner of the cell.
    ids = ds.point_data(ds.run(filters.MeasuredDiagram, diagram, PointIds=[atom]))["PairId"]
    reaches = []
    for chosen in [], [atom]:
        blocks = ds.blocks(drawn(diagram, PairIds=ids.tolist(), ChosenAtoms=chosen)[1])
        reaches.append(np.linalg.norm(ds.positions(blocks["Volumes"]) - points[atom], axis=1).max())
    assert reaches[0] > 15 and reaches[1] < 9
    assert np.allclose(ds.positions(blocks["Chosen"]).mean(axis=0), points[atom], atol=0.01)


def test_the_caption_is_brief_but_never_hides_a_doubt():
    diagram = ds.run(filters.AlphaPersistence, ds.cloud(support.torus(300, seed=5)))
    for seconds, doubt in (1e-9, "NOT proven"), (0, ""):
        said = summary(drawn(diagram, Count=1, TimeLimit=seconds)[1])
        brief = " ".join(said["caption"][: said["brief"]])
        assert doubt in brief and ("proven" in brief) == bool(doubt) and "radii" not in brief
        assert "radii: none" in said["caption"][-1]


def test_the_axes_of_a_field_have_the_name_and_the_unit_of_its_array():
    image = ds.image(np.random.default_rng(0).random((9, 9)))
    array = image.GetPointData().GetArray("density")
    array.GetInformation().Set(array.UNITS_LABEL(), "kg/m³")
    plot = ds.run(filters.DiagramPlot, ds.run(filters.ImagePersistence, image))
    assert summary(plot)["titles"] == ["Birth (density, kg/m³)", "Death (density, kg/m³)"]


@pytest.mark.parametrize("radii", ["vdw", "none"])
def test_a_picked_cavity_says_what_water_fills_of_it(radii):
    """Grids of probe centres tend to 329 Å³ for this pocket behind a haem."""
    path = support.data_file("4hhb.pdb")
    protein = vc.read(path)[0]
    pores = vc.pore_space(protein, select="not water").pores
    cavities = support.diagram_of(protein, radii=radii, select="not water").in_degree(2)
    table = vc.measures(vc.optimal_volumes(cavities.most_persistent(10)))
    away = table["Center"] - pores["Center"][pores["OccupiableVolume"].argmax()]
    pair = int(table["PairId"][np.linalg.norm(away, axis=1).argmin()])
    _, picture = drawn(diagram_of(path, ElementRadii=radii, Select="not water"), PairIds=[pair])
    (line,) = (line for line in summary(picture)["caption"] if line.startswith("occupiable"))
    assert float(line.split()[2]) == pytest.approx(329, rel=0.02)
    assert "probe radius 1.4 Å" in line and ("vdw" in line) == (radii == "none")
