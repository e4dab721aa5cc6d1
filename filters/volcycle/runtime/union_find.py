"""A union-find in which each node has an offset from its leader, for use in kernels.

A root is its own leader, and has the offset 0. Offsets are any numbers that add up along a path,
such as phases, or image shifts packed into integers. An empty array stands for none. Which of two
roots leads is the caller's choice.
"""

from __future__ import annotations

from typing import Any

from .arrays import Array, Ids
from .compiling import subkernel


@subkernel
def find_root(leaders: Ids, offsets: Array, node: int) -> tuple[int, Any]:
    """The node's root, and its offset from that. Halves the path on the way."""
    total = 0
    while leaders[node] != node:
        if len(offsets):
            offsets[node] += offsets[leaders[node]]
            total += offsets[node]
        leaders[node] = leaders[leaders[node]]
        node = leaders[node]
    return node, total


@subkernel
def attach(leaders: Ids, offsets: Array, root: int, leader: int, offset: float) -> None:
    """Put one root under another, at this offset from it."""
    leaders[root] = leader
    if len(offsets):
        offsets[root] = offset
