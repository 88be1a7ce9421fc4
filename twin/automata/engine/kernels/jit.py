"""How kernels are compiled and cached, and two things that numba lacks."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    models,
    register_jitable,
    register_model,
)

F = TypeVar("F", bound=Callable[..., Any])

# Without the runtime no references are counted, which would take longer than the search itself.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """A function that is compiled into the kernels that call it."""
    return cast(F, register_jitable(**_OPTIONS)(function))


def entry(function: Callable[..., Any]) -> Any:
    """A kernel that Python calls. It is cached on disk if there is anywhere to write."""
    # Numba watches only the function's own file, so its name must change with the others.
    folder = Path(__file__).parent
    sources = [*sorted(folder.glob("*.py")), *folder.parent.parent.glob("language/terms.py")]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources))
    function.__qualname__ += "_" + digest.hexdigest()[:12]
    try:
        return njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:
        return njit(nogil=True, **_OPTIONS)(function)


class _Reference(types.Type):  # type: ignore[misc]
    """A pointer to a named tuple, whose fields read like the tuple's own."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"&{target.instance_class.__name__}")

    @property
    def key(self) -> Any:
        return self.target


def _pointer_model(manager: Any, reference: _Reference) -> Any:
    pointer = manager.lookup(reference.target).get_value_type().as_pointer()
    return models.PrimitiveModel(manager, reference, pointer)


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return reference.target[reference.target.fields.index(name)]


def _load_field(_context: Any, builder: Any, reference: _Reference, value: Any, name: str) -> Any:
    field = reference.target.fields.index(name)
    return builder.load(cgutils.gep_inbounds(builder, value, 0, field))


def _by_reference(_typing: Any, fields: Any) -> Any:
    """Numba passes a tuple field by field, which for dozens of arrays is slow to build and run."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(fields)(fields), generate


def _copy(_typing: Any, target: Any, source: Any) -> Any:
    """`target[:] = source` for separate contiguous arrays of one size; numba's would allocate."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        to, of = (
            context.make_array(type_)(context, builder, value)
            for type_, value in zip(signature.args, arguments, strict=True)
        )
        cgutils.raw_memcpy(builder, to.data, of.data, to.nitems, to.itemsize)

    return types.void(target, source), generate


register_model(_Reference)(_pointer_model)
infer_getattr(_Fields)
lower_getattr_generic(_Reference)(_load_field)
by_reference = intrinsic(_by_reference)
copy = intrinsic(_copy)
