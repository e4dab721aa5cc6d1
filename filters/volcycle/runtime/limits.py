"""The largest input and output, refused before memory runs out."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from .memory import free_memory

MAX_POINTS = 5_000_000
MAX_SIMPLICES = 160_000_000
MAX_VOXELS = 1024**3
MAX_STORED_VOXELS = 512**3  # Of an image, or a window of one, whose cells have 32-bit indices.
MAX_LOOPS_TIMES_TRIANGLES = 5_000_000_000  # In the search for a surface's shortest loops.
MAX_OUTPUT_CELLS = 50_000_000

# Peak bytes per item, measured and rounded up.
BYTES_PER_SIMPLEX = 110
BYTES_PER_STORED_VOXEL = 300
BYTES_PER_OUTPUT_CELL = 100
BYTES_PER_DRAWN_CORNER = 100

_ALWAYS_FREE = 2**26  # Bytes that are not worth asking the system about.


def require(count: float, limit: int, bytes_each: int, what: str, cure: str) -> None:
    """Refuse a count past its limit, or one that the free memory cannot hold."""
    if count > limit:
        raise ValueError(f"{count:,.0f} {what} are more than the limit of {limit:,}. {cure}")
    needed = count * bytes_each
    if needed > _ALWAYS_FREE and needed > (free := free_memory()):
        raise ValueError(
            f"{count:,.0f} {what} need about {needed / 1e9:.1f} GB of memory, "
            f"and {free / 1e9:.1f} GB is free. {cure}"
        )


@contextmanager
def within_memory(what: str, cure: str) -> Iterator[None]:
    """For a job whose need cannot all be foreseen, or whose memory others may take meanwhile."""
    try:
        yield
    except MemoryError:
        raise ValueError(f"{what} needs more memory than is free. {cure}") from None


def require_output(cells: float, bytes_each: int = BYTES_PER_OUTPUT_CELL) -> None:
    cure = "Nested volumes repeat cells: ask for fewer pairs, or use the persistence tree."
    require(cells, MAX_OUTPUT_CELLS, bytes_each, "cells in the result", cure)
