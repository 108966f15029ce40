"""A digest of all that a kernel's machine code depends on, wherever and whenever it was saved."""

import hashlib
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

LIBRARIES = {"np", "math", "sys"}  # Any other module is followed into, as in `limits.LONGEST`.


def fingerprint(function: Any) -> str:
    """It follows the function's code into each constant, kernel and intrinsic that the code names.

    Comments, line numbers and the rest of each file do not count.
    """
    digest = hashlib.sha256()
    for part in _describe(function, set()):
        digest.update(part.encode() + b"\0")
    return digest.hexdigest()


def _describe(value: Any, seen: set[FunctionType]) -> Iterator[str]:
    value = getattr(value, "__wrapped__", value)
    if isinstance(value, FunctionType):
        yield f"{value.__module__}.{value.__qualname__}"
        if value not in seen:
            seen.add(value)
            yield from _describe_code(value.__code__, value.__globals__, seen)
            cells = tuple(cell.cell_contents for cell in value.__closure__ or ())
            yield from _describe((value.__defaults__, cells), seen)
    elif isinstance(value, tuple | frozenset):
        yield f"{len(value)} values"
        for member in value if isinstance(value, tuple) else sorted(value, key=repr):
            yield from _describe(member, seen)
    elif isinstance(value, ModuleType):
        yield value.__name__
    elif hasattr(value, "tobytes") and not isinstance(value, type):  # An array's repr is cut short.
        yield f"{value.dtype} {value.shape} {value.tobytes().hex()}"
    else:
        yield str(value) if type(value).__module__.startswith("llvmlite") else repr(value)


def _describe_code(code: CodeType, names: dict[str, Any], seen: set[FunctionType]) -> Iterator[str]:
    yield f"{code.co_code.hex()} {code.co_names} {code.co_varnames} {code.co_argcount}"
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _describe_code(constant, names, seen)
        else:
            yield from _describe(constant, seen)
    for name in code.co_names:
        if name in names:
            yield from _describe(names[name], seen)
            if isinstance(names[name], ModuleType) and name not in LIBRARIES:
                members = vars(names[name])
                yield from _describe(tuple(members.get(one) for one in code.co_names), seen)
