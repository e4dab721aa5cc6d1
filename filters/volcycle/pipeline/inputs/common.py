"""What the kinds of input share."""

from __future__ import annotations

from typing import Any

from ..bridge.convert import blocks_of


def single_block(data: Any, kind: str, what: str) -> Any:
    blocks = list(blocks_of(data))
    if len(blocks) > 1:
        raise ValueError(f"The input has {len(blocks)} blocks: extract one, or merge them.")
    if blocks and not blocks[0].IsA(kind):
        raise ValueError(f"The input is a {blocks[0].GetClassName()}: give {what}.")
    return blocks[0] if blocks and blocks[0].GetNumberOfPoints() else None
