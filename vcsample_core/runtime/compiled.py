"""How every compiled kernel is built."""

import hashlib
import pickle
import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from vcsample_core.runtime import store
from vcsample_core.runtime.fingerprint import fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile `function` on first use, cache it on disk, and let it run without the GIL.

    Kernels never use `parallel=True`: numba's workqueue layer aborts the process when two
    threads enter such a kernel. They run side by side on a thread pool instead.
    """
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True)(function)
    compiled._cache = _Cache(function)
    return cast(Function, compiled)


class _Cache(NullCache):  # type: ignore[misc]
    """numba's own cache misses a change to a kernel that this one calls, and fails if damaged."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        saved = store.load(self._name(signature, context.codegen()))
        return saved and CompileResult._rebuild(context, *pickle.loads(saved))

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:
            store.save(self._name(signature, result.codegen), dumps(result._reduce()))

    def _name(self, signature: Any, codegen: Any) -> str:
        versions = sys.version, numba.__version__, np.__version__, numba.config.BOUNDSCHECK
        key = f"{fingerprint(self.function)} {signature} {codegen.magic_tuple()} {versions}"
        return f"{self.function.__name__}-{hashlib.sha256(key.encode()).hexdigest()[:32]}"
