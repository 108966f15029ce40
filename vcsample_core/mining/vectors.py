"""For kernels only: the three inner loops, written as the vector instructions that they should be.

LLVM finds no vector form for two of them, and wraps the third in checks that cost more than a
short bitset does. It turns these into whatever the processor has.
"""

import sys
from collections.abc import Callable
from typing import Any, cast

from vcsample_core.data.arrays import Codes, Integers
from vcsample_core.runtime.compiled import intrinsic

WORDS = 4  # A bitset's length is a multiple of this.
LANES = 16  # Codes are read and written this many at a time, so arrays need as many to spare.


def _at(context: Any, builder: Any, kind: Any, array: Any, index: Any, lanes: int) -> Any:
    """A pointer to `array[index : index + lanes]`."""
    from llvmlite import ir

    start = builder.gep(context.make_array(kind)(context, builder, array).data, [index])
    return builder.bitcast(
        start, ir.VectorType(context.get_data_type(kind.dtype), lanes).as_pointer()
    )


def _spread(builder: Any, value: Any) -> Any:
    from llvmlite import ir

    zero = ir.IntType(32)(0)
    first = builder.insert_element(ir.VectorType(value.type, LANES)(None), value, zero)
    return builder.shuffle_vector(first, first, ir.VectorType(zero.type, LANES)(None))


def _intersect(typing: Any, bits: Any, left: Any, right: Any, target: Any, shifts: Any) -> Any:
    from llvmlite import ir
    from numba import types
    from numba.core import cgutils

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        words = context.make_array(shifts)(context, builder, arguments[4]).nitems
        vector = ir.VectorType(words.type, WORDS)
        ctpop = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(vector, [vector]), f"llvm.ctpop.v{WORDS}i64"
        )
        total = cgutils.alloca_once_value(builder, vector(None))
        with cgutils.for_range_slice(builder, words.type(0), words, words.type(WORDS)) as (word, _):
            places = (builder.add(builder.mul(slot, words), word) for slot in arguments[1:4])
            one, other, both = (
                _at(context, builder, bits, arguments[0], at, WORDS) for at in places
            )
            shared = builder.and_(builder.load(one, align=8), builder.load(other, align=8))
            builder.store(shared, both, align=8)
            weights = builder.load(
                _at(context, builder, shifts, arguments[4], word, WORDS), align=8
            )
            baskets = builder.shl(builder.call(ctpop, [shared]), weights)
            builder.store(builder.add(builder.load(total), baskets), total)
        add_up = cgutils.get_or_insert_function(
            builder.module,
            ir.FunctionType(words.type, [vector]),
            f"llvm.vector.reduce.add.v{WORDS}i64",
        )
        return builder.call(add_up, [builder.load(total)])

    return types.int64(bits, types.int64, types.int64, types.int64, shifts), generate


def _copy_below(
    typing: Any, items: Any, start: Any, below: Any, mark: Any, target: Any, end: Any
) -> Any:
    from llvmlite import ir
    from numba import types

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        source, first, bound, high, array, place = arguments
        codes = builder.load(_at(context, builder, items, source, first, LANES), align=4)
        marks = _spread(builder, high)
        marked = builder.or_(builder.zext(codes, marks.type), marks)
        builder.store(marked, _at(context, builder, target, array, place, LANES), align=8)
        beyond = builder.icmp_signed(">=", codes, _spread(builder, bound))
        mask = builder.bitcast(beyond, ir.IntType(LANES))
        before = builder.cttz if sys.byteorder == "little" else builder.ctlz
        return builder.zext(before(mask, ir.IntType(1)(0)), ir.IntType(64))

    return types.int64(items, types.int64, types.int32, types.int64, target, types.int64), generate


def _insert(typing: Any, items: Any, source: Any, length: Any, code: Any, target: Any) -> Any:
    from numba import types

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, start, size, new, place = arguments
        old = builder.load(_at(context, builder, items, array, start, LANES), align=4)
        new, lanes = _spread(builder, new), old.type(list(range(LANES)))
        inside = builder.icmp_signed("<", lanes, _spread(builder, size))
        stays = builder.and_(inside, builder.icmp_signed("<", old, new))
        moved = builder.shuffle_vector(old, new, old.type([LANES, *range(LANES - 1)]))
        rest = builder.select(builder.icmp_signed(">", moved, new), moved, new)
        row = builder.select(stays, old, rest)
        builder.store(row, _at(context, builder, items, array, place, LANES), align=4)
        return context.get_dummy_value()

    return types.void(items, types.int64, types.int32, types.int32, types.int64), generate


intersect = cast(Callable[[Integers, int, int, int, Integers], int], intrinsic(_intersect))
"""`(bits, left, right, target, shifts)`: set bitset `target` to `left` AND `right`, and count it.

A bitset has a word for each of the `shifts`, and a bit of word `w` counts `2**shifts[w]` times.
"""

copy_below = cast(Callable[[Codes, int, int, int, Integers, int], int], intrinsic(_copy_below))
"""`(items, start, below, mark, target, end)`: copy `LANES` items from `start` to `target[end:]`,
each ORed with `mark`, and say how many come before the first that is not under `below`."""

insert = cast(Callable[[Codes, int, int, int, int], None], intrinsic(_insert))
"""`(items, source, length, code, target)`: copy an ascending row of fewer than `LANES` items, with
`code` in its place among them. What follows the copy, up to `LANES`, is overwritten."""
