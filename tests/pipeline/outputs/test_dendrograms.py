"""A tree's dendrogram, its nodes in space, and the children in a picture."""

import json

import numpy as np
import pytest

import datasets as ds
import volcycle as vc
from support import diagram_of, random_cloud
from volcycle.pipeline import filters
from volcycle.pipeline.outputs.colours import CHILDREN

DENDROGRAM, NODES = 2, 3
POINTS = random_cloud(0, 200)[0]
DIAGRAM = diagram_of(POINTS)
IMAGE = np.random.default_rng(0).random((9, 9, 9))
CELL = {"LatticeA": (1, 0, 0), "LatticeB": (0, 1, 0), "LatticeC": (0, 0, 1)}
INPUTS = {
    "cloud": lambda: ds.run(filters.AlphaPersistence, ds.cloud(POINTS)),
    "periodic": lambda: ds.run(filters.AlphaPersistence, ds.cloud(POINTS), **CELL),
    "torus": lambda: ds.run(filters.AlphaPersistence, ds.cloud(POINTS), Torus=1, **CELL),
    "superlevel": lambda: ds.run(filters.ImagePersistence, ds.image(IMAGE), Filtration=1),
}


def trees_of(source, **settings):
    ds.KEPT.extend([source, trees := ds.run(filters.PersistenceTrees, source, **settings)])
    return trees


def parents_in(trees):
    nodes = ds.point_data(trees, NODES)
    return dict(zip(nodes["PairId"].tolist(), nodes["ParentId"].tolist(), strict=True))


@pytest.mark.parametrize("degree", [0, 1, 2])
@pytest.mark.parametrize("name", INPUTS)
def test_branches_span_their_lifetimes_join_their_parents_and_never_cross(name, degree):
    trees = trees_of(INPUTS[name](), Degree=degree, Branches=40)
    data, paths = ds.point_data(trees, DENDROGRAM), ds.positions(trees, DENDROGRAM)
    paths, pairs = paths[:, :2].reshape(-1, 4, 2), {k: v[::4] for k, v in data.items()}
    spans, rows = np.sort(paths[:, :2, 0]), paths[:, 0, 1]
    finite, lives = pairs["IsFinite"] == 1, np.column_stack([pairs["Birth"], pairs["Death"]])
    values = data["FiltrationValue"].reshape(-1, 4)
    assert len(set(rows)) == len(rows)
    assert np.array_equal(np.sort(values[finite, :2]), np.sort(lives[finite]))
    steps = np.diff(values[finite].ravel()[np.argsort(paths[finite, :, 0].ravel())])
    assert (steps <= 0 if name == "superlevel" else steps >= 0).all()
    assert len(rows) == 40 or degree == 1
    row_of = dict(zip(pairs["PairId"], rows, strict=True))
    for path, parent in zip(paths, pairs["ParentId"], strict=True):
        assert parent < 0 or path[2, 1] == row_of[parent]
        low, high = np.sort(path[1:3, 1])
        passed = spans[(rows > low) & (rows < high)]
        assert not ((passed[:, 0] < path[1, 0]) & (path[1, 0] < passed[:, 1])).any()


def test_pruning_keeps_the_longest_lived_and_each_parent_is_the_smallest_volume_round_it():
    kept = DIAGRAM.in_degree(2).most_persistent(30)
    cells = {v.pair_id: set(map(frozenset, v.cells.tolist())) for v in vc.optimal_volumes(kept)}
    expected = {
        pair: min((p for p in cells if own < cells[p]), key=lambda p: len(cells[p]), default=-1)
        for pair, own in cells.items()
    }
    assert parents_in(trees_of(INPUTS["cloud"](), Branches=30)) == expected
    assert max(expected.values()) > 0
    assert (
        "Branches is 0"
        in ds.apply(filters.PersistenceTrees, INPUTS["cloud"](), Branches=0).GetLastError()
    )


def test_a_marked_pair_is_drawn_however_short_its_life():
    tree = vc.persistence_tree(DIAGRAM)
    deepest = int(tree.pair_id[tree.depth.argmax()])
    parents = parents_in(trees_of(INPUTS["cloud"](), Branches=1, Marked=[deepest, 10**6]))
    assert parents[deepest] == tree.parent_id[tree.depth.argmax()] and parents[deepest] in parents


def test_a_ring_has_its_children_each_under_a_volume_that_holds_its_death():
    volumes = {v.pair_id: v for v in vc.optimal_volumes(DIAGRAM.in_degree(1))}
    root = max(volumes, key=lambda pair: len(volumes[pair].children))
    parents = parents_in(trees_of(INPUTS["cloud"](), PairIds=[root], Branches=200))
    assert parents.pop(root) == -1 and set(parents) == set(volumes[root].children.pair_id)
    assert all(pair in volumes[parent].children.pair_id for pair, parent in parents.items())
    assert len(set(parents.values())) > 1


def test_nodes_lie_in_their_death_cells():
    trees = trees_of(INPUTS["cloud"]())
    corners = DIAGRAM[ds.point_data(trees, NODES)["PairId"]].death_cells
    assert np.allclose(ds.positions(trees, NODES), POINTS[np.array(corners)].mean(axis=1))


@pytest.mark.parametrize("degree", [0, 1, 2])
def test_the_picture_colours_the_longest_lived_children_within_the_pick(degree):
    diagram = vc.persistence(vc.alpha_filtration(POINTS, lattice=np.eye(3)))
    volumes = vc.optimal_volumes(diagram.in_degree(degree).most_persistent(30))
    root = max(volumes, key=lambda v: len(v.children if degree else v.component))
    cycles = ds.run(filters.VolumeOptimalCycles, INPUTS["periodic"](), PairIds=[root.pair_id])
    ds.KEPT.extend([cycles, picture := ds.run(filters.CyclePicture, cycles, ColourChildren=1)])
    children = (
        root.children
        if degree
        else vc.persistence_tree(diagram, degree=0).subtree(root.pair_id).pairs[1:]
    )
    children = children.most_persistent(8)
    legend = [entry[2:] for entry in json.loads(picture.GetSummary())["legend"]][-len(children) :]
    assert legend == [[c, f"pair {k}"] for c, k in zip(CHILDREN, children.pair_id, strict=False)]
    block = ds.blocks(picture)["Children" if degree else "Atoms"]
    shades, places = ds.point_data(block)["Colour"][:, :3], ds.positions(block)
    is_first = (np.abs(shades - 255 * np.array(CHILDREN[0])) < 1.5).all(axis=1)
    first = vc.optimal_volumes(children[0])[0]
    if degree:  # Its death cell is among the corners of its parent, in the same periodic image.
        inside = {tuple(row) for row in root.positions.reshape(-1, 3).round(9)}
        assert sum(tuple(row) in inside for row in places[is_first].round(9)) >= 3
    else:
        coloured = set(ds.point_data(block)["SourcePointId"][is_first])
        assert coloured and coloured <= set(first.component)


def test_python_plots_a_tree_and_a_ring_with_its_children():
    from matplotlib.figure import Figure

    ax = vc.plot_tree(vc.persistence_tree(DIAGRAM), Figure().subplots(), branches=7)
    longest = DIAGRAM.in_degree(2).most_persistent(7)
    tips = {text.get_text(): text.xy[0] for text in ax.texts if text.get_text() != "outside"}
    assert sorted(tips, key=tips.get) == [
        str(k) for k in longest.pair_id[np.argsort(longest.death)]
    ]
    ring = vc.optimal_volumes(DIAGRAM.in_degree(1).most_persistent(1))[0]
    ax = vc.plot_tree(ring, Figure().subplots(), branches=99)
    assert {int(text.get_text()) for text in ax.texts} == {ring.pair_id, *ring.children.pair_id}
    with pytest.raises(ValueError, match="not a Diagram"):
        vc.plot_tree(DIAGRAM)


def test_an_axis_on_which_the_joints_crowd_is_stretched_there_and_its_ticks_stay_true():
    from matplotlib.figure import Figure

    line = np.zeros((12, 2))
    line[:, 0] = np.cumsum(20 + 0.1 * np.arange(12))  # Each gap dies at the square of its half.
    points = np.vstack([line, [[line[0, 0], 3]]])
    ax = vc.plot_tree(vc.persistence_tree(diagram_of(points), degree=0), Figure().subplots())
    joints = np.sort([path[1, 0] for path in ax.collections[1].get_segments()])[1:-1]
    assert np.ptp(joints) > 0.25
    places, labels = ax.get_xticks(), np.array([float(t.get_text()) for t in ax.get_xticklabels()])
    scale = np.polyfit(places[places > 0.5], labels[places > 0.5], 1)
    deaths = (np.diff(line[:, 0]) / 2) ** 2
    assert np.allclose(np.polyval(scale, joints[joints > 0.5]), deaths[joints > 0.5])
