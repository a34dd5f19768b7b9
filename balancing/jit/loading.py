"""Brings kernels into memory. Those that are not in the cache are compiled, on two cores where there are two."""

import gc
import os
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from numba.core import event

Loader = Callable[[], None]  # A module's function, without arguments, that calls each of its kernels.

_COMPILING = "Compiling the balancing kernels. This happens once, and takes about a minute."
_loaded: set[Loader] = set()


def load(loaders: Sequence[Loader], announce: Callable[[str], None] | None = None) -> None:
    """While this process compiles for the first loader, a second fills the cache for the others.

    Whatever that one fails to leave there is then compiled here. `announce` is told once if anything is compiled.
    """
    pending = [loader for loader in dict.fromkeys(loaders) if loader not in _loaded]
    if not pending:
        return
    helpers: list[subprocess.Popen[bytes]] = []

    def begin() -> None:
        if announce:
            announce(_COMPILING)
        stack.enter_context(_without_collection())
        if len(pending) > 1 and (os.cpu_count() or 1) > 1:
            with suppress(OSError):
                helpers.append(stack.enter_context(_second_process(pending[1:])))

    with ExitStack() as stack, event.install_listener("numba:compile", _FirstCompile(begin)):
        while pending:
            pending[0]()
            _loaded.add(pending.pop(0))
            for helper in helpers:
                helper.wait()


class _FirstCompile(event.Listener):
    def __init__(self, call: Callable[[], None]) -> None:
        self._pending = [call]

    def on_start(self, _: object) -> None:
        if self._pending:
            self._pending.pop()()

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def _without_collection() -> Iterator[None]:
    """Numba keeps nearly all of the millions of objects that it makes, so looking for garbage only costs time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@contextmanager
def _second_process(loaders: Sequence[Loader]) -> Iterator[subprocess.Popen[bytes]]:
    calls = (f"import_module({loader.__module__!r}).{loader.__name__}()" for loader in loaders)
    code = "; ".join(["import gc", "gc.disable()", "from importlib import import_module", *calls])
    paths = [str(Path(__file__).parents[2]), *filter(None, sys.path)]
    process = subprocess.Popen(
        [sys.executable, "-P", "-c", code],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    try:
        yield process
    finally:
        process.kill()
        process.wait()
