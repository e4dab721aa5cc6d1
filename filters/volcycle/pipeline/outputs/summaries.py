"""An analysis's figures as a table, with what was decided on the way."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import names
from ...homology.diagram import in_words
from ...inputs.columns import Columns
from .diagrams import with_decisions


def as_rows(row: dict[str, Any], decisions: dict[str, str], count: int = 1) -> Columns:
    whole = {**row, names.DECISIONS: in_words(decisions)}
    return {name: np.array([value] * count) for name, value in whole.items()}


def decided(ports: dict[str, Any], decisions: dict[str, str]) -> dict[str, Any]:
    return {name: with_decisions(decisions, port) for name, port in ports.items()}
