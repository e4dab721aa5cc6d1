"""Many files to one table: on all cores or ranks, and resumable.

Each row goes into a journal as soon as it is done, under a digest of the file and the options. The
table is written from the journal, so it is the same however the work was shared or interrupted.
"""

from __future__ import annotations

import csv
import hashlib
import json
import math
import multiprocessing
import os
import shutil
import signal
import sys
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from functools import partial
from pathlib import Path
from threading import Thread
from typing import Any, NamedTuple

from tqdm import tqdm

from .. import __version__
from ..inputs.options import Request
from ..readers.images.layers import Reading
from ..readers.sources import files_behind, inputs_of
from ..runtime.durable import atomically
from ..runtime.jobs import claimed, resume
from ..runtime.ranks import Ranks
from ..runtime.threads import thread_count
from ..storage import former_tables
from .pore_rows import ERROR, FRAMES, WARNINGS, Row, request_of, row_of

_FIRST = "File", "Frame"
_NAMING_FILES = "topology", "mask"  # Options.
_LOGGED_EVERY = 30  # Seconds between reports of progress where no terminal shows them.
_DIED = "The process that measured it was ended, most likely for lack of memory."


class _Task(NamedTuple):
    file: str
    frame: int
    digest: str

    @property
    def key(self) -> str:
        return f"{self.digest}/{self.frame}"


def screen(named: list[str], output: str, options: dict[str, Any], ranks: Ranks) -> None:
    table, journal = Path(output), Path(f"{output}.journal")
    request, _ = request_of(options)
    ranks.on_first(lambda: _refuse_to_replace(table))
    files = ranks.on_first(lambda: _listed(named, [table, journal], request))
    with claimed(journal, ranks):
        ranks.on_first(lambda: _keep_if_former(table, journal))
        done, former = ranks.on_first(lambda: _done_in(journal))

        def first_task(file: str) -> _Task:
            earlier = _Task(file, 0, former_tables.former_digest(file, options) if former else "")
            return earlier if earlier.key in done else _Task(file, 0, _digest(file, options))

        firsts = ranks.on_first(lambda: list(map(first_task, files)))

        def work(tasks: Sequence[_Task], sharers: Ranks) -> None:
            mine = tasks[sharers.rank :: sharers.size]
            sharers.together(lambda: _measure(mine, options, journal, ranks))

        def measure(tasks: list[_Task]) -> None:
            resume(tasks, lambda task: task.key in done, work, ranks)

        try:
            measure(firsts)  # That tells how many frames each file has.
            tasks = ranks.on_first(lambda: _all_frames(firsts, _rows_in(journal)))
            measure([task for task in tasks if task.frame])
        except KeyboardInterrupt:
            if not (ranks.rank or table.exists()):
                _write(table, firsts, _rows_in(journal))
            raise
        errors = ranks.on_first(lambda: _write(table, firsts, _rows_in(journal)))
    if len(errors) == len(tasks):
        raise ValueError(f"No file could be measured: see {table}. The first says: {errors[0]}")
    if not ranks.rank:
        resumed = sum(task.key in done for task in tasks)
        print(
            f"{len(tasks):,} {'row is' if len(tasks) == 1 else 'rows are'} in {table}. "
            f"{resumed:,} were there already, and "
            f"{len(errors):,} have an error."
        )
        if kept := sum(task.key in former for task in tasks):
            print(
                f"{kept:,} are from volcycle {former_tables.RELEASE}, and lack the newer columns. "
                "To measure them anew, choose another output."
            )


def _refuse_to_replace(table: Path) -> None:
    if table.is_dir():
        raise ValueError(f"{table} is a folder: name the table, as in {table / 'pores.csv'}.")
    header = _header_of(table)
    if header and not (header.startswith(",".join(_FIRST)) and header.endswith(ERROR)):
        raise ValueError(f"{table} exists, and is no table of pores. Choose another output.")


def _header_of(table: Path) -> str:
    if not table.exists():
        return ""
    with table.open(encoding="utf-8-sig", errors="replace") as stream:
        return stream.readline(10_000).strip()


def _keep_if_former(table: Path, journal: Path) -> None:
    """Without its journal, the same command may not give its rows again."""
    copy = journal / f"table_{former_tables.RELEASE}.csv"
    if former_tables.is_former(_header_of(table).split(",")) and not copy.exists():
        with atomically(copy) as draft:
            shutil.copyfile(table, draft)
        print(f"{table} is from volcycle {former_tables.RELEASE}. A copy of it stays in {copy}.")


def _listed(named: list[str], own: list[Path], request: Request) -> list[str]:
    reading, ours = Reading(**request.for_reader("read_image")), {path.resolve() for path in own}
    names = (name for name in named if Path(name).resolve() not in ours)
    inputs = (one for name in names for one in inputs_of(name, reading))
    if not (found := [one for one in inputs if Path(one).resolve() not in ours]):
        raise ValueError("The table cannot be its own input: name the files to measure.")
    return list(dict.fromkeys(found))


def _digest(file: str, options: dict[str, Any]) -> str:
    """Of all that a row depends on, which includes the files that options name."""
    digest = hashlib.sha256(json.dumps([__version__, file, options], sort_keys=True).encode())
    further = [options[name] for name in _NAMING_FILES if options.get(name)]
    for path in files_behind([file, *further]):
        with suppress(OSError), path.open("rb") as stream:  # The file's row will name the cause.
            digest.update(os.fsencode(path.name))
            for chunk in iter(partial(stream.read, 1 << 20), b""):
                digest.update(chunk)
    return digest.hexdigest()


def _rows_in(journal: Path) -> dict[str, Row]:
    """The last of each key, unless an earlier one succeeded."""
    rows: dict[str, Row] = {}
    for part in sorted(journal.glob("*.jsonl"), key=lambda part: part.stat().st_mtime_ns):
        with part.open("rb") as stream:
            for line in stream:
                with suppress(ValueError):  # A crash has cut it off.
                    key, row = json.loads(line)
                    if key not in rows or ERROR in rows[key]:
                        rows[key] = row
    return rows


def _done_in(journal: Path) -> tuple[set[str], set[str]]:
    """The keys of the rows that succeeded, and of those that an earlier release measured."""
    done = {key: row for key, row in _rows_in(journal).items() if ERROR not in row}
    return set(done), {key for key, row in done.items() if former_tables.is_former(row)}


def _all_frames(firsts: list[_Task], rows: dict[str, Row]) -> list[_Task]:
    return [
        first._replace(frame=frame)
        for first in firsts
        for frame in range(rows.get(first.key, {}).get(FRAMES, 1))
    ]


def _measure(tasks: Sequence[_Task], options: dict[str, Any], journal: Path, ranks: Ranks) -> None:
    if not tasks:
        return
    workers = min(thread_count(), len(tasks)) if ranks.size == 1 else 1
    if workers > 1:
        results = _in_processes(tasks, options, workers)
    else:
        results = ((task, row_of(task.file, task.frame, options)) for task in tasks)
    shown = tqdm(
        results,
        desc=f"Rank 0 of {ranks.size}" if ranks.size > 1 else "Measuring",
        total=len(tasks),
        unit="row",
        disable=ranks.rank > 0,
        mininterval=0.1 if sys.stderr.isatty() else _LOGGED_EVERY,
        maxinterval=math.inf,
        miniters=1,
    )
    with (journal / f"rank_{ranks.rank}.jsonl").open("a") as stream:
        for task, row in shown:
            # The line begins with the break, which ends one that a crash has cut off.
            stream.write("\n" + json.dumps([task.key, row]))
            stream.flush()


def _in_processes(
    tasks: Sequence[_Task], options: dict[str, Any], workers: int
) -> Iterator[tuple[_Task, Row]]:
    """Small crystals spend their time in Python, where threads would wait for one another.

    Each worker is a pool of its own, so that one that dies takes only its own task with it.
    """
    context, waiting = multiprocessing.get_context("spawn"), deque(tasks)
    new_pool = partial(ProcessPoolExecutor, 1, context, _prepare, (thread_count() // workers,))
    running: dict[Future[Row], tuple[_Task, ProcessPoolExecutor]] = {}

    def give_next(pool: ProcessPoolExecutor) -> None:
        if waiting:
            task = waiting.popleft()
            running[pool.submit(row_of, task.file, task.frame, options)] = task, pool
        else:
            pool.shutdown()

    try:
        for _ in range(workers):
            give_next(new_pool())
        while running:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                task, pool = running.pop(future)
                try:
                    row = future.result()
                except BrokenProcessPool:
                    row, pool = {ERROR: _DIED}, new_pool()
                yield task, row
                give_next(pool)
    finally:
        for child in multiprocessing.active_children():
            child.terminate()


def _prepare(threads: int) -> None:
    """A worker leaves Ctrl-C to the command, and ends when that has ended in any way."""

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.environ["VOLCYCLE_THREADS"] = str(threads)
    Thread(target=end_with_parent, daemon=True).start()


def _write(table: Path, firsts: list[_Task], journal: dict[str, Row]) -> list[str]:
    """Returns the errors."""
    rows = [
        {**dict(zip(_FIRST, task, strict=False)), **journal[task.key]}
        for task in _all_frames(firsts, journal)
        if task.key in journal
    ]
    rows = [former_tables.updated(row) if former_tables.is_former(row) else row for row in rows]
    last = [WARNINGS, ERROR]
    names = dict.fromkeys([*_FIRST, *(name for row in rows for name in row)])
    columns = [name for name in names if name not in (FRAMES, *last)] + last
    with (
        atomically(table) as draft,
        draft.open("w", newline="", encoding="utf-8", errors="backslashreplace") as stream,
    ):
        cells = ([_cell(row.get(name, "")) for name in columns] for row in rows)
        csv.writer(stream).writerows([columns, *cells])
    return [row[ERROR] for row in rows if ERROR in row]


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.10g}"
    # A spreadsheet would take such a text for a formula.
    is_risky = isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{value}" if is_risky else value
