"""Kernels: functions that numba compiles once for each machine, and that run without the GIL."""

import hashlib
import inspect
import pickle
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from vcsample_core.runtime.kernels import store
from vcsample_core.runtime.kernels.calling import Kind, is_supported, kind_of, link, processor
from vcsample_core.runtime.kernels.fingerprint import fingerprint
from vcsample_core.runtime.kernels.workers import Order, Workers, checks_bounds

Function = TypeVar("Function", bound=Callable[..., Any])

ANNOTATED: dict[object, Kind] = {bool: "bool", int: "int64", float: "float64"} | {
    NDArray[number]: (np.dtype(number), 1, True)  # type: ignore[valid-type]
    for number in (np.bool_, np.uint8, np.int32, np.int64, np.uint64, np.float64)
}
# Ways in which a system, an installation or a kernel can rule out machine code of our own.
OBSTACLES = OSError, RuntimeError

_workers = Workers()
_fingerprint = cache(fingerprint)


def kernel(function: Function) -> Function:
    """Compile `function` on first use, and keep its machine code in the user's cache folder.

    From Python it takes arrays and numbers, and returns those or a tuple of them. It must not write
    to an array that is read-only. There is no `parallel=True`: run kernels on threads instead.
    """
    return cast(Function, Kernel(function))


def intrinsic(definition: Callable[..., Any]) -> Any:
    """`numba.extending.intrinsic`, put off until compiling. Import numba inside the definition."""
    return _Intrinsic(definition)


def plain(function: Function) -> Function:
    """A kernel's own Python, for one that does too little to be worth compiling on its own."""
    return cast(Function, cast(Kernel, function).py_func)


def compile_ahead(*kernels: Callable[..., Any]) -> None:
    """Start to compile, in this order, those that are not cached. This does not wait.

    The arguments are taken to be as annotated, with arrays of one dimension.
    """
    for one in kernels:
        cast(Kernel, one).compile_ahead()


def load(*kernels: Callable[..., Any]) -> None:
    """Like `compile_ahead`, but wait until each is ready to run."""
    compile_ahead(*kernels)
    for one in kernels:
        cast(Kernel, one).load()


def compiling() -> int:
    """How many kernels are being compiled, or wait to be. It is 0 once they are cached."""
    return _workers.unfinished


class Kernel:
    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self.py_func = function
        self._routines: dict[tuple[Kind | None, ...], Callable[..., Any]] = {}

    def __call__(self, *arguments: object, **named: object) -> Any:
        if named or len(arguments) != self.py_func.__code__.co_argcount:
            bound = inspect.signature(self.py_func).bind(*arguments, **named)
            bound.apply_defaults()
            arguments = bound.args
        return self.routine(tuple(map(kind_of, arguments)))(*arguments)

    def __reduce__(self) -> str:
        return self.py_func.__qualname__

    @cached_property
    def by_numba(self) -> Any:
        import numba

        return numba.njit(nogil=True)(self.py_func)

    @property
    def _numba_type_(self) -> Any:
        """How numba sees this kernel inside another."""
        return self.by_numba._numba_type_

    @cached_property
    def annotated(self) -> tuple[Kind, ...]:
        parameters = inspect.signature(self.py_func).parameters.values()
        return tuple(ANNOTATED[parameter.annotation] for parameter in parameters)

    def name(self, kinds: tuple[Kind, ...]) -> str:
        return store.name(self.py_func.__name__, _fingerprint(self), kinds, _toolchain())

    def compile_ahead(self) -> None:
        kinds = self.annotated
        if kinds not in self._routines and is_supported():
            with suppress(*OBSTACLES):  # The first call will meet it again, and say so.
                if not store.load(self.name(kinds)):
                    self._order(kinds, urgent=False)

    def load(self) -> None:
        routine = self.routine(self.annotated)
        if hasattr(routine, "compile"):
            from vcsample_core.runtime.kernels.entry import numba_type

            routine.compile(tuple(map(numba_type, self.annotated)))

    def routine(self, kinds: tuple[Kind | None, ...]) -> Callable[..., Any]:
        if (routine := self._routines.get(kinds)) is None:
            routine = self._routines[kinds] = self._load(kinds)
        return routine

    def _load(self, kinds: tuple[Kind | None, ...]) -> Callable[..., Any]:
        if is_supported():
            try:
                return self._link(cast(tuple[Kind, ...], kinds))
            except OBSTACLES as obstacle:
                message = f"{self.py_func.__name__} is left to numba, and starts slowly. {obstacle}"
                warnings.warn(message, RuntimeWarning, stacklevel=4)
        from vcsample_core.runtime.kernels.fallback import Cache

        self.by_numba._cache = Cache(self.py_func.__name__, _fingerprint(self))
        return cast(Callable[..., Any], self.by_numba)

    def _link(self, kinds: tuple[Kind, ...]) -> Callable[..., Any]:
        if not all(kinds):
            raise NotImplementedError("An argument is neither an array nor a 64-bit number.")
        name = self.name(kinds)
        if not (code := store.load(name)):
            order = self._order(kinds, urgent=True)
            order.done.wait()
            if not (code := order.code):
                raise RuntimeError(order.failure)
        return link(name, pickle.loads(code), kinds)

    def _order(self, kinds: tuple[Kind, ...], *, urgent: bool) -> Order:
        request = self.py_func.__module__, self.py_func.__qualname__, kinds
        return _workers.order(self.name(kinds), request, urgent=urgent)


class _Intrinsic:
    def __init__(self, definition: Callable[..., Any]) -> None:
        self.__wrapped__ = definition

    @cached_property
    def _numba_type_(self) -> Any:
        from numba.core.registry import cpu_target
        from numba.extending import intrinsic

        self._registered = intrinsic(self.__wrapped__)  # numba holds it only weakly.
        cpu_target.typing_context.refresh()
        return cpu_target.typing_context.resolve_value_type(self._registered)


@cache
def _toolchain() -> str:
    """All else that shapes machine code. Each release of numba comes with its own llvmlite."""
    import llvmlite

    folder = Path(store.__file__).parent
    ours = b"".join((folder / name).read_bytes() for name in ("compiler.py", "entry.py"))
    parts = llvmlite.__version__, processor(), object.__basicsize__, checks_bounds()
    return f"{hashlib.sha256(ours).hexdigest()} {parts}"
