"""How every compiled kernel is built."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile `function` on first use, cache it on disk, and let it run without the GIL.

    Kernels never use `parallel=True`: numba's workqueue layer aborts the process when two
    threads enter such a kernel. They run side by side on a thread pool instead.
    """
    try:
        return cast(Function, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # Neither the package's folder nor the user's cache can be written.
        return cast(Function, numba.njit(nogil=True)(function))
