"""What the workbench opens on, and the figures that it writes."""

import numpy as np
from PIL import Image

import datasets as ds
import support
import volcycle as vc

pv = workbench = None  # The inner functions run in pvpython, where these exist.


def test_one_action_writes_the_figures_and_the_camera_follows(pvpython, tmp_path):
    def check(path):
        bench = workbench.explore(path, bonds="none")
        assert np.allclose(bench.space_view.CameraFocalPoint, 0, atol=0.1)
        pv.GetAnimationScene().GoToNext()  # Here the ring of sulphur lives longest.
        pv.Render(bench.space_view)
        assert np.allclose(bench.space_view.CameraFocalPoint, (20, 0, 0), atol=0.1)
        for _ in range(2):
            workbench.save_figures(width=700)

    pvpython(check, support.two_rings(tmp_path / "rings.xyz"))
    first, second = sorted((tmp_path / "volcycle-figures").iterdir())
    assert (first.name, second.name) == ("1", "2")
    svg, pdf = (first / "diagram.svg").read_text(), (first / "diagram.pdf").read_bytes()
    assert "Birth (squared radius, Å²)" in svg and "<image" not in svg
    assert pdf.startswith(b"%PDF") and b"/Subtype /Image" not in pdf
    assert Image.open(first / "view.png").width == 700
    ring = vc.read(first / "cycle.xyz")[0]
    assert ring.elements.tolist() == ["S"] * 14
    assert np.allclose(np.linalg.norm(ring.points - (20, 0, 0), axis=1), 3, atol=1e-4)


def test_a_larger_figure_keeps_the_points_of_a_scan_as_dark(pvpython, tmp_path):
    def draw():
        points = np.vstack(
            [support.circle(30, 1.0), np.random.default_rng(0).uniform(-9, -1.3, (9000, 3))]
        )
        np.save("scan.npy", points)
        bench = workbench.explore("scan.npy")
        bench.layout.SetSize(800, 400)
        bench.scene.ShowLegend = bench.picture.ShowCaption = bench.picture.ShowMap = 0
        assert not bench.picture.ShowLegend
        pv.ResetCamera(bench.space_view)
        for width in 400, 1200:
            workbench.save_figures(str(width), width=width)
        assert pv.GetDisplayProperties(bench.picture, bench.space_view).PointSize == 2

    pvpython(draw)
    small, large = (
        255 - np.mean(Image.open(tmp_path / width / "view.png")) for width in ("400", "1200")
    )
    assert small > 1.5 and 0.7 < large / small < 1.4


def test_the_lettering_fits_a_narrow_view_and_two_datasets_keep_apart(pvpython, tmp_path):
    def check(path):
        from PIL import Image

        from volcycle.study import plotting
        from volcycle.workbench.cameras import from_pixels

        def resized(width):
            bench.layout.SetSize(width, 800)
            pv.RenderAllViews()
            plot = bench.diagram_view
            foot = from_pixels(plot.SMProxy, np.multiply(list(bar.Position), list(plot.ViewSize)))
            assert 0.05 < foot[1] < 0.2 and 0.6 < foot[0] < 0.8
            pv.SaveScreenshot("view.png", bench.space_view)
            caption = np.asarray(Image.open("view.png"))[:100].min(axis=(0, 2))
            assert caption[:20].min() < 128 and caption[-3:].min() == 255

        bench = workbench.explore(path)
        plotting.MOST_DOTS, bench.plot.Bins = 0, 64  # So that it turns into a histogram.
        pv.Render(bench.diagram_view)
        assert not pv.GetDisplayProperties(bench.plot, bench.diagram_view).Visibility
        bar = pv.GetScalarBar(pv.GetColorTransferFunction("Count"), bench.diagram_view)
        resized(500)
        resized(1500)

        ports = [source.GetNumberOfOutputPorts() for source in pv.GetSources().values()]
        assert sum(1 + count * (count > 1) for count in ports) == 21  # Rows of the browser.
        ball = pv.Sphere(registrationName="ball")
        pv.AlphaPersistence(Input=ball).OpenWorkbench()
        mesh_view = pv.GetRenderViews()[2]
        assert any(
            d.Input == ball and d.Visibility
            for d in mesh_view.Representations[:]
            if "Input" in d.ListProperties()
        )
        rows = [name for name, _ in pv.GetSources()]
        assert len(set(rows)) == 10 and {"Plot of ball", "Plot of rings.xyz"} <= set(rows)

        bench.plot.HomologyDegree, bench.diagram.Bonds = "Components (0)", "covalent"
        assert bench.plot.Degree == 0 and bench.diagram.BondsFrom == "Covalent radii"

    pvpython(check, support.two_rings(tmp_path / "rings.xyz"))


def test_a_noisy_scan_of_two_phases_opens_on_its_pore(pvpython, tmp_path):
    def check(path, pore_size):
        bench = workbench.explore(path, threshold="otsu")
        assert bench.plot.Degree == 2
        assert "solid: bright, from 12" in (said := ds.caption(bench.picture.GetClientSideObject()))
        assert f"pore volume {pore_size}" in said
        assert ds.output(bench.scene, 6).GetNumberOfCells() > 100
        bench.diagram.Filtration, bench.diagram.Threshold = "Signed distance", 0.5
        try:
            workbench.update(bench.diagram)
        except ValueError as error:
            print(error)

    pore = np.linalg.norm(np.indices((24, 24, 24)) - 11.5, axis=0) < 7
    grey = np.where(pore, 60, 180) + np.random.default_rng(0).integers(-20, 21, pore.shape)
    pages = [Image.fromarray(page) for page in grey.astype(np.uint8)]
    pages[0].save(tmp_path / "scan.tif", save_all=True, append_images=pages[1:])
    assert "40 to 200" in pvpython(check, "scan.tif", int(pore.sum())).stdout


def test_a_tree_marks_a_pick_from_elsewhere_is_saved_and_comes_back_with_a_state(
    pvpython, tmp_path
):
    def save(path):
        bench = workbench.explore(path, degree=2)
        view = workbench.show_tree(bench.diagram)
        trees = pv.GetActiveSource()
        trees.Branches, bench.cycles.PairIds = 2, [int(ds.point_data(bench.plot)["PairId"][-1])]
        workbench.save_figures("figures", width=60)
        assert bench.cycles.PairIds[0] in ds.point_data(trees, 2)["PairId"]
        assert workbench.show_tree(bench.picture) == view and len(pv.GetViews()) == 3
        assert pv.Show(trees[1], bench.space_view).Opacity < 0.2
        for port in 2, 3:
            pv.SaveData(f"{port}.vtu", trees[port])
            assert ds.output(pv.OpenDataFile(f"{port}.vtu")).GetNumberOfCells() > 2
        pv.SaveState("state.pvsm")

    def load():
        pv.LoadState("state.pvsm")
        workbench.save_figures("again", width=60)

    pvpython(save, str(support.CASES / "generic_uniform.csv"))
    pvpython(load)
    for folder in "figures", "again":
        svg = (tmp_path / folder / "tree.svg").read_text()
        assert "Tree of cavities" in svg and "#e60d4d" in svg and "<image" not in svg
