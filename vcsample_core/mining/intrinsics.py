"""Processor instructions that numba has no name for. They are for kernels only."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba import types
from numba.extending import intrinsic

from vcsample_core.arrays import Integers


def _popcount(typing: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.int64), generate


def _is_spent(typing: Any, budget: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        cell = context.make_array(budget)(context, builder, arguments[0]).data
        left = builder.load_atomic(cell, "monotonic", 8)
        return builder.icmp_signed("<", left, left.type(0))

    return types.boolean(budget), generate


def _spend(typing: Any, budget: Any, amount: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        cell = context.make_array(budget)(context, builder, arguments[0]).data
        return builder.atomic_rmw("sub", cell, arguments[1], "monotonic")

    return types.int64(budget, types.int64), generate


int64 = cast(Callable[[int], int], np.int64)
"""Wraps an argument that is a constant or a narrower integer, or its kernel is compiled again."""

popcount = cast(Callable[[int], int], intrinsic(_popcount))
"""How many bits of a 64-bit word are set."""

is_spent = cast(Callable[[Integers], bool], intrinsic(_is_spent))
"""`budget[0] < 0`. A plain read could be moved out of its loop, and miss another thread's write."""

spend = cast(Callable[[Integers, int], int], intrinsic(_spend))
"""`budget[0] -= amount`, safely from several threads."""
