"""Calling machine code that the compiler made: what goes in, and how results come back.

The entry point takes a buffer of 64-bit words for the result, then each array as its Python object
and each number at full width. It returns whether the kernel raised.
"""

import ctypes
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from functools import cache
from itertools import islice
from threading import Lock
from typing import Any, NamedTuple

import numpy as np

ALLOCATE, FREE = "PyMem_RawMalloc", "PyMem_RawFree"  # Neither needs the GIL.
NUMBERS: dict[str, Any] = {
    "bool": ctypes.c_bool,
    "int64": ctypes.c_int64,
    "uint64": ctypes.c_uint64,
    "float64": ctypes.c_double,
}

Kind = str | tuple[np.dtype[Any], int, bool]
"""One of `NUMBERS`, or an array's type, its dimensions, and whether it is in C order."""

Form = str | tuple[str, int] | list["Form"] | None
"""Of a result: one of `NUMBERS`, an array's type and dimensions, a tuple's members, or nothing."""

_free = ctypes.PYFUNCTYPE(None, ctypes.c_void_p)((FREE, ctypes.pythonapi))
_linking = Lock()
if hasattr(os, "register_at_fork"):  # A fork must not inherit this lock, or llvmlite's, held.
    os.register_at_fork(
        before=_linking.acquire, after_in_parent=_linking.release, after_in_child=_linking.release
    )


class MachineCode(NamedTuple):
    object_file: bytes
    needs: tuple[str, ...]
    result: Form
    words: int


def kind_of(value: object) -> Kind | None:
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.c_contiguous
    if isinstance(value, (bool, np.bool_)):
        return "bool"
    if isinstance(value, int):  # ctypes would silently cut one that is too large.
        return "int64" if -(2**63) <= value < 2**63 else None
    if isinstance(value, np.integer):
        return "uint64" if isinstance(value, np.uint64) else "int64"
    return "float64" if isinstance(value, (float, np.floating)) else None


def is_supported() -> bool:
    """Whether this is the kind of system on which making and loading machine code is tested."""
    return sys.platform == "linux" and os.uname().machine == "x86_64" and sys.maxsize > 2**32


@cache
def processor() -> str:
    """All that machine code assumes of the machine that runs it."""
    with _linking:
        import llvmlite.binding as llvm

        features = llvm.get_host_cpu_features().flatten()
        return f"{llvm.get_process_triple()} {llvm.get_host_cpu_name()} {features}"


def link(name: str, code: MachineCode, kinds: tuple[Kind, ...]) -> Callable[..., Any]:
    """A function that runs the entry point `name` without the GIL."""
    import llvmlite.binding as llvm

    # LLVM would end the process over a symbol that it cannot find.
    if missing := [symbol for symbol in code.needs if not hasattr(ctypes.pythonapi, symbol)]:
        raise NotImplementedError(f"It needs {missing[0]}, from numba's runtime.")
    with _linking:
        if not (address := _engine().get_function_address(name)):
            _engine().add_object_file(llvm.ObjectFileRef.from_data(code.object_file))
            _engine().finalize_object()
            address = _engine().get_function_address(name)
    takes: list[Any] = [
        NUMBERS[kind] if isinstance(kind, str) else ctypes.py_object for kind in kinds
    ]
    entry = ctypes.CFUNCTYPE(ctypes.c_bool, ctypes.c_void_p, *takes)(address)
    buffer = ctypes.c_int64 * code.words

    def call(*arguments: object) -> Any:
        words = buffer()
        if entry(words, *arguments):
            error, details, _ = pickle.loads(ctypes.string_at(words[0], words[1]))
            raise error(*(details or ()))
        if code.result is None:
            return None
        return _read(code.result, iter(words[:]), {id(given): given for given in arguments})

    return call


@cache
def _engine() -> Any:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)


class _Allocation:
    """Memory that a kernel allocated. It is freed with the last array that uses it."""

    def __init__(self, address: int) -> None:
        self.address = address

    def __del__(self, free: Callable[[int], None] = _free) -> None:
        free(self.address)


class _View:
    def __init__(self, owner: object, **interface: object) -> None:
        self.owner, self.__array_interface__ = owner, interface


def _read(form: Form, words: Iterator[int], owners: dict[int, object]) -> Any:
    """`owners` holds, by address, the arguments and the allocations that arrays may lie in."""
    if form is None:
        return None
    if isinstance(form, list):
        return tuple(_read(member, words, owners) for member in form)
    if form == "float64":
        return ctypes.c_double.from_buffer(ctypes.c_int64(next(words))).value
    if isinstance(form, str):
        return NUMBERS[form](next(words)).value
    allocation, argument, start = next(words), next(words), next(words)
    if allocation and allocation not in owners:
        owners[allocation] = _Allocation(allocation)
    dtype, dimensions = form
    shape, strides = tuple(islice(words, dimensions)), tuple(islice(words, dimensions))
    owner = owners.get(allocation or argument, owners)
    data = start, False
    return np.asarray(
        _View(owner, version=3, data=data, typestr=dtype, shape=shape, strides=strides)
    )
