"""Keeping a time limit while a step that cannot be interrupted is still running."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import copy_context

from ..runtime.progress import Cancelled, listening, progress, progress_bar

_POLL_SECONDS = 0.05


@progress_bar()
def run_until(deadline: float, text: str, job: Callable[[], object]) -> None:
    """Runs the job, or stops waiting for it at the deadline. It then ends at its next checkpoint,
    so it must leave its results where the caller can copy them at any moment."""
    if deadline == math.inf:
        job()
        return
    abandoned = threading.Event()
    latest = [(text, 0.0)]

    def listen(text: str, fraction: float) -> None:
        if text:
            latest[0] = text, fraction
        if abandoned.is_set():
            raise Cancelled

    def work() -> None:
        with listening(listen):
            job()

    executor = ThreadPoolExecutor(1)
    try:
        future = executor.submit(copy_context().run, work)
        while not wait([future], _POLL_SECONDS).done:
            if time.monotonic() > deadline:
                return
            progress(*latest[0])
        future.result()
    finally:
        abandoned.set()
        executor.shutdown(wait=False)
