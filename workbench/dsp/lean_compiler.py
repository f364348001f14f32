"""Numba's compiler, without two kinds of work that do nothing for a kernel's speed.

Numba gives each function a wrapper, which unpacks Python's arguments, and optimises it as hard as the loops. It also
makes machine code for a function that only kernels call, although each caller gets a copy of its own.

The hooks are private to Numba. Where one is missing or is no longer called, Numba does that work as usual.
"""

from contextlib import suppress
from typing import Any

from numba.core.compiler import Compiler


class LeanCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        with suppress(AttributeError):
            state = self.state
            library = state.targetctx.codegen().create_library(function.__qualname__)
            library.enable_object_caching()
            _leave_wrapper_unoptimised(library)
            if state.flags.no_cpython_wrapper:
                _make_no_machine_code(library, state.targetctx)
            state.library = library
        return super().compile_extra(function)


def _leave_wrapper_unoptimised(library: Any) -> None:
    add_as_usual = library.add_ir_module

    def add_ir_module(module: Any) -> None:
        if module.name == "wrapper":
            for function in module.functions:
                if function.blocks and function.name.startswith("_ZN7cpython"):
                    function.attributes.add("noinline")
                    function.attributes.add("optnone")
        add_as_usual(module)

    library.add_ir_module = add_ir_module


def _make_no_machine_code(library: Any, context: Any) -> None:
    """`context` is this compilation's own copy, so no other function is affected."""
    get_as_usual = context.get_executable

    def get_executable(built: Any, *arguments: Any) -> Any:
        if built is not library:
            return get_as_usual(built, *arguments)
        library._finalize_final_module = lambda: setattr(library, "_finalized", True)
        library.finalize()
        # Numba files the function under its entry point, which must be built in and unique. This one refuses arguments.
        return object().__sizeof__

    context.get_executable = get_executable
