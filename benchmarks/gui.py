"""The GUI: from the command to its picture, and playing a trajectory. It needs a display."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from harness import duration, row, table

from inputs import DATA

# Each ends by writing down when it was done, or how long a frame took.
REPORT = """
import os, time
def report(seconds):
    with open(os.environ["REPORT"], "w") as stream:
        stream.write(str(seconds))
    os._exit(0)
"""
NOTHING = "report(time.time())"
OPEN = """
import runpy, volcycle.workbench as workbench
explore = workbench.explore
workbench.explore = lambda **options: (explore(**options), report(time.time()))
runpy.run_module("volcycle.cli.open_file")
"""
PLAY = f"""
from paraview import simple
from volcycle.workbench import explore
bench = explore({str(DATA / "ges2.xyz")!r}, bonds="auto")
rows = bench.cycles.GetClientSideObject().GetOutputDataObject(4).GetRowData()
bench.cycles.PairIds = [rows.GetArray("PairId").GetValue(0)]
scene = simple.GetAnimationScene()
simple.Render(bench.space_view)
scene.GoToNext()
start = time.time()
scene.Play()
report((time.time() - start) / (len(bench.source.TimestepValues) - 2))
"""


def reported(command, script, **variables):
    """What the script reports, and when the command began."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "script.py")).write_text(REPORT + script)
        variables = {**os.environ, **variables, "REPORT": f"{folder}/report"}
        start = time.time()
        subprocess.run([*command, "--dr", f"--script={path}"], env=variables, capture_output=True)
        return float(Path(variables["REPORT"]).read_text()), start


def main():
    ours = [sys.executable, "-m", "volcycle", "paraview"]
    request = json.dumps({"source": [str(DATA / "LTA_SI.cif")], "bonds": "auto"})
    table("In the GUI, median of 3", "Time")
    for title, command, script, variables in (
        ("ParaView alone starts", ["paraview"], NOTHING, {}),
        (
            "From `volcycle paraview LTA_SI.cif` to its picture",
            ours,
            OPEN,
            {"VOLCYCLE_OPEN": request},
        ),
    ):
        runs = [reported(command, script, **variables) for _ in range(3)]
        row(title, duration(statistics.median(end - start for end, start in runs)))
    frame = statistics.median(reported(ours, PLAY)[0] for _ in range(3))
    row("A frame of `ges2.xyz` in playback, with a picked ring", duration(frame))
