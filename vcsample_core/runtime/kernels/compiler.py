"""A process that compiles kernels. It changes numba for good, so nothing else may import it.

numba would optimise and assemble every helper on its own, again inside each caller, and add a
wrapper for Python. Here it only writes LLVM's code, which is optimised once for the whole kernel.
"""

import ctypes
import gc
import os
import pickle
import signal
import struct
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any

from vcsample_core.runtime.kernels.calling import Kind, MachineCode

SET_DEATH_SIGNAL = 1  # Linux's PR_SET_PDEATHSIG.
ELF_SYMBOL = "<I2xH16x"  # Where its name starts, and its section, which is 0 if it is undefined.


def serve() -> None:
    """Answer the requests on standard input until it closes, which raises."""
    ctypes.CDLL(None).prctl(SET_DEATH_SIGNAL, ctypes.c_ulong(signal.SIGKILL))
    answers = os.fdopen(int(sys.argv[1]), "wb")
    gc.disable()
    compiler = Compiler()
    while True:
        request = pickle.load(sys.stdin.buffer)
        try:
            answer: tuple[bytes | None, str] = pickle.dumps(compiler.compile(*request)), ""
        except Exception as error:
            answer = None, repr(error)
        pickle.dump(answer, answers)
        answers.flush()


class Compiler:
    def __init__(self) -> None:
        # numba imports these only to learn whether they are there, which is a third of its start.
        unused = dict.fromkeys({"scipy", "cffi", "yaml"} - sys.modules.keys())
        sys.modules.update(unused)  # type: ignore[arg-type]
        from numba.core.codegen import JITCodeLibrary, JITCPUCodegen
        from numba.core.cpu import CPUContext
        from numba.core.registry import cpu_target
        from numba.core.types.functions import BaseFunction

        self.optimise_functions = JITCodeLibrary._optimize_functions
        self.optimise_module = JITCodeLibrary._optimize_final_module
        for owner, steps in (
            (
                JITCodeLibrary,
                ("_optimize_functions", "_optimize_final_module", "_finalize_specific"),
            ),
            (JITCPUCodegen, ("_add_module",)),
            (CPUContext, ("create_cpython_wrapper", "create_cfunc_wrapper")),
        ):
            for step in steps:
                setattr(owner, step, lambda *_, **__: None)
        CPUContext.get_executable = lambda *_: [].append  # Any new built-in function: none is run.
        BaseFunction.get_call_type = _remembered(BaseFunction.get_call_type)
        self.context = cpu_target.target_context
        self.context.refresh()
        for name in unused:
            del sys.modules[name]

    def compile(
        self, name: str, module: str, function: str, kinds: tuple[Kind, ...]
    ) -> MachineCode:
        from numba.core.compiler_lock import global_compiler_lock

        from vcsample_core.runtime.kernels.entry import add_entry, numba_type

        kernel = getattr(import_module(module), function)
        if kernel.name(kinds) != name:
            raise ImportError("Its source has changed since it was imported.")
        arguments = tuple(map(numba_type, kinds))
        kernel.by_numba.compile(arguments)
        with global_compiler_lock:
            library = self.context.codegen().create_library(name)
            result, words = add_entry(library, name, kernel.by_numba.overloads[arguments])
            library.finalize()
        object_file = self._assemble(library, name)
        return MachineCode(object_file, _undefined_symbols(object_file), result, words)

    def _assemble(self, library: Any, entry: str) -> bytes:
        module = library._final_module
        for value in (*module.functions, *module.global_variables):
            if not value.is_declaration and value.name != entry:
                value.linkage = "internal"
        self.optimise_functions(library, module)
        self.optimise_module(library)
        module = library._final_module
        if any(value.name.startswith("numba.dynamic") for value in module.global_variables):
            raise NotImplementedError("It holds an address that is valid in one process only.")
        return bytes(self.context.codegen()._tm.emit_object(module))


def _undefined_symbols(object_file: bytes) -> tuple[str, ...]:
    """Only the finished code shows them all: LLVM turns some instructions into calls."""
    from llvmlite.binding import ObjectFileRef

    parsed = ObjectFileRef.from_data(object_file)
    sections = {section.name(): section.data() for section in parsed.sections()}
    symbols = struct.iter_unpack(ELF_SYMBOL, sections[b".symtab"])
    starts = (start for start, section in symbols if start and not section)
    names = {sections[b".strtab"][start:].partition(b"\0")[0].decode() for start in starts}
    return tuple(sorted(names - {"_GLOBAL_OFFSET_TABLE_"}))  # The linker makes that one.


def _remembered(resolve: Callable[..., Any]) -> Callable[..., Any]:
    """Inferring types tries every overload of `+` or `[]` again, for each use and in each round."""
    known: dict[object, Any] = {}

    def recall(function: Any, context: Any, arguments: Any, named: Any) -> Any:
        key = function, tuple(arguments), tuple(dict(named).items())
        if key not in known:
            known[key] = resolve(function, context, arguments, named)
        return known[key]

    return recall
