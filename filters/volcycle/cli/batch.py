"""What `volcycle batch` runs, in plain Python or in pvbatch: `TrajectoryBatch` on each file."""

import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from volcycle.inputs.options import Request, Search
from volcycle.launcher.programs import say, tell
from volcycle.names import DECISIONS
from volcycle.pipeline.bridge.convert import column, columns_of
from volcycle.pipeline.bridge.ranks import Ranks
from volcycle.pipeline.filters.batch import TrajectoryBatch
from volcycle.pipeline.inputs.settings import settings_for
from volcycle.runtime.progress import progress_bar


def configured(file: str, folder: Path, options: dict[str, Any]) -> TrajectoryBatch:
    job = TrajectoryBatch()
    search, others = Search.split_off(options)
    settings = settings_for(search) | settings_for(Request.typed(**others))
    vars(job.settings).update(settings, FileName=file, Folder=str(folder))
    return job


def run(file: str, folder: Path, options: dict[str, Any], ranks: Ranks) -> None:
    job = ranks.together(lambda: configured(file, folder, options))
    job.ranks = ranks
    with progress_bar():
        table = job.compute(None)["Frames"]
    frames, decisions = columns_of(table.GetRowData()), column(table.GetFieldData(), DECISIONS)
    warnings = "\n".join(ranks.gather(job.GetLastWarnings)).splitlines()
    if ranks.rank:
        return
    for text in filter(None, dict.fromkeys(warnings)):
        say(text)
    tell(
        f"{Path(file).name}{'' if decisions is None else f' ({decisions[0]})'}: "
        f"{frames['Pairs'].sum():,} pairs of {len(frames['Pairs']):,} frames are in {folder}. "
        f"{frames['Resumed'].sum():,} frames were there already."
    )


def main(ranks: Ranks, files: list[str], output: str, **options: Any) -> None:
    folders = [Path(output, Path(file).name) for file in files]
    if len(set(folders)) < len(files):
        raise ValueError(
            "Two files have one name, and so one folder. Run them apart, or rename one."
        )
    jobs = list(zip(files, folders if len(files) > 1 else [Path(output)], strict=True))

    def run_all(some: Sequence[tuple[str, Path]], sharers: Ranks) -> None:
        for file, folder in some:
            run(file, folder, options, sharers)

    ranks.share(jobs, run_all)


world = Ranks()
try:
    world = Ranks.world() if Ranks.world().size > 1 else Ranks.launched()
    main(world, **json.loads(os.environ["VOLCYCLE_REQUEST"]))
except (ValueError, OSError, ImportError) as error:
    sys.exit(1 if world.rank else f"volcycle: {error}")
except MemoryError:
    sys.exit("volcycle: Memory ran out. Use fewer ranks on each node, or ask for fewer pairs.")
except KeyboardInterrupt:
    sys.exit(130)
