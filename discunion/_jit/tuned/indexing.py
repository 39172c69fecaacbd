"""The compiler pass behind the decorators' option `negative_indices=False`.

numba tests the sign of every index, which costs the geometry a seventh of its time. Constant
indices keep their meaning. A run with NUMBA_BOUNDSCHECK=1 catches any other that is negative.
"""

from typing import Any

from numba import types
from numba.core import ir
from numba.core.compiler_machinery import FunctionPass, register_pass


@register_pass(mutates_CFG=False, analysis_only=False)
class UnsignedIndices(FunctionPass):
    """Has each integer index into an array read as unsigned."""

    _name = "discunion_unsigned_indices"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        """Change the signatures of the function's subscripts."""
        if getattr(state.func_id.func, "negative_indices", True):
            return False
        for node, signature in list(state.calltypes.items()):
            if isinstance(node, ir.SetItem) or getattr(node, "op", None) == "getitem":
                array, index, *value = signature.args
                if isinstance(array, types.Array) and isinstance(index, types.Integer):
                    del state.calltypes[node]
                    state.calltypes[node] = signature.replace(args=(array, types.uintp, *value))
        return True
