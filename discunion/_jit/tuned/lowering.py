"""From numba's typed code to LLVM's, without the instructions that LLVM would only remove again.

numba copies whole tuples and arrays to the stack and back at every turn. Writing, parsing and
undoing all that would take much of the time of a compilation.
"""

import hashlib
from collections import Counter
from typing import Any

from numba import types
from numba.core import funcdesc, ir
from numba.core.analysis import compute_cfg_from_blocks, compute_use_defs, must_use_alloca
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering
from numba.cpython.slicing import fix_index
from numba.np.arrayobj import load_item

from discunion._jit.tuned.calls import is_vector, passed


class _Lower(Lower):
    def init(self) -> None:
        super().init()
        self._singly_assigned_vars |= _needing_no_slot(self.blocks)
        if self.flags.no_cpython_wrapper:
            function = self.fndesc
            function.argtypes = tuple(passed(kind, function.inline) for kind in function.argtypes)

    def lower_getitem(self, kind: Any, node: Any, array: Any, index: Any, signature: Any) -> Any:
        """Read an element of a vector straight from its address."""
        context, builder, (array_type, index_type) = self.context, self.builder, signature.args
        is_plain = is_vector(self.typeof(array.name)) and isinstance(index_type, types.Integer)
        if not is_plain or context.enable_boundscheck:
            return super().lower_getitem(kind, node, array, index, signature)
        vector, fields = self.loadvar(array.name), context.data_model_manager[array_type]
        place = context.cast(builder, self._cast_var(index, index_type), index_type, types.intp)
        if index_type.signed:
            length = builder.extract_value(fields.get(builder, vector, "shape"), 0)
            place = fix_index(builder, place, length)
        address = builder.gep(fields.get(builder, vector, "data"), [place])
        element = load_item(context, builder, array_type, address)
        return context.cast(builder, element, signature.return_type, kind)


def _needing_no_slot(blocks: Any) -> set[str]:
    """The variables that are assigned once, and always before they are used."""
    assignments = [
        (statement.target.name, label)
        for label, block in blocks.items()
        for statement in block.find_insts(ir.Assign)
    ]
    counts = Counter(name for name, _ in assignments)
    homes = {name: label for name, label in assignments if counts[name] == 1}
    dominators = compute_cfg_from_blocks(blocks).dominators()
    for label, used in compute_use_defs(blocks).usemap.items():
        for name in used & homes.keys():
            # Blocks are lowered in the order of their labels.
            if not (homes[name] < label and homes[name] in dominators.get(label, ())):
                del homes[name]
    return homes.keys() - must_use_alloca(blocks)


def _short_symbol(name: str, argument_types: Any, **tags: Any) -> str:
    """A symbol that does not spell out every field of every argument, in thousands of letters."""
    digest = hashlib.sha256(repr(argument_types).encode()).hexdigest()[:16]
    return funcdesc.default_mangler(f"{name}_{digest}", (), **tags)


@register_pass(mutates_CFG=True, analysis_only=False)
class LeanLowering(NativeLowering):
    """numba's last pass, with these savings."""

    _name = "discunion_lean_lowering"
    lowering_class = _Lower

    def run_pass(self, state: Any) -> bool:
        """Lower the function."""
        state.targetctx = state.targetctx.subtarget(mangler=_short_symbol)
        return super().run_pass(state)
