"""Two economies that halve the time numba takes over many small kernels. Both build on its internals."""

from typing import Any

from numba import _dynfunc  # type: ignore[attr-defined]
from numba.core import types
from numba.core.compiler import Compiler


class CalleeCompiler(Compiler):
    """Stops at unoptimised LLVM code, for functions that only run as part of their callers.

    Numba would optimise each function, with all that it calls, and turn it into machine code that is never used.
    """

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)  # type: ignore[no-untyped-call]
        state: Any = self.state
        library = state.library = state.targetctx.codegen().create_library("callee")
        library._optimize_final_module = lambda: None
        library._finalize_final_module = lambda: setattr(library, "_finalized", True)
        state.targetctx = state.targetctx.subtarget()
        state.targetctx.get_executable = _never_called


def _never_called(library: Any, description: Any, environment: Any) -> Any:
    library.finalize()
    name = description.qualname
    return _dynfunc.make_function(description.lookup_module(), name, name, 0, environment, (library,))


def without_literals(dispatcher: Any) -> Any:
    """Numba would compile a function once more for each constant that a caller passes to it."""
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda arguments, named: template(tuple(map(types.unliteral, arguments)), named)
    return dispatcher
