"""A process that compiles kernels. It changes numba for good, so nothing else may import it.

numba would optimise and assemble every helper on its own, again inside each caller, and add a
wrapper for Python. Here it only writes LLVM's code, which is optimised once for the whole kernel.
"""

import gc
import os
import pickle
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any

from vcsample_core.runtime.kernels.calling import Kind, MachineCode
from vcsample_core.runtime.kernels.fingerprint import fingerprint


def serve() -> None:
    """Answer the requests on standard input until it closes, which raises."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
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
        self, name: str, module: str, function: str, expected: str, kinds: tuple[Kind, ...]
    ) -> MachineCode:
        from numba.core.compiler_lock import global_compiler_lock

        from vcsample_core.runtime.kernels.entry import add_entry, numba_type

        kernel = getattr(import_module(module), function)
        if fingerprint(kernel) != expected:
            raise ImportError("Its source has changed since it was imported.")
        arguments = tuple(map(numba_type, kinds))
        kernel.by_numba.compile(arguments)
        with global_compiler_lock:
            library = self.context.codegen().create_library(name)
            result, words = add_entry(library, name, kernel.by_numba.overloads[arguments])
            library.finalize()
        return MachineCode(self._assemble(library, name), result, words)

    def _assemble(self, library: Any, entry: str) -> bytes:
        from vcsample_core.runtime.kernels.entry import is_provided

        module = library._final_module
        for value in (*module.functions, *module.global_variables):
            if not value.is_declaration and value.name != entry:
                value.linkage = "internal"
        self.optimise_functions(library, module)
        self.optimise_module(library)
        module = library._final_module
        for value in (*module.functions, *module.global_variables):
            outside = value.is_declaration and not is_provided(value.name)
            if outside or value.name.startswith("numba.dynamic"):
                raise NotImplementedError(f"It needs {value.name}, from numba's runtime.")
        return bytes(self.context.codegen()._tm.emit_object(module))


def _remembered(resolve: Callable[..., Any]) -> Callable[..., Any]:
    """Inferring types tries every overload of `+` or `[]` again, for each use and in each round."""
    known: dict[object, Any] = {}

    def recall(function: Any, context: Any, arguments: Any, named: Any) -> Any:
        key = function, tuple(arguments), tuple(dict(named).items())
        if key not in known:
            known[key] = resolve(function, context, arguments, named)
        return known[key]

    return recall
