"""The options as keywords of Python's functions."""

from __future__ import annotations

import inspect
import textwrap
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from .options import OPTIONS

_Function = TypeVar("_Function", bound=Callable[..., Any])


def spells_out(keywords: Any) -> Callable[[_Function], _Function]:
    """For a function that takes `**options` of this typed dictionary. Its signature then lists each
    with its type and default, and its docstring has the help of all its options."""

    def decorate(function: _Function) -> _Function:
        signature = inspect.signature(function)
        *own, _ = signature.parameters.values()
        added = [
            inspect.Parameter(
                one.name, inspect.Parameter.KEYWORD_ONLY, default=one.default, annotation=one.type
            )
            for one in map(OPTIONS.__getitem__, keywords.__annotations__)
        ]
        signature = signature.replace(parameters=[*own, *added])

        @wraps(function)
        def checked(*args: Any, **options: Any) -> Any:
            signature.bind(*args, **options)
            return function(*args, **options)

        vars(checked)["__signature__"] = signature
        head, blank, tail = inspect.cleandoc(function.__doc__ or "").rpartition("\n    options:")
        helps = [_help(name) for name in signature.parameters if name in OPTIONS]
        checked.__doc__ = blank and "\n".join([head, *helps, tail.partition("\n")[2]])
        return cast(_Function, checked)

    return decorate


def _help(name: str) -> str:
    text = f"{name}: {OPTIONS[name].help}"
    return textwrap.fill(text, 96, initial_indent=" " * 4, subsequent_indent=" " * 8)
