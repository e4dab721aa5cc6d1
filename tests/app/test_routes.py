"""Every route into the workbench, and a trace of it, give the same cycles."""

import json

import numpy as np
import pytest

import datasets as ds
import support
import volcycle as vc
from real_gui import AFTER_WELCOME, APPLY, FIELDS, complaints, from_menu, played, started
from real_paraview import require, script
from volcycle.cli.sample import write_sample

pv = workbench = None  # The inner functions run in pvpython, where these exist.


@pytest.fixture
def sample(tmp_path):
    write_sample(tmp_path / "sample.xyz")
    return str((tmp_path / "sample.xyz").rename(tmp_path / "sample.extxyz"))


def test_the_command_the_button_the_macro_and_explore_open_alike(
    pvpython, screen, sample, tmp_path
):
    def by_script(path):
        import runpy

        from volcycle.runtime.resources import MACROS

        def reader():
            return pv.CoordinateReader(FileName=path)

        routes = {
            "explore": lambda: workbench.explore(path),
            "button": lambda: pv.AlphaPersistence(Input=reader()).OpenWorkbench(),
            "macro": lambda: (reader(), runpy.run_path(str(MACROS / "Explore_Persistence.py"))),
        }
        for name, route in routes.items():
            route()
            workbench.save_figures(name, width=60)
        picks = [s for s in pv.GetSources().values() if s.GetXMLName() == "VolumeOptimalCycles"]
        assert [cycles.PreferTight for cycles in picks] == [1, 1, 1]

    def save():
        gui.do("mousemove", 455, 10, "click", 1, "sleep", 1, "key", "Up", "Return")  # Save_Figures

    require("paraview", "xdotool")
    pvpython(by_script, sample)
    folder = tmp_path / "volcycle-figures" / "1"
    with started(screen, sample, cwd=tmp_path) as gui:
        gui.wait_for(gui.rings)
        red, green, blue = gui.pixels()[:, 28:55, 292:342]
        assert not ((red > 150) & (green < 80) & (blue < 80)).any()  # The arrow of Undo is grey.
        gui.repeat(save, (folder / "view.png").exists)
    rings = [(tmp_path / name / "cycle.xyz").read_text() for name in ("explore", "button", "macro")]
    assert rings == [(folder / "cycle.xyz").read_text()] * 3 and "ring of bonds" in rings[0]


def test_the_workbench_finds_its_own_pipeline_again(pvpython, tmp_path):
    def check(path):
        bench = workbench.explore(path)
        bench.cycles.PairIds, count = [26], len(pv.GetSources())
        space, plot = bench.space_view, bench.diagram_view
        for item, closed in (bench.diagram, [1]), (bench.source, [0]), (bench.picture, [0, 1]):
            for index in closed:
                pv.Delete((space, plot)[index])
            again = workbench.explore(item)
            space, plot = again.space_view, again.diagram_view
            assert len(pv.GetSources()) == count and len(pv.GetViews()) == 2
            assert again.cycles == bench.cycles and ds.shown(again.cycles) == [26]
            assert pv.GetDisplayProperties(bench.picture, space).Visibility
            assert pv.GetDisplayProperties(bench.plot, plot).Visibility

    pvpython(check, support.two_rings(tmp_path / "rings.xyz"))


def watch(path):
    """Runs in the GUI: starts a trace, and notes it with what is shown after each render."""
    import json
    import os

    from paraview import servermanager, smtrace

    from volcycle.workbench.proxies import values

    def of_kind(kind):
        return [s for s in pv.GetSources().values() if s.GetXMLName() == kind]

    def note(view, _event):
        if not (picks := of_kind("VolumeOptimalCycles")):
            return
        cycles = picks[0].GetClientSideObject().GetOutputDataObject(0)
        written = seen.setdefault("written", {})[view.GetAnnotation("volcycle.role")] = {}
        size = view.GetRenderWindow().GetSize()
        for actor in view.GetClientSideObject().GetRenderer(1).GetViewProps():
            if actor.IsA("vtkTextActor") and actor.GetVisibility():
                written[actor.GetInput()] = (
                    actor.GetPosition()[0] * size[0] - size[0],
                    actor.GetPosition()[1] * size[1],
                )
        seen.update(
            trace=smtrace.get_current_trace_output(),
            picks=len(picks),
            views=[other.GetXMLName() for other in pv.GetViews()],
            pairs=ds.shown(cycles),
            atoms=ds.source_cells(cycles).tolist() if cycles.GetNumberOfCells() else [],
            limit=values(picks[0].SMProxy, "TimeLimit")[0],
        )
        with open("draft.json", "w") as stream:
            json.dump(seen, stream)
        os.replace("draft.json", "seen.json")

    def observe(*_):
        for view in pv.GetRenderViews():
            if view.GetGlobalID() not in observed:
                observed.add(view.GetGlobalID())
                view.SMProxy.AddObserver("EndEvent", note)

    seen, observed = {}, set()
    observe()
    servermanager.vtkSMProxyManager.GetProxyManager().AddObserver("RegisterEvent", observe)
    tracer = smtrace.start_trace()  # In the mode that leaves out the most:
    tracer.SetPropertiesToTraceOnCreate(tracer.RECORD_USER_MODIFIED_PROPERTIES)
    pv.Show(pv.CoordinateReader(FileName=path))


def replay(trace, atoms):
    exec(trace, {"paraview": __import__("paraview")})
    (picks,) = (s for s in pv.GetSources().values() if s.GetXMLName() == "VolumeOptimalCycles")
    workbench.update(picks)
    assert ds.source_cells(picks).tolist() == atoms


class Traced:
    def __init__(self, folder):
        self.report, self.log = folder / "seen.json", folder / "log"

    def __call__(self):
        return json.loads(self.report.read_text()) if self.report.exists() else {}

    def written(self, role):
        return self().get("written", {}).get(role, {})


def test_a_trace_of_filters_from_the_menu_replays_to_the_same_cycles(
    pvpython, screen, sample, tmp_path
):
    require("paraview", "xdotool")
    seen = Traced(tmp_path)
    steps = played(
        tmp_path / "steps.xml",
        AFTER_WELCOME,
        *from_menu("AlphaPersistence"),
        APPLY,
        *from_menu("VolumeOptimalCycles"),
        (f"{FIELDS}/HomologyDegree/ComboBox", "activated", "Cavities (2)"),
        APPLY,
    )
    options = f"--script={script(watch, tmp_path, sample)}", steps, "--dr"
    with seen.log.open("w") as log, started(screen, *options, cwd=tmp_path, stderr=log) as gui:
        gui.wait_for(lambda: "▶ show the whole" in seen.written("space"))
    assert "stable volumes" in " ".join(seen.written("space")) and not complaints(seen.log)
    assert f"TimeLimit={seen()['limit']}" in seen()["trace"].replace(" ", "")
    pvpython(replay, seen()["trace"], seen()["atoms"])


def test_a_workbench_before_apply_and_a_click_on_its_tree_replay_too(
    pvpython, screen, sample, tmp_path
):
    def click(text):
        """The tree's view ends at the window's right edge, above the status bar."""
        x, y = seen.written("tree")[text]
        gui.do("mousemove", round(right + x + 6), round(bottom - y), "click", 1)

    require("paraview", "xdotool")
    seen, right, bottom = Traced(tmp_path), 1596, 964
    steps = played(
        tmp_path / "steps.xml",
        AFTER_WELCOME,
        *from_menu("AlphaPersistence"),
        (f"{FIELDS}/RadiiFrom/ComboBox", "activated", "Covalent radii"),
        (f"{FIELDS}/OpenWorkbench/1QPushButton0", "activate", ""),
        APPLY,
        *from_menu("PersistenceTrees"),
        (f"{FIELDS}/TreeOf/ComboBox", "activated", "Cavities (2)"),
        APPLY,
    )
    frame = vc.read(sample)[0]
    cavities = vc.persistence(vc.alpha_filtration(frame, radii="covalent")).in_degree(2)
    second = vc.optimal_volumes(cavities.most_persistent(2))[1]
    options = f"--script={script(watch, tmp_path, sample)}", steps, "--dr"
    with seen.log.open("w") as log, started(screen, *options, cwd=tmp_path, stderr=log) as gui:
        gui.wait_for(lambda: str(second.pair_id) in seen.written("tree"))
        gui.close("Output Messages")
        gui.settle(seen)
        gui.repeat(lambda: click(str(second.pair_id)), lambda: seen()["pairs"] == [second.pair_id])
        children = [str(pair) for pair in second.children.most_persistent(8).pair_id]
        gui.wait_for(lambda: {*children} <= {*seen.written("tree")})
        assert children and {f"pair {k}" for k in children} <= {*seen.written("space")}
        count = len(seen.written("tree"))
        gui.repeat(lambda: click("◀ fewer"), lambda: len(seen.written("tree")) < count)
    assert seen()["views"] == ["RenderView"] * 3 and seen()["picks"] == 1
    assert np.array_equal(np.unique(seen()["atoms"]), np.unique(second.cycle.cells))
    # ParaView 5.11 fails to trace any button, and says so with a traceback of its own.
    assert not complaints(seen.log) or (
        "CallMethod" in seen.log.read_text() and len(complaints(seen.log)) == 2
    )
    pvpython(replay, seen()["trace"], seen()["atoms"])


def test_a_plain_picture_offers_the_rings_of_bonds_that_the_workbench_shows(pvpython, sample):
    def check(path):
        from volcycle.workbench.picks import show_rings_of_bonds
        from volcycle.workbench.views import summary_of

        cycles = pv.VolumeOptimalCycles(pv.AlphaPersistence(pv.CoordinateReader(FileName=path)))
        cycles.Count, cycles.PreferTight = 1, 1
        pv.Show(picture := pv.CyclePicture(cycles))
        assert summary_of(picture.SMProxy)["lacks_bonds"]
        assert ds.row_data(cycles, 4)["Representative"].tolist() == ["optimal volume"]
        show_rings_of_bonds(cycles.SMProxy)
        assert not summary_of(picture.SMProxy)["lacks_bonds"]
        theirs = ds.source_cells(workbench.explore(path).cycles).tolist()
        assert ds.source_cells(cycles).tolist() == theirs
        assert ds.row_data(cycles, 4)["Representative"].tolist() == ["ring of bonds"]

    pvpython(check, sample)


def test_a_tree_joins_the_workbench_of_a_saved_diagram_and_one_whose_view_was_closed(pvpython):
    def check(path):
        def kinds():
            return [source.GetXMLName() for source in pv.GetSources().values()]

        bench = workbench.explore(path, degree=2)
        pv.SaveData("diagram.vtu", bench.diagram)
        pv.Delete(bench.space_view)
        workbench.show_tree(pv.PersistenceTrees(bench.diagram))
        assert kinds().count("CyclePicture") == 1 and len(pv.GetViews()) == 3
        saved = workbench.explore("diagram.vtu", degree=2)
        workbench.show_tree(saved.plot)
        assert kinds().count("CyclePicture") == 2
        assert list(pv.GetActiveSource().Marked) == ds.shown(saved.cycles)

    pvpython(check, str(support.CASES / "generic_uniform.csv"))
