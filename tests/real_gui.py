"""The real GUI, driven with the mouse and watched on the screen."""

import re
import subprocess
import time
from contextlib import contextmanager

import numpy as np

from real_paraview import VOLCYCLE

PANEL = "/propertiesDock/propertiesPanel"
FIELDS = (
    f"{PANEL}/scrollArea/qt_scrollarea_viewport/scrollAreaWidgetContents/PropertiesFrame/ProxyPanel"
)
APPLY = f"{PANEL}/Accept", "activate", ""
AFTER_WELCOME = "", "pause", 1500


def complaints(log):
    return re.findall(r"^.*(?:Error|Warning|ERROR|Traceback|volcycle:).*$", log.read_text(), re.M)


def from_menu(name):
    return ("/menubar", "activate", "menuFilters"), (
        "/menubar/menuFilters/Persistence",
        "activate",
        name,
    )


class Gui:
    def __init__(self, screen):
        self.screen = screen

    def do(self, *words):
        subprocess.run(["xdotool", *map(str, words)], capture_output=True)

    def pixels(self):
        """Red, green and blue planes, from the X window dump that Xvfb draws into."""
        dump = np.fromfile(self.screen, np.uint8)[-1600 * 1000 * 4 :]
        return dump.reshape(1000, 1600, 4).transpose(2, 0, 1)[2::-1].astype(np.int16, order="C")

    def rings(self):
        """The elements whose atoms are large in the 3D view."""
        red, green, blue = self.pixels()[:, 210:940, 310:930]
        colours = {
            "O": (red > 120) & (green < 30),
            "S": (red > 120) & (abs(red - green) < 6) & (blue < 60),
        }
        return "".join(element for element, mask in colours.items() if mask.sum() > 1500)

    def dot(self):
        """Where the one pair that is not picked lies in the diagram, if it is drawn."""
        red, green, blue = self.pixels()[:, 210:940, 970:1590]
        rows, columns = np.nonzero(
            (abs(red - 26) < 4) & (abs(green - 89) < 4) & (abs(blue - 217) < 4)
        )
        top = rows < rows.min(initial=999) + 12
        return (int(columns[top].mean()) + 970, int(rows[top].mean()) + 210) if len(rows) else None

    def wait_for(self, condition):
        for _ in range(1800):
            if result := condition():
                return result
            time.sleep(0.1)
        raise AssertionError("the GUI never got there")

    def repeat(self, action, condition):
        """A GUI that is still starting up drops its input."""
        for _ in range(8):
            time.sleep(0.5)
            action()
            for _ in range(100):
                if condition():
                    return
                time.sleep(0.1)
        raise AssertionError("the GUI never answered")

    def settle(self, look):
        """Until what is seen has stopped changing."""
        before = None
        while (now := look()) != before:
            before = now
            time.sleep(1)

    def close(self, title):
        for window in self.windows(title):
            self.do("windowunmap", window)

    def windows(self, title):
        """A search is given up if any window closes meanwhile, which must not pass for "none"."""
        command = ["xdotool", "search", "--onlyvisible", "--name", title]
        while True:
            search = subprocess.run(command, capture_output=True, text=True)
            if "BadWindow" not in search.stderr:
                return search.stdout.split()

    def window(self, title):
        return self.wait_for(lambda: self.windows(title))[0]


@contextmanager
def started(screen, *arguments, program=(*VOLCYCLE, "paraview"), **options):
    """Without --dr it is a user's ParaView, and greets them. Its buttons must work."""
    gui = Gui(screen)
    with subprocess.Popen([*program, *arguments], **options) as gui.process:
        try:
            window = gui.window("^ParaView [0-9]")
            if "--dr" not in arguments:
                welcome = gui.window("^Welcome")
                gui.repeat(
                    lambda: gui.do("windowfocus", welcome, "sleep", 0.2, "key", "Escape"),
                    lambda: not gui.windows("^Welcome"),
                )
            gui.do(
                "windowsize", window, 1600, 1000, "windowmove", window, 0, 0, "windowfocus", window
            )
            yield gui
        finally:
            gui.process.kill()


def played(path, *events):
    """The option that makes ParaView's own player do these: an object, a command, its argument."""
    rows = (
        f'<pqevent object="pqClientMainWindow{target}" command="{command}" arguments="{argument}"/>'
        for target, command, argument in events
    )
    path.write_text(f"<pqevents>{''.join(rows)}</pqevents>")
    return f"--test-script={path}"
