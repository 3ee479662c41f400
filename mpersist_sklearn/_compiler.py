"""Numba's compiler, spared the work that it would do twice, or for nothing.

Custom compilers are a documented feature, but what these classes override is not. Nothing here
changes a result, and a Numba that has renamed what they override only compiles more slowly.
"""

from typing import Any

from numba import types
from numba.core import compiler
from numba.core.codegen import JITCodeLibrary


class _Code(JITCodeLibrary):
    """A function, and its own copies of all that it calls by name."""

    def _optimize_final_module(self) -> None:
        # Told that nothing else calls the copies, LLVM inlines them or drops their unused
        # arguments, which are most of a named tuple. Were they only "internal", they would keep
        # their names, and a later caller could be linked to a copy that takes other arguments.
        for function in self._final_module.functions:
            if function.linkage.name == "linkonce_odr" and function.name.startswith("_ZN"):
                function.linkage = "private"
        super()._optimize_final_module()


class _InnerCode(_Code):
    """Code that only ever runs as such a copy. So it is optimised there, and not here as well."""

    def _optimize_final_module(self) -> None:
        if hasattr(self, "_shared_module"):
            for function in self._final_module.functions:
                if function.linkage.name == "external" and not function.is_declaration:
                    function.linkage = "linkonce_odr"  # As a copy has. LLVM now drops it as unused.
            self._shared_module = self._final_module.clone()  # What callers copy.
        super()._optimize_final_module()


class Compiler(compiler.Compiler):
    """For a function that is called from Python, or by its address."""

    _code = _Code

    def compile_extra(self, function: Any) -> Any:
        state = self.state
        state.library = self._code(state.targetctx.codegen(), function.__qualname__)
        state.library.enable_object_caching()
        return super().compile_extra(function)


class InnerCompiler(Compiler):
    """For a function that only compiled code calls, and only by name."""

    _code = _InnerCode


def for_any_constants(dispatcher: Any) -> Any:
    """Keep Numba from compiling once more for each constant argument, such as a first index."""
    if resolve := getattr(dispatcher, "get_call_template", None):
        dispatcher.get_call_template = lambda given, named: resolve(
            tuple(map(types.unliteral, given)), named
        )
    return dispatcher
