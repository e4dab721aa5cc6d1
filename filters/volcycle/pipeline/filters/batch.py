"""Every frame of a trajectory to files, spread over ranks, and resumable."""

from __future__ import annotations

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from ...cycles.options import Options
from ...cycles.results import ResultSet
from ...homology.diagram import Diagram
from ...inputs.atoms.atoms import Atoms
from ...inputs.atoms.trajectory_bonds import tried_frames
from ...inputs.options import AUTO, NONE
from ...inputs.recipes.recipe import FORMAT_VERSION, Recipe
from ...inputs.resolving import resolve
from ...picks.choosing import longest_lived
from ...picks.representing import representatives
from ...readers.image import is_image, read_stack, squeezed
from ...readers.images.layers import Reading
from ...readers.images.slices import slices_of
from ...runtime.durable import atomically
from ...runtime.jobs import claimed, resume
from ...runtime.progress import progress, step
from ...solvers.solutions import Status
from ...storage import former_batches, former_files
from ...storage.recovering import with_rounding_of
from ..bridge.convert import table
from ..bridge.ranks import Ranks
from ..bridge.writers import write_grid, write_table
from ..inputs.settings import choice_of, follow_bonds_of, request_of
from ..outputs.diagram_files import read_recipe
from ..outputs.diagrams import whole_diagram, with_decisions
from ..outputs.results import ResultPorts
from ..state.cache import forget
from ..state.receiving import pairs_of_recipe
from ..state.solving import solve_by_degree, warn_of_statuses
from .algorithm import Ports
from .reader import FileSource

_GRIDS = "diagram", "cycles", "volumes"
_STAMP = "stamp.json"
_OF_CYCLES = "Degree", "Count", "SkipNearSurface", "SkipUnbonded", "FollowBonds", "Epsilon", "Cost"


class TrajectoryBatch(FileSource):
    def compute(self, data: Any) -> Ports:
        ranks, self._is_image = self.ranks, is_image(self.settings.FileName)
        # A growing file may show each rank another length.
        count = 1 if self._is_image else min(ranks.gather(lambda: len(self.frames())))
        if not self.settings.Folder:
            raise ValueError("Folder is empty: name the folder to write to.")
        self._settled = ranks.on_first(lambda: self._settings_of_folder(count))
        with claimed(Path(self.settings.Folder), ranks):
            return self._run(count)

    def _run(self, count: int) -> Ports:
        ranks = self.ranks
        pending = resume(range(count), self._is_done, partial(self._write_all, count=count), ranks)
        frames = table(ranks.on_first(lambda: self._summary(count, pending)))
        decisions = ranks.on_first(lambda: self._stamp(0).get("decisions", {}))
        return {"Frames": with_decisions(decisions, frames)}

    def _folder(self, frame: int) -> Path:
        return Path(self.settings.Folder) / f"frame_{frame:06d}"

    def _stamp(self, frame: int) -> dict[str, Any]:
        file = self._folder(frame) / _STAMP
        return former_batches.read_stamp(file) if file.exists() else {}

    def _recipe(self, frame: int, settings: SimpleNamespace) -> Recipe:
        request = request_of(settings)
        if not self._is_image:
            atoms = Atoms.of_frame(self.frame(frame, settings))
            return resolve(replace(atoms, trajectory=self.trajectory()), request, self.warn)
        rules = former_files.rules_then(settings.FormatVersion)
        reading = Reading(**request.for_reader("read_image"), keeps_colours=False, rules=rules)
        image = squeezed(read_stack(slices_of(settings.FileName), reading))
        for text in image.warnings:
            self.warn(f"{settings.FileName}: {text}")
        return resolve(image, request.for_axes(image.values.ndim), self.warn)

    def _settings_of_folder(self, count: int) -> SimpleNamespace:
        """All frames get one rule for bonds, and a folder is finished as it was begun."""
        settings = SimpleNamespace(**vars(self.settings))
        for frame in range(count):
            if former_batches.is_former_stamp(stamp := self._stamp(frame)):
                for former in former_batches.former_settings(settings, stamp):
                    with suppress(ValueError):  # They may ask for what the file lacks.
                        if self._holds(frame, former):
                            return former
                break
            if stamp:
                settings.FormatVersion = stamp["format"]
                break
        if self._is_auto:
            settings.Bonds = self._auto_rule(count, settings)
        return settings

    @property
    def _is_auto(self) -> bool:
        return self.settings.Bonds.strip().lower() == AUTO and not self._is_image

    def _auto_rule(self, count: int, settings: SimpleNamespace) -> str:
        """What the folder was begun with, if it has a rule: the file may have grown since."""
        for stamp in map(self._stamp, range(count)):
            if stamp.get("auto_bonds", NONE) != NONE:
                return str(stamp["auto_bonds"])
        of_all = SimpleNamespace(**vars(settings) | {"Select": ""})
        tried = [0] if request_of(settings).rules.auto_rule else tried_frames(count)
        rules = (self._recipe(frame, of_all).decisions["bonds"] for frame in tried)
        return next((rule for rule in rules if rule != NONE), NONE)

    def _holds(self, frame: int, settings: SimpleNamespace) -> bool:
        """Whether the frame's folder is of these atoms and these settings."""
        stamp, recipe = self._stamp(frame), self._recipe(frame, settings)
        if stamp.get("question") == _question(recipe, settings):
            return True
        file = self._folder(frame) / "diagram.vtu"
        if not file.is_file() or (saved := read_recipe(file)) is None:
            return False
        recipe = with_rounding_of(saved, recipe)
        if not former_batches.is_former_stamp(stamp):
            return stamp.get("question") == _question(recipe, settings)
        is_asked = stamp["request"] == former_batches.former_request(recipe, settings)
        return is_asked and former_batches.have_same_names(saved, recipe)

    def _is_done(self, frame: int) -> bool:
        if not (folder := self._folder(frame)).exists():
            return False
        progress(f"Checking frame {frame}", 0.0)
        settings = self._settled
        if self._is_auto and self._stamp(frame).get("auto_bonds") == NONE:
            settings = SimpleNamespace(**vars(settings) | {"Bonds": NONE})  # No network had formed.
        if not self._holds(frame, settings):
            raise ValueError(
                f"{folder} holds the result of other atoms or settings. Choose another Folder, or "
                "remove that one."
            )
        return settings.Bonds == self._settled.Bonds and not self._stamp(frame)["out_of_time"]

    def _write_all(self, frames: Sequence[int], ranks: Ranks, count: int) -> None:
        for frame in frames:
            with step(f"Frame {frame:,} of {count:,}", frame, count):
                self._write(frame, ranks)

    def _write(self, frame: int, ranks: Ranks) -> None:
        settings = self._settled
        given = pairs_of_recipe(self._recipe(frame, settings), ranks, self.warn)
        forget(given.recipe)  # No frame is needed again, so memory stays that of one.
        pairs = longest_lived(given.pairs, choice_of(settings), self.warn)
        options = Options(False, self.deadline(), by_size=self.choice("Cost", (False, True)))
        follow_bonds = follow_bonds_of(settings, settings.Epsilon)

        def solve(some: Diagram) -> ResultSet:
            return representatives(some, options, follow_bonds, settings.Epsilon)

        result_sets = solve_by_degree(pairs, solve, ranks)
        warn_of_statuses(result_sets, self.warn)
        statuses = np.concatenate([np.empty(0), *(result_set.status for result_set in result_sets)])
        stamp = {
            "format": settings.FormatVersion or FORMAT_VERSION,  # Whose rules the settings follow.
            "question": _question(given.recipe, settings),
            "decisions": given.recipe.decisions,
            "pairs": len(pairs),
            "unproven": int((statuses != Status.OPTIMAL).sum()),
            "out_of_time": int((statuses == Status.TIME_LIMIT).sum()),
        } | ({"auto_bonds": settings.Bonds} if self._is_auto else {})

        def write() -> None:
            ports = ResultPorts(given, result_sets)
            grids = whole_diagram(given), ports.cycles(), ports.volumes()
            with atomically(self._folder(frame), last=_STAMP) as draft:
                draft.mkdir()
                for name, grid in zip(_GRIDS, grids, strict=True):
                    write_grid(grid, draft / f"{name}.vtu")
                write_table(ports.measures(), draft / "measures.csv")
                (draft / _STAMP).write_text(json.dumps(stamp))

        ranks.on_first(write)

    def _summary(self, count: int, computed: list[int]) -> dict[str, Any]:
        """Also writes the collections that open all frames as one animation."""
        folders = [self._folder(frame) for frame in range(count)]
        for name in _GRIDS:
            entries = "".join(
                f'<DataSet timestep="{frame}" file="{folder.name}/{name}.vtu"/>\n'
                for frame, folder in enumerate(folders)
            )
            with atomically(Path(self.settings.Folder) / f"{name}.pvd") as draft:
                draft.write_text(
                    f'<VTKFile type="Collection"><Collection>\n{entries}</Collection></VTKFile>\n'
                )
        stamps = [self._stamp(frame) for frame in range(count)]
        unproven = np.array([stamp["unproven"] for stamp in stamps])
        if unproven.any():
            self.warn(
                f"{unproven.sum()} pairs are not proven optimal: see each frame's measures.csv."
            )
        return {
            "Frame": np.arange(count),
            "Pairs": np.array([stamp["pairs"] for stamp in stamps]),
            "Unproven": unproven,
            "Resumed": ~np.isin(np.arange(count), computed),
        }


def _question(recipe: Recipe, settings: SimpleNamespace) -> dict[str, Any]:
    return {"digest": recipe.digest, **{name: getattr(settings, name) for name in _OF_CYCLES}}
