"""Progress and cancellation. Only the thread that began a job calls its listener."""

from __future__ import annotations

import contextvars
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

Listener = Callable[[str, float], None]

_QUIET_SECONDS = 1.0  # Shorter work shows no bar.


class Cancelled(Exception):
    """The user asked to stop."""


@dataclass
class _Job:
    listener: Listener | None = None
    thread: int = field(default_factory=threading.get_ident)
    text: str = ""
    fraction: float = 0.0


_job: contextvars.ContextVar[_Job | None] = contextvars.ContextVar("job", default=None)
_stops: contextvars.ContextVar[tuple[threading.Event, ...]] = contextvars.ContextVar(
    "stops", default=()
)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Send progress to the listener, which may raise Cancelled."""
    token = _job.set(_Job(listener))
    try:
        yield
    finally:
        _job.reset(token)


@contextmanager
def progress_bar() -> Iterator[None]:
    """Show progress to a user who watches, unless somebody listens already."""
    if _job.get() or not _is_watched():
        yield
        return
    from tqdm import tqdm

    layout = "{bar:20} {desc}"
    with tqdm(total=1, bar_format=layout, delay=_QUIET_SECONDS, leave=False, miniters=0) as bar:

        def show(text: str, fraction: float) -> None:
            bar.set_description_str(text, refresh=False)
            bar.update(fraction - bar.n)

        with listening(show):
            yield


def _is_watched() -> bool:
    """In a terminal or a notebook, but not in a log file."""
    is_terminal = getattr(sys.stderr, "isatty", bool)()
    return bool(is_terminal) or type(sys.stderr).__module__.startswith("ipykernel")


@contextmanager
def step(text: str, done: int, count: int) -> Iterator[None]:
    """One of `count` equal parts of a longer job, as whose progress its own is reported."""
    outer = _job.get()
    if outer is None:
        yield
        return
    with listening(lambda inner, _: _report_to(outer, f"{text}. {inner}", done / count)):
        checkpoint()
        yield


def _report_to(job: _Job, text: str, fraction: float) -> None:
    if job.listener and job.thread == threading.get_ident():
        job.listener(text, fraction)


def progress(text: str, fraction: float) -> None:
    if job := _job.get():
        job.text, job.fraction = text, fraction
    checkpoint()


def announce(text: str) -> None:
    """Explain a wait: to the listener as progress, or else on stderr."""
    if job := _job.get():
        job.text = text
    elif sys.stderr:
        print(f"volcycle: {text}", file=sys.stderr, flush=True)


def checkpoint() -> None:
    """Give up here if nobody waits for the result any more."""
    if any(stop.is_set() for stop in _stops.get()):
        raise Cancelled
    job = _job.get()
    if job and job.listener and job.thread == threading.get_ident():
        job.listener(job.text, job.fraction)


def give_up_on(stop: threading.Event) -> None:
    """Make the checkpoints of this context, and of those that it starts, heed one more event."""
    _stops.set((*_stops.get(), stop))
