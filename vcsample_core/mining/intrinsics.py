"""For kernels only: processor instructions that numba has no name for, and two casts."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.runtime.compiled import intrinsic


def _popcount(typing: Any, word: Any) -> Any:
    from numba import types

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.int64), generate


def _is_spent(typing: Any, budget: Any) -> Any:
    from numba import types

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        cell = context.make_array(budget)(context, builder, arguments[0]).data
        left = builder.load_atomic(cell, "monotonic", 8)
        return builder.icmp_signed("<", left, left.type(0))

    return types.boolean(budget), generate


def _spend(typing: Any, budget: Any, amount: Any) -> Any:
    from numba import types

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        cell = context.make_array(budget)(context, builder, arguments[0]).data
        return builder.atomic_rmw("sub", cell, arguments[1], "monotonic")

    return types.int64(budget, types.int64), generate


def _prefetch(typing: Any, array: Any, index: Any) -> Any:
    from llvmlite import ir
    from numba import types

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start = context.make_array(array)(context, builder, arguments[0]).data
        pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
        address = builder.bitcast(builder.gep(start, [arguments[1]]), pointer)
        kind = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        function = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind)
        builder.call(function, [address, flag(0), flag(3), flag(1)])  # To read, keep close, data.
        return context.get_dummy_value()

    return types.void(array, types.int64), generate


unsigned = cast(Callable[[int], int], np.uint64)
"""Wraps an index in a hot loop, which spares numba's test for counting from the end."""

int64 = cast(Callable[[int], int], np.int64)
"""Wraps an argument that is a constant or a narrower integer, or its kernel is compiled again."""

popcount = cast(Callable[[int], int], intrinsic(_popcount))
"""How many bits of a 64-bit word are set."""

is_spent = cast(Callable[[Integers], bool], intrinsic(_is_spent))
"""`budget[0] < 0`. A plain read could be moved out of its loop, and miss another thread's write."""

spend = cast(Callable[[Integers, int], int], intrinsic(_spend))
"""`budget[0] -= amount`, safely from several threads."""

prefetch = cast(Callable[[Codes | Integers, int], None], intrinsic(_prefetch))
"""Start to bring `array[index]` into the cache."""
