"""Numba's compiler, without the work that does nothing for a kernel's speed.

Numba gives each function a wrapper, which unpacks Python's arguments, and optimises it as hard as the loops. It also
makes machine code for a function that only kernels call, although each caller gets a copy of its own. It
optimises each function alone before it optimises the whole, and works out the type of `int + int` afresh each time.

The hooks are private to Numba. Where one is missing or is no longer called, Numba does that work as usual.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from numba import types
from numba.core.compiler import Compiler

_scalar_calls: dict[tuple[Any, ...], Any] = {}
"""The signature of each operator or library function that has been called on plain numbers, by their types."""


class LeanCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        with suppress(AttributeError):
            state = self.state
            library = state.targetctx.codegen().create_library(function.__qualname__)
            library.enable_object_caching()
            _leave_wrapper_unoptimised(library)
            _optimise_only_the_whole(library)
            if state.flags.no_cpython_wrapper:
                _make_no_machine_code(library, state.targetctx)
            state.library = library
        with ExitStack() as stack:
            with suppress(AttributeError):
                stack.enter_context(_remembering_scalar_calls(self.state.typingctx))
            return super().compile_extra(function)


@contextmanager
def _remembering_scalar_calls(context: Any) -> Iterator[None]:
    """`context` is shared by all of Numba, so it is put back afterwards. Numba compiles one function at a time."""
    resolve_as_usual, numbers = context.resolve_function_type, (types.Number, types.Boolean)

    def resolve_function_type(function: Any, arguments: Any, options: Any) -> Any:
        if options or isinstance(function, types.Dispatcher) or not all(isinstance(a, numbers) for a in arguments):
            return resolve_as_usual(function, arguments, options)
        if (key := (function, *arguments)) not in _scalar_calls:
            _scalar_calls[key] = resolve_as_usual(function, arguments, options)
        return _scalar_calls[key]

    context.resolve_function_type = resolve_function_type
    try:
        yield
    finally:
        context.resolve_function_type = resolve_as_usual


def _optimise_only_the_whole(library: Any) -> None:
    layout = library.codegen._data_layout
    library._optimize_functions = lambda module: setattr(module, "data_layout", layout)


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
        library._optimize_final_module = lambda: None
        library._finalize_final_module = lambda: setattr(library, "_finalized", True)
        library.finalize()
        # Numba files the function under its entry point, which must be built in and unique. This one refuses arguments.
        return object().__sizeof__

    context.get_executable = get_executable
