"""How kernels are compiled, and the array types that they share."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from balancing.jit.cache import KernelCache
from balancing.jit.quick_compile import CalleeCompiler, without_literals
from balancing.jit.references import pass_by_reference

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bits = NDArray[np.uint64]

F = TypeVar("F", bound=Callable[..., Any])

NOT_COMPILED: bool = numba.config.DISABLE_JIT  # type: ignore[attr-defined]


def kernel(function: F) -> F:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    return _cached(function)


def entry(function: F) -> F:
    """As `kernel`, for a function that makes and returns no array.

    It counts no references, which would cost more than the work of small functions that are handed tuples of arrays.
    """
    return _cached(function, _nrt=False)


def inner(function: F) -> F:
    """Compile a function that only kernels call, and that makes and returns no array. It is cached with them."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True, pipeline_class=CalleeCompiler)


def inline(function: F) -> F:
    """As `inner`, for a function that is copied into each of its callers."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True, pipeline_class=CalleeCompiler, forceinline=True)


def _cached(function: F, **options: Any) -> F:
    pass_by_reference(function)
    compiled: Any = _compile(function, nogil=True, **options)
    if compiled is not function:
        compiled._cache = KernelCache(function)
    return cast(F, compiled)


def _compile(function: F, **options: Any) -> F:
    if NOT_COMPILED:
        return function
    options |= {"error_model": "numpy", "no_cfunc_wrapper": True}
    return cast(F, without_literals(numba.njit(**options)(function)))
