"""Mesh Persistence on each kind of grid."""

import itertools

import gudhi
import numpy as np
import pytest
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.vtkFiltersCore import vtkPolyDataNormals, vtkStripper, vtkTubeFilter
from vtkmodules.vtkFiltersSources import vtkCubeSource, vtkHyperTreeGridSource, vtkSphereSource

import datasets as ds
import grids
import volcycle as vc
from oracles import assert_same_pairs, pairs_of
from volcycle.pipeline import filters
from volcycle.pipeline.filters import MeshPersistence, VolumeOptimalCycles

both = pytest.mark.parametrize("on_cells", [False, True])


def subdivided_pairs(grid, on_cells, sign=1):
    """By gudhi, on the barycentric subdivision of the cells as VTK describes them."""
    values = sign * (ds.cell_data if on_cells else ds.point_data)(grid)["f"]
    tree, numbers = gudhi.SimplexTree(), {}

    def flags(cell):
        own = frozenset(grids.ids_of(cell))
        if (dimension := cell.GetCellDimension()) == 1:
            return [[own, frozenset([point])] for point in own]
        count = cell.GetNumberOfFaces() if dimension == 3 else cell.GetNumberOfEdges()
        sides = map(cell.GetFace if dimension == 3 else cell.GetEdge, range(count))
        return [[own, *flag] for side in sides for flag in flags(side)]

    for index in range(grid.GetNumberOfCells()):
        for flag in flags(grid.GetCell(index)):
            ids = [numbers.setdefault(face, len(numbers)) for face in flag]
            for k, face in enumerate(flag):
                tree.insert(ids[k:], values[index] if on_cells else values[list(face)].max())
    return pairs_of(tree)


def cubical_pairs(values, on_cells=False):
    return pairs_of(
        gudhi.CubicalComplex(**{"top_dimensional_cells" if on_cells else "vertices": values})
    )


def pair_rows(data, **settings):
    return ds.pair_rows(ds.run(MeshPersistence, data, **settings))


def betti_numbers(data, **settings):
    rows = pair_rows(data, **settings)
    return np.bincount(rows[np.isinf(rows[:, 2]), 0].astype(int), minlength=3).tolist()


@both
@pytest.mark.parametrize(
    "kind",
    [
        "QUAD",
        "TETRA",
        "HEXAHEDRON",
        "WEDGE",
        "PYRAMID",
        "PENTAGONAL_PRISM",
        "HEXAGONAL_PRISM",
        "POLYHEDRON",
    ],
)
def test_linear_cells_give_gudhis_diagram(kind, on_cells):
    if kind == "POLYHEDRON":
        grid = grids.as_polyhedra(grids.of_type(model.VTK_WEDGE))
    elif kind.endswith("PRISM"):
        grid = grids.prisms(5 if kind.startswith("PENTA") else 6)
    else:
        grid = grids.of_type(getattr(model, f"VTK_{kind}"), 7 if kind == "QUAD" else 3)
    grids.with_noise(grid, on_cells)
    assert_same_pairs(pair_rows(grid), subdivided_pairs(grid, on_cells), 0)
    diagram = ds.run(MeshPersistence, grid, Superlevel=1)
    rows = ds.pair_rows(diagram)
    rows[:, 1:] = np.where(np.isinf(rows[:, 1:]), np.inf, -rows[:, 1:])
    assert_same_pairs(rows, subdivided_pairs(grid, on_cells, -1), 0)
    assert set(ds.cell_data(ds.run(VolumeOptimalCycles, diagram, Degree=-1))["Status"]) == {0}


@both
def test_cells_of_mixed_shapes_and_dimensions(on_cells):
    points = grids.lattice_of(range(4), range(2), range(2)).reshape(-1, 3)
    cells = [
        (model.VTK_LINE, [3, 7]),
        (model.VTK_HEXAHEDRON, [0, 1, 5, 4, 8, 9, 13, 12]),
        (model.VTK_QUAD, [0, 1, 5, 4]),
        (model.VTK_PYRAMID, [1, 5, 13, 9, 2]),
        (model.VTK_TETRA, [5, 13, 2, 6]),
        (model.VTK_POLYGON, [2, 3, 11, 10, 9]),
        (model.VTK_TRIANGLE, [6, 7, 14]),
    ]
    for seed in range(10):
        grid = grids.with_noise(grids.unstructured(points, cells), on_cells, seed)
        assert_same_pairs(pair_rows(grid), subdivided_pairs(grid, on_cells), 0)


@both
def test_polyhedra_with_hanging_nodes(on_cells):
    """Each edge of some cubes has a node in its middle, which two faces of each cube share."""
    cubes = grids.of_type(model.VTK_HEXAHEDRON)
    points, middles, cells = list(grids.points_of(cubes)), {}, []
    for cube in map(cubes.GetCell, range(cubes.GetNumberOfCells())):
        faces = []
        for corners in (grids.ids_of(cube.GetFace(k)) for k in range(6)):
            faces.append([])
            for a, b in itertools.pairwise([*corners, corners[0]]):
                if (edge := frozenset((a, b))) not in middles:
                    middles[edge] = len(points)
                    points.append((points[a] + points[b]) / 2)
                faces[-1] += [a, middles[edge]]
        cells.append((grids.POLYHEDRON, faces))
    for seed in range(4):
        grid = grids.with_noise(grids.unstructured(points, cells), on_cells, seed)
        assert_same_pairs(pair_rows(grid), subdivided_pairs(grid, on_cells), 0)


@pytest.mark.parametrize(
    ("kind", "order"),
    [
        (f"QUADRATIC_{name}", 2)
        for name in ["TRIANGLE", "QUAD", "TETRA", "HEXAHEDRON", "WEDGE", "PYRAMID"]
    ]
    + [("TRIQUADRATIC_PYRAMID", 2), ("LAGRANGE_TETRAHEDRON", 3), ("LAGRANGE_WEDGE", 2)],
)
def test_cells_of_higher_order_fill_their_block_and_use_every_node(kind, order, tmp_path):
    grid = grids.of_type(getattr(model, f"VTK_{kind}"), 2, order)
    points, top = grids.points_of(grid), grid.GetCell(0).GetCellDimension()
    # The rim comes first, so one pair of the top degree has the whole block as its volume.
    depths = np.minimum(points, 2 - points)[:, :top].min(axis=1)
    diagram = ds.run(MeshPersistence, grids.with_field(grid, 1.0 * (depths > 1e-6)))
    assert ds.pair_rows(diagram).tolist() == [[0, 0, np.inf], [top - 1, 0, 1]]
    assert len(diagram.given.filtration.values[0]) == len(np.unique(points.round(9), axis=0))
    assert diagram.given.filtration.manifold
    whole = ds.run(filters.OptimalCycles, diagram, Degree=top - 1)
    assert ds.row_data(whole, 1)["Area" if top == 3 else "Length"][0] <= 24 + 1e-6
    corners = diagram.given.filtration.geometry.corners(
        top, np.arange(len(diagram.given.filtration.values[top]))
    )
    edges = (points[corners[:, 1:]] - points[corners[:, :1]])[:, :, :top]
    assert np.abs(np.linalg.det(edges)).sum() / (2, 6)[top - 2] == pytest.approx(2**top)


@pytest.mark.parametrize("order", [2, 3])
def test_lagrange_hexahedra_give_the_diagram_of_their_nodes(order):
    grid = grids.of_type(model.VTK_LAGRANGE_HEXAHEDRON, 2, order)
    values = np.random.default_rng(0).random([2 * order + 1] * 3)
    grids.with_field(grid, values[tuple(np.rint(order * grids.points_of(grid)).astype(int).T)])
    assert_same_pairs(pair_rows(grid), cubical_pairs(values), 0)


@both
@pytest.mark.parametrize("shape", [(4, 5, 6), (1, 7, 8), (6, 1, 7)])
def test_structured_grids_give_gudhis_cubical_diagram(shape, on_cells):
    z, y, x = (np.arange(side) ** 1.5 for side in shape)
    sides = [side - on_cells for side in shape if side > 1]
    values = np.random.default_rng(1).integers(0, 30, sides).astype(np.uint8)
    bent = grids.lattice_of(x, y, z)
    for grid in grids.rectilinear(x, y, z), grids.curvilinear(bent + 0.1 * np.sin(bent[..., ::-1])):
        diagram = ds.run(MeshPersistence, grids.with_field(grid, values, on_cells))
        assert_same_pairs(ds.pair_rows(diagram), cubical_pairs(values, on_cells), 0)
        pairs, sources = ds.point_data(diagram), ds.cell_data(diagram)
        for end, rows in ("Birth", slice(None)), ("Death", pairs["IsFinite"] == 1):
            ids = sources[f"{end}SourceId"][rows]
            assert values.ravel()[ids].tolist() == pairs[end][rows].tolist()
            own = [grids.ids_of(grid.GetCell(k)) if on_cells else [k] for k in ids.tolist()]
            expected = grids.points_of(grid)[own].mean(axis=1)
            np.testing.assert_allclose(sources[f"{end}Position"][rows], expected, atol=1e-12)


@both
def test_blocks_are_one_mesh_and_ids_lead_back(on_cells):
    points = grids.lattice_of(range(7), range(5), range(5)) ** 1.2
    values = np.random.default_rng(2).random(np.subtract(points.shape[:3], on_cells))
    left = grids.with_field(
        grids.curvilinear(points[:, :, :4]), values[..., : 4 - on_cells], on_cells
    )
    right = grids.with_field(grids.curvilinear(points[:, :, 3:]), values[..., 3:], on_cells)
    for block in left, right:
        ds.add(block.GetPointData(), {"place": grids.points_of(block)})
    data = grids.in_blocks(left, None, grids.in_blocks(right), grids.curvilinear(points[:2] + 99))
    diagram = ds.run(MeshPersistence, data, ScalarArray="f")
    assert_same_pairs(ds.pair_rows(diagram), cubical_pairs(values, on_cells), 0)
    assert "1 of 3 blocks have no array 'f'" in diagram.GetLastWarnings()
    assert diagram.given.diagram.decisions["merged"] == "25 coincident points"
    cycles = ds.run(VolumeOptimalCycles, diagram)
    every = np.vstack([grids.points_of(left), grids.points_of(right)])
    np.testing.assert_array_equal(
        every[ds.point_data(cycles)["SourcePointId"]], ds.positions(cycles)
    )
    np.testing.assert_array_equal(ds.point_data(cycles)["place"], ds.positions(cycles))
    if on_cells:
        own = np.concatenate([ds.cell_data(block)["f"] for block in (left, right)])
        edges = ds.cell_data(cycles)
        assert (own[edges["SourceCellId"]] <= edges["Birth"]).all()
    assert betti_numbers(data, ScalarArray="f", MergePoints=0) == [2, 0, 0]


@pytest.mark.parametrize("precision", [np.float32, np.float64])
def test_a_seam_and_an_axis_close_but_a_boundary_layer_stays(precision):
    def pipe(radii):
        r, angle, z = (
            grids.lattice_of(radii, np.linspace(0, 2 * np.pi, 9), range(3)).astype(precision).T
        )
        grid = grids.curvilinear(np.stack([r * np.cos(angle), r * np.sin(angle), z]).T)
        return grids.with_noise(grid, False)

    assert betti_numbers(pipe([1, 2])) == [1, 1, 0]
    assert betti_numbers(pipe([1, 2]), MergePoints=0) == [1, 0, 0]
    solid = ds.run(MeshPersistence, pipe([0, 1, 1 + 1e-5, 1e4])).given
    assert len(solid.filtration.values[0]) == 3 * (1 + 3 * 8) and solid.filtration.manifold
    assert solid.diagram.is_finite.sum() == len(solid.diagram) - 1


def test_split_edges_and_strips_change_no_pair():
    sphere = grids.with_noise(grids.through(vtkSphereSource()), False)
    normals = vtkPolyDataNormals()
    normals.SetFeatureAngle(5)
    split = grids.through(normals, sphere)
    assert split.GetNumberOfPoints() > 2 * sphere.GetNumberOfPoints()
    for surface in split, grids.through(vtkStripper(), sphere):
        assert_same_pairs(pair_rows(surface), subdivided_pairs(sphere, False), 0)
    assert betti_numbers(grids.with_noise(grids.through(vtkCubeSource()), False)) == [1, 0, 1]


def test_vectors_and_arrays_on_both_points_and_cells():
    grid = grids.rectilinear(range(5), range(6), [0])
    flow = np.random.default_rng(3).normal(size=(6, 5, 3))
    ds.add(grid.GetPointData(), {"f": flow.reshape(-1, 3)})
    speed = cubical_pairs(np.linalg.norm(flow, axis=2))
    assert_same_pairs(pair_rows(grid), speed)
    assert_same_pairs(pair_rows(grid, Component=1), cubical_pairs(flow[..., 1]))
    of_cells = cubical_pairs(ds.cell_data(grids.with_noise(grid, True))["f"].reshape(5, 4), True)
    assert_same_pairs(pair_rows(grid, ScalarArray=["CELLS", "f"]), of_cells)
    grid.GetCellData().SetActiveScalars("f")
    for setting, expected, words in (
        ("None", of_cells, "f, on cells"),
        ("f", of_cells, "f, on cells"),
        (["POINTS", "f"], speed, "magnitude of f, on points"),
    ):
        diagram = ds.run(MeshPersistence, grid, ScalarArray=setting)
        assert_same_pairs(ds.pair_rows(diagram), expected)
        assert diagram.given.diagram.decisions["field"] == words


def test_an_image_uses_and_names_its_active_array():
    image = ds.image(np.full((3, 3), 7.0))
    ds.add(image.GetCellData(), {"density": np.full(4, 2.0)})
    image.GetCellData().SetActiveScalars("density")
    for setting, birth, place in ("None", 2, "cells"), (["POINTS", "density"], 7, "points"):
        diagram = ds.run(filters.ImagePersistence, image, ScalarArray=setting)
        assert ds.pair_rows(diagram).tolist() == [[0, birth, np.inf]]
        assert diagram.given.diagram.decisions["field"] == f"density, on {place}"


@pytest.mark.parametrize(
    ("on_cells", "name", "hidden", "shown"),
    [
        (True, "vtkGhostType", 32, 0),
        (False, "vtkGhostType", 2, 1),
        (False, "vtkValidPointMask", 0, 1),
    ],
)
def test_what_is_blanked_is_left_out(on_cells, name, hidden, shown):
    side = 6 if on_cells else 5
    grid = grids.curvilinear(grids.lattice_of(*[range(side)] * 3))
    is_middle = np.arange(125) == 62
    grids.with_field(grid, np.where(is_middle, np.nan, 300), on_cells)
    assert (
        "at " + ("cell" if on_cells else "point") + " 62"
        in ds.apply(MeshPersistence, grid).GetLastError()
    )
    marks = np.where(is_middle, hidden, shown).astype(np.uint8)
    ds.add(grid.GetCellData() if on_cells else grid.GetPointData(), {name: marks})
    assert pair_rows(grid).tolist() == [[0, 300, np.inf], [2, 300, np.inf]]


def test_a_mesh_is_a_field_for_every_filter_and_is_saved_whole(tmp_path):
    grid = grids.with_noise(grids.of_type(model.VTK_WEDGE), True)
    direct = ds.run(VolumeOptimalCycles, grid)
    assert_same_pairs(ds.pair_rows(ds.run(MeshPersistence, grid)), subdivided_pairs(grid, True), 0)
    assert direct.given.diagram.decisions["field"] == "f, on cells"
    vc.save(tmp_path / "d.vtu", direct.given.diagram)
    np.testing.assert_array_equal(vc.load(tmp_path / "d.vtu").birth, direct.given.diagram.birth)
    assert ds.run(filters.AlphaPersistence, grid).given.diagram.unit == "squared radius"
    assert ds.run(VolumeOptimalCycles, ds.cloud(grids.points_of(grid))).given.recipe.kind == "alpha"


def test_rings_are_closed_polylines_that_tube_takes():
    grid = grids.with_noise(grids.of_type(model.VTK_HEXAHEDRON, 4), False)
    cycles = ds.run(VolumeOptimalCycles, grid, Count=0)
    lines = ds.output(
        cycles, [port.get("name") for port in cycles.description.ports].index("Loops")
    )
    table, lengths = ds.row_data(cycles, 4), ds.sizes(lines, 0, "Length")
    assert lines.GetNumberOfLines() == table["Loops"].sum() > 5
    for pair, length in zip(table["PairId"], table["Length"], strict=True):
        assert lengths[ds.cell_data(lines)["PairId"] == pair].sum() == pytest.approx(length)
    for line in map(lines.GetCell, range(lines.GetNumberOfCells())):
        *once, last = grids.ids_of(line)
        assert last == once[0] and len(set(once)) == len(once)
    assert grids.through(vtkTubeFilter(), lines).GetNumberOfStrips() == 3 * lines.GetNumberOfLines()


def test_what_cannot_be_used_gets_a_cause_and_a_cure():
    from vtkmodules.vtkFiltersHyperTree import vtkHyperTreeGridToDualGrid

    source = vtkHyperTreeGridSource()
    source.SetDimensions(3, 3, 1)
    source.SetMaxDepth(2)
    source.SetDescriptor("R..R|.... ....")
    hypertree = grids.through(source)
    assert betti_numbers(
        grids.through(vtkHyperTreeGridToDualGrid(), hypertree), ScalarArray="Depth"
    ) == [1, 0, 0]
    cubes = grids.with_noise(grids.of_type(model.VTK_HEXAHEDRON, 1), False)
    ds.add(cubes.GetPointData(), {"g": np.arange(8.0)})
    for data, settings, words in (
        (hypertree, {}, "Dual Grid"),
        (model.vtkOverlappingAMR(), {}, "Resample To Image"),
        (ds.table(x=np.ones(3)), {}, "use Alpha Persistence"),
        (ds.cloud(np.eye(3), f=np.ones(3)), {}, "no cells"),
        (grids.of_type(model.VTK_HEXAHEDRON, 1), {}, "has no field"),
        (
            grids.with_noise(grids.of_type(model.VTK_BEZIER_HEXAHEDRON, 1, 2), False),
            {},
            "Tessellate",
        ),
        (cubes, {}, "arrays: f, g"),
        (cubes, {"ScalarArray": "h"}, "no array 'h'"),
        (cubes, {"ScalarArray": "f", "Component": 2}, "Component is 2"),
        (
            grids.with_field(grids.unstructured(np.eye(3), [(5, [0, 1, 7])]), np.ones(3)),
            {},
            "point 7",
        ),
        (grids.with_field(grids.of_type(model.VTK_HEXAHEDRON, 1), np.ones(5)), {}, "5 values"),
    ):
        assert words in ds.apply(MeshPersistence, data, **settings).GetLastError()
