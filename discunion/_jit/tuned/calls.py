"""How one compiled function calls another, in few instructions.

A sampler's state is a nest of named tuples with dozens of arrays. numba would take it apart into
seven words for each array at every call, and put it together again in every callee.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import callconv, cgutils
from numba.core.imputils import user_function
from numba.core.registry import cpu_target
from numba.extending import models, register_model


class _Passed(types.Type):
    """An argument of the type `inner`. The subclass says how it is passed."""

    def __init__(self, inner: Any) -> None:
        self.inner = inner
        super().__init__(type(self).__name__)

    @property
    def key(self) -> Any:
        return self.inner


class _Whole(_Passed):
    """In one piece, which is free once the callee is inlined."""


class _ByMember(_Passed):
    """A tuple as its members, so that LLVM can drop those that the callee does not use."""


class _AsSpan(_Passed):
    """A vector as its address and its length. No references are counted, so the rest follows."""


def passed(kind: Any, is_inlined: bool) -> Any:
    """The type that stands for `kind` in a kernel's list of arguments."""
    if is_inlined:
        return _Whole(kind) if isinstance(kind, types.BaseTuple | types.Array) else kind
    if isinstance(kind, types.BaseTuple):
        return _ByMember(kind)
    return _AsSpan(kind) if is_vector(kind) else kind


def is_vector(kind: Any) -> bool:
    """Whether this is the type of a contiguous array with one axis."""
    return type(kind) is types.Array and kind.ndim == 1 and kind.layout == "C"


@register_model(_Whole)
class _WholeModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Whole) -> None:
        super().__init__(manager, kind, manager[kind.inner].get_value_type())


@register_model(_ByMember)
class _ByMemberModel(models.DataModel):
    def __init__(self, manager: Any, kind: _ByMember) -> None:
        super().__init__(manager, kind)
        self._tuple = manager[kind.inner].get_value_type()
        self._members = [manager[passed(member, is_inlined=False)] for member in kind.inner]

    def get_argument_type(self) -> tuple[Any, ...]:
        return tuple(member.get_argument_type() for member in self._members)

    def as_argument(self, builder: Any, value: Any) -> list[Any]:
        members = enumerate(self._members)
        return [each.as_argument(builder, builder.extract_value(value, i)) for i, each in members]

    def from_argument(self, builder: Any, parts: Any) -> Any:
        value = ir.Constant(self._tuple, ir.Undefined)
        for i, (member, part) in enumerate(zip(self._members, parts, strict=True)):
            value = builder.insert_value(value, member.from_argument(builder, part), i)
        return value


@register_model(_AsSpan)
class _AsSpanModel(models.DataModel):
    def __init__(self, manager: Any, kind: _AsSpan) -> None:
        super().__init__(manager, kind)
        array = manager[kind.inner]
        self._field, whole = array.get_field_position, array.get_value_type()
        self._pointer = whole.elements[self._field("data")]
        size = cpu_target.target_context.get_abi_sizeof(manager[kind.inner.dtype].get_data_type())
        known = {self._field("itemsize"): size, self._field("strides"): [size]}
        self._empty = whole([field(known.get(i)) for i, field in enumerate(whole.elements)])

    def get_argument_type(self) -> tuple[Any, ...]:
        return self._pointer, cgutils.intp_t

    def as_argument(self, builder: Any, array: Any) -> list[Any]:
        places = self._field("data"), [self._field("shape"), 0]
        return [builder.extract_value(array, place) for place in places]

    def from_argument(self, builder: Any, parts: Any) -> Any:
        address, length = parts
        array = builder.insert_value(self._empty, address, self._field("data"))
        array = builder.insert_value(array, length, self._field("nitems"))
        return builder.insert_value(array, length, [self._field("shape"), 0])


def call_of(compiled: Any) -> Callable[..., Any]:
    """What writes a call of a `compiled` kernel into its caller."""
    callee, usual = compiled.fndesc, user_function(compiled.fndesc, [compiled.library])

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        # Only a caller that counts references can have a `try`.
        if context.enable_nrt or isinstance(callee.restype, types.Optional):
            return usual(context, builder, signature, arguments)
        function = context.declare_function(builder.module, callee)
        returned = context.call_conv.get_return_type(callee.restype).pointee
        result = cgutils.alloca_once(builder, returned)
        _, own_exception, *_ = builder.function.args
        words = context.get_arg_packer(callee.argtypes).as_arguments(builder, arguments)
        code = builder.call(function, [result, own_exception, *words])
        with cgutils.if_unlikely(builder, builder.icmp_signed("!=", code, callconv.RETCODE_OK)):
            builder.ret(code)
        return context.get_returned_value(builder, callee.restype, builder.load(result))

    call.libs = usual.libs  # type: ignore[attr-defined]
    return call
