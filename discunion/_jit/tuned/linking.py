"""numba pipelines that optimise an entry point and all that it calls as one program.

numba optimises each function together with everything beneath it, and makes machine code of the
lot, at every level of the call tree. Leaving that to the function at the top, the only one that
runs, makes compilation several times faster. There the callees are also made private, which lets
LLVM drop the arguments they do not use: six of the seven words of every array.
"""

from typing import Any

from llvmlite.binding import Linkage
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, DefaultPassBuilder
from numba.core.typed_passes import NopythonRewrites

from discunion._jit.tuned.indexing import UnsignedIndices


class _Compiler(Compiler):
    def define_pipelines(self) -> list[Any]:
        passes = DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(UnsignedIndices, NopythonRewrites)
        passes.finalize()
        return [passes]


class LinkOnlyCompiler(_Compiler):
    """Stops at LLVM's intermediate code."""

    def compile_extra(self, function: Any) -> Any:
        """Compile `function`, and register it for callers to link in."""
        context = self.state.targetctx
        self.state.flags.no_compile = True
        self.state.library = _LinkOnlyLibrary(context.codegen(), function.__qualname__)
        self.state.library.keep_apart = not self.state.flags.forceinline
        compiled = super().compile_extra(function)._replace(entry_point=object())
        context.insert_user_function(compiled.entry_point, compiled.fndesc, [compiled.library])
        return compiled


class WholeProgramCompiler(_Compiler):
    """Optimises a function with its callees, and makes the machine code."""

    def compile_extra(self, function: Any) -> Any:
        """Compile `function`."""
        codegen = self.state.targetctx.codegen()
        self.state.library = _WholeProgramLibrary(codegen, function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _WholeProgramLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        super()._optimize_final_module()


class _LinkOnlyLibrary(JITCodeLibrary):
    keep_apart = False

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if self.keep_apart and not function.is_declaration:
                function.attributes.add("noinline")
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
