"""What `volcycle batch` runs, in plain Python or in pvbatch: `TrajectoryBatch` on each file."""

import json
import os
import sys
from pathlib import Path
from typing import Any

from volcycle.core import progress_bar
from volcycle.launcher.programs import say
from volcycle.pipeline.bridge.convert import columns_of
from volcycle.pipeline.bridge.ranks import Ranks
from volcycle.pipeline.filters import TrajectoryBatch
from volcycle.recipes.atoms import Atoms
from volcycle.recipes.bonds import AUTO, COVALENT
from volcycle.recipes.cells import cell_settings
from volcycle.recipes.radii import own_sizes

_PROPERTIES = {
    "radii": "ElementRadii",
    "bonds": "Bonds",
    "topology": "Topology",
    "degree": "Degree",
    "epsilon": "Epsilon",
    "count": "Count",
    "time_limit": "TimeLimit",
}


def configured(file: str, folder: Path, options: dict[str, Any]) -> TrajectoryBatch:
    """What the options leave open follows the file's first frame, as in the workbench."""
    job = TrajectoryBatch()
    given = {name: options[key] for key, name in _PROPERTIES.items() if options[key] is not None}
    cell = cell_settings(options["cell"]) if options["cell"] else {}
    settings = job.settings
    vars(settings).update(given, FileName=file, Folder=str(folder), **cell)
    atoms = Atoms.of_frame(job.frame(0))
    periodic = options["periodic"]
    settings.Periodic = int(bool(cell) or atoms.declares_periodic if periodic is None else periodic)
    if not options["radii"]:
        vars(settings).update(own_sizes(n for n, array in atoms.arrays.items() if array.ndim == 1))
    if settings.Bonds == AUTO:
        settings.Bonds = COVALENT if "bonds" in job.recipe(0).data else ""
    return job


def run(file: str, folder: Path, options: dict[str, Any], ranks: Ranks) -> None:
    job = ranks.together(lambda: configured(file, folder, options))
    job.ranks = ranks
    with progress_bar():
        frames = columns_of(job.compute(None)["Frames"].GetRowData())
    warnings = "\n".join(ranks.gather(job.GetLastWarnings)).splitlines()
    if ranks.rank:
        return
    for text in filter(None, dict.fromkeys(warnings)):
        say(text)
    box = "periodic cell" if job.settings.Periodic else "open box"
    print(
        f"{Path(file).name} ({box}, bonds: {job.settings.Bonds or 'none'}): "
        f"{frames['Pairs'].sum():,} pairs of {len(frames['Pairs']):,} frames are in {folder}. "
        f"{frames['Resumed'].sum():,} frames were there already.",
        flush=True,
    )


def main(ranks: Ranks, files: list[str], output: str, **options: Any) -> None:
    folders = [Path(output, Path(file).name) for file in files]
    if len(set(folders)) < len(files):
        raise ValueError(
            "Two files have one name, and so one folder. Run them apart, or rename one."
        )
    jobs = list(zip(files, folders if len(files) > 1 else [Path(output)], strict=True))
    # Files go to ranks whole; those left over are shared out frame by frame.
    whole = len(jobs) - len(jobs) % ranks.size

    def run_all(some: list[tuple[str, Path]], sharers: Ranks) -> None:
        for file, folder in some:
            run(file, folder, options, sharers)

    ranks.together(lambda: run_all(jobs[ranks.rank : whole : ranks.size], Ranks()))
    run_all(jobs[whole:], ranks)


world = Ranks()
try:
    world = Ranks.launched()
    main(world, **json.loads(os.environ["VOLCYCLE_REQUEST"]))
except (ValueError, OSError, ImportError) as error:
    sys.exit(1 if world.rank else f"volcycle: {error}")
except MemoryError:
    sys.exit("volcycle: Memory ran out. Use fewer ranks on each node, or ask for fewer pairs.")
except KeyboardInterrupt:
    sys.exit(130)
