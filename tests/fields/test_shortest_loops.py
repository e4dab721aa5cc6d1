"""Shortest loops, against brute force and known surfaces."""

import itertools

import numpy as np
import pytest
from scipy.sparse import csgraph

import datasets as ds
import grids
import volcycle as vc
from volcycle.fields import loop_search
from volcycle.pipeline.filters import MeshPersistence, ShortestLoops, VolumeOptimalCycles


def sheet(rows, columns, glue="torus"):
    """The triangles of a rectangle whose sides are glued, and how many points they use."""

    def point(i, j):
        if i == rows:
            i, j = 0, (j if glue in ("torus", "tube") else -j - (glue == "moebius"))
        return i * columns + j % columns

    is_open = glue in ("tube", "moebius")
    triangles = []
    for i, j in itertools.product(range(rows), range(columns - is_open)):
        a, b, c, d = point(i, j), point(i + 1, j), point(i + 1, j + 1), point(i, j + 1)
        triangles += [(a, b, c), (a, c, d)]
    return np.array(triangles), rows * columns


class Oracle:
    """Cycles are sets of edges, held as the bits of an integer."""

    def __init__(self, points, triangles):
        sides = [list(itertools.combinations(sorted(row), 2)) for row in triangles.tolist()]
        self.edges = sorted({edge for three in sides for edge in three})
        self.bits = {edge: 1 << k for k, edge in enumerate(self.edges)}
        self.lengths = [np.linalg.norm(points[a] - points[b]) for a, b in self.edges]
        self.boundaries = [sum(map(self.bits.get, three)) for three in sides]
        self.count = len(points)

    def independent(self, cycles):
        """Those that are no sum of boundaries and of earlier ones."""
        rows, kept = {}, []
        for index, cycle in enumerate([*self.boundaries, *cycles]):
            rest = cycle
            while rest and rest.bit_length() in rows:
                rest ^= rows[rest.bit_length()]
            if rest:
                rows[rest.bit_length()] = rest
                kept += [cycle] * (index >= len(self.boundaries))
        return kept

    def length(self, cycle):
        return sum(length for k, length in enumerate(self.lengths) if cycle >> k & 1)

    def shortest(self, cycles):
        return [self.length(c) for c in self.independent(sorted(set(cycles), key=self.length))]

    def of_path(self, path):
        return sum(self.bits[min(ends), max(ends)] for ends in itertools.pairwise(path))

    def every_simple_loop(self):
        def onward(path):
            for point in range(path[0], self.count):
                if (min(point, path[-1]), max(point, path[-1])) in self.bits:
                    if point == path[0] and len(path) > 2:
                        yield self.of_path([*path, point])
                    elif point not in path:
                        yield from onward([*path, point])

        return [loop for start in range(self.count) for loop in onward([start])]

    def loops_of_every_tree(self):
        matrix = np.zeros((self.count, self.count))
        matrix[tuple(np.transpose(self.edges))] = self.lengths
        for before in csgraph.dijkstra(matrix, False, return_predecessors=True)[1].tolist():
            paths = []
            for point in range(self.count):
                path = [point]
                while before[path[-1]] >= 0:
                    path.append(before[path[-1]])
                paths.append(self.of_path(path))
            yield from (
                paths[a] ^ paths[b] ^ self.bits[a, b] for a, b in self.edges if paths[a] | paths[b]
            )


def check(points, triangles, oracle, expected):
    loops = vc.shortest_loops(points, triangles)
    found = [sum(oracle.of_path(edge) for edge in loop.cells.tolist()) for loop in loops]
    assert oracle.independent(found) == found
    np.testing.assert_allclose([oracle.length(loop) for loop in found], expected)
    np.testing.assert_allclose(vc.measures(loops)["Length"], expected)
    for loop in loops:
        ends = np.bincount(loop.cells.ravel(), np.outer(loop.coefficients, [-1, 1]).ravel())
        assert not ends.any() and loop.status == "optimal"


@pytest.mark.parametrize("seed", range(4))
def test_small_surfaces_against_every_loop(seed):
    random = np.random.default_rng(seed)
    triangles, count = sheet(3, 3)
    triangles, points = random.permutation(triangles)[seed:], random.random((count, 3))
    oracle = Oracle(points, triangles)
    check(points, triangles, oracle, oracle.shortest(oracle.every_simple_loop()))


@pytest.mark.parametrize("seed", range(12))
def test_torn_and_twisted_surfaces_against_the_loops_of_every_tree(seed, monkeypatch):
    random = np.random.default_rng(seed)
    triangles, count = sheet(9, 7, ("torus", "klein", "tube", "moebius")[seed % 4])
    # Whole coordinates give ties.
    points = (
        random.random((count, 3))
        if seed % 3
        else 1.0 * random.permutation(grids.lattice_of(*[range(4)] * 3).reshape(-1, 3))[:count]
    )
    triangles = random.permutation(triangles)[3 * seed :]
    if seed > 8:  # No manifold, and with more than 64 loops.
        triangles = np.vstack([triangles, [random.choice(count, 3, False) for _ in range(40)]])
    oracle = Oracle(points, triangles)
    expected = oracle.shortest(oracle.loops_of_every_tree())
    for limit in 0.9, 2.1, 12:  # The loops then fall into several rounds, or into one.
        monkeypatch.setattr(loop_search, "_FIRST_LIMIT", limit)
        check(points, triangles, oracle, expected)


def test_a_smooth_surface_against_the_loops_of_every_tree():
    """Here most roots are skipped."""
    triangles, _ = sheet(20, 10)
    u, v = 2 * np.pi * np.mgrid[:20, :10].reshape(2, -1) / [[20], [10]]
    tube = 0.4 + 0.25 * np.cos(u + 0.2)
    ring = 1 + tube * np.cos(v + 0.1)
    points = np.column_stack([ring * np.cos(u), ring * np.sin(u), tube * np.sin(v + 0.1)])
    oracle = Oracle(points, triangles)
    check(points, triangles, oracle, oracle.shortest(oracle.loops_of_every_tree()))


def test_the_genus_and_the_boundaries_of_each_piece():
    parts = [sheet(5, 4, glue)[0] for glue in ("torus", "tube", "moebius", "klein")]
    parts += [parts[0][1:], np.array([[0, 1, 2], [2, 3, 4]]), np.array([[0, 1, 2]])]
    triangles = np.vstack([part + 20 * k for k, part in enumerate(parts)])
    points = np.random.default_rng(0).random((140, 3))
    loops = vc.shortest_loops(points, triangles)
    assert loops.pieces["Genus"].tolist() == [1, 0, 1, 2, 1, -1, 0]
    assert loops.pieces["Boundaries"].tolist() == [0, 2, 1, 0, 1, -1, 1]
    assert loops.pieces["IsOrientable"].tolist() == [1, 1, 0, 0, 1, 0, 1]
    assert loops.pieces["Loops"].tolist() == [2, 1, 1, 2, 2, 0, 0]
    assert loops.piece.tolist() == [loop.cells[0, 0] // 20 for loop in loops]
    assert loops.genus is None
    soup = points[parts[0]].reshape(-1, 3), np.arange(parts[0].size).reshape(-1, 3)
    assert vc.shortest_loops(*soup).genus == 1
    assert len(vc.measures(vc.shortest_loops(*soup, merge_points=False))["Length"]) == 0


def test_the_filter_and_a_bare_surface_give_the_same_loops():
    surface = grids.pretzel(4, 0.2)
    loops = vc.shortest_loops(grids.points_of(surface), grids.triangles_of(surface))
    assert loops.genus == 4 and len(loops) == 8
    ds.add(surface.GetPointData(), {"Normals": grids.points_of(surface)})
    lines = ds.run(ShortestLoops, surface)
    np.testing.assert_allclose(ds.sizes(lines, 0, "Length"), loops.pairs.birth)
    assert (
        ds.arrays(ds.output(lines).GetFieldData())["Genus"] == ds.row_data(lines, 2)["Genus"] == 4
    )
    np.testing.assert_allclose(
        ds.pair_rows(ds.run(MeshPersistence, surface))[:, 1], loops.pairs.birth
    )
    opened = ds.run(VolumeOptimalCycles, surface)
    np.testing.assert_allclose(ds.row_data(opened, 4)["Length"], loops.pairs.birth)
    assert not opened.GetLastWarnings()


def test_what_is_no_surface():
    for triangles, words in (
        ([[0, 1, 5]], "Point 5"),
        ([[0, 1]], "rows of three"),
        ([[0, 0, 1]], "no surface"),
    ):
        with pytest.raises(ValueError, match=words):
            vc.shortest_loops(np.eye(3), triangles)
    assert "Extract Surface" in ds.apply(ShortestLoops, grids.of_type(12, 1)).GetLastError()


@pytest.mark.parametrize(
    ("glue", "fin", "is_manifold"),
    [
        ("torus", 0, True),
        ("tube", 0, True),
        ("klein", 0, False),
        ("moebius", 0, False),
        ("torus", 1, False),
    ],
)
def test_only_an_orientable_manifold_counts_as_one(glue, fin, is_manifold):
    triangles, count = sheet(6, 5, glue)
    triangles = np.random.default_rng(0).permutation(count + 1)[
        [*triangles, *[[0, 1, count]] * fin]
    ]
    loops = vc.shortest_loops(np.random.default_rng(0).random((count + 1, 3)), triangles)
    assert loops.pairs.filtration.manifold == is_manifold


def test_too_many_loops_on_too_many_triangles_are_refused(monkeypatch):
    surface = grids.pretzel(2, 0.25)
    points, triangles = ds.positions(surface), grids.triangles_of(surface)
    monkeypatch.setattr("volcycle.runtime.limits.MAX_LOOPS_TIMES_TRIANGLES", 4 * len(triangles) - 1)
    with pytest.raises(ValueError, match=f"{4 * len(triangles):,} loops times triangles.*Decimate"):
        vc.shortest_loops(points, triangles)
