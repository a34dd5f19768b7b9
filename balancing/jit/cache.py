"""The disk cache of compiled kernels, in place of numba's own.

Numba's cache misses a change to a callee in another file, will not read a folder that it cannot write,
and keeps an index that two processes can race for. Here an entry is one file, written atomically and
named by a hash of all that went into it.
"""

import ast
import hashlib
import inspect
import os
import pickle
import sys
import tempfile
import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

_PACKAGE = Path(__file__).parents[1]
_IN_PACKAGE = _PACKAGE / "__pycache__" / "kernels"


class KernelCache(NullCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__name__}"
        self._sources = _sources_hash(Path(inspect.getfile(function)))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        name = self._file_name(sig, target_context.codegen())
        for folder in _folders():
            with suppress(OSError):
                content = (folder / name).read_bytes()
                digest, payload = content[:32], content[32:]
                if hashlib.sha256(payload).digest() == digest:  # Damaged machine code would crash the process.
                    return CompileResult._rebuild(target_context, *pickle.loads(payload))  # type: ignore[no-untyped-call]
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        """Into the first folder that takes it. With none, the kernel still runs, and is compiled again next time."""
        if cres.library.has_dynamic_globals:  # It holds addresses that mean nothing to another process.
            return
        name = self._file_name(sig, cres.codegen)
        payload = dumps(cres._reduce())  # type: ignore[no-untyped-call]
        for folder in _folders():
            with suppress(OSError):
                _write(folder / name, hashlib.sha256(payload).digest() + payload)
                if folder == _IN_PACKAGE:  # The other folders may also serve another version of the package.
                    for entry in folder.glob(f"{self._name}-*.kernel"):
                        if self._sources not in entry.name:
                            entry.unlink(missing_ok=True)
                return

    def _file_name(self, sig: Any, codegen: Any) -> str:
        target = (str(sig), codegen.magic_tuple(), sys.version, numba.__version__, np.__version__)
        switches = [getattr(numba.config, name) for name in ("BOUNDSCHECK", "OPT")]
        return f"{self._name}-{self._sources}-{_hash(repr((target, switches)).encode())}.kernel"


def _folders() -> Iterator[Path]:
    yield Path(os.environ.get("TAKTLINE_CACHE_DIR") or _IN_PACKAGE)
    with suppress(RuntimeError):  # A container's user may have no home.
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "taktline"
    if hasattr(os, "getuid"):
        with suppress(OSError):
            # An entry is code, so a folder in a shared place counts only if nobody else can write to it.
            private = Path(tempfile.gettempdir()) / f"taktline-kernels-{os.getuid()}"
            private.mkdir(mode=0o700, exist_ok=True)
            status = private.lstat()
            if status.st_uid == os.getuid() and not status.st_mode & 0o022:
                yield private


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{uuid.uuid4().hex}.draft")
    try:
        draft.write_bytes(content)
        draft.chmod(0o644)  # An image is built by one user and run by another.
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


@cache
def _sources_hash(path: Path) -> str:
    """Of the file and every module of the package that it imports, however indirectly: its callees and constants."""
    digests, pending = {}, [path]
    while pending:
        if (source := pending.pop()) not in digests:
            digests[source], imported = _read(source)
            pending += imported
    return _hash("".join(sorted(digests.values())).encode())


@cache
def _read(path: Path) -> tuple[str, list[Path]]:
    source = path.read_bytes()
    modules = []
    for node in ast.parse(source).body:
        if isinstance(node, ast.Import):
            modules += [_PACKAGE.parent.joinpath(*alias.name.split(".")) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            root = path.parents[node.level - 1] if node.level else _PACKAGE.parent
            module = root.joinpath(*(node.module or "").split("."))
            modules += [module, *(module / alias.name for alias in node.names)]
    files = [file for module in modules for file in (module.with_suffix(".py"), module / "__init__.py")]
    return _hash(source), [file for file in files if file.is_relative_to(_PACKAGE) and file.is_file()]


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:20]
