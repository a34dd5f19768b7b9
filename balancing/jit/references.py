"""Named tuples that Python hands to a kernel travel between its functions as one pointer.

Numba would copy every word of every array's header at each call, which takes most of the time to compile and some of
the time to run. A kernel reads such a tuple's fields by name only, and must not return it to Python.
"""

# mypy: allow-untyped-calls

from collections.abc import Callable
from typing import Any, get_type_hints

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)


class Reference(types.Type):
    """To a tuple that lives in the frame of the call from Python, with the tuples within it laid out in place."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"&{target}")

    @property
    def key(self) -> Any:
        return self.target

    @property
    def mangling_args(self) -> Any:
        return "Reference", (self.target,)

    def field(self, name: str) -> Any:
        own = self.target.types[self.target.fields.index(name)]
        return Reference(own) if isinstance(own, types.BaseNamedTuple) else own


def pass_by_reference(function: Callable[..., Any]) -> None:
    """From now on, so pass each named tuple among the function's parameters."""
    for name, annotation in get_type_hints(function).items():
        if name != "return" and hasattr(annotation, "_fields"):
            typeof_impl.register(annotation, lambda value, context: Reference(_type_of(value, context)))


def _type_of(value: Any, context: Any) -> Any:
    if not hasattr(value, "_fields"):
        return typeof_impl(value, context)
    return types.BaseTuple.from_types([_type_of(each, context) for each in value], type(value))


class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:  # type: ignore[override]
        return reference.field(name) if name in reference.target.fields else None


def _unbox(reference: Reference, value: Any, call: Any) -> Any:
    native = call.unbox(reference.target, value)

    def release() -> None:
        if call.context.enable_nrt:
            call.context.nrt.decref(call.builder, reference.target, native.value)
        if native.cleanup:
            native.cleanup()

    return NativeValue(cgutils.alloca_once_value(call.builder, native.value), native.is_error, release)


def _read_field(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    place, field = _member(builder, pointer, reference.target.fields.index(name)), reference.field(name)
    if isinstance(field, Reference):
        return place
    return impl_ret_borrowed(context, builder, field, _load(builder, place))


def _member(builder: Any, pointer: Any, index: int) -> Any:
    return cgutils.gep_inbounds(builder, pointer, 0, index)


def _load(builder: Any, pointer: Any) -> Any:
    """Tagged as constant memory, so that LLVM need not read it again after a store to an array."""
    node, number = builder.module.add_metadata, ir.IntType(64)
    kind = node(["field", node(["tuples"]), number(0)])
    value = builder.load(pointer)
    value.set_metadata("tbaa", node([kind, kind, number(0), number(1)]))
    return value


register_model(Reference)(_Pointer)
infer_getattr(_Fields)
unbox(Reference)(_unbox)
lower_getattr_generic(Reference)(_read_field)
