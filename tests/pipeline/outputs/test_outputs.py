"""What the ports hold."""

import json

import numpy as np
import pytest
from vtkmodules.vtkCommonCore import vtkCommand

import datasets as ds
import volcycle as vc
from oracles import exact_alpha
from support import diagram_of, fcc, grid, random_cloud, torus
from volcycle.inputs.recipes.recipe import Recipe
from volcycle.pipeline import filters
from volcycle.pipeline.filters import AlphaPersistence, PersistenceTrees, VolumeOptimalCycles

POINTS = random_cloud(0, 200)[0]
DIAGRAM = diagram_of(POINTS)
UNIT_CELL = {"Torus": 1, "LatticeA": (1, 0, 0), "LatticeB": (0, 1, 0), "LatticeC": (0, 0, 1)}


@pytest.fixture
def alpha():
    elements = np.where(np.arange(200) % 2, "Si", "O")
    return ds.run(AlphaPersistence, ds.cloud(POINTS, charge=POINTS[:, 0] * 2, element=elements))


def test_the_diagram_is_finite_and_names_its_unit(alpha):
    data = ds.point_data(alpha)
    assert np.array_equal(
        ds.positions(alpha)[:, :2], np.column_stack([data["Birth"], data["Death"]])
    )
    assert data["Death"][1:].max() < data["Death"][0] < np.inf and not data["IsFinite"][0]
    alpha.SetUnit(1)
    alpha.Update()
    np.testing.assert_allclose(ds.point_data(alpha)["Death"][1:] ** 2, data["Death"][1:])
    assert ds.arrays(ds.output(alpha).GetFieldData())["Unit"] == ["radius"]


def test_the_complex_is_gudhis(alpha):
    expected = exact_alpha(POINTS)
    assert ds.output(alpha, 1).GetNumberOfCells() == expected.num_simplices()
    for dimension in range(4):
        some = ds.threshold(alpha, "Dimension", dimension, dimension, 1, on_cells=True)
        values = [expected.filtration(row) for row in ds.source_cells(some).tolist()]
        np.testing.assert_allclose(ds.cell_data(some)["FiltrationValue"], values)


def test_the_periodic_complex_fills_the_cell_once():
    volumes = ds.sizes(ds.run(AlphaPersistence, ds.cloud(POINTS), **UNIT_CELL), 1, "Volume")
    assert volumes.min() >= 0 and volumes.sum() == pytest.approx(1)


@pytest.mark.parametrize("degree", [0, 1, 2])
def test_cells_and_coefficients_are_the_cores(alpha, degree):
    from oracles import as_chain, boundary_of

    expected = vc.optimal_volumes(DIAGRAM.in_degree(degree).most_persistent(1))[0]
    cycles = ds.run(VolumeOptimalCycles, alpha, Degree=degree, Count=1)

    class Port:
        def __init__(self, port):
            self.cells, self.coefficients = (
                ds.source_cells(cycles, port),
                ds.cell_data(cycles, port)["Coefficient"],
            )

    assert as_chain(Port(1)) == as_chain(expected) and as_chain(Port(0)) == boundary_of(
        as_chain(expected)
    )
    assert np.array_equal(ds.point_data(cycles)["charge"], ds.positions(cycles)[:, 0] * 2)
    death = ds.threshold(cycles, "IsDeath", 1, 1, 2, on_cells=True)
    assert set(ds.source_cells(death)[0]) == set(expected.cells[0])
    children = ds.point_data(cycles, 3)
    assert sorted(children["PairId"]) == expected.children.pair_id.tolist()
    assert set(children["ParentId"]) <= {expected.pair_id}
    assert {frozenset(row) - {-1} for row in children["DeathSimplex"]} <= set(
        map(frozenset, expected.cells)
    )
    atoms, measures = ds.point_data(cycles, 5), ds.row_data(cycles, 4)
    assert set(np.flatnonzero(atoms["CycleCount"])) == set(expected.cycle.cells.ravel())
    assert set(map(int, measures["PointIds"][0].split())) == set(expected.cycle.cells.ravel())
    name = ("Length", "Area", "Volume")[degree]
    assert measures[name][0] == pytest.approx(ds.sizes(cycles, 1, name).sum())
    if degree == 0:
        assert np.flatnonzero(atoms["ComponentPairId"] >= 0).tolist() == expected.component.tolist()


def test_choosing_pairs_never_recomputes_the_filtration(alpha, monkeypatch):
    monkeypatch.setenv("VOLCYCLE_CACHE_MB", "0")
    monkeypatch.setattr(Recipe, "filtration", None)
    rings = DIAGRAM.in_degree(1)
    assert ds.shown(ds.run(VolumeOptimalCycles, alpha)) == rings.pair_id[:10].tolist()
    assert ds.shown(ds.run(VolumeOptimalCycles, alpha, PairIds=[3, 250, 3], Degree=2)) == [3, 250]
    late = ds.run(VolumeOptimalCycles, ds.threshold(alpha, "Birth", 0.02, 1), Count=0)
    assert ds.shown(late) == rings.pair_id[rings.birth > 0.02].tolist()
    nothing = ds.run(VolumeOptimalCycles, ds.threshold(alpha, "Birth", 50, 60))
    assert len(ds.cell_data(nothing)["PairId"]) == len(ds.point_data(nothing, 3)["PairId"]) == 0
    inner = ds.run(VolumeOptimalCycles, alpha, Count=0, SkipNearSurface=1)
    assert ds.shown(inner) == rings.pair_id[~vc.near_surface(rings)].tolist()


def test_points_in_place_of_a_diagram():
    for kind in VolumeOptimalCycles, filters.OptimalCycles:
        assert ds.shown(ds.run(kind, ds.cloud(POINTS), Count=2)) == [200, 201]
    assert (
        ds.shown(ds.run(PersistenceTrees, ds.cloud(POINTS)), 1)
        == DIAGRAM.in_degree(2).pair_id.tolist()
    )


def test_an_essential_pair_gets_its_optimal_cycle_and_no_volume():
    cell = {"LatticeA": (3, 0, 0), "LatticeB": (0, 3, 0), "LatticeC": (0, 0, 3)}
    alpha = ds.run(
        AlphaPersistence, ds.cloud(np.indices((3, 3, 3)).reshape(3, -1).T * 1.0), Torus=1, **cell
    )
    pairs = ds.point_data(alpha)
    essential, ring = (
        pairs["PairId"][pairs["IsFinite"] == 0],
        pairs["PairId"][pairs["Degree"] == 1][-1],
    )
    cycles = ds.run(VolumeOptimalCycles, alpha, PairIds=[*essential, ring])
    table = ds.row_data(cycles, 4)
    sizes = dict(zip(table["PairId"], table["CycleCells"], strict=True))
    assert [sizes[pair] for pair in essential[:4]] == [1, 3, 3, 3] and sizes[ring] == 4
    assert ds.shown(cycles) == ds.shown(cycles, 2) == sorted([*essential, ring])
    assert ds.shown(cycles, 1) == [ring] and not cycles.GetLastWarnings()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"PairIds": [10**6]}, "no pair 1000000"),
        ({"PairIds": [-1]}, "no pair -1"),
        ({"Count": -1}, "Count is -1"),
        ({"Method": 5}, "Method is 5"),
        ({"Epsilon": -1}, "Epsilon"),
        ({"TimeLimit": -1}, "TimeLimit"),
    ],
)
def test_bad_requests(alpha, settings, message):
    assert message in ds.apply(VolumeOptimalCycles, alpha, **settings).GetLastError()


@pytest.mark.parametrize(
    ("settings", "warning", "status"),
    [
        ({"TimeLimit": 1e-9, "Method": 1}, "Raise TimeLimit", "time_limit"),
        ({"Epsilon": 5}, "Lower Epsilon", "beyond_lifetime"),
        ({"Radius": 0.01}, "only inside the radius", "optimal_in_radius"),
    ],
)
def test_what_is_not_proven_says_so(alpha, settings, warning, status):
    cycles = ds.run(VolumeOptimalCycles, alpha, **settings)
    assert warning in cycles.GetLastWarnings() and status in ds.row_data(cycles, 4)["StatusName"]


def test_progress_is_shown_and_an_abort_stops_the_work():
    cycles, texts = VolumeOptimalCycles(), []
    cycles.SetInputConnection(
        (alpha := ds.run(AlphaPersistence, ds.cloud(torus(2000)))).GetOutputPort()
    )

    def abort(caller, _event):
        if caller.GetProgressText():
            texts.append(caller.GetProgressText())
            caller.SetAbortExecute(1)

    observer = cycles.AddObserver(vtkCommand.ProgressEvent, abort)
    cycles.Update()
    assert "Stopped" in cycles.GetLastError() and "pairs" in texts[0] and ds.shown(cycles) == []
    cycles.RemoveObserver(observer)
    cycles.SetCount(3)
    cycles.Update()
    assert len(ds.shown(cycles)) == 3 and not alpha.GetLastError()


def test_stable_volumes_and_their_curve(alpha):
    ring = DIAGRAM.in_degree(1).most_persistent(1)
    curve = ds.row_data(ds.run(filters.StableVolumeCurve, alpha, Count=1, Steps=4))
    for epsilon, size in zip(curve["Epsilon"], curve["VolumeCells"], strict=True):
        cycles = ds.run(VolumeOptimalCycles, alpha, Count=1, Epsilon=epsilon)
        assert len(ds.cells(cycles, 1)) == size == len(vc.stable_volumes(ring, epsilon)[0].cells)


def test_periodic_rings_are_drawn_whole_with_their_atoms():
    alpha = ds.run(AlphaPersistence, ds.cloud(grid(3) / 3), **UNIT_CELL)
    cycles = ds.run(VolumeOptimalCycles, alpha, Count=0)
    np.testing.assert_allclose(ds.sizes(cycles, 0, "Length"), 1 / 3)
    drawn = ds.positions(cycles, 5)[ds.point_data(cycles, 5)["IsShown"] > 0]
    assert set(map(tuple, drawn)) == set(map(tuple, ds.positions(cycles)))
    births = ds.positions(ds.threshold(cycles, "IsDeath", 0, 0, 2, on_cells=True))
    assert set(map(tuple, births)) <= set(map(tuple, drawn))
    wrapped = ds.cell_data(ds.run(filters.OptimalCycles, alpha, Count=3))
    assert wrapped["Wraps"].all() and len(set(wrapped["PairId"])) == 3


def test_trees_and_regions(alpha):
    tree, trees = vc.persistence_tree(DIAGRAM), ds.run(PersistenceTrees, alpha)
    nodes, lines = ds.point_data(trees), ds.threshold(trees, "Depth", 0, 99)
    assert np.array_equal(nodes["PairId"], tree.pair_id) and np.array_equal(
        nodes["ParentId"], tree.parent_id
    )
    assert (ds.sizes(lines, 0, "Length") > 0).sum() == (tree.parent_id >= 0).sum()
    innermost = {}
    for volume in sorted(vc.optimal_volumes(DIAGRAM.in_degree(2)), key=lambda v: -len(v.cells)):
        innermost.update(dict.fromkeys(map(frozenset, volume.cells.tolist()), volume.pair_id))
    found = zip(
        map(frozenset, ds.source_cells(trees, 1).tolist()),
        ds.cell_data(trees, 1)["PairId"],
        strict=True,
    )
    assert sorted(found, key=lambda entry: sorted(entry[0])) == sorted(
        innermost.items(), key=lambda entry: sorted(entry[0])
    )
    root = int(tree.parent_id.max())
    assert ds.shown(ds.run(PersistenceTrees, alpha, PairIds=[root]), 1) == sorted(
        tree.subtree(root).pair_id
    )
    assert len(ds.cells(ds.run(PersistenceTrees, alpha, Degree=0), 1)) == 200


def test_a_tree_of_a_degree_that_the_input_lacks_is_empty_and_says_why(alpha):
    for source in alpha, ds.run(filters.DiagramPlot, alpha, Degree=1):
        assert not ds.run(PersistenceTrees, source, Degree=2).GetLastWarnings()
    trees = ds.run(PersistenceTrees, ds.threshold(alpha, "Degree", 1, 1), Degree=2)
    assert not len(ds.positions(trees)) and "no pair of degree 2" in trees.GetLastWarnings()


def test_the_largest_periodic_cavity_is_the_root_and_is_drawn_whole():
    trees = ds.run(
        PersistenceTrees, ds.run(AlphaPersistence, ds.cloud(fcc(3)[1:] / 3), **UNIT_CELL)
    )
    root = ds.threshold(trees, "Degree", 3, 3, 1, on_cells=True)
    assert len(set(ds.point_data(root)["SourcePointId"])) == 12 + 6  # Two shells round the vacancy.
    assert np.ptp(ds.positions(root), axis=0).max() == pytest.approx(2 / 3)


def test_the_measured_diagram_finds_the_pairs_through_atoms(alpha):
    rings = DIAGRAM.in_degree(1)
    points = [set(volume.cycle.cells.ravel().tolist()) for volume in vc.optimal_volumes(rings)]
    measured = ds.run(filters.MeasuredDiagram, alpha)
    data = ds.point_data(ds.run(filters.DiagramPlot, measured))
    assert data["PointCount"].tolist() == list(map(len, points))
    assert data["Composition"][[len(p) == 3 and all(k % 2 for k in p) for p in points]][0] == "Si3"
    through = ds.point_data(ds.run(filters.MeasuredDiagram, alpha, PointIds=[5, 9]))["PairId"]
    assert through.tolist() == rings.pair_id[[bool(p & {5, 9}) for p in points]].tolist()


def test_bins_stand_for_their_pairs(alpha):
    plot = ds.run(filters.DiagramPlot, alpha, Bins=10, Range=(0, 0.05))
    rings = DIAGRAM.in_degree(1)
    rings = rings[rings.death <= 0.05]  # The others are off the scale.
    column, row = np.array([rings.birth, rings.death]) // 0.005
    assert sorted(ds.cell_data(plot, 1)["Count"]) == sorted(
        np.unique(row * 10 + column, return_counts=True)[1]
    )
    cycles = ds.run(
        VolumeOptimalCycles, ds.threshold(plot, "Bin", 32, 33, 1, on_cells=True), Count=0
    )
    assert ds.shown(cycles) == rings.pair_id[(row == 3) & (column >= 2)].tolist() != []


def test_a_stray_point_is_on_the_scale_and_one_zoom_shows_the_rest():
    plot = ds.run(filters.DiagramPlot, ds.cloud(np.vstack([torus(600), [900, 0, 0]])), Degree=-1)
    ring = np.flatnonzero(ds.point_data(plot)["Degree"] == 1)
    ring = ring[ds.point_data(plot)["Birth"][ring] < 1][0]
    data, places = ds.point_data(plot), ds.positions(plot)
    assert 0.9 < places[(data["Persistence"] * data["IsFinite"]).argmax(), 1] < 1
    plot.SetDeathRange(*(most := json.loads(plot.GetSummary())["most"]))
    plot.SetBirthRange(*most)
    plot.Update()
    assert 0.5 < ds.positions(plot)[ring, 1] < 1


def test_ttk_format(alpha):
    ttk = ds.run(filters.TTKDiagram, alpha)
    points, cells, ours = ds.point_data(ttk), ds.cell_data(ttk), ds.point_data(alpha)
    assert np.array_equal(ds.cells(ttk).ravel(), np.arange(2 * len(DIAGRAM)))
    assert np.array_equal(ds.positions(ttk)[3::2], ds.positions(alpha)[1:])
    assert ds.positions(ttk)[1, 1] == DIAGRAM.filtration.values[3].max()
    assert np.array_equal(ds.positions(ttk)[::2, 1], ours["Birth"])
    assert np.array_equal(points["CriticalType"][3::2], ours["Degree"][1:] + 1)
    for array in cells["PairIdentifier"], cells["PairType"], points["ttkVertexScalarField"]:
        assert array.dtype == np.int32
    assert cells["IsFinite"].tolist() == [0] + [1] * (len(DIAGRAM) - 1)
    death = vc.optimal_volumes(DIAGRAM[250])[0].cells[0]
    assert points["Coordinates"][501] == pytest.approx(POINTS[death].mean(axis=0))


@pytest.mark.parametrize(
    ("third", "expected"),
    [(0, {0: (0, 1), 1: (1, 3), 2: (3, 3)}), (1, {0: (0, 1), 1: (1, 2), 2: (2, 3), 3: (3, 3)})],
)
def test_ttk_calls_a_top_cell_a_maximum_and_nothing_degenerate(third, expected):
    cell = {"LatticeA": (1, 0, 0), "LatticeB": (0, 1, 0), "LatticeC": (0, 0, third)}
    alpha = ds.run(AlphaPersistence, ds.cloud(POINTS * [1, 1, third]), Torus=1, **cell)
    ttk = ds.run(filters.TTKDiagram, alpha)
    types = map(tuple, ds.point_data(ttk)["CriticalType"].reshape(-1, 2))
    essential = {(degree, (birth, 3)) for degree, (birth, _) in expected.items()}
    assert set(zip(ds.cell_data(ttk)["PairType"], types, strict=True)) == {
        *expected.items(),
        *essential,
    }


@pytest.mark.parametrize("cost", ["count", "size"])
def test_the_filters_give_the_least_cost_that_is_asked_for(alpha, cost):
    rings = DIAGRAM.in_degree(1).most_persistent(10)
    chosen = {"Cost": int(cost == "size")}
    for kind, port, function in (
        (VolumeOptimalCycles, 4, vc.optimal_volumes),
        (filters.OptimalCycles, 1, vc.optimal_cycles),
    ):
        expected = [result.lower_bound for result in function(rings, cost=cost)]
        assert ds.row_data(ds.run(kind, alpha, **chosen), port)["LowerBound"] == pytest.approx(
            expected
        )
    curve = ds.row_data(ds.run(filters.StableVolumeCurve, alpha, Count=1, **chosen))
    least = vc.optimal_volumes(rings[0], cost=cost)[0].lower_bound
    assert curve["VolumeSize" if cost == "size" else "VolumeCells"][0] == pytest.approx(least)


def test_a_component_is_drawn_in_one_piece():
    points = np.array([[9.5, 0, 0], [0.3, 0, 0], [1.2, 0, 0]])
    alpha = ds.run(filters.AlphaPersistence, ds.cloud(points), LatticeA=(10, 0, 0))
    cycles = ds.run(filters.VolumeOptimalCycles, alpha, Degree=0, Count=1)
    members = ds.point_data(cycles, 5)["ComponentPairId"] >= 0
    regions = ds.run(filters.PersistenceTrees, alpha, Degree=0)
    for positions in ds.positions(cycles, 5)[members], ds.positions(regions, 1):
        assert np.diff(np.sort(positions[:, 0])) == pytest.approx([0.8, 0.9])
