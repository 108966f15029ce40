"""Plain numba, where our own machine code cannot be made or loaded. It only starts more slowly."""

import pickle
import sys
from typing import Any

import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from vcsample_core.runtime.kernels import store


class Cache(NullCache):  # type: ignore[misc]
    """numba's own cache misses a change to a kernel that this one calls, and fails if damaged."""

    def __init__(self, function: str, fingerprint: str) -> None:
        self.function, self.fingerprint = function, fingerprint

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        saved = store.load(self._name(signature, context.codegen()))
        return saved and CompileResult._rebuild(context, *pickle.loads(saved))

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:
            store.save(self._name(signature, result.codegen), dumps(result._reduce()))

    def _name(self, signature: Any, codegen: Any) -> str:
        tools = sys.version, numba.__version__, np.__version__, numba.config.BOUNDSCHECK
        return store.name(self.function, self.fingerprint, signature, codegen.magic_tuple(), tools)
