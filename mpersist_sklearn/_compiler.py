"""Numba's compiler, spared the work that it would do twice, or for nothing.

Custom compilers are a documented feature, but what these classes override is not. Nothing here
changes a result, and a Numba that has renamed what they override only compiles more slowly.
"""

from copy import copy
from functools import cached_property
from typing import Any

from llvmlite import binding as llvm
from numba import config, types
from numba.core import compiler, untyped_passes
from numba.core.codegen import JITCodeLibrary, JITCPUCodegen


class _Flags(compiler.Flags):
    """Numba compares its flags, option by option, several times for each operator that it types."""

    @cached_property
    def _key(self) -> str:
        return str(self.summary())

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: Any) -> bool:
        return self._key == other._key if isinstance(other, _Flags) else super().__eq__(other)


class _Codegen(JITCPUCodegen):
    """Unrolls no loop. That would add a twelfth to compiling, and speed up no search."""

    def _pass_builder(self, **options: Any) -> Any:
        tuning = llvm.create_pipeline_tuning_options(int(options.get("opt", config.OPT)))
        tuning.loop_vectorization = options.get("loop_vectorize", config.LOOP_VECTORIZE)
        tuning.loop_unrolling = tuning.loop_interleaving = False
        return llvm.create_pass_builder(self._tm, tuning)


class _Code(JITCodeLibrary):
    """A function, and its own copies of all that it calls by name."""

    def __init__(self, codegen: Any, name: str) -> None:
        if hasattr(JITCPUCodegen, "_pass_builder") and hasattr(codegen, "_tm"):
            codegen = copy(codegen)  # Others' code is compiled by the original.
            codegen.__class__ = _Codegen
        super().__init__(codegen, name)

    def _optimize_functions(self, module: Any) -> None:
        """Only tidy them, as they are optimised with the whole module."""
        if not isinstance(self.codegen, _Codegen):
            super()._optimize_functions(module)
            return
        module.data_layout = str(self.codegen.target_data)
        for function in module.functions:
            if not function.is_declaration:
                passes = llvm.create_new_function_pass_manager()
                passes.add_sroa_pass()
                passes.add_instruction_combine_pass()
                passes.add_simplify_cfg_pass()
                passes.run(function, self.codegen._pass_builder())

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
        state.flags = _Flags(state.flags)
        state.library = self._code(state.targetctx.codegen(), function.__qualname__)
        state.library.enable_object_caching()
        return super().compile_extra(function)

    def define_pipelines(self) -> Any:
        """No kernel has a closure or a comprehension, and looking for them takes long."""
        pipelines = super().define_pipelines()
        needless = getattr(untyped_passes, "InlineClosureLikes", None)
        for pipeline in pipelines:
            pipeline.passes[:] = [entry for entry in pipeline.passes if entry[0] is not needless]
        return pipelines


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
