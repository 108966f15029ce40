"""What makes a kernel's code self-contained: the entry point that `calling` expects, and memory."""

from collections.abc import Iterator
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.np.numpy_support import as_dtype

from vcsample_core.runtime.kernels.calling import ALLOCATE, FREE, Form, Kind

BYTE, WORD = ir.IntType(8), ir.IntType(64)
POINTER, SIZE = BYTE.as_pointer(), ir.IntType(types.intp.bitwidth)
# NumPy's binary interface: after the header of every object come data, ndim, shape and strides.
ARRAY = ir.LiteralStructType(
    [ir.ArrayType(BYTE, object.__basicsize__), POINTER, ir.IntType(32), *[SIZE.as_pointer()] * 2]
)
# numba's record of an allocation: references, two fields for a destructor, and the data.
RECORD = ir.LiteralStructType([SIZE, POINTER, POINTER, POINTER])
RECORD_BYTES, ALIGNMENT = 64, 64


def numba_type(kind: Kind) -> Any:
    if isinstance(kind, str):
        return numba.from_dtype(np.dtype(kind))
    dtype, dimensions, in_order = kind
    return types.Array(numba.from_dtype(dtype), dimensions, "C" if in_order else "A")


def add_entry(library: Any, name: str, compiled: Any) -> tuple[Form, int]:
    """Add a function `name` that calls `compiled`. Give its result's form, and size in words."""
    context, takes = compiled.target_context, compiled.signature.args
    gives = compiled.signature.return_type
    module = library.create_ir_module(name)
    given = [
        POINTER if isinstance(one, types.Array) else context.get_data_type(one) for one in takes
    ]
    entry = ir.Function(module, ir.FunctionType(BYTE, [WORD.as_pointer(), *given]), name)
    builder = ir.IRBuilder(entry.append_basic_block())

    def answer(words: list[Any], raised: bool) -> None:
        for place, word in enumerate(words):
            builder.store(word, builder.gep(entry.args[0], [WORD(place)]))
        builder.ret(BYTE(int(raised)))

    arguments = [_take(context, builder, *pair) for pair in zip(takes, entry.args[1:], strict=True)]
    callee = context.declare_function(module, compiled.fndesc)
    status, result = context.call_conv.call_function(builder, callee, gives, takes, arguments)
    with builder.if_then(status.is_error, likely=False):
        pickled, size = (_field(builder, status.excinfoptr, place) for place in (0, 1))
        answer([builder.ptrtoint(pickled, WORD), builder.zext(size, WORD)], raised=True)
    words = list(_give(context, builder, gives, result))
    answer(words, raised=False)
    _add_allocator(module)
    library.add_ir_module(module)
    library.add_linking_library(compiled.library)
    return _form(gives), max(2, len(words))


def _field(builder: Any, record: Any, place: int) -> Any:
    return builder.load(builder.gep(record, [ir.IntType(32)(0), ir.IntType(32)(place)]))


def _take(context: Any, builder: Any, kind: Any, given: Any) -> Any:
    if not isinstance(kind, types.Array):
        return context.data_model_manager[kind].from_data(builder, given)
    fields = builder.bitcast(given, ARRAY.as_pointer())
    shape, strides = (
        [
            builder.load(builder.gep(_field(builder, fields, place), [SIZE(axis)]))
            for axis in range(kind.ndim)
        ]
        for place in (3, 4)
    )
    array = context.make_array(kind)(context, builder)
    size = context.get_abi_sizeof(context.get_data_type(kind.dtype))
    if kind.layout == "C":  # NumPy allows any stride along an axis of one value.
        strides[-1] = SIZE(size)
    data = builder.bitcast(_field(builder, fields, 1), array.data.type)
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None, parent=given
    )
    return array._getvalue()


def _form(kind: Any) -> Form:
    if kind == types.none:
        return None
    if isinstance(kind, types.Tuple | types.UniTuple):
        return [_form(member) for member in kind]
    if isinstance(kind, types.Array) and isinstance(kind.dtype, types.Number | types.Boolean):
        return as_dtype(kind.dtype).str, kind.ndim
    if isinstance(kind, types.Integer):
        return "int64" if kind.signed else "uint64"
    if isinstance(kind, types.Boolean | types.Float):
        return "bool" if isinstance(kind, types.Boolean) else "float64"
    raise NotImplementedError(f"It returns {kind}.")


def _give(context: Any, builder: Any, kind: Any, value: Any) -> Iterator[Any]:
    form = _form(kind)
    if isinstance(form, list):
        for place, member in enumerate(kind):
            yield from _give(context, builder, member, builder.extract_value(value, place))
    elif isinstance(form, tuple):
        array = context.make_array(kind)(context, builder, value)
        for pointer in (array.meminfo, array.parent, array.data):
            yield builder.ptrtoint(pointer, WORD)
        for sizes in (array.shape, array.strides):
            for axis in range(kind.ndim):
                yield builder.sext(builder.extract_value(sizes, axis), WORD)
    elif form is not None:
        wide = types.float64 if form == "float64" else types.int64
        yield builder.bitcast(context.cast(builder, value, kind, wide), WORD)


def _add_allocator(module: Any) -> None:
    """All that arrays need of numba's runtime. A record and its data are one block.

    Counting references needs no atomic instructions, because one call owns what it allocates.
    """

    def define(name: str, gives: Any, *takes: Any) -> tuple[Any, Any]:
        function = ir.Function(module, ir.FunctionType(gives, takes), name)
        function.attributes.add("noinline")
        return ir.IRBuilder(function.append_basic_block()), function.args[0]

    free = ir.Function(module, ir.FunctionType(ir.VoidType(), [POINTER]), FREE)
    for name, change in (("NRT_incref", 1), ("NRT_decref", -1)):
        builder, block = define(name, ir.VoidType(), POINTER)
        with builder.if_then(builder.icmp_unsigned("!=", block, POINTER(None))):
            cell = builder.bitcast(block, SIZE.as_pointer())
            references = builder.add(builder.load(cell), SIZE(change))
            builder.store(references, cell)
            with builder.if_then(builder.icmp_unsigned("==", references, SIZE(0)), likely=False):
                builder.call(free, [block])
        builder.ret_void()

    builder, size = define("NRT_MemInfo_alloc_aligned", POINTER, SIZE, ir.IntType(32))
    allocate = ir.Function(module, ir.FunctionType(POINTER, [SIZE]), ALLOCATE)
    allocate.return_value.add_attribute("noalias")
    block = builder.call(allocate, [builder.add(size, SIZE(RECORD_BYTES + ALIGNMENT))])
    with builder.if_then(builder.icmp_unsigned("!=", block, POINTER(None))):
        padding = builder.and_(builder.neg(builder.ptrtoint(block, SIZE)), SIZE(ALIGNMENT - 1))
        data = builder.gep(block, [builder.add(padding, SIZE(RECORD_BYTES))])
        record = builder.insert_value(RECORD([1, None, None, None]), data, 3)
        builder.store(record, builder.bitcast(block, RECORD.as_pointer()))
    builder.ret(block)
