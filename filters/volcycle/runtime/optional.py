"""Packages that only some features need."""

from __future__ import annotations

from importlib.util import find_spec


def require(module: str, package: str, purpose: str) -> None:
    if find_spec(module) is None:
        raise ImportError(
            f"{purpose} needs {package}. Install it, outside ParaView, with: pip install {package}"
        )
