"""Compilation with numba, with a disk cache that can be trusted."""

import builtins
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core import cgutils, event
from numba.core.errors import NumbaExperimentalFeatureWarning
from numba.core.types.function_type import CompileResultWAP
from numba.extending import intrinsic, register_jitable

from fbcore.sources import fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])

# numba calls typed function pointers experimental.
warnings.filterwarnings("ignore", category=NumbaExperimentalFeatureWarning)

# These flags allow fused multiply-adds and reordered sums but keep NaN and infinity honest.
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc", "arcp"},
    "_nrt": False,
}


@cache
def _stamp(module: str) -> str:
    return fingerprint([module])


def kernel(function: Function) -> Function:
    """Compile `function` on first use. It may not allocate: its caller brings the arrays.

    Without allocation there is no reference counting, which would cost more than the arithmetic
    in kernels that are handed tuples of many small arrays.
    """
    # numba watches only the function's own file. The name is part of its cache key, so a stamp
    # in the name makes an edit to any imported kernel or constant recompile this one too.
    function.__qualname__ += f"_{_stamp(function.__module__)}"
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        return cast(Function, numba.njit(nogil=True, **_OPTIONS)(function))


def subroutine(function: Function) -> Function:
    """A part of a kernel. Having no entry from Python, it compiles in half the time."""
    return cast(Function, register_jitable(no_cfunc_wrapper=True, **_OPTIONS)(function))


def inline(function: Function) -> Function:
    """A small subroutine, compiled into its callers so that their loops still vectorise."""
    compiled = register_jitable(no_cfunc_wrapper=True, forceinline=True, **_OPTIONS)
    return cast(Function, compiled(function))


def pointer(function: Function, *arguments: Any) -> Function:
    """A kernel as a typed function pointer, so that one cached caller serves all of its kind."""
    compiled: Any = function
    compiled.compile(arguments)
    return cast(Function, CompileResultWAP(compiled.overloads[arguments]))


def _call_at(typing: Any, address: Any, arguments: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        passed = cgutils.unpack_tuple(builder, values[1])
        shape = ir.FunctionType(ir.VoidType(), [value.type for value in passed])
        builder.call(builder.inttoptr(values[0], shape.as_pointer()), passed)
        return context.get_dummy_value()

    return numba.types.none(numba.types.int64, arguments), emit


# Call the C function at an address with a tuple of arguments, whose types nothing checks. Unlike
# a typed pointer, an integer costs nothing to hand from Python to a kernel.
call_at: Callable[[int, tuple[Any, ...]], None] = intrinsic(_call_at)


@dataclass
class Stopwatch:
    seconds: float = 0.0


class _Overhead(event.Listener):  # type: ignore[misc]
    def __init__(self) -> None:
        self.depth = 0
        self.seconds = 0.0

    def on_start(self, event: event.Event) -> None:
        self.depth += 1
        if self.depth == 1:
            self.seconds -= time.process_time()

    def on_end(self, event: event.Event) -> None:
        self.depth -= 1
        if self.depth == 0:
            self.seconds += time.process_time()


@contextmanager
def solver_time() -> Iterator[Stopwatch]:
    """CPU time of the block, less its imports and what numba spends compiling or loading."""
    watch, overhead, load = Stopwatch(), _Overhead(), builtins.__import__

    def timed_import(*arguments: Any, **options: Any) -> Any:
        overhead.on_start(None)
        try:
            return load(*arguments, **options)
        finally:
            overhead.on_end(None)

    builtins.__import__ = timed_import
    try:
        with event.install_listener("numba:compiler_lock", overhead):
            start = time.process_time()
            yield watch
            watch.seconds = time.process_time() - start - overhead.seconds
    finally:
        builtins.__import__ = load
