"""Picking in the real GUI."""

import json

import numpy as np
from scipy.ndimage import binary_erosion

import datasets as ds
import support
import volcycle as vc
from real_gui import AFTER_WELCOME, APPLY, FIELDS, complaints, from_menu, played, started
from real_paraview import loads_plugins_unaided, require, script, succeed
from volcycle.runtime.resources import PLUGIN

pv = workbench = None  # The inner functions run in pvpython, where these exist.


def test_a_new_user_drags_a_box_clicks_a_pair_and_gets_that_pair_back(screen, tmp_path):
    def save():
        if dialog := gui.windows("Save State"):
            gui.do("windowfocus", dialog[0], "sleep", 1, "key", "ctrl+a", "type", state)
            gui.do("sleep", 0.5, "key", "Return")
        else:
            gui.do("mousemove", 20, 10, "click", 1, "sleep", 1, "key", "s", "sleep", 1)
            if gui.windows("Save State"):
                save()

    def drag_box():
        x, y = gui.wait_for(gui.dot)
        gui.do("mousemove", 1500, 750, "click", 1, "sleep", 1)  # A key goes to the active view.
        gui.do("mousemove", x - 15, y - 15, "key", "d", "sleep", 1, "mousedown", 1)
        gui.do("mousemove", x, y, "mousemove", x + 15, y + 15, "mouseup", 1)

    def click():
        gui.do("mousemove", *gui.wait_for(gui.dot), "click", 1)

    require("paraview", "xdotool")
    state = tmp_path / "picked.pvsm"
    rings = support.two_rings(tmp_path / "rings.xyz")
    with started(screen, rings, "--no-bonds", cwd=tmp_path) as gui:
        gui.wait_for(lambda: gui.rings() == "O")
        gui.repeat(drag_box, lambda: gui.rings() == "S")
        gui.repeat(click, lambda: gui.rings() == "O")
        gui.repeat(save, lambda: state.exists() and "</ParaView>" in state.read_text())
    assert "IDSelectionSource" not in state.read_text()
    with started(screen, state) as gui:
        gui.wait_for(lambda: gui.rings() == "O")
        gui.repeat(click, lambda: gui.rings() == "S")


def test_the_plugin_manager_and_three_steps_by_hand_end_in_a_picture(screen, tmp_path):
    def marks():
        red, green, blue = gui.pixels()[:, 210:940, 310:]
        return ((abs(red - 230) < 4) & (abs(green - 13) < 4) & (abs(blue - 77) < 4)).sum()

    def marked_box():
        """A white square in a highlighted row."""
        red, green, blue = gui.pixels()
        is_marked, is_white = (blue - red > 100) & (green > 100), red + green + blue > 740
        box = np.roll(is_marked, 14, axis=1) & np.roll(is_marked, -14, axis=1)
        box &= (is_marked.sum(axis=1) > 400)[:, None] & binary_erosion(is_white, np.ones((7, 7)))
        return box.any() and np.argwhere(box)[0, ::-1].tolist()

    require("paraview", "xdotool")
    options = {"cwd": tmp_path, "stderr": (log := tmp_path / "log").open("w")}
    if loads_plugins_unaided():
        options["program"], dialog = ["paraview"], "/PluginManagerDialog"
        plugins = f"{dialog}/splitter/localGroup/localPlugins"
        is_5 = "version 5" in succeed(["pvpython", "--version"]).stdout
        files = "1pqFileDialog0" if is_5 else "pqFileDialog"
        keys = (0x56, "volcycle"), (0x2B, "+"), (0x1000015, "")
        manager = played(
            tmp_path / "manager.xml",
            AFTER_WELCOME,
            ("/menubar", "activate", "menuTools"),
            ("/menubar/menuTools", "activate", "actionManage_Plugins"),
            (f"{dialog}/splitter/localGroup/loadLocal", "activate", ""),
            (f"{dialog}/{files}", "filesSelected", PLUGIN),
            # Find its row, open it, and go down to Auto Load.
            *((plugins, "keyEvent", f"6,{key},0,{text},false,1") for key, text in keys),
        )
        with started(screen, manager, **options) as gui:
            box = gui.wait_for(lambda: marked_box() or "critical" in log.read_text())
            assert box is not True, log.read_text()
            gui.do("mousemove", *box, "click", 1, "sleep", 1)
            gui.do("windowfocus", gui.window("Plugin Manager"), "key", "Escape")
            gui.repeat(
                lambda: gui.do("windowfocus", gui.window("^ParaView [0-9]"), "key", "ctrl+q"),
                lambda: gui.process.poll() is not None,
            )
    # With no helper and no variable, Auto Load now brings the plugin.
    path = support.write_xyz(tmp_path / "ring.extxyz", [support.circle(14, 3.0)], "S" * 14)
    steps = played(
        tmp_path / "steps.xml",
        AFTER_WELCOME,
        ("/MainControlsToolbar/actionOpenData", "activate", ""),
        ("/FileOpenDialog", "filesSelected", path),
        APPLY,
        *from_menu("AlphaPersistence"),
        APPLY,
        (f"{FIELDS}/RadiiFrom/ComboBox", "activated", "Covalent radii"),
        APPLY,
        *from_menu("VolumeOptimalCycles"),
        APPLY,
        (f"{FIELDS}/SaveFigures/1QPushButton0", "activate", ""),
        ("/menubar", "activate", "menu_Macros"),
        ("/menubar/menu_Macros", "activate", "Save_Figures"),
    )
    cycle = tmp_path / "volcycle-figures" / "1" / "cycle.xyz"
    with options["stderr"], started(screen, steps, **options) as gui:
        gui.wait_for(lambda: "critical" in log.read_text() or cycle.with_name("view.png").exists())
        assert cycle.exists(), log.read_text()
        gui.wait_for(lambda: gui.rings() == "S" and marks() > 60)
        by_macro = tmp_path / "volcycle-figures" / "2" / "view.png"
        gui.wait_for(lambda: "critical" in log.read_text() or by_macro.exists())
        assert by_macro.exists(), log.read_text()
    assert "radii: covalent" in cycle.read_text() and len(vc.read(cycle)[0].points) == 14
    assert not complaints(log)


def test_a_failed_apply_leaves_no_display_behind(screen, tmp_path):
    def set_up(path):
        import json
        import os

        def note(*_):
            shown = {"radii": bench.diagram.ElementRadii, "from": str(bench.diagram.RadiiFrom)}
            for view, source in (bench.space_view, bench.picture), (bench.diagram_view, bench.plot):
                display = pv.GetDisplayProperties(source, view).GetClientSideObject()
                shown[source.GetXMLName()] = ds.summary(display.GetRenderedDataObject(0))
            with open("draft.json", "w") as stream:
                json.dump(shown, stream)
            os.replace("draft.json", "shown.json")

        bench = workbench.explore(path, bonds="none")
        pv.SetActiveSource(bench.diagram)
        for view in bench.space_view, bench.diagram_view:
            view.SMProxy.AddObserver("EndEvent", note)

    def shown():
        return json.loads(report.read_text()) if report.exists() else {}

    require("paraview", "xdotool")
    report, log = tmp_path / "shown.json", tmp_path / "log"
    field = f"{FIELDS}/ElementRadii/ElementRadii", "set_string"
    typing = played(tmp_path / "a.xml", (*field, "O=0.1"), APPLY, (*field, "O=0.1, S=0.1"), APPLY)
    start = script(set_up, tmp_path, support.two_rings(tmp_path / "rings.xyz"))
    options = f"--script={start}", typing, "--dr"
    with log.open("w") as stream, started(screen, *options, cwd=tmp_path, stderr=stream) as gui:
        gui.wait_for(lambda: shown().get("radii") == "O=0.1, S=0.1")
        gui.close("Output Messages")
        gui.repeat(
            lambda: gui.do("mousemove", *gui.wait_for(gui.dot), "click", 1),
            lambda: gui.rings() == "S",
        )
        gui.wait_for(lambda: shown()["CyclePicture"]["atoms"] == list(range(12, 26)))
    assert shown()["DiagramPlot"]["pairs"] == [26, 27] and "The text below" in shown()["from"]
    (message,) = complaints(log)
    assert "no radius for S" in message


def test_the_mouse_and_the_keys_steer_the_diagram(screen, tmp_path):
    def set_up(path):
        import json
        import os

        from volcycle.workbench.cameras import to_pixels

        def note(*_):
            view = bench.diagram_view.SMProxy
            plot, cycles = (
                step.GetClientSideObject().GetOutputDataObject
                for step in (bench.plot, bench.cycles)
            )
            width, height = view.GetRenderWindow().GetSize()
            written = {
                actor.GetInput(): np.multiply(actor.GetPosition(), (width, height)).tolist()
                for actor in view.GetClientSideObject().GetRenderer(1).GetViewProps()
                if actor.IsA("vtkTextActor") and actor.GetVisibility()
            }
            ids = ds.point_data(plot(0))["PairId"].tolist()
            pixels = to_pixels(view, ds.positions(plot(0))[:, :2]).tolist()
            seen = {
                "pointer": view.GetInteractor().GetEventPosition(),
                "written": written,
                "dots": dict(zip(ids, pixels, strict=True)),
                "picked": ds.point_data(cycles(6))["PairId"].tolist(),
                "edges": cycles(0).GetNumberOfCells(),
                "readout": ds.caption(bench.picture.GetClientSideObject()),
                "deaths": list(bench.plot.DeathRange),
            }
            with open("draft.json", "w") as stream:
                json.dump(seen, stream)
            os.replace("draft.json", "seen.json")

        bench = workbench.explore(path, torus=True, bonds="none")
        bench.cycles.PreferTight = 0
        bench.diagram_view.SMProxy.AddObserver("EndEvent", note)
        bench.diagram_view.GetInteractor().AddObserver("MouseMoveEvent", note)

    def seen():
        return json.loads(report.read_text())

    def move_to(pixel):
        gui.do("mousemove", round(left + pixel[0]), round(bottom - pixel[1]))

    def click(pixel, expected):
        move_to(pixel)
        gui.do("click", 1)
        gui.wait_for(lambda: seen()["picked"] == [expected])

    def dot(pair):
        return seen()["dots"][str(pair)]

    require("paraview", "xdotool")
    points = np.random.default_rng(3).random((40, 3)) * 8
    path, report, log = (tmp_path / name for name in ("gas.xyz", "seen.json", "log"))
    atoms = "".join(f"Ar {x!r} {y!r} {z!r}\n" for x, y, z in points.tolist())
    path.write_text(f'40\nLattice="8 0 0 0 8 0 0 0 8" pbc="T T T"\n{atoms}')
    diagram = vc.persistence(vc.alpha_filtration(points, lattice=8 * np.eye(3), torus=True))
    rings, cavities = (diagram.in_degree(degree).most_persistent(3) for degree in (1, 2))
    first, second, third = rings.pair_id.tolist()
    options = {"cwd": tmp_path, "stderr": log.open("w")}
    start = f"--script={script(set_up, tmp_path, str(path))}"
    with options["stderr"], started(screen, start, "--dr", **options) as gui:
        gui.wait_for(report.exists)
        gui.repeat(
            lambda: gui.do("mousemove", 1400, 690, "sleep", 1, "mousemove", 1400, 700),
            lambda: seen()["pointer"] != [0, 0],
        )
        gui.settle(seen)
        left, bottom = 1400 - seen()["pointer"][0], 700 + seen()["pointer"][1]
        assert f"Ring, pair {first}: Ar" in seen()["readout"]

        move_to(before := dot(second))
        life = f"born {rings.birth[1]:.4g}, dies {rings.death[1]:.4g}"
        gui.wait_for(lambda: f"pair {second}\n{life}" in seen()["written"])

        ticks = set(seen()["written"])
        for _ in range(3):
            deaths = seen()["deaths"]
            gui.do("click", 4)
            gui.wait_for(lambda was=deaths: seen()["deaths"] != was)
            gui.settle(seen)
        assert np.allclose(dot(second), before, atol=4)
        assert {text for text in set(seen()["written"]) - ticks if text[0].isdigit()}
        click(dot(second), second)
        assert f"{life} (squared radius, Å²)" in seen()["readout"]
        assert "\nproven optimal\n" in seen()["readout"]

        gui.do("key", "Home")
        gui.wait_for(lambda: seen()["deaths"] == [0, 0])
        gui.settle(seen)
        gui.do("key", "Right")
        gui.wait_for(lambda: seen()["picked"] == [third])
        gui.settle(seen)
        gui.do("key", "ctrl+z")
        gui.wait_for(lambda: seen()["picked"] == [second])

        essential = int(diagram.in_degree(1).pair_id[0])
        click(dot(essential), essential)
        assert "never dies" in seen()["readout"] and seen()["edges"] > 2

        click(np.add(seen()["written"]["○ cavities"], (20, 0)), int(cavities.pair_id[0]))
        assert set(map(int, seen()["dots"])) == set(diagram.in_degree(2).pair_id)
        click(dot(cavities.pair_id[1]), int(cavities.pair_id[1]))
        assert seen()["readout"].startswith(f"Cavity, pair {cavities.pair_id[1]}")
    assert not complaints(log)
