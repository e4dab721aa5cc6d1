"""The decorators that compile with numba.

A `kernel` is called from Python, and a `subkernel` only from compiled code. Both are compiled on
first use, which is a new user's longest wait. These keep it short:

- Allocate in Python and pass the arrays in. Each numpy function in a kernel is compiled too.
- Write loops. A slice assignment, `np.concatenate` or a list costs a second or two.
- Pass arrays of one dtype and layout, since each other one compiles the kernel again.
"""

from __future__ import annotations

import gc
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from inspect import isfunction
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core import cgutils, event, types
from numba.extending import intrinsic, is_jitted, register_jitable

from .progress import announce

_Function = TypeVar("_Function", bound=Callable[..., Any])

_PACKAGE = __name__.partition(".")[0]
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "no_rewrites": True}
_SUBKERNELS: set[Callable[..., Any]] = set()


def kernel(function: _Function) -> _Function:
    """Compile on first use, to run without the GIL, and keep the result on disk."""
    _name_after_imports(function)
    compiled = numba.njit(nogil=True, _nrt=True, **_OPTIONS)(function)
    if is_jitted(compiled):  # It is not under NUMBA_DISABLE_JIT.
        with suppress(RuntimeError):  # No folder is writable, as `_Notice` will say.
            compiled.enable_caching()
    return cast(_Function, compiled)


def subkernel(function: _Function) -> _Function:
    """Compile as a part of the kernels that call it. From Python it runs uncompiled.

    It can neither allocate nor return an array. In return it counts no references, so passing it
    arrays, or named tuples of them, costs nothing.
    """
    return _subkernel(function, forceinline=False)


def inlined(function: _Function) -> _Function:
    """A subkernel of an innermost loop, which is copied into each caller however long it is."""
    return _subkernel(function, forceinline=True)


def _subkernel(function: _Function, forceinline: bool) -> _Function:
    _name_after_imports(function)
    _SUBKERNELS.add(function)
    register_jitable(_nrt=False, forceinline=forceinline, **_OPTIONS)(function)
    return function


def _is_compiled(value: object) -> bool:
    return is_jitted(value) or (isfunction(value) and value in _SUBKERNELS)


def _holds_array(kind: Any) -> bool:
    if isinstance(kind, types.BaseTuple):
        return any(map(_holds_array, kind))
    return isinstance(kind, types.Array)


def _name_after_imports(function: Callable[..., Any]) -> None:
    """Numba's cache watches only a kernel's own file, so the files of the compiled functions and
    named tuples that its module imports go into its name."""
    imported = [
        value.__qualname__ + _digest(value.__module__)
        for value in function.__globals__.values()
        if _is_compiled(value) or (isinstance(value, type) and issubclass(value, tuple))
        if value.__module__ != function.__module__
    ]
    if imported:
        function.__qualname__ += f"_{zlib.crc32(repr(imported).encode()):x}"


@cache
def _digest(module: str) -> str:
    return str(zlib.crc32(Path(str(sys.modules[module].__file__)).read_bytes()))


@subkernel
def unsigned(index: int) -> int:
    """An index below 2³², in a form that spares numba the test for counting from the end."""
    return index & 0xFFFFFFFF


@intrinsic  # type: ignore[untyped-decorator]
def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        view = context.make_array(array)(context, builder, arguments[0])
        offset = builder.mul(arguments[1], builder.extract_value(view.strides, 0))
        address = cgutils.pointer_add(builder, view.data, offset, cgutils.voidptr_t)
        options = [cgutils.int32_t(k) for k in (0, 3, 1)]  # To read, into all levels, as data.
        kind = ir.FunctionType(ir.VoidType(), [address.type, *[cgutils.int32_t] * 3])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        builder.call(function, [address, *options])

    return types.void(array, types.intp), emit


def _do_nothing(array: Any, index: int) -> None:
    pass


# Start to load `array[index]`, which a kernel will need soon. Any index is harmless.
prefetch: Callable[[Any, int], None] = _do_nothing if numba.config.DISABLE_JIT else _prefetch


class _Notice(event.Listener):  # type: ignore[misc]
    """Explains the wait, once. Numba sends no event for a kernel that it finds on disk."""

    given = False

    def on_start(self, compilation: Any) -> None:
        compiled = compilation.data["dispatcher"]
        if self.given or not compiled.py_func.__module__.startswith(f"{_PACKAGE}."):
            return
        self.given = True
        if compiled.stats.cache_path:
            announce("Compiling kernels for this machine. Only a first use waits for this.")
        else:
            announce(
                "Compiling kernels, with no folder to keep them in. To wait only once, set "
                "NUMBA_CACHE_DIR to a folder that you can write to."
            )

    def on_end(self, compilation: Any) -> None:
        pass


class _NoCollecting(event.Listener):  # type: ignore[misc]
    """The compiler makes millions of objects, and Python would search them for garbage again and
    again. Numba compiles under one lock, so these calls nest."""

    def __init__(self) -> None:
        self.was_enabled: list[bool] = []

    def on_start(self, compilation: Any) -> None:
        self.was_enabled.append(gc.isenabled())
        gc.disable()

    def on_end(self, compilation: Any) -> None:
        if self.was_enabled.pop():
            gc.enable()


class _NoArrayReturned(event.Listener):  # type: ignore[misc]
    """A subkernel counts no references, so its caller would free such an array once too often."""

    def on_start(self, compilation: Any) -> None:
        pass

    def on_end(self, compilation: Any) -> None:
        compiled = compilation.data["dispatcher"]
        returned = (signature.return_type for signature in compiled.nopython_signatures)
        if compiled.py_func in _SUBKERNELS and any(map(_holds_array, returned)):
            raise TypeError(f"{compiled.__name__} returns an array, so it must be a kernel.")


event.register("numba:compile", _Notice())
event.register("numba:compile", _NoCollecting())
event.register("numba:compile", _NoArrayReturned())  # Last, since it may raise.
