"""Look at 64 bytes at once, inside a kernel. Bit `i` of a mask speaks of byte `i`.

These compile to vector instructions where the processor has them, and to plain ones elsewhere.
"""

import sys
from typing import Any

from vcsample_core.runtime.compiled import intrinsic

MASK_BYTES = 64


def _between(typing: Any, data: Any, start: Any, low: Any, high: Any) -> Any:
    """The mask of those of `data[start : start + 64]` that are from `low` to `high`."""
    from llvmlite import ir
    from numba import types

    vector, bits = ir.VectorType(ir.IntType(8), MASK_BYTES), ir.IntType(MASK_BYTES)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def spread(byte: Any) -> Any:
            zero = ir.IntType(32)(0)
            first = builder.insert_element(vector(None), byte, zero)
            return builder.shuffle_vector(first, first, ir.VectorType(zero.type, MASK_BYTES)(None))

        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        address = builder.gep(array.data, [arguments[1]])
        loaded = builder.load(builder.bitcast(address, vector.as_pointer()), align=1)
        above_low = builder.sub(loaded, spread(arguments[2]))
        width = spread(builder.sub(arguments[3], arguments[2]))
        mask = builder.bitcast(builder.icmp_unsigned("<=", above_low, width), bits)
        return mask if sys.byteorder == "little" else builder.bitreverse(mask)

    return types.int64(data, types.int64, types.uint8, types.uint8), emit


def _lowest_bit(typing: Any, mask: Any) -> Any:
    from llvmlite import ir
    from numba import types

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), emit


def _highest_bit(typing: Any, mask: Any) -> Any:
    from llvmlite import ir
    from numba import types

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        [mask] = arguments
        return builder.sub(mask.type(MASK_BYTES - 1), builder.ctlz(mask, ir.IntType(1)(0)))

    return types.int64(types.int64), emit


between = intrinsic(_between)
lowest_bit = intrinsic(_lowest_bit)
highest_bit = intrinsic(_highest_bit)
