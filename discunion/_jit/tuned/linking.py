"""numba pipelines that optimise an entry point and all that it calls as one program.

numba optimises each function together with everything beneath it, and makes machine code of the
lot, at every level of the call tree. Leaving that to the function at the top, the only one that
runs, makes compilation several times faster. There the callees are also made private, which lets
LLVM drop the arguments that they do not use.
"""

from typing import Any

from llvmlite.binding import Linkage
from numba.core import typed_passes as typed
from numba.core import untyped_passes as untyped
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import PassManager

from discunion._jit.tuned.calls import call_of
from discunion._jit.tuned.indexing import UnsignedIndices
from discunion._jit.tuned.lowering import LeanLowering

# numba's own pipeline, less the passes for what kernels do not use: closures, `with`, expressions
# of whole arrays, tricks with literals, and the release of references. Even a pass that finds
# nothing to do takes its time.
_PASSES = (
    untyped.TranslateByteCode,
    untyped.FixupArgs,
    untyped.RewriteSemanticConstants,
    untyped.DeadBranchPrune,
    untyped.GenericRewrites,
    untyped.ReconstructSSA,
    typed.NopythonTypeInference,
    typed.PreLowerStripPhis,
    typed.InlineOverloads,
    UnsignedIndices,
    typed.AnnotateTypes,
    LeanLowering,
    typed.NoPythonBackend,
)


class _Compiler(Compiler):
    def define_pipelines(self) -> list[Any]:
        passes = PassManager("discunion")
        for each in _PASSES:
            passes.add_pass(each)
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
        context._defns[compiled.entry_point].append(call_of(compiled), compiled.signature.args)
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
    _linking_libraries: list[Any]

    def finalize(self) -> None:
        self._linking_libraries = _callers_first(self._linking_libraries)
        super().finalize()

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        super()._optimize_final_module()


class _LinkOnlyLibrary(JITCodeLibrary):
    """One function. Its callees are linked in by the entry, once for all."""

    keep_apart = False

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if self.keep_apart and not function.is_declaration:
                function.attributes.add("noinline")
        super().add_ir_module(module)

    def finalize(self) -> None:
        self._finalized = True


def _callers_first(libraries: list[Any]) -> list[Any]:
    """These and all beneath them. The linker leaves out a function that nothing calls as yet."""
    callees_first: dict[Any, None] = {}

    def visit(library: Any) -> None:
        if library not in callees_first:
            if isinstance(library, _LinkOnlyLibrary):
                for callee in library._linking_libraries:
                    visit(callee)
            callees_first[library] = None

    for library in libraries:
        visit(library)
    return list(reversed(callees_first))
